"""`audit`: someone's solution, held against the proved optimum."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from ..instances._numbers import Cost, as_fraction, to_float
from ..instances._problem import Problem
from ..instances._status import FLOAT_GAP, Status
from ..model._result import Result
from ..model._solve import as_solve_options, solve_problem
from ..model._solvers import SOLVERS
from ..support._arrays import Array
from ..support._errors import InputError, SolverError
from ..support._text import number_text


@dataclass(frozen=True, kw_only=True)
class Audit:
    """What is right and wrong with a solution. A field is None where there is nothing to give.

    `gap` is how much worse than the optimum it is, and `gap_percent` that as a share of a nonzero
    optimum. If a time limit left the optimum open, `decided` is false and `gap_bounds` holds the
    least and the most that the gap can be.
    """

    feasible: bool
    cost: Cost | None
    optimum: Cost | None
    optimal: bool | None
    gap: Cost | None
    gap_percent: float | None
    gap_bounds: tuple[Cost, Cost | None] | None
    decided: bool
    faults: tuple[str, ...]

    def __str__(self) -> str:
        text = "infeasible" if self.cost is None else f"feasible, cost {number_text(self.cost)}"
        if self.optimal:
            text += ", optimal"
        elif self.gap is not None:
            share = "" if self.gap_percent is None else f" ({self.gap_percent:.3g} %)"
            text += f", {number_text(self.gap)}{share} from the optimum {number_text(self.optimum)}"
        elif self.gap_bounds is not None:
            low, high = ("unknown" if end is None else number_text(end) for end in self.gap_bounds)
            text += f", undecided at the time limit: the gap is between {low} and {high}"
        return "\n  fault: ".join([text, *self.faults])


class Auditor:
    """Judges any number of solutions with one search. Totals are inner ones, to be minimised."""

    def __init__(
        self, problem: Problem, parents: Iterable[object] | None, reference: object, max_gap: object
    ) -> None:
        self.problem = self.restricted = problem
        self.parents = [
            problem.solution(parent, f"parent {number}")
            for number, parent in enumerate(() if parents is None else parents, 1)
        ]
        if parents is not None and not self.parents:
            raise InputError("parents must hold at least one solution")
        if self.parents:
            self.restricted = problem.only(np.concatenate(self.parents))
        self.reference = reference
        if reference is not None:
            as_fraction(reference, "reference")
        self.max_gap = None if max_gap is None else as_fraction(str(max_gap), "max_gap")
        if self.max_gap is not None and self.max_gap < 0:
            raise InputError("max_gap is a percentage, 0 or more")

    def run(
        self,
        solutions: Sequence[tuple[object, object]],
        solver: str,
        time_limit: float | None,
        threads: int | None,
    ) -> list[Audit]:
        """Each solution comes with its claimed cost, or None."""
        tuples = [self.problem.tuples(data, "assignment") for data, _ in solutions]
        faults = [self._own_faults(t, *given) for t, given in zip(tuples, solutions, strict=True)]
        valid = [one for one in [*tuples, *self.parents] if not self.restricted.faults(one, 1)]
        start = min(valid, key=self.problem.costs.total, default=None)
        options = as_solve_options(solver, time_limit, threads, record=False)
        if not SOLVERS[options.solver].proves and time_limit is None:
            start = None  # A MILP cross-check starts afresh.
        result = solve_problem(self.restricted, options, start)
        return [self._judge(t, own, result) for t, own in zip(tuples, faults, strict=True)]

    def _own_faults(self, tuples: Array, data: object, claim: object) -> list[str]:
        problem, faults = self.problem, self.problem.faults(tuples)
        claim = getattr(data, "cost", None) if claim is None else claim
        if claim is not None:
            as_fraction(claim, "claimed_cost")
        if faults:
            return faults
        if claim is not None and self._differs(claim, tuples):
            actual = number_text(problem.report_cost(problem.costs.total(tuples)))
            faults.append(f"the claimed cost is {claim}, but the tuples cost {actual}")
        for row, stated in zip(tuples, getattr(data, "tuple_costs", None) or (), strict=False):
            if self._differs(stated, row[None]):
                actual = number_text(problem.report_cost(problem.costs.total(row[None])))
                faults.append(f"the tuple {problem.tuple_text(row)} costs {actual}, not {stated}")
        outside = tuples[~self.restricted.costs.allows(tuples)]
        return faults + [f"the tuple {problem.tuple_text(row)} is in no parent" for row in outside]

    def _differs(self, claim: object, tuples: Array) -> bool:
        """Sums of floats may be rounded; all others must be right to the last digit."""
        costs = self.problem.costs
        error = abs(self.problem.sign * as_fraction(claim, "claim") - costs.total(tuples))
        if not (costs.binary or (costs.decimals and isinstance(claim, float | np.floating))):
            return error > 0
        share = Fraction(1, 10**5) if isinstance(claim, np.float32) else FLOAT_GAP
        return bool(error * costs.scale > share * sum(abs(costs.exact(tuples)).tolist()))

    def _judge(self, tuples: Array, faults: list[str], result: Result) -> Audit:
        problem, costs = self.problem, self.problem.costs
        decided = result.status in (Status.OPTIMAL, Status.INFEASIBLE)
        cost = None if problem.faults(tuples, 1) else costs.total(tuples)
        best = None if result.assignment is None else costs.total(result.assignment)
        bound = None if result.bound is None else problem.sign * Fraction(result.bound)
        gap = optimal = bounds = None
        if cost is not None and not self.restricted.faults(tuples, 1):
            if best is None or (bound is not None and cost < bound):
                raise SolverError(f"{result.solver} is wrong ({result}): this solution is better")
            least = max(cost - best, Fraction(0))
            worse = least > (FLOAT_GAP * abs(best) if costs.binary and not result.exact else 0)
            optimal = not worse if decided or worse else None
            if decided:
                gap = least
            else:
                bounds = (
                    costs.report(least),
                    None if bound is None else costs.report(cost - bound, 1),
                )
            if worse:
                faults = faults + self._gap_faults(cost, best, bound, result)
        return Audit(
            feasible=cost is not None,
            cost=None if cost is None else problem.report_cost(cost),
            optimum=result.cost if decided else None,
            optimal=False if cost is None else optimal,
            gap=None if gap is None else costs.report(gap),
            gap_percent=to_float(100 * gap / abs(best)) if gap is not None and best else None,
            gap_bounds=bounds,
            decided=decided,
            faults=(*faults, *self._reference_faults(result, best, bound)),
        )

    def _gap_faults(
        self, cost: Fraction, best: Fraction, bound: Fraction | None, result: Result
    ) -> list[str]:
        better = f"a solution costs {number_text(result.cost)}"
        if self.parents:
            return [f"it is not optimal for Z(W): among the parents' tuples {better}"]
        # The share is least at an end of the range in which the optimum lies.
        ends = [best] if result.status == Status.OPTIMAL else [best, bound]
        if self.max_gap is not None and all(
            self.max_gap < 100 if end is None else 100 * (cost - end) > self.max_gap * abs(end)
            for end in ends
        ):
            return [f"the gap exceeds {to_float(self.max_gap):g} %: {better}"]
        return []

    def _reference_faults(
        self, result: Result, best: Fraction | None, bound: Fraction | None
    ) -> list[str]:
        if self.reference is None:
            return []
        claimed = self.problem.sign * as_fraction(self.reference, "reference")
        if result.assignment is not None and not self._differs(self.reference, result.assignment):
            return []
        too_high = best is not None and claimed > best
        if result.exact or too_high or (bound is not None and claimed < bound):
            return [f"the reference {self.reference} is not the optimum ({result})"]
        return []
