"""What takes a MILP back end several solves: the most tuples, and the k best."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction

import numpy as np

from ...instances._costs.base import Costs, Term
from ...instances._problem import Problem
from .._base.task import Outcome, Ranked, Task
from .description import Backend
from .solver import solve_milp


def _counting(problem: Problem) -> Problem:
    """Each tuple costs -1, and nothing else counts."""
    return problem._replace(costs=all_zero(problem.costs).less(1))


def all_zero(costs: Costs) -> Costs:
    terms = [Term(np.zeros(term.values.shape, np.int64), term.allowed) for term in costs.terms]
    return replace(costs, terms=tuple(terms), decimals=0, whole=False)


def with_fewest(problem: Problem, count: int) -> Problem:
    return problem._replace(uses=replace(problem.uses, fewest=count))


def solve_in_stages(task: Task, backend: Backend) -> Outcome:
    """First the number of tuples, and then the cost with that number required."""
    first_task = task._replace(problem=_counting(task.problem), max_gap=Fraction(0), report=None)
    first = solve_milp(first_task, backend)
    if first.tuples is None:
        return first._replace(bound=None)
    count = len(first.tuples)
    if first.stopped:
        return first._replace(bound=None, tuple_bound=task.problem.uses.stated_most_tuples)
    start = task.start if task.start is not None and len(task.start) == count else first.tuples
    second = solve_milp(
        task._replace(problem=with_fewest(task.problem, count), start=start), backend
    )
    return second._replace(tuple_bound=count)


def rank_one_by_one(task: Task, k: int, solve: Callable[[Task], Outcome]) -> Ranked:
    """Each solve bars the solutions before it. One that the time cuts short is the last."""
    outcomes: list[Outcome] = []
    while len(outcomes) < k:
        barred = [outcome.tuples for outcome in outcomes if outcome.tuples is not None]
        outcome = solve(task._replace(barred=barred, start=None) if barred else task)
        if outcome.tuples is None:
            return Ranked(outcomes or [outcome], is_all=outcome.infeasible)
        outcomes.append(outcome)
        if outcome.stopped:
            break
    return Ranked(outcomes)
