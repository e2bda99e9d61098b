"""The one loop for finer precision. Floats are rounded at first, and less while a gap is left."""

from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from typing import TypeAlias

from ...instances._status import FLOAT_GAP, gap_is_closed, gap_is_within
from ...support._arrays import Array
from .._base.effort import Effort
from .._base.search import Conditions
from .._base.task import Outcome, Ranked, Task
from .._presolve.reduction import TooCoarse

Attempt: TypeAlias = Callable[[Conditions, Array | None], Ranked]
"""It searches under these conditions, from this start."""

_TOLERANCE = FLOAT_GAP / 2


def with_enough_precision(
    task: Task, attempt: Attempt, stronger: Callable[[Ranked, Ranked], Ranked]
) -> Ranked:
    """Repeat an attempt with more precision until its answer is final.

    A later attempt may be cut short, so `stronger` chooses between its answer and the earlier one.
    """
    answer: Ranked | None = None
    for precision in _precisions(task):
        if answer is None:
            with suppress(TooCoarse):
                answer = attempt(precision(task, None), task.start)
        elif _is_final(task, answer):
            break
        else:
            best = answer.outcomes[0].tuples
            with suppress(TooCoarse), task.deadline.or_until_memory_is_full():
                answer = stronger(answer, attempt(precision(task, best), best))
    assert answer is not None  # Nothing is too coarse for the last attempt.
    return answer


def first_conditions(task: Task) -> Conditions:
    """Return the conditions of the first attempt."""
    return _precisions(task)[0](task, None)


def is_near_enough(task: Task, outcome: Outcome) -> bool:
    """Whether the task allows a gap, and the outcome is within it."""
    if task.max_gap == 0 or outcome.tuples is None or outcome.bound is None or outcome.may_grow:
        return False
    return gap_is_within(task.problem.costs.total(outcome.tuples), outcome.bound, task.max_gap)


def _precisions(task: Task) -> tuple[Callable[[Task, Array | None], Conditions], ...]:
    return (_on_grid, _as_floats, _exactly) if task.problem.costs.inexact else (_exactly,)


def _on_grid(task: Task, best: Array | None) -> Conditions:
    return Conditions(_new_effort(task), _TOLERANCE, task.spool, may_use_grid=True)


def _as_floats(task: Task, best: Array | None) -> Conditions:
    """Each component has the tolerance on its own cost, so costs that cancel need less of it."""
    tolerance = _TOLERANCE
    if best is not None:
        costs = task.problem.costs.exact(best).tolist()
        tolerance *= Fraction(abs(sum(costs)), sum(map(abs, costs)) or 1)
    return Conditions(_new_effort(task), tolerance, task.spool)


def _exactly(task: Task, best: Array | None) -> Conditions:
    return Conditions(_new_effort(task), Fraction(0), task.spool)


def _new_effort(task: Task) -> Effort:
    return Effort(task.deadline, task.threads, task.seed, task.parameters)


def _is_final(task: Task, answer: Ranked) -> bool:
    if task.deadline.left() <= 0:
        return True
    return all(is_closed(task, own) or is_near_enough(task, own) for own in answer.outcomes)


def is_closed(task: Task, outcome: Outcome, exactly: bool = False) -> bool:
    if outcome.tuples is None or outcome.bound is None:
        return True  # There is no solution, or the search had to stop without one.
    cost = task.problem.costs.total(outcome.tuples)
    return not outcome.may_grow and gap_is_closed(cost, outcome.bound, inexact=not exactly)
