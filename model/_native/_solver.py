"""The native solver: the subproblems' searches, put together."""

from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction
from functools import cache

import numpy as np

from ...instances._certificate import PartProof
from ...instances._costs._listed import as_listed
from ...instances._problem import Problem, as_problem
from ...instances._status import FLOAT_GAP, gap_is_closed
from ...instances._tuples import no_tuples, sorted_tuples
from ...support._arrays import Array
from ...support._deadline import Deadline
from ...support._errors import InputError
from ...support._random import RandomGenerator
from .._outcome import Outcome, Task
from .._primal._restarts import rescue, warm_up_restarts
from .._relaxation._pricing import MAX_ROWS, TooLargeError
from .._subproblem import Decomposition, Subproblem
from ._search import Search


def solve_native(task: Task) -> Outcome:
    problem = task.problem
    tolerance = FLOAT_GAP / 2 if problem.costs.binary else Fraction(0)
    outcome = _solve(task, tolerance)
    if tolerance and _is_open(problem, outcome) and task.deadline.left() > 0:
        # The components' costs cancel each other, so their tolerances add up to too much.
        outcome = _solve(replace(task, start=outcome.tuples), Fraction(0))
    if task.deadline.limited and _is_open(problem, outcome):
        outcome = replace(outcome, tuples=rescue(problem, outcome.tuples))
    return outcome


def _is_open(problem: Problem, outcome: Outcome) -> bool:
    if outcome.tuples is None or outcome.bound is None:
        return not outcome.infeasible
    cost = problem.costs.total(outcome.tuples)
    return not gap_is_closed(cost, outcome.bound, problem.costs.binary)


@cache
def warm_up() -> None:
    """Compile or load the kernels, so that no time limit pays for that."""
    for top, n in ((1000, 8), (1, 12)):  # The first needs a tree, and the second is all ties.
        costs = RandomGenerator("warm-up", 0).below(top, n, n, n)
        solve_native(Task(as_problem(costs), None, 1, Deadline(None), record=False))
    warm_up_restarts()


def _solve(task: Task, tolerance: Fraction) -> Outcome:
    problem = task.problem
    every_row = np.arange(sum(problem.shape))
    decomposition = None
    subproblems: Iterable[Subproblem] = [Subproblem.whole(problem)]
    if problem.costs.worth_listing:
        decomposition = Decomposition(problem, as_listed(problem.costs))
        if decomposition.has_bare_required_row():
            return Outcome(infeasible=True, parts=[PartProof(every_row, scale=1, level=None)])
        subproblems = decomposition.subproblems()

    start = None if task.start is None else np.asfortranarray(sorted_tuples(task.start))
    parts = []
    found = []
    is_open = np.ones(len(every_row), bool)
    for subproblem in subproblems:
        search = Search(subproblem, tolerance, task)
        _run(search, start)
        is_open[subproblem.rows] = False
        parts.append(search.proof)
        if search.best is not None:
            found.append(subproblem.lift(search.best))
        if search.proof.level is None or task.deadline.left() <= 0:
            break

    if decomposition is not None and is_open.any():
        # The simple components, and any that were not reached, are bounded row by row.
        cheapest = decomposition.cheapest(is_open)
        scale = problem.costs.scale
        level = int(problem.costs.total(cheapest) * scale)
        parts.append(PartProof(every_row[is_open], scale, level))
        found.append(cheapest)
    if any(part.level is None for part in parts):
        return Outcome(infeasible=True, parts=parts)
    bound = sum((part.bound for part in parts), Fraction(0))
    return Outcome(_assemble(problem, found, start, is_open), bound, parts=parts)


def _run(search: Search, start: Array | None) -> None:
    subproblem = search.subproblem
    try:
        if subproblem.row_count > MAX_ROWS:
            raise TooLargeError(
                f"it links {subproblem.row_count:,} indices; the limit is {MAX_ROWS:,}"
            )
        search.run(None if start is None else subproblem.share_of(start))
    except TooLargeError as error:
        raise InputError(
            f"a component of this problem is too large for the native search ({error}); "
            "try a MILP back end, such as solver 'highs' or 'cp-sat'"
        ) from None


def _assemble(
    problem: Problem, found: list[Array], start: Array | None, is_open: Array
) -> Array | None:
    """Join the subproblems' solutions. If the open rows' tuples clash, those of `start` step in."""
    nothing = no_tuples(len(problem.shape))
    tuples = np.concatenate([nothing, *found])
    if not problem.faults(tuples, most=1):
        return tuples
    if start is None and not problem.uses.all_optional:
        return None
    spare = nothing if start is None else start
    settled = tuples[~is_open[tuples[:, 0]]]
    return np.concatenate([settled, spare[is_open[spare[:, 0]]]])
