"""The native solver: the pieces' searches, put together."""

from dataclasses import replace
from fractions import Fraction
from functools import cache

import numpy as np

from ...instances._certificate import Part
from ...instances._costs import sorted_tuples
from ...instances._problem import Problem, as_problem
from ...instances._status import FLOAT_GAP, gap_is_closed
from ...support._arrays import Array
from ...support._deadline import Deadline
from ...support._errors import InputError
from ...support._random import Stream
from .._outcome import Outcome, Task
from .._primal._restarts import rescue, warm_up_restarts
from .._subproblem import MAX_ROWS, Components, Piece, TooLargeError, is_sparse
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
        costs = Stream("warm-up", 0).below(top, n, n, n)
        solve_native(Task(as_problem(costs), None, 1, Deadline(None), record=False))
    warm_up_restarts()


def _solve(task: Task, gap: Fraction) -> Outcome:
    problem, start, threads = task.problem, task.start, task.threads
    deadline, record = task.deadline, task.record
    every_row = np.arange(sum(problem.shape))
    components = Components(problem, problem.costs.sparse()) if is_sparse(problem.costs) else None
    if components and components.starved:
        return Outcome(infeasible=True, parts=[Part(every_row, 1, None)])

    parts, found = [], []
    start = None if start is None else np.asfortranarray(sorted_tuples(start))
    open_rows = np.ones(len(every_row), bool)
    for piece in (
        components.pieces()
        if components
        else [Piece(problem, problem.costs, problem.uses, every_row)]
    ):
        search = Search(piece, gap, threads, deadline, record)
        _run(search, start)
        open_rows[piece.rows] = False
        parts.append(search.part)
        if search.best is not None:
            found.append(piece.lift(search.best))
        if search.part.level is None or deadline.left() <= 0:
            break

    if components and open_rows.any():
        # The simple components, and any that were not reached, are bounded row by row.
        cheapest, scale = components.cheapest(open_rows), problem.costs.scale
        parts.append(Part(every_row[open_rows], scale, int(problem.costs.total(cheapest) * scale)))
        found.append(cheapest)
    if any(part.level is None for part in parts):
        return Outcome(infeasible=True, parts=parts)
    bound = sum((part.bound for part in parts), Fraction(0))
    return Outcome(_assemble(problem, found, start, open_rows), bound, parts=parts)


def _run(search: Search, start: Array | None) -> None:
    piece = search.piece
    try:
        if piece.row_count > MAX_ROWS:
            raise TooLargeError(f"it links {piece.row_count:,} indices; the limit is {MAX_ROWS:,}")
        search.run(None if start is None else piece.share_of(start))
    except TooLargeError as error:
        raise InputError(
            f"a component of this problem is too large for the native search ({error}); "
            "try a MILP back end, such as solver 'highs' or 'cp-sat'"
        ) from None


def _assemble(
    problem: Problem, found: list[Array], start: Array | None, open_rows: Array
) -> Array | None:
    """Join the pieces' solutions. If the open rows' tuples clash, those of `start` step in."""
    none = np.zeros((0, len(problem.shape)), np.int64)
    tuples = np.concatenate([none, *found])
    if not problem.faults(tuples, 1):
        return tuples
    if start is None and not problem.uses.all_optional:
        return None
    spare = none if start is None else start
    settled = tuples[~open_rows[tuples[:, 0]]]
    return np.concatenate([settled, spare[open_rows[spare[:, 0]]]])
