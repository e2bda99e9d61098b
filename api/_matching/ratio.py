"""Up to k rows of the larger group for each row of the smaller, as one problem with two axes.

Each row of the smaller group is in exactly k pairs, and has k stand-ins of its own to fill them up.
A stand-in costs the penalty. The last one costs two, and is used only by a row with no partner.
Some matching has both the most sets and the most members, because a path that adds a member
leaves no row unmatched that was matched. So any two positive penalties put those first.
"""

import warnings
from dataclasses import replace

import numpy as np

from ..instances._costs.arrays import dense_costs
from ..instances._costs.base import Costs
from ..instances._costs.listed import listed_costs
from ..instances._instance import Instance
from ..instances._numbers import Numbers
from ..instances._points import Distance, MetricLike
from ..support._arrays import Array
from ..support._errors import InputError, excerpt
from ..support._limits import check_cost_count
from .distances import points_and_distance
from .model import STAND_IN, STAND_IN_NAME, Model, Penalty, rounded, row_names
from .pairs import CHUNK_PAIRS, are_worth_listing, listed_pairs
from .people import People


def ratio_model(people: People, metric: MetricLike, caliper: object, ratio: int) -> Model:
    """The smaller group is the first axis."""
    people = _smaller_first(people)
    cases, controls = people.members
    ratio = min(ratio, len(controls))
    points, distance = points_and_distance(people, metric, caliper)
    check_cost_count((len(cases), ratio))
    shape = (len(cases), len(controls) + ratio * len(cases))
    is_mostly_empty = people.strata.any() or shape[1] > 2 * len(controls)
    is_listed = is_mostly_empty or are_worth_listing(people, points, distance)
    costs, penalty = (_listed if is_listed else _dense)(people, points, distance, shape)
    names = row_names(people)
    stand_ins = [f"{STAND_IN_NAME} {name} {k + 1}" for name in names[cases] for k in range(ratio)]
    labels = [list(names[cases]), [*names[controls], *stand_ins]]
    return Model(
        instance=Instance(costs, labels=labels, axes=people.groups),
        rules={"at_most": {people.groups[0]: ratio}},
        rows=[cases, np.append(controls, np.full(len(stand_ins), STAND_IN))],
        penalty=penalty,
    )


def _smaller_first(people: People) -> People:
    if len(people.groups) != 2:
        raise InputError(f"a ratio needs two groups, and there are {len(people.groups)}")
    first, second = map(len, people.members)
    if first == second:
        warnings.warn(
            f"the groups are of one size, so each set has one row of {excerpt(people.groups[0])}",
            stacklevel=2,
        )
    if first <= second:
        return people
    return replace(people, groups=people.groups[::-1], members=people.members[::-1])


def _stand_ins(shape: tuple[int, int], control_count: int, penalty: Penalty) -> tuple[Array, Array]:
    """Return the pairs of each case with its stand-ins, and their costs."""
    numbers = np.arange(shape[1] - control_count)
    ratio = len(numbers) // shape[0]
    cases, places = np.divmod(numbers, ratio)
    costs = np.where(places == ratio - 1, 2, 1) * penalty.amount
    return np.column_stack([cases, control_count + numbers]), costs


def _listed(
    people: People, points: Array, distance: Distance, shape: tuple[int, int]
) -> tuple[Costs, Penalty]:
    control_count = len(people.members[1])
    pairs, values = listed_pairs(people, points, distance)
    values, penalty = rounded(values, shape[1] - control_count)
    more_pairs, more_values = _stand_ins(shape, control_count, penalty)
    pairs = np.concatenate([pairs, more_pairs])
    values = np.append(values, more_values)
    return listed_costs(shape, pairs, Numbers(values, penalty.own_decimals), str), penalty


def _dense(
    people: People, points: Array, distance: Distance, shape: tuple[int, int]
) -> tuple[Costs, Penalty]:
    cases, controls = people.members
    check_cost_count(shape)
    distances = np.zeros(shape)
    allowed = np.zeros(shape, bool)
    others = points[controls]
    for lines in np.array_split(np.arange(len(cases)), 1 + distances.size // CHUNK_PAIRS):
        term = distance.between(points[cases[lines]], others)
        distances[lines, : len(controls)] = term.values
        allowed[lines, : len(controls)] = True if term.allowed is None else term.allowed
    values, penalty = rounded(distances, shape[1] - len(controls))
    pairs, penalties = _stand_ins(shape, len(controls), penalty)
    values[tuple(pairs.T)] = penalties
    allowed[tuple(pairs.T)] = True
    return dense_costs(Numbers(values, penalty.own_decimals, allowed)), penalty
