"""The greedy solution of dense or listed costs: the cheapest free tuple, again and again."""

import numpy as np

from ...instances._costs.base import Costs, Term, as_floats
from ...instances._costs.listed import ListedCosts
from ...instances._tuples import no_tuples, repeats, sorted_tuples
from ...support._arrays import Array
from .._base.completion import filled_up, with_dummies_alone
from .._base.effort import Effort
from .._base.subproblem import Subproblem
from .._kernels.heuristics import take_what_fits

_SAMPLE_ENTRIES = 2**12
_WORK_PER_ENTRY = 3e-9
_WORK_PER_CANDIDATE = 1e-7


def greedy_draft(subproblem: Subproblem, effort: Effort, reward: float) -> Array:
    """Return tuples that keep the limits if they can. The last ones may be forbidden.

    First come the tuples that the required rows need, and then those that gain something.
    """
    uses = subproblem.uses
    needs = [int(least.sum()) for least in uses.least]
    tuples = no_tuples(len(uses.shape))
    if max(needs):
        by_axis = zip(uses.least, uses.most, needs, strict=True)
        capacities = np.concatenate(
            [own if need == max(needs) else most for own, most, need in by_axis]
        )
        capacities[uses.dummy_rows] = uses.most_by_row[uses.dummy_rows]
        tuples = _extended(subproblem, tuples, capacities, np.inf, effort)
        tuples = filled_up(uses, with_dummies_alone(uses, tuples))
    return _extended(subproblem, tuples, uses.most_by_row, reward, effort)


def _extended(
    subproblem: Subproblem, tuples: Array, capacities: Array, limit: float, effort: Effort
) -> Array:
    """Add the cheapest tuples that fit and cost less than the limit.

    Only a few candidates are sorted at a time. The later rounds look at more, but at fewer rows.
    """
    starts = subproblem.starts
    parameters = effort.parameters
    count = parameters.greedy_first_per_row * subproblem.row_count
    for _ in range(parameters.greedy_rounds):
        left = capacities - np.bincount((tuples + starts).ravel(), minlength=len(capacities))
        is_free = np.split(left > 0, starts[1:])
        if not all(own.any() for own in is_free):
            break
        candidates, is_all = _cheapest_free(subproblem.costs, is_free, count, limit, effort)
        if not subproblem.uses.has_unit_in_each_tuple:
            candidates = candidates[~_are_among(candidates, tuples)]
        taken = take_what_fits(np.ascontiguousarray(candidates + starts), left)
        tuples = np.concatenate([tuples, candidates[taken]])
        if is_all:
            break
        count = max(count, min(parameters.greedy_growth * count, parameters.greedy_most_candidates))
    return tuples


def _are_among(candidates: Array, tuples: Array) -> Array:
    both = np.concatenate([tuples, candidates])
    order = np.lexsort(both.T[::-1])
    is_repeat = np.empty(len(both), bool)
    is_repeat[order] = repeats(sorted_tuples(both))
    return is_repeat[len(tuples) :]


def _cheapest_free(
    costs: Costs, is_free: list[Array], count: int, limit: float, effort: Effort
) -> tuple[Array, bool]:
    """Return about so many of the cheapest free tuples in order, and whether that is all."""
    if isinstance(costs, ListedCosts):
        marks = [own[indices] for own, indices in zip(is_free, costs.tuples.T, strict=True)]
        free = Term(sum(map(as_floats, costs.arrays), np.zeros(1)), np.all(marks, axis=0))
        places, is_all = _cheapest_places(free, count, limit, effort)
        return costs.tuples[places], is_all
    indices = [np.flatnonzero(own) for own in is_free]
    part = costs if all(own.all() for own in is_free) else costs.of_indices(indices)
    places, is_all = _cheapest_places(part.terms[0], count, limit, effort)
    columns = map(np.take, indices, np.unravel_index(places, part.shape))
    tuples = np.column_stack(list(columns))
    return tuples[costs.allows(tuples)], is_all


def _cheapest_places(term: Term, count: int, limit: float, effort: Effort) -> tuple[Array, bool]:
    values = term.values.ravel()
    values = as_floats(values) if values.dtype == object else values
    effort.spend(len(values) * _WORK_PER_ENTRY)
    is_wanted = values < limit
    if term.allowed is not None:
        is_wanted &= term.allowed.ravel()
    wanted_count = np.count_nonzero(is_wanted)
    if wanted_count > 2 * count:
        stride = len(values) // _SAMPLE_ENTRIES | 1
        sample = np.sort(values[::stride][is_wanted[::stride]])
        if len(sample):
            is_wanted &= values <= sample[len(sample) * count // wanted_count]
    places = np.flatnonzero(is_wanted)
    if len(places) > 4 * count:  # Many tie, so only the cheapest and an even sample of those stay.
        own = values[places]
        is_kept = own < own.max()
        is_kept[:: len(places) // count | 1] = True
        places = places[is_kept]
    effort.spend(len(places) * _WORK_PER_CANDIDATE)
    return places[np.argsort(values[places], kind="stable")], len(places) == wanted_count
