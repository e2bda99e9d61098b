"""The two cross-checks: a proof by the checker, and an optimum by a MILP back end."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from ..instances._problem import Problem
from ..instances._status import Status
from ..model._result import Result
from ..model._solve import SolveOptions, as_solve_options, solve_problem
from ..support._arrays import Array
from ..support._errors import SolverError
from ._check import check_watched
from .checker import CertificateError, Node


@dataclass
class Findings:
    """Collects what went wrong on one instance. Each method says whether its check held."""

    problem: Problem
    time_limit: float | None = None
    failures: list[str] = field(default_factory=list)
    undecided: list[str] = field(default_factory=list)

    def fail(self, message: str) -> bool:
        self.failures.append(f"{self.problem.instance.name}: {message}")
        return False

    def is_answer(
        self, what: str, tuples: Array | None, cost: object, allowed: Array | None
    ) -> bool:
        """Whether the tuples are a solution within W that has this cost."""
        if tuples is None:
            return self.fail(f"{what} has no solution")
        problem = self.problem if allowed is None else self.problem.only(allowed)
        if faults := problem.faults(tuples, 1):
            return self.fail(f"{what} is infeasible: {faults[0]}")
        actual = problem.report_cost(problem.costs.total(tuples))
        return actual == cost or self.fail(f"{what} claims the cost {cost}, but costs {actual}")

    def is_proved(
        self,
        what: str,
        certificate: object,
        cost: object,
        allowed: Array | None,
        watch: Callable[[Node], None] = lambda node: None,
    ) -> bool:
        try:
            proof = check_watched(self.problem, allowed, certificate, watch)
        except CertificateError as error:
            return self.fail(f"the certificate of {what} is rejected: {error}")
        fits = (proof.status, proof.cost) == (Status.OPTIMAL, cost)
        return fits or self.fail(f"{what} is {cost}, but its certificate has {proof}")

    def is_confirmed(self, what: str, cost: object, allowed: Array | None, solver: str) -> bool:
        """Whether the back end, starting afresh on Z(W), finds this optimum."""
        problem = self.problem if allowed is None else self.problem.only(allowed)
        try:
            result = solve_problem(problem, as_solve_options(solver, self.time_limit, threads=1))
        except SolverError as error:
            return self.fail(f"{what}: {error}")
        if result.status in (Status.FEASIBLE, Status.UNKNOWN) and not _beats(result, cost):
            self.undecided.append(f"{problem.instance.name}: {solver} ran out of time on {what}")
            return False
        return result.cost == cost or self.fail(f"{what} is {cost}, but {solver} says: {result}")

    def optimum(
        self,
        what: str,
        allowed: Array | None = None,
        watch: Callable[[Node], None] = lambda _: None,
    ) -> tuple[Result, bool]:
        """Solve Z(W) by the native search, and say whether the checker agrees."""
        result = solve_problem(
            self.problem if allowed is None else self.problem.only(allowed), SolveOptions()
        )
        held = self.is_answer(what, result.assignment, result.cost, allowed)
        return result, held and self.is_proved(
            what, result.certificate, result.cost, allowed, watch
        )

    def is_best_of(
        self, what: str, tuples: Array, cost: object, parents: list[Array], solver: str
    ) -> bool:
        allowed = np.concatenate(parents)
        held = self.is_answer(what, tuples, cost, allowed)
        return held and self.is_confirmed(what, cost, allowed, solver)


def _beats(result: Result, cost: object) -> bool:
    return isinstance(cost, int) and result.cost is not None and result.cost < cost
