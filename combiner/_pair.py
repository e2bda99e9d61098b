"""Algorithm 1: in each component of two parents, the cheaper side. It never calls a solver."""

import math
from typing import NamedTuple

import numpy as np

from ..instances._numbers import magnitude
from ..support._arrays import Array
from . import _kernels


class Pair(NamedTuple):
    """Components are numbered by their least first index."""

    assignment: Array
    component: Array  # By first index.
    sums: Array  # By parent and component.
    take_second: Array
    summands: tuple[Array, Array, Array]  # Of each parent's total and the result's, unrounded.


def combine_pair(
    first: Array, first_values: Array, second: Array, second_values: Array, work: _kernels.Work
) -> Pair:
    """Minimise. Each column of the parents is a permutation of 0..n-1; the values share a type."""
    count = _kernels.find_components(first, second, work)
    values, component = (first_values, second_values), work.component
    floats = first_values.dtype.kind == "f"
    small = floats or max(map(magnitude, values)) * len(first) < 2**63
    sums = np.zeros((2, count), np.result_type(*values) if small else object)
    for side in range(2):
        if sums.dtype == object:
            np.add.at(sums[side], component, values[side][work.place[side]].astype(object))
        else:
            _kernels.add_up(values[side], work.place[side], component, sums[side])
    take_second = sums[1] < sums[0]
    summands = sums[0], sums[1], sums.min(axis=0)
    if floats:
        _settle_near_ties(values, work, sums, take_second)
        ordered = [values[side][work.place[side]] for side in (1, 0)]
        summands = *values, np.where(take_second[component], *ordered)
    assignment = np.empty_like(first)
    _kernels.assemble(first, second, work, take_second, assignment)
    return Pair(assignment, component, sums, take_second, summands)


def _settle_near_ties(
    values: tuple[Array, Array], work: _kernels.Work, sums: Array, take_second: Array
) -> None:
    """Decide exactly wherever the rounding of a float sum could have changed the side."""
    sizes, mass = np.bincount(work.component), np.zeros(len(take_second))
    for side in range(2):
        _kernels.add_up(abs(values[side]), work.place[side], work.component, mass)
    doubtful = (sizes > 1) & (abs(sums[0] - sums[1]) <= sizes * mass * 2.0**-51)
    members = np.flatnonzero(doubtful[work.component])
    members = members[np.argsort(work.component[members], kind="stable")]
    ones, others = (values[side][work.place[side, members]].tolist() for side in range(2))
    start = 0
    for number in np.flatnonzero(doubtful).tolist():
        where = slice(start, start := start + int(sizes[number]))
        sums[:, number] = math.fsum(ones[where]), math.fsum(others[where])
        take_second[number] = math.fsum([*ones[where], *(-value for value in others[where])]) > 0
