"""Huang and Lim's local search, for any problem."""

import math
import time

import numpy as np

from ...instances._problem import Problem
from ...instances._tuples import sorted_tuples
from ...support._arrays import Array
from ._reassign import assign, reassignment_costs


def descend(problem: Problem, tuples: Array, end: float = math.inf) -> Array:
    """The local search, from one tuple per lead index. Forbidden ones are shed where possible."""
    axis, unchanged, score = 0, 0, _score(problem, tuples)
    while unchanged < len(problem.shape) and time.monotonic() < end:
        matrix = reassignment_costs(problem.costs, tuples, axis)
        if problem.uses.all_optional:
            matrix = np.minimum(matrix, 0)
        allowed = np.isfinite(matrix)
        matrix -= matrix.min(initial=0, where=allowed)
        matrix[~allowed] = (matrix.max(initial=0, where=allowed) + 1) * len(matrix) * 2
        trial = tuples.copy()
        trial[:, axis] = assign(matrix, None)
        unchanged += 1
        if (trial_score := _score(problem, trial)) < score:
            tuples, score, unchanged = trial, trial_score, 1
        axis = (axis + 1) % len(problem.shape)
    return sorted_tuples(tuples)


def _score(problem: Problem, tuples: Array) -> tuple[int, int]:
    """The number of forbidden tuples, then the exact cost of the others."""
    values = problem.costs.exact(tuples[problem.costs.allows(tuples)])
    if problem.uses.all_optional:
        return 0, sum(values[values < 0].tolist())
    return len(tuples) - len(values), sum(values.tolist())
