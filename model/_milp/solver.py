"""Z(W) on a MILP back end, with costs that it can carry and answers that are recomputed.

Costs go in as small integers. Where that means rounding them down, the solver's optimum is only a
bound: the search goes on, after reduced-cost fixing and without the solutions seen, until the bound
meets the best exact cost, or is within `max_gap` of it. If too many solutions tie, it is refined.
"""

import math
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import partial

import numpy as np

from ...instances._problem import Problem
from ...instances._status import gap_is_closed, gap_is_within
from ...instances._tuples import no_tuples
from ...support._arrays import Array
from ...support._deadline import TimeIsUp
from ...support._errors import InputError, SolverError
from .._base.listing import MOST_LISTED, list_tuples
from .._base.task import Outcome, Task
from .backends import Question, ask
from .description import Backend
from .gap import NO_GAP, SolverGap, solver_gap
from .model import NO_ANSWER, Constraint, Milp, Reply, Request
from .refinement import Refinement
from .variables import Variables

_MOST_EXCLUDED = 12
_SEEDS = 2**30  # Solvers take a 32-bit seed, and add to it.


def solve_milp(task: Task, backend: Backend) -> Outcome:
    try:
        tuples = _tuples_for(task, backend)
        if _has_bare_required_row(task.problem, tuples):
            return Outcome(infeasible=True)
        can_leave_out = task.problem.uses.all_optional and not task.barred
        variables = Variables(task.problem, tuples, task.deadline, can_leave_out)
        attempts = _Attempts(task, backend, variables)
    except TimeIsUp:
        return Outcome(task.start, stopped=True)
    return attempts.run()


def _tuples_for(task: Task, backend: Backend) -> Array:
    task.deadline.check()
    tuples = list_tuples(task.problem.costs, task.deadline)
    if tuples is None:
        raise InputError(
            f"{backend.name} needs a variable for each allowed tuple, and there are more than "
            f"{MOST_LISTED:,}; the native solver does not list them"
        )
    return tuples


def _has_bare_required_row(problem: Problem, tuples: Array) -> bool:
    for indices, least in zip(tuples.T, problem.uses.least, strict=True):
        if least.any() and (np.bincount(indices, minlength=len(least)) < least).any():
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
        self._nodes: int | None = None

    def run(self) -> Outcome:
        if self._task.start is not None:
            self._consider(self._task.start)
        elif self._problem.uses.all_optional and all(map(len, self._task.barred)):
            self._consider(no_tuples(len(self._problem.shape)))
        if not len(self._variables.tuples):
            return Outcome(infeasible=True) if self._best is None else self._outcome(self._bound)
        if self._is_close_enough():
            return self._outcome(self._bound)
        with self._task.deadline.or_until_memory_is_full(), suppress(TimeIsUp):
            return self._search()
        return self._outcome(self._bound, stopped=True)

    def _search(self) -> Outcome:
        """Only the first solve has a gap. If that falls short, the others go to the end."""
        for number in range(_MOST_EXCLUDED):
            outcome = self._attempt(self._task.max_gap if number == 0 else Fraction(0))
            if outcome is not None:
                return outcome
        self._excluded.clear()
        refinement = Refinement(self._solve_with, self._is_enough)
        variables = self._variables
        return self._outcome(refinement.bound(variables.offset, variables.reduced_costs))

    def _solve_with(self, coefficients: Array, further: tuple[Constraint, ...]) -> list[int]:
        """The variables of an optimum. A solution is known to meet these further constraints."""
        milp = Milp(self._problem.uses, self._variables.tuples, further=(*self._bars(), *further))
        request = self._request(coefficients, NO_GAP)._replace(milp=milp, hint=None)
        reply = self._reply_to(request, on_interim=self._take_solution)
        self._take_solution(reply)
        if not reply.finished:
            raise TimeIsUp
        if reply.chosen is None:
            raise self._wrongly_infeasible()
        return reply.chosen

    def _take_solution(self, reply: Reply) -> None:
        solution = self._solution_in(reply)
        if solution is not None:
            self._consider(solution)

    def _is_enough(self, bound: int) -> bool:
        assert self._cost is not None
        return gap_is_closed(self._cost, bound, self._problem.costs.inexact)

    def _attempt(self, max_gap: Fraction) -> Outcome | None:
        """Solve once. None says that rounding has left too wide a gap."""
        unit, coefficients = self._variables.coefficients(self._backend.widest)
        gap = solver_gap(max_gap, self._variables.offset, unit)
        reply = self._ask(coefficients, unit, gap)
        if not reply.finished:
            self._learn(reply, unit, gap)
            return self._outcome(self._bound, stopped=True)
        solution = self._solution_in(reply)
        if solution is None:
            return self._none_left()
        self._consider(solution)
        self._raise_bound(unit * gap.bound_at(sum(coefficients[reply.chosen].tolist())))
        if gap == NO_GAP:
            return self._close_or_exclude(solution)
        self._learn(reply, unit, gap)  # Its own bound may be better than its gap promises.
        return self._outcome(self._bound) if self._is_settled() else None

    def _learn(self, reply: Reply, unit: int, gap: SolverGap) -> None:
        """Take a reply's solution and bound, where it has them."""
        solution = self._solution_in(reply)
        if solution is not None:
            self._consider(solution)
        elif reply.chosen is not None:
            return  # The bound is worth no more than the variables.
        if reply.bound is not None and math.isfinite(reply.bound):
            nearest_whole = math.ceil(reply.bound - 0.5)
            self._raise_bound(unit * (nearest_whole - gap.constant))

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
            return Outcome(infeasible=True, nodes=self._nodes)
        if not self._excluded:
            raise self._wrongly_infeasible()
        return self._outcome(self._cost)

    def _wrongly_infeasible(self) -> SolverError:
        return SolverError(f"{self._backend.name} called a problem infeasible that has a solution")

    def _close_or_exclude(self, solution: Array) -> Outcome | None:
        """The solver calls this solution optimal for the rounded costs."""
        assert self._best is not None
        assert self._cost is not None
        if self._is_settled():
            return self._outcome(self._bound)
        if (
            len(solution) == 0 and not self._task.barred
        ):  # No rounded cost is negative, so no exact one is.
            return self._outcome(self._cost)
        self._excluded.append(solution)
        self._variables.fix_by_reduced_cost(self._best, self._cost)
        return None

    def _is_settled(self) -> bool:
        """Whether the bound of a solver that has finished ends the search."""
        assert self._cost is not None
        if self._bound > self._cost and not self._excluded:
            name = self._backend.name
            raise SolverError(f"{name} called a solution optimal although one is better")
        return self._is_enough(self._bound) or self._is_close_enough()

    def _is_close_enough(self) -> bool:
        max_gap = self._task.max_gap
        if self._cost is None or max_gap == 0:
            return False
        return gap_is_within(Fraction(self._cost), Fraction(self._bound), max_gap)

    def _consider(self, solution: Array) -> None:
        cost = sum(self._problem.costs.exact(solution).tolist())
        if self._cost is None or cost < self._cost:
            self._best = solution
            self._cost = cost

    def _raise_bound(self, reduced_total: int) -> None:
        self._bound = max(self._bound, self._variables.offset + reduced_total)

    def _outcome(self, bound: int, stopped: bool = False) -> Outcome:
        return Outcome(self._best, self._unscaled_bound(bound), stopped=stopped, nodes=self._nodes)

    def _unscaled_bound(self, bound: int) -> Fraction:
        if self._cost is not None:
            bound = min(bound, self._cost)
        return Fraction(bound, self._problem.costs.scale)

    def _report(self) -> None:
        if self._task.report is None:
            return
        cost = None if self._cost is None else Fraction(self._cost, self._problem.costs.scale)
        self._task.report(cost, self._unscaled_bound(self._bound))

    def _ask(self, coefficients: Array, unit: int, gap: SolverGap) -> Reply:
        self._task.deadline.check()
        request = self._request(coefficients, gap)
        return self._reply_to(request, on_interim=partial(self._learn, unit=unit, gap=gap))

    def _reply_to(self, request: Request, on_interim: Callable[[Reply], None]) -> Reply:
        deadline = self._task.deadline
        deadline.check()
        seconds = deadline.left()
        reply = ask(self._backend, Question(request, deadline, on_interim, self._report))
        if reply.nodes is not None:
            self._nodes = reply.nodes if self._nodes is None else self._nodes + reply.nodes
        if reply.chosen is None and deadline.left() < seconds / 2:
            return NO_ANSWER  # CBC says "infeasible" when its limit cuts presolve short.
        return reply

    def _request(self, coefficients: Array, gap: SolverGap) -> Request:
        task = self._task
        return Request(
            self._milp(),
            coefficients,
            self._hint(),
            task.threads,
            end=time.time() + task.deadline.left() if task.deadline.limited else None,
            constant=gap.constant,
            gap=gap.relative,
            seed=task.seed % _SEEDS,
        )

    def _milp(self) -> Milp:
        if self._task.barred:
            bars = self._bars(self._excluded)
            return Milp(self._problem.uses, self._variables.tuples, further=bars)
        excluded = []
        for solution in self._excluded:
            own = self._variables.of_solution(solution)
            can_come_again = len(own) == len(solution)
            if can_come_again:
                excluded.append(own)
        return Milp(self._problem.uses, self._variables.tuples, tuple(excluded))

    def _bars(self, more: Sequence[Array] = ()) -> tuple[Constraint, ...]:
        """Unlike an exclusion, a bar leaves in the solutions that have further tuples."""
        count = len(self._variables.tuples)
        bars = []
        for number, solution in enumerate([*self._task.barred, *more]):
            own = self._variables.of_solution(solution)
            if len(own) < len(solution):
                continue
            bar = Constraint(f"barred_{number}", own, least=0, most=len(own) - 1)
            if not self._problem.uses.required_axes:
                weights = np.full(count, -1)
                weights[own] = 1
                bar = bar._replace(
                    variables=list(range(count)), least=-count - 1, own_weights=weights.tolist()
                )
            bars.append(bar)
        return tuple(bars)

    def _hint(self) -> list[int] | None:
        """The best solution, unless it is empty or may be excluded."""
        if self._best is None or self._excluded:
            return None
        own = self._variables.of_solution(self._best)
        return own if own else None
