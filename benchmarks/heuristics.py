"""What a user would try with SciPy or `genetic_search`. Each yields solutions without end."""

import time
from collections.abc import Iterator
from itertools import count

import numpy as np
from cases import Array, Dense, Pairwise
from scipy.optimize import linear_sum_assignment

import axial

_FORBIDDEN = 1e6  # Dearer than any chain of allowed pairs that could avoid it.
_ORDERS_OF_ARMS = ((0, 2, 1), (1, 2, 0), (0, 1, 2))  # On the cohorts the first does best.


def scipy_descent(case: Dense | Pairwise, seed: int) -> Iterator[Array]:
    """Reassign one axis at a time until none gains, from one start after another."""
    if isinstance(case, Pairwise) and case.rules:
        for order in _ORDERS_OF_ARMS:
            yield _two_calls(case, *order)
        return
    for start in _starts(case, seed):
        yield start
        yield from _descend(case, start)


def _starts(case: Dense | Pairwise, seed: int) -> Iterator[Array]:
    if isinstance(case, Pairwise):
        for first in range(len(case.shape)):
            yield _crama_spieksma(case, first)
    rng = np.random.default_rng(seed)
    while True:
        yield np.column_stack([rng.permutation(n) for n in case.shape])


def _crama_spieksma(case: Pairwise, first: int) -> Array:
    """Assign each axis in turn to the partial tuples of those before it."""
    axes = len(case.shape)
    tuples = np.zeros((case.shape[0], axes), int)
    tuples[:, first] = np.arange(len(tuples))
    placed = [first]
    for step in range(1, axes):
        axis = (first + step) % axes
        _, tuples[:, axis] = linear_sum_assignment(_joining_costs(case, tuples, placed, axis))
        placed.append(axis)
    return tuples


def _joining_costs(case: Pairwise, tuples: Array, placed: list[int], axis: int) -> Array:
    """What each index of the axis adds to each tuple's indices on the placed axes."""
    costs = case.between(placed[0], axis)[tuples[:, placed[0]]]
    for other in placed[1:]:
        costs += case.between(other, axis)[tuples[:, other]]
    return costs


def _descend(case: Dense | Pairwise, tuples: Array) -> Iterator[Array]:
    cost = case.costs_of(tuples).sum()
    while True:
        for axis in range(len(case.shape)):
            tuples = _reassigned(case, tuples, axis)
            yield tuples
        lowered = case.costs_of(tuples).sum()
        if lowered >= cost:
            return
        cost = lowered


def _reassigned(case: Dense | Pairwise, tuples: Array, axis: int) -> Array:
    others = [other for other in range(len(case.shape)) if other != axis]
    if isinstance(case, Pairwise):
        costs = _joining_costs(case, tuples, others, axis)
    else:
        costs = np.moveaxis(case.array, axis, -1)[tuple(tuples[:, others].T)]
    changed = tuples.copy()
    _, changed[:, axis] = linear_sum_assignment(costs)
    return changed


def _two_calls(case: Pairwise, a: int, b: int, c: int) -> Array:
    """Match the arms a and b, and then their pairs with c."""
    i, j = _most_allowed_pairs(case.between(a, b))
    pairs, k = _most_allowed_pairs(case.between(a, c)[i] + case.between(b, c)[j])
    tuples = np.empty((len(pairs), 3), int)
    tuples[:, [a, b, c]] = np.column_stack([i[pairs], j[pairs], k])
    return tuples


def _most_allowed_pairs(costs: Array) -> tuple[Array, Array]:
    rows, columns = linear_sum_assignment(np.minimum(costs, _FORBIDDEN))
    allowed = np.isfinite(costs[rows, columns])
    return rows[allowed], columns[allowed]


def genetic_runs(case: Dense | Pairwise, seed: int, limit: float) -> Iterator[Array]:
    """The best member of one run after another, each with the time that is left."""
    end = time.perf_counter() + limit
    instance = case.instance()
    for own_seed in count(seed):
        left = max(end - time.perf_counter(), 0)
        yield axial.genetic_search(instance, time_limit=left, seed=own_seed)[0]
