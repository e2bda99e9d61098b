"""Local search from random starts, for a search that has reached its time limit."""

import time
from collections.abc import Iterator

import numpy as np

from ...combiner._chain import cheap_step
from ...combiner._heuristics._local_search import descend
from ...instances._problem import Problem, as_problem
from ...instances._tuples import sorted_tuples
from ...support._arrays import Array
from ...support._random import RandomGenerator

_RESCUE_SECONDS = 0.25


_RESCUE_ENTRIES = 2**22


def rescue(problem: Problem, best: Array | None) -> Array | None:
    """Improve on what a search has at its time limit, by combining local optima for a moment."""
    if min(problem.shape) * max(problem.shape) > _RESCUE_ENTRIES:
        return best
    end = time.monotonic() + _RESCUE_SECONDS
    if best is not None:
        best = sorted_tuples(best)
    starts = _starts(problem.shape, best)
    while time.monotonic() < end:
        found = descend(problem, next(starts), end)
        if problem.uses.all_optional:
            found = found[problem.costs.approximate(found) < 0]
        if not problem.faults(found, most=1):
            best = found if best is None else cheap_step(problem, best, found)
    return best


def _starts(shape: tuple[int, ...], best: Array | None) -> Iterator[Array]:
    """The best solution, if it has a tuple for each lead index, and then random tuples."""
    n = min(shape)
    if best is not None and len(best) == n:
        yield best
    generator = RandomGenerator("rescue")
    while True:
        yield np.column_stack([generator.permutations(size)[:n] for size in shape])


def warm_up_restarts() -> None:
    """Compile or load all that the restarts need."""
    problem = as_problem([[[0]]])
    only = descend(problem, np.zeros((1, 3), np.int64))
    cheap_step(problem, only, only)
