"""One solve from start to end: presolve, then the methods, until the gap or the time ends it."""

import math
from contextlib import suppress
from fractions import Fraction
from functools import partial

from ...instances._tuples import no_tuples
from ...support._arrays import Array
from ...support._deadline import TimeIsUp
from .._base.completion import filled_up
from .._base.incumbent import Incumbent
from .._base.search import Conditions, Job
from .._base.subproblem import Subproblem, occupied
from .._base.task import Outcome, Ranked, Task
from .._presolve.reward import cost_bound
from .._presolve.steps import STEPS, presolved
from .._tree.direct import is_tiny, solve_directly
from .approximating import Approximating
from .branch_and_cut import BranchAndCut
from .component import ComponentSearch
from .method import NewMethod
from .narrowing import narrowing
from .precision import first_conditions, is_near_enough, with_enough_precision
from .shortcuts import direct_tree, linear_assignment, pair_bound

METHODS: dict[str, NewMethod] = {
    "direct_tree": direct_tree,
    "linear_assignment": linear_assignment,
    "pair_bound": pair_bound,
    "branch_and_cut": BranchAndCut,
    "approximating": Approximating,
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
        task = task._replace(
            start=outcome.tuples, parameters=task.parameters.changed(without=without)
        )

    def attempt(conditions: Conditions, start: Array | None) -> Ranked:
        return Ranked([_Attempt(task, whole, conditions, start).run()])

    return with_enough_precision(task, attempt, stronger).outcomes[0]


def _suits_direct_tree(task: Task, whole: Subproblem) -> bool:
    """Whether presolve would change nothing, and the direct tree would be the first method."""
    if "direct_tree" in task.parameters.without or task.deadline.left() <= 0:
        return False
    is_plain = whole.uses.is_plain and whole.costs.allows_all and not whole.wants_most_tuples
    return is_plain and is_tiny(whole.costs, task.parameters)


def _by_direct_tree(task: Task, whole: Subproblem) -> Outcome:
    """Do without presolve and the scheduler, which would take longer than the tree itself.

    If the tree proves nothing, the outcome has only the best solution so far.
    """
    conditions = first_conditions(task)
    incumbent = Incumbent(whole)
    incumbent.offer(task.start)
    proof = solve_directly(whole, incumbent, conditions)
    if proof is None:
        return Outcome(incumbent.tuples)
    return Outcome(incumbent.tuples, proof.bound, parts=[proof], nodes=conditions.effort.nodes)


def stronger(earlier: Ranked, later: Ranked) -> Ranked:
    """The later attempt began at the earlier one's solution, but it may have proved less."""
    (first,) = earlier.outcomes
    (again,) = later.outcomes
    if again.infeasible or _strength(again) >= _strength(first):
        return later
    if again.tuples is None:
        return earlier
    has_grown = first.tuples is None or len(again.tuples) > len(first.tuples)
    if first.reward and has_grown:  # The first bound is about fewer tuples.
        return later
    return Ranked([first._replace(tuples=again.tuples)])


def _strength(outcome: Outcome) -> tuple[bool, Fraction | float]:
    return not outcome.may_grow, -math.inf if outcome.bound is None else outcome.bound


class _Attempt:
    """The search of a task at one precision."""

    def __init__(
        self, task: Task, whole: Subproblem, conditions: Conditions, start: Array | None
    ) -> None:
        self._task = task
        self._whole = whole
        self._effort = conditions.effort
        self._next_look = 0.0
        own_start = None if start is None else whole.from_problem(task.problem, start)
        job = Job(whole, own_start, conditions)
        new_search = partial(ComponentSearch, methods=task.parameters.enabled(METHODS))
        self._search = presolved(job, task.parameters.enabled(STEPS), new_search)
        if task.report is not None or task.max_gap > 0:
            self._effort.pulse = self._look

    def run(self) -> Outcome:
        with suppress(_GapIsSmall):
            self._search_until_deadline()
            if not self._search.finished:
                self._effort.hurry(self._task.parameters.grace_seconds)
                self._search_until_deadline()
        outcome = self._outcome(self._solution())
        if outcome.tuples is None and not outcome.infeasible:
            outcome = self._outcome(self._last_resort())
        return outcome

    def _search_until_deadline(self) -> None:
        with self._task.deadline.or_until_memory_is_full(), suppress(TimeIsUp):
            while not self._search.finished:
                self._search.advance()

    def _solution(self) -> Array | None:
        tuples = self._search.solution()
        return None if tuples is None else self._whole.in_problem(self._task.problem, tuples)

    def _last_resort(self) -> Array | None:
        """Return arbitrary tuples, if they happen to be allowed."""
        problem = self._task.problem
        tuples = filled_up(problem.uses, no_tuples(len(problem.shape)))
        return None if problem.faults(tuples, most=1) else tuples

    def _outcome(self, tuples: Array | None) -> Outcome:
        proof = self._search.proof()
        nodes = self._effort.nodes
        total = proof.bound
        if total is None:
            return Outcome(infeasible=True, parts=proof.parts, nodes=nodes, reward=proof.reward)
        count = 0 if tuples is None else len(tuples)
        bound, may_grow = cost_bound(self._whole, total, proof.reward, count)
        return Outcome(
            tuples, bound, parts=proof.parts, nodes=nodes, reward=proof.reward, may_grow=may_grow
        )

    def _look(self) -> None:
        """Report the cost and the bound, and stop if they are near enough."""
        task = self._task
        if self._effort.work < self._next_look:
            return
        pause = task.parameters.work_per_row_between_reports * self._whole.row_count
        self._next_look = self._effort.work + pause
        outcome = self._outcome(self._solution())
        if task.report is not None:
            cost = None if outcome.tuples is None else task.problem.costs.total(outcome.tuples)
            task.report(cost, outcome.bound)
        if is_near_enough(task, outcome):
            raise _GapIsSmall
