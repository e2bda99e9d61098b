"""Algorithm 1: in each component of two parents, the cheaper side. It never calls a solver."""

import math
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import DTypeLike

from ..instances._numbers import magnitude
from ..support._arrays import Array
from ._kernels.combining import Pairing

# A float sum of n terms is off by less than n * 2**-53 of the sum of their magnitudes. This is that
# share, with room to spare.
_ROUNDING_PER_TERM = 2.0**-51

_Sides: TypeAlias = tuple[Array, Array]  # Something of the first parent, and of the second.


class Pair(NamedTuple):
    """Components are numbered by their least first index. Summands of a total are unrounded."""

    assignment: Array
    component: Array  # By first index.
    sums: Array  # By parent and component.
    take_second: Array  # By component.
    summands: Array  # Of the result's total.
    parent_summands: _Sides


def combine_pair(
    first: Array, first_values: Array, second: Array, second_values: Array, pairing: Pairing
) -> Pair:
    """Minimise. Each column of the parents is a permutation of 0..n-1; the values share a type."""
    values = (first_values, second_values)
    count = pairing.find_components(first, second)
    sums = _component_sums(values, pairing, count)
    take_second = sums[1] < sums[0]
    if first_values.dtype.kind == "f":
        _settle_near_ties(values, pairing, sums, take_second)
        summands = _taken_values(values, pairing, take_second)
        parent_summands = values
    else:
        summands = sums.min(axis=0)
        parent_summands = (sums[0], sums[1])
    assignment = np.empty_like(first)
    pairing.assemble(first, second, take_second, assignment)
    return Pair(assignment, pairing.component, sums, take_second, summands, parent_summands)


def _component_sums(values: _Sides, pairing: Pairing, count: int) -> Array:
    sums = np.zeros((2, count), _sum_type(values))
    for side in range(2):
        if sums.dtype == object:
            np.add.at(
                sums[side], pairing.component, values[side][pairing.place[side]].astype(object)
            )
        else:
            pairing.add_up(side, values[side], sums[side])
    return sums


def _sum_type(values: _Sides) -> DTypeLike:
    """The values' own type, or Python's integers where a sum could overflow it."""
    own_type = np.result_type(*values)
    if own_type.kind == "f":
        return own_type
    largest_sum = max(map(magnitude, values)) * len(values[0])
    return own_type if largest_sum < 2**63 else object


def _taken_values(values: _Sides, pairing: Pairing, take_second: Array) -> Array:
    """The values of the result's tuples."""
    of_first = values[0][pairing.place[0]]
    of_second = values[1][pairing.place[1]]
    return np.asarray(np.where(take_second[pairing.component], of_second, of_first))


def _settle_near_ties(values: _Sides, pairing: Pairing, sums: Array, take_second: Array) -> None:
    """Decide exactly wherever the rounding of a float sum could have changed the side."""
    sizes = np.bincount(pairing.component)
    doubtful = _near_ties(values, pairing, sums, sizes)
    members = np.flatnonzero(doubtful[pairing.component])
    members = members[np.argsort(pairing.component[members], kind="stable")]
    of_first = values[0][pairing.place[0, members]].tolist()
    of_second = values[1][pairing.place[1, members]].tolist()
    start = 0
    for number in np.flatnonzero(doubtful).tolist():
        stop = start + int(sizes[number])
        first_terms = of_first[start:stop]
        second_terms = of_second[start:stop]
        sums[0, number] = math.fsum(first_terms)
        sums[1, number] = math.fsum(second_terms)
        saving = math.fsum(first_terms + [-term for term in second_terms])
        take_second[number] = saving > 0
        start = stop


def _near_ties(values: _Sides, pairing: Pairing, sums: Array, sizes: Array) -> Array:
    """Mark the components whose two sums lie within their rounding errors of each other."""
    magnitudes = np.zeros(len(sizes))
    for side in range(2):
        pairing.add_up(side, abs(values[side]), magnitudes)
    errors = sizes * magnitudes * _ROUNDING_PER_TERM
    return np.asarray((sizes > 1) & (abs(sums[0] - sums[1]) <= errors))
