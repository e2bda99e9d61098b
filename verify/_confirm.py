"""The two cross-checks: a proof by the checker, and an optimum by a MILP back end."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from ..instances._certificate import Certificate
from ..instances._numbers import Cost
from ..instances._problem import Problem
from ..instances._status import Status, is_decided
from ..model._result import Result
from ..model._solve import SolveOptions, as_solve_options, solve_problem
from ..support._arrays import Array
from ..support._errors import SolverError
from ._check import check_watched
from .checker import CertificateError, Node


def _ignore(node: Node) -> None:
    pass


@dataclass
class Findings:
    """Collects what went wrong on one instance. Each check says whether it held.

    `what` names the thing checked in messages, and `allowed` is W, or None for all tuples.
    """

    problem: Problem
    time_limit: float | None = None
    failures: list[str] = field(default_factory=list)
    undecided: list[str] = field(default_factory=list)

    def fail(self, message: str) -> bool:
        """Record a failure, and return False for the check to pass on."""
        self.failures.append(f"{self.problem.instance.name}: {message}")
        return False

    def is_answer(
        self, what: str, tuples: Array | None, cost: Cost | None, allowed: Array | None
    ) -> bool:
        """Whether the tuples are a solution within W that has this cost."""
        if tuples is None:
            return self.fail(f"{what} has no solution")
        problem = self._within(allowed)
        faults = problem.faults(tuples, most=1)
        if faults:
            return self.fail(f"{what} is infeasible: {faults[0]}")
        actual = problem.report_cost(problem.costs.total(tuples))
        if actual != cost:
            return self.fail(f"{what} claims the cost {cost}, but costs {actual}")
        return True

    def is_proved(
        self,
        what: str,
        certificate: Certificate | None,
        cost: Cost | None,
        allowed: Array | None,
        watch: Callable[[Node], None] = _ignore,
    ) -> bool:
        """Whether the checker accepts the certificate as a proof of this optimum of Z(W)."""
        try:
            proof = check_watched(self.problem, allowed, certificate, watch)
        except CertificateError as error:
            return self.fail(f"the certificate of {what} is rejected: {error}")
        if proof.status != Status.OPTIMAL or proof.cost != cost:
            return self.fail(f"{what} is {cost}, but its certificate has {proof}")
        return True

    def is_confirmed(
        self, what: str, cost: Cost | None, allowed: Array | None, solver: str
    ) -> bool:
        """Whether the back end, starting afresh on Z(W), finds this optimum."""
        problem = self._within(allowed)
        options = as_solve_options(solver, self.time_limit, threads=1)
        try:
            result = solve_problem(problem, options)
        except SolverError as error:
            return self.fail(f"{what}: {error}")
        out_of_time = not is_decided(result.status)
        if out_of_time and not _beats(result, cost):
            self.undecided.append(f"{problem.instance.name}: {solver} ran out of time on {what}")
            return False
        if result.cost != cost:
            return self.fail(f"{what} is {cost}, but {solver} says: {result}")
        return True

    def is_best_of(
        self, what: str, tuples: Array, cost: Cost, parents: list[Array], solver: str
    ) -> bool:
        """Whether the back end agrees that the tuples are optimal among the parents' tuples."""
        allowed = np.concatenate(parents)
        if not self.is_answer(what, tuples, cost, allowed):
            return False
        return self.is_confirmed(what, cost, allowed, solver)

    def optimum(
        self, what: str, allowed: Array | None = None, watch: Callable[[Node], None] = _ignore
    ) -> tuple[Result, bool]:
        """Solve Z(W) by the native search, and say whether the checker agrees."""
        result = solve_problem(self._within(allowed), SolveOptions())
        if not self.is_answer(what, result.assignment, result.cost, allowed):
            return result, False
        return result, self.is_proved(what, result.certificate, result.cost, allowed, watch)

    def _within(self, allowed: Array | None) -> Problem:
        return self.problem if allowed is None else self.problem.only(allowed)


def _beats(result: Result, cost: Cost | None) -> bool:
    return isinstance(cost, int) and result.cost is not None and result.cost < cost
