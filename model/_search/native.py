"""One solve from start to end: the floors, and then a flow, or presolve and the methods."""

from contextlib import suppress
from fractions import Fraction
from functools import partial

from ...support._arrays import Array
from ...support._deadline import TimeIsUp
from .._base.effort import Effort
from .._base.incumbent import Incumbent
from .._base.search import Conditions, Job, JobSearch
from .._base.subproblem import Subproblem, occupied
from .._base.task import Outcome, Ranked, Task
from .._presolve.blocks import split_into_blocks
from .._presolve.counting import is_decided_by_counting
from .._presolve.grid import round_to_grid
from .._presolve.steps import STEPS, presolved
from .._tree.direct import is_tiny, solve_directly
from .approximating import approximating
from .branch_and_cut import branch_and_cut
from .component import ComponentSearch
from .floors import Floors, floor_reward
from .flowing import flow_search
from .known import Known
from .method import NewMethod
from .narrowing import narrowing
from .precision import first_conditions, is_closed, is_near_enough, with_enough_precision
from .rejoining import rejoining
from .shortcuts import agreeing_pairs, direct_tree
from .summing import summing

METHODS: dict[str, NewMethod] = {
    "direct_tree": direct_tree,
    "agreeing_pairs": agreeing_pairs,
    "summing": summing,
    "branch_and_cut": branch_and_cut,
    "rejoining": rejoining,
    "approximating": approximating,
    "narrowing": narrowing,
}
"""They take turns on each component. Of those that are urgent, the first in this order goes."""


class _GapIsSmall(Exception):
    """Unwinds a search that has done all that was asked."""


def solve_natively(task: Task) -> Outcome:
    whole = occupied(task.problem)
    if _suits_direct_tree(task, whole):
        outcome = _by_direct_tree(task, whole)
        if outcome.parts is not None:
            return outcome
        without = (*task.parameters.without, "direct_tree")
        parameters = task.parameters.changed(without=without)
        task = task._replace(start=outcome.tuples, parameters=parameters)
    return _Solve(task, whole).run()


def _suits_direct_tree(task: Task, whole: Subproblem) -> bool:
    """Whether presolve would change nothing, and the direct tree would be the first method."""
    if "direct_tree" in task.parameters.without or task.deadline.left() <= 0:
        return False
    is_plain = whole.uses.is_plain and whole.costs.allows_all and not whole.wants_most_tuples
    return is_plain and is_tiny(whole.costs, task.parameters)


def _by_direct_tree(task: Task, whole: Subproblem) -> Outcome:
    """Do without the floors, presolve and the scheduler, which would take longer than the tree.

    If the tree proves nothing, the outcome has only the best solution so far.
    """
    conditions = first_conditions(task)
    incumbent = Incumbent(whole)
    incumbent.offer(task.start)
    proof = solve_directly(whole, incumbent, conditions)
    if proof is None:
        return Outcome(incumbent.tuples)
    return Outcome(incumbent.tuples, proof.bound, parts=[proof], nodes=conditions.effort.nodes)


class _Solve:
    def __init__(self, task: Task, whole: Subproblem) -> None:
        self._task = task
        self._whole = whole
        self._known = Known(task, whole)
        without = task.parameters.without
        is_counted = is_decided_by_counting(whole)
        self._has_floors = not is_counted and "floors" not in without
        self._is_flow = not is_counted and len(whole.starts) == 2 and "flow" not in without
        self._next_look = 0.0

    def run(self) -> Outcome:
        """A flow is sure to end. With no time limit, it needs the floors only if it is stopped."""
        task = self._task
        floors_wait = self._is_flow and not task.deadline.limited
        if self._has_floors and not floors_wait:
            self._find_floors()
            outcome = self._known.outcome()
            is_settled = outcome.tuples is not None and is_closed(task, outcome, exactly=True)
            if is_settled or is_near_enough(task, outcome) or task.deadline.left() <= 0:
                return outcome
        with_enough_precision(task, self._attempt, stronger=lambda earlier, later: later)
        if self._has_floors and floors_wait and task.deadline.left() <= 0:
            self._find_floors()
        return self._known.outcome()

    def _find_floors(self) -> None:
        """They may run a little past the deadline, so that even a limit of 0 gets an answer."""
        task = self._task
        deadline = task.deadline.extended(task.parameters.grace_seconds)
        effort = Effort(deadline, task.threads, task.seed, task.parameters)
        job = Job(self._whole, None, Conditions(effort, Fraction(0), task.spool))
        search = presolved(
            job, [split_into_blocks], partial(Floors, reward=floor_reward(self._whole))
        )
        self._run_until_deadline(search)
        self._known.take("floors", search)

    def _attempt(self, conditions: Conditions, start: Array | None) -> Ranked:
        """Search at one precision, from the best solution so far."""
        known = self._known
        effort = conditions.effort
        search = self._new_search(Job(self._whole, known.start(), conditions))
        if self._task.report is not None or self._task.max_gap > 0:
            self._next_look = 0.0
            effort.pulse = partial(self._look, search, effort)
        with suppress(_GapIsSmall):
            self._run_until_deadline(search)
        known.nodes += effort.nodes
        known.take(effort, search)
        return Ranked([known.outcome()])

    def _new_search(self, job: Job) -> JobSearch:
        parameters = self._task.parameters
        if self._is_flow:
            return presolved(job, parameters.enabled({"grid": round_to_grid}), flow_search)
        new_search = partial(ComponentSearch, methods=parameters.enabled(METHODS))
        return presolved(job, parameters.enabled(STEPS), new_search)

    def _run_until_deadline(self, search: JobSearch) -> None:
        with self._task.deadline.or_until_memory_is_full(), suppress(TimeIsUp):
            while not search.finished:
                search.advance()

    def _look(self, search: JobSearch, effort: Effort) -> None:
        """Report the cost and the bound, and stop if they are near enough."""
        task = self._task
        if effort.work < self._next_look:
            return
        pause = task.parameters.work_per_row_between_reports * self._whole.row_count
        self._next_look = effort.work + pause
        self._known.take(effort, search)
        outcome = self._known.outcome()
        if task.report is not None:
            task.report(self._known.cost, outcome.bound)
        if is_near_enough(task, outcome):
            raise _GapIsSmall
