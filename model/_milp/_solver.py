"""Z(W) on a MILP back end, with costs that it can carry and answers that are recomputed.

Costs go in as small integers. Where that means rounding them down, the solver's optimum is only a
bound: the search goes on, after reduced-cost fixing and without the solutions seen, until the bound
meets the best exact cost.
"""

import math
import time
from fractions import Fraction

import numpy as np

from ...instances._problem import Problem
from ...instances._status import gap_is_closed
from ...instances._tuples import no_tuples
from ...support._arrays import Array
from ...support._errors import InputError, SolverError
from .._outcome import Outcome, Task
from ._backends import Backend, ask
from ._model import NO_ANSWER, Milp, Reply, Request
from ._variables import Variables

_MAX_SOLVES = 24


def solve_milp(task: Task, backend: Backend) -> Outcome:
    blocks = [no_tuples(len(task.problem.shape))]
    for block in task.problem.costs.blocks():
        if task.deadline.left() <= 0:
            return Outcome(task.start, stopped=True)
        blocks.append(block)
    tuples = np.concatenate(blocks)
    if _has_bare_required_row(task.problem, tuples):
        return Outcome(infeasible=True)
    return _Attempts(task, backend, Variables(task.problem, tuples)).run()


def _has_bare_required_row(problem: Problem, tuples: Array) -> bool:
    for axis in problem.uses.required_axes:
        counts = np.bincount(tuples[:, axis], minlength=problem.shape[axis])
        if not counts.all():
            return True
    return False


class _Attempts:
    """`_bound` holds for every solution that is not excluded. Totals are in scaled costs."""

    def __init__(self, task: Task, backend: Backend, variables: Variables) -> None:
        self._task = task
        self._problem = task.problem
        self._backend = backend
        self._variables = variables
        self._bound = variables.dual_bound()
        self._best: Array | None = None
        self._cost: int | None = None
        self._excluded: list[Array] = []

    def run(self) -> Outcome:
        if self._task.start is not None:
            self._consider(self._task.start)
        elif self._problem.uses.all_optional:
            self._consider(no_tuples(len(self._problem.shape)))
        if not len(self._variables.tuples):
            return self._outcome(self._bound)
        for _ in range(_MAX_SOLVES):
            outcome = self._attempt()
            if outcome is not None:
                return outcome
        raise InputError(
            f"the costs have more significant digits than {self._backend.name} can tell apart; "
            "the native solver takes them as they are"
        )

    def _attempt(self) -> Outcome | None:
        """Solve once. None says that rounding has left a gap."""
        unit, coefficients = self._variables.coefficients(self._backend.widest)
        reply = self._ask(coefficients)
        solution = self._solution_in(reply)
        if solution is None:
            if reply.finished:
                return self._none_left()
            return self._outcome(self._bound, stopped=True)
        self._consider(solution)
        if reply.finished:
            self._raise_bound(unit * sum(coefficients[reply.chosen].tolist()))
            return self._close_or_exclude(solution)
        if reply.bound is not None and math.isfinite(reply.bound):
            nearest_whole = math.ceil(reply.bound - 0.5)
            self._raise_bound(unit * nearest_whole)
        return self._outcome(self._bound, stopped=True)

    def _solution_in(self, reply: Reply) -> Array | None:
        """After a time-out, a solver may hand back variables that are no solution."""
        if reply.chosen is None:
            return None
        tuples: Array = self._variables.tuples[reply.chosen]
        faults = self._problem.faults(tuples, most=1)
        if not faults:
            return tuples
        if reply.finished:
            raise SolverError(f"{self._backend.name} called a non-solution optimal: {faults[0]}")
        return None

    def _none_left(self) -> Outcome:
        """The solver calls the model infeasible."""
        if self._cost is None:
            return Outcome(infeasible=True)
        if not self._excluded:
            name = self._backend.name
            raise SolverError(f"{name} called a problem infeasible that has a solution")
        return self._outcome(self._cost)

    def _close_or_exclude(self, solution: Array) -> Outcome | None:
        """The solver calls this solution optimal for the rounded costs."""
        assert self._best is not None
        assert self._cost is not None
        if self._bound > self._cost and not self._excluded:
            name = self._backend.name
            raise SolverError(f"{name} called a solution optimal although one is better")
        if gap_is_closed(self._cost, self._bound, self._problem.costs.binary):
            return self._outcome(self._bound)
        if len(solution) == 0:  # No rounded cost is negative, so no exact one is.
            return self._outcome(self._cost)
        self._excluded.append(solution)
        self._variables.fix_by_reduced_cost(self._best, self._cost)
        return None

    def _consider(self, solution: Array) -> None:
        cost = sum(self._problem.costs.exact(solution).tolist())
        if self._cost is None or cost < self._cost:
            self._best = solution
            self._cost = cost

    def _raise_bound(self, reduced_total: int) -> None:
        self._bound = max(self._bound, self._variables.offset + reduced_total)

    def _outcome(self, bound: int, stopped: bool = False) -> Outcome:
        if self._cost is not None:
            bound = min(bound, self._cost)
        return Outcome(self._best, Fraction(bound, self._problem.costs.scale), stopped=stopped)

    def _ask(self, coefficients: Array) -> Reply:
        deadline = self._task.deadline
        if deadline.left() <= 0:
            return NO_ANSWER
        milp = self._milp()
        hint = self._hint()
        seconds = deadline.left()
        end = time.time() + seconds if deadline.limited else None
        reply = ask(self._backend, Request(milp, coefficients, hint, self._task.threads, end))
        if reply.chosen is None and deadline.left() < seconds / 2:
            return NO_ANSWER  # CBC says "infeasible" when its limit cuts presolve short.
        return reply

    def _milp(self) -> Milp:
        excluded = []
        for solution in self._excluded:
            own = self._variables.of_solution(solution)
            can_come_again = len(own) == len(solution)
            if can_come_again:
                excluded.append(own)
        return Milp(self._problem.uses, self._variables.tuples, tuple(excluded))

    def _hint(self) -> list[int] | None:
        """The best solution, unless it is empty or may be excluded."""
        if self._best is None or self._excluded:
            return None
        own = self._variables.of_solution(self._best)
        return own if own else None
