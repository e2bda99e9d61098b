"""Huang and Lim's local search from many starts at once, compiled, for small integer cubes.

A step changes few tuples, so each axis keeps its column prices from its last linear assignment,
and only the tuples that these prices do not justify are assigned again.
"""

from typing import NamedTuple

import numpy as np

from ...support._arrays import Array
from ...support._jit import inner, kernel

_FAR = 2**40


class _Work(NamedTuple):
    prices: Array  # By axis and index.
    lines: Array  # By tuple: where its costs for all indices of the current axis begin.
    choice: Array  # By tuple: its index, or -1.
    holder: Array  # By index: its tuple, or -1.
    distance: Array
    settled: Array  # By index: a penalty that keeps a settled index out of the search.


def local_optima(cube: Array, starts: Array) -> tuple[Array, Array]:
    """The local optimum from each start, sorted, and the costs of its tuples."""
    n = len(cube)
    cubes = np.stack([np.moveaxis(cube, axis, -1).ravel() for axis in range(3)]).astype(np.int32)
    solutions = starts.copy()
    _descend_all(cubes, solutions, _Work(np.empty((3, n), np.int64), *np.empty((5, n), np.int64)))
    solutions[np.arange(len(starts))[:, None], solutions[:, :, 0].copy()] = solutions.copy()
    return solutions, cube[tuple(solutions.transpose(2, 0, 1))].astype(np.int64)


@kernel
def _descend_all(cubes: Array, solutions: Array, work: _Work) -> None:
    for tuples in solutions:
        for axis in range(3):
            for index in range(len(tuples)):
                work.prices[axis, index] = 0
        axis, unchanged = 0, 0
        while unchanged < 3:
            unchanged = 1 if _reassign(cubes[axis], tuples, axis, work) else unchanged + 1
            axis = (axis + 1) % 3


@inner
def _reassign(costs: Array, tuples: Array, axis: int, work: _Work) -> bool:
    """Solve one linear assignment, and take it if it is strictly better."""
    n, prices, gain = len(tuples), work.prices[axis], 0
    one, other = int(axis == 0), 1 + int(axis != 2)
    for index in range(n):
        work.holder[index] = -1
    for row in range(n):
        work.lines[row] = (tuples[row, one] * n + tuples[row, other]) * n
        line, least = costs[work.lines[row] :], _FAR
        for index in range(n):
            least = min(least, (line[index] - prices[index]) << 8 | index)
        own = tuples[row, axis]
        best = own if line[own] - prices[own] == least >> 8 else least & 255
        work.choice[row] = best if work.holder[best] < 0 else -1
        if work.holder[best] < 0:
            work.holder[best] = row
    for row in range(n):
        if work.choice[row] < 0:
            _augment(costs, prices, row, work)
    for row in range(n):
        gain += (
            costs[work.lines[row] + tuples[row, axis]] - costs[work.lines[row] + work.choice[row]]
        )
    if gain > 0:
        for row in range(n):
            tuples[row, axis] = work.choice[row]
    return gain > 0


@inner
def _augment(costs: Array, prices: Array, start: int, work: _Work) -> None:
    """Assign one more tuple along a shortest path. A distance carries its last tuple in 8 bits."""
    n, distance, settled = len(prices), work.distance, work.settled
    for index in range(n):
        distance[index], settled[index] = _FAR, 0
    row, offset = start, 0
    while True:
        line, nearest = costs[work.lines[row] :], 4 * _FAR << 8
        for index in range(n):
            through = (offset + line[index] - prices[index]) << 8 | row
            distance[index] = min(distance[index], through + settled[index])
            nearest = min(nearest, (distance[index] + settled[index]) << 8 | index)
        index, reached = nearest & 255, nearest >> 16
        if work.holder[index] < 0:
            break
        settled[index], row = 2 * _FAR, work.holder[index]
        offset = reached - costs[work.lines[row] + index] + prices[index]
    for passed in range(n):
        if settled[passed]:
            prices[passed] += (distance[passed] >> 8) - reached
    while index >= 0:
        row = distance[index] & 255
        work.holder[index], work.choice[row], index = row, index, work.choice[row]
