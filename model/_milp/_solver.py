"""Z(W) on a MILP back end, with costs that it can carry and answers that are recomputed.

Costs go in as small integers. Where that means rounding them down, the solver's optimum is only a
bound: the search goes on without the tuples that are too dear, or without the solutions seen, until
the bound meets the best exact cost.
"""

import math
import time
from fractions import Fraction

import numpy as np

from ...instances._numbers import compact
from ...instances._problem import Problem
from ...instances._status import gap_is_closed
from ...support._arrays import Array
from ...support._deadline import Deadline
from ...support._errors import InputError, SolverError
from .._outcome import Outcome, Task
from ._backends import Backend, ask
from ._model import Milp, Reply, Request

_MAX_SOLVES = 24


def solve_milp(task: Task, backend: Backend) -> Outcome:
    blocks = [np.zeros((0, len(task.problem.shape)), np.int64)]
    for block in task.problem.costs.blocks():
        if task.deadline.left() <= 0:
            return Outcome(task.start, stopped=True)
        blocks.append(block)
    return _Attempts(
        task.problem, backend, np.concatenate(blocks), task.threads, task.deadline
    ).run(task.start)


class _Attempts:
    """Totals are in scaled costs. `offset` plus a solution's `values` is its total."""

    def __init__(
        self, problem: Problem, backend: Backend, tuples: Array, threads: int, deadline: Deadline
    ) -> None:
        self.backend = backend
        self.problem, self.name, self.threads, self.deadline = (
            problem,
            backend.name,
            threads,
            deadline,
        )
        self.tuples, self.values, self.offset = tuples, problem.costs.exact(tuples), 0
        self.best: Array | None = None
        self.cost: int | None = None
        self.excluded: list[Array] = []

    def run(self, start: Array | None) -> Outcome:
        problem = self.problem
        for axis in problem.uses.required_axes:
            if not np.bincount(self.tuples[:, axis], minlength=problem.shape[axis]).all():
                return Outcome(infeasible=True)
        if start is not None or problem.uses.all_optional:
            self._keep(self.tuples[:0] if start is None else start)
        self._take_out_offsets()
        bound = self.offset + self._debts()
        if not len(self.tuples):
            return self._outcome(bound)
        for _ in range(_MAX_SOLVES):
            unit, coefficients = self._coefficients()
            reply = self._ask(coefficients)
            tuples = None if reply.chosen is None else self.tuples[reply.chosen]
            if tuples is not None and (faults := problem.faults(tuples, 1)):
                if reply.finished:
                    raise SolverError(f"{self.name} called a non-solution optimal: {faults[0]}")
                tuples = None
            if tuples is not None:
                self._keep(tuples)
            if not reply.finished:
                if tuples is not None and reply.bound is not None and math.isfinite(reply.bound):
                    bound = max(bound, self.offset + unit * math.ceil(reply.bound - 0.5))
                return self._outcome(bound, stopped=True)
            if self.cost is None:
                return Outcome(infeasible=True)
            if tuples is None and not self.excluded:
                raise SolverError(f"{self.name} called a problem infeasible that has a solution")
            if tuples is None:
                return self._outcome(self.cost)
            bound = max(bound, self.offset + unit * sum(coefficients[reply.chosen].tolist()))
            if bound > self.cost and not self.excluded:
                raise SolverError(f"{self.name} called a solution optimal although one is better")
            if gap_is_closed(self.cost, bound, problem.costs.binary):
                return self._outcome(bound)
            self.excluded.append(tuples)
            if len(tuples) == 0:  # No rounded cost is negative, so no exact one is.
                return self._outcome(self.cost)
            self._drop_dear()
        raise InputError(
            f"the costs have more significant digits than {self.name} can tell apart; "
            "the native solver takes them as they are"
        )

    def _outcome(self, bound: int, stopped: bool = False) -> Outcome:
        bound = bound if self.cost is None else min(bound, self.cost)
        return Outcome(self.best, Fraction(bound, self.problem.costs.scale), stopped=stopped)

    def _keep(self, tuples: Array) -> None:
        cost = sum(self.problem.costs.exact(tuples).tolist())
        if self.cost is None or cost < self.cost:
            self.best, self.cost = tuples, cost

    def _least(self, axis: int) -> Array:
        least = np.full(self.problem.shape[axis], self.values.max(initial=0), self.values.dtype)
        np.minimum.at(least, self.tuples[:, axis], self.values)
        return least

    def _take_out_offsets(self) -> None:
        for axis in self.problem.uses.required_axes:
            least = self._least(axis)
            self.values = compact(self.values - least[self.tuples[:, axis]])
            self.offset += sum(least.tolist())

    def _debts(self) -> int:
        """The least that the values of any set of disjoint tuples can add up to."""
        return int(sum(np.minimum(self._least(self.problem.uses.lead), 0).tolist()))

    def _drop_dear(self) -> None:
        assert self.cost is not None
        keep = self.values <= self.cost - self.offset - self._debts()
        if self.problem.uses.all_optional:  # Only negative tuples can make a solution better.
            keep &= (self.values < 0) | self._among(self.best)
        self.tuples, self.values = self.tuples[keep], self.values[keep]
        self._take_out_offsets()

    def _coefficients(self) -> tuple[int, Array]:
        """The values in whole units, rounded down if their range is too wide."""
        values = np.minimum(self.values, 0) if self.problem.uses.all_optional else self.values
        unit = int(np.gcd.reduce(values)) or 1
        widest = max(int(values.max()), -int(values.min()))
        unit = max(abs(unit), -(-widest // self.backend.widest))
        return unit, np.minimum(self.values // unit, self.backend.widest).astype(np.int64)

    def _among(self, solution: Array | None) -> Array:
        """Mark the variables of a solution."""
        by_first = np.full((self.problem.shape[0], len(self.problem.shape)), -1)
        if solution is not None:
            by_first[solution[:, 0]] = solution
        return np.asarray((by_first[self.tuples[:, 0]] == self.tuples).all(axis=1))

    def _ask(self, coefficients: Array) -> Reply:
        if self.deadline.left() <= 0:
            return Reply(False, None)
        seen = [(np.flatnonzero(self._among(one)).tolist(), len(one)) for one in self.excluded]
        excluded = tuple(variables for variables, size in seen if len(variables) == size)
        milp = Milp(self.problem.uses, self.tuples, excluded)
        hint = np.flatnonzero(self._among(self.best)).tolist() if not self.excluded else None
        left = self.deadline.left()
        end = time.time() + left if self.deadline.limited else None
        reply = ask(self.backend, Request(milp, coefficients, hint or None, self.threads, end))
        if reply.chosen is None and self.deadline.left() < left / 2:
            return Reply(False, None)  # CBC says "infeasible" when its limit cuts presolve short.
        return reply
