"""The heuristics that make parents. Floats guide them; their results promise only feasibility."""

import math
import time
from collections.abc import Callable
from functools import cache

import numpy as np
from scipy.optimize import linear_sum_assignment

from ..instances._costs import Costs, axis_pairs, sorted_tuples
from ..instances._problem import Problem, as_problem
from ..support._arguments import as_count
from ..support._arrays import Array
from ..support._errors import InputError
from ..support._limits import check_cost_count
from ..support._random import Stream
from ._pool import cheap_step

_RESCUE_SECONDS = 0.25
_RESCUE_ENTRIES = 2**22


def crama_spieksma(problem: object, *, seed: int | None = None) -> tuple[Array, Array, Array]:
    """Return Crama and Spieksma's solutions x_IJ, x_IK and x_JK of a pairwise instance.

    x_IJ solves the linear assignment on the matrix IJ, then assigns K to those pairs. A `seed`
    breaks ties in a random order.
    """
    stated = as_problem(problem)
    costs = stated.costs
    cubic = len(costs.shape) == 3 and len(set(costs.shape)) == 1
    if not (cubic and costs.pairwise and all(term.allowed is None for term in costs.terms)):
        raise InputError(
            "the Crama–Spieksma heuristic needs pairwise costs (Instance.from_pairwise) "
            "on three equal sets, with nothing forbidden"
        )
    stream = None if seed is None else Stream("ties", as_count(seed, "seed", 0))
    solutions = []
    for (a, b), term in zip(axis_pairs(3), costs.terms, strict=True):
        tuples = np.zeros((costs.shape[0], 3), np.int64)
        tuples[:, a] = np.arange(len(tuples))
        tuples[:, b] = _assign(np.clip(term.values, -1e290, 1e290).astype(float), stream)
        tuples[:, 3 - a - b] = _assign(_matrix(costs, tuples, 3 - a - b), stream)
        solutions.append(sorted_tuples(tuples))
    return solutions[0], solutions[1], solutions[2]


def local_search(problem: object, start: object, *, maximize: bool = False) -> Array:
    """Improve a solution by Huang and Lim's local search, and return the local optimum.

    Each axis in turn is reassigned, by linear assignment, to the rest of the tuples.
    """
    stated = as_problem(problem, maximize=maximize)
    check_cost_count((min(stated.shape), max(stated.shape)))
    return descend(stated, stated.solution(start, "start"))


def descend(problem: Problem, tuples: Array, end: float = math.inf) -> Array:
    """The local search, from one tuple per lead index. Forbidden ones are shed where possible."""
    axis, unchanged, score = 0, 0, _score(problem, tuples)
    while unchanged < len(problem.shape) and time.monotonic() < end:
        matrix = _matrix(problem.costs, tuples, axis)
        if problem.partial:
            matrix = np.minimum(matrix, 0)
        allowed = np.isfinite(matrix)
        matrix -= matrix.min(initial=0, where=allowed)
        matrix[~allowed] = (matrix.max(initial=0, where=allowed) + 1) * len(matrix) * 2
        trial = tuples.copy()
        trial[:, axis] = _assign(matrix, None)
        unchanged += 1
        if (trial_score := _score(problem, trial)) < score:
            tuples, score, unchanged = trial, trial_score, 1
        axis = (axis + 1) % len(problem.shape)
    return sorted_tuples(tuples)


@cache
def ready_rescue() -> Callable[[Problem, Array | None], Array | None]:
    """`rescue`, with its kernels loaded, so that it does not overrun a time limit."""
    only = np.zeros((1, 3), np.int64)
    cheap_step(as_problem([[[0]]]), only, only)
    return rescue


def rescue(problem: Problem, best: Array | None) -> Array | None:
    """Improve on what a search has at its time limit, by combining local optima for a moment."""
    n, stream = min(problem.shape), Stream("rescue")
    if n * max(problem.shape) > _RESCUE_ENTRIES:
        return best
    end = time.monotonic() + _RESCUE_SECONDS
    best = None if best is None else sorted_tuples(best)
    tuples = best if best is not None and len(best) == n else None
    while time.monotonic() < end:
        if tuples is None:
            tuples = np.column_stack([stream.permutations(size)[:n] for size in problem.shape])
        found, tuples = descend(problem, tuples, end), None
        if problem.partial:
            found = found[problem.costs.approximate(found) < 0]
        if not problem.faults(found, 1):
            best = found if best is None else cheap_step(problem, best, found)
    return best


def _score(problem: Problem, tuples: Array) -> tuple[int, int]:
    """The number of forbidden tuples, then the exact cost of the others."""
    values = problem.costs.exact(tuples[problem.costs.allows(tuples)])
    if problem.partial:
        return 0, sum(values[values < 0].tolist())
    return len(tuples) - len(values), sum(values.tolist())


def _matrix(costs: Costs, tuples: Array, axis: int) -> Array:
    """The cost of each tuple with each index of an axis."""
    size = costs.shape[axis]
    trials = np.repeat(tuples, size, axis=0)
    trials[:, axis] = np.tile(np.arange(size), len(tuples))
    return costs.approximate(trials).reshape(len(tuples), size)


def _assign(matrix: Array, stream: Stream | None) -> Array:
    """The column of each row in a least-cost linear assignment."""
    if stream is None:
        return np.asarray(linear_sum_assignment(matrix)[1])
    rows, columns = stream.permutations(2, len(matrix))
    chosen = np.empty(len(matrix), np.int64)
    chosen[rows] = columns[linear_sum_assignment(matrix[np.ix_(rows, columns)])[1]]
    return chosen
