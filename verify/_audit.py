"""`audit`: someone's solution, held against the proved optimum."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction

import numpy as np

from ..instances._numbers import Cost, as_fraction, to_float
from ..instances._problem import Problem
from ..instances._status import FLOAT_GAP, is_decided
from ..model._result import Result
from ..model._solve import SolveOptions, as_max_gap
from ..model._solvers import SOLVERS
from ..support._arrays import Array
from ..support._clock import Clock
from ..support._errors import InputError, SolverError
from ..support._text import number_text, percent_text
from ._checked_solve import solve_and_check
from ._claims import claim_differs, solution_faults


@dataclass(frozen=True, kw_only=True)
class Audit:
    """What is right and wrong with a solution. A field is None if it does not apply.

    Attributes
    ----------
    feasible : bool
        Whether the tuples are a solution.
    cost : number or None
        Their recomputed cost.
    optimum : number or None
        The optimum, or that of Z(W) where parents were given.
    optimal : bool or None
        Whether the solution reaches it. None if the time ran out before that was decided, or if the
        solution has a tuple that is in no parent.
    gap : number or None
        How much worse than the optimum the solution is.
    gap_percent : float or None
        The gap in percent of a nonzero optimum.
    gap_bounds : tuple or None
        A lower and an upper bound on the gap, if the optimum is not proved.
    decided : bool
        False if the time ran out before the optimum was proved.
    faults : tuple of str
        A sentence for each thing that is wrong.
    missing_tuples : int
        With `most_tuples`, how many more tuples the best known solution has. If this is positive,
        `gap` is None.
    checked : bool
        Whether the checker has accepted the proof of the optimum or the bound.

    Examples
    --------
    >>> import axial
    >>> report = axial.audit([[[1, 9], [9, 5]], [[5, 9], [9, 1]]], [[0, 1, 1], [1, 0, 0]])
    >>> report.cost, report.optimum, report.gap, report.gap_percent, report.faults
    (10, 2, 8, 400.0, ())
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
    missing_tuples: int = 0
    checked: bool = False
    _why_unchecked: str | None = field(default=None, repr=False, compare=False)

    def __str__(self) -> str:
        text = "infeasible" if self.cost is None else f"feasible, cost {number_text(self.cost)}"
        if self.optimal:
            text += ", optimal"
        elif self.missing_tuples:
            text += f", not optimal: {_too_few(self.missing_tuples)}"
        elif self.gap is not None:
            share = "" if self.gap_percent is None else f" ({percent_text(self.gap_percent)})"
            text += f", {number_text(self.gap)}{share} from the optimum {number_text(self.optimum)}"
        elif self.gap_bounds is not None:
            least, most = self.gap_bounds
            low = number_text(least)
            high = "unknown" if most is None else number_text(most)
            text += f", undecided at the time limit: the gap is between {low} and {high}"
        return "\n  fault: ".join([text, *self.faults])


@dataclass(frozen=True)
class _Optimum:
    """As inner totals, the optimum lies from `bound` to `best`. If it was given, no search ran."""

    result: Result | None
    cost: Cost | None
    best: Fraction | None
    bound: Fraction | None

    @property
    def decided(self) -> bool:
        return self.result is None or is_decided(self.result.status)


@dataclass(frozen=True)
class _Comparison:
    """The fields of an `Audit` that come from holding a cost against the optimum."""

    optimal: bool | None = None
    gap: Cost | None = None
    gap_percent: float | None = None
    gap_bounds: tuple[Cost, Cost | None] | None = None
    missing_tuples: int = 0
    faults: Sequence[str] = ()


class Auditor:
    """Judges any number of solutions with one search. Totals are inner ones, to be minimised."""

    def __init__(
        self,
        problem: Problem,
        parents: Iterable[object] | None,
        reference: object,
        max_gap: object,
        optimum: object = None,
    ) -> None:
        self.given = None if optimum is None else _as_optimum(problem, optimum, reference)
        self.problem = problem
        self.parents = _as_parents(problem, parents)
        self.restricted = problem
        if self.parents:
            self.restricted = problem.only(np.concatenate(self.parents))
        if reference is not None:
            as_fraction(reference, "reference")
        self.reference = reference
        self.max_gap = None if max_gap is None else as_max_gap(max_gap)

    def run(
        self,
        solutions: Sequence[tuple[object, object]],
        options: SolveOptions,
        clock: Clock | None = None,
    ) -> list[Audit]:
        """Each solution comes with its claimed cost, or None. The limit is on `clock`."""
        assignments = [self.problem.tuples(solution, "assignment") for solution, _ in solutions]
        own_faults = [
            self._own_faults(tuples, solution, claim)
            for tuples, (solution, claim) in zip(assignments, solutions, strict=True)
        ]
        if self.given is not None and options.check:
            raise InputError("a given optimum is taken on trust, so there is no proof to check")
        optimum = self.given or self._search(assignments, options, clock)
        return [
            self._judge(tuples, faults, optimum)
            for tuples, faults in zip(assignments, own_faults, strict=True)
        ]

    def _own_faults(self, tuples: Array, solution: object, claim: object) -> list[str]:
        """The faults that show without knowing the optimum."""
        problem = self.problem
        faults = solution_faults(problem, tuples, solution, claim)
        if problem.faults(tuples, most=1):
            return faults
        for outside in tuples[~self.restricted.costs.allows(tuples)]:
            faults.append(f"the tuple {problem.tuple_text(outside)} is in no parent")
        return faults

    def _search(
        self, assignments: list[Array], options: SolveOptions, clock: Clock | None
    ) -> _Optimum:
        costs = self.problem.costs
        known = [*assignments, *self.parents]
        starts = [tuples for tuples in known if not self.restricted.faults(tuples, most=1)]
        start = min(starts, key=self.problem.merit, default=None)
        if not SOLVERS[options.solver].proves and options.time_limit is None:
            start = None  # A MILP cross-check starts afresh.
        result = solve_and_check(self.restricted, options, start, clock)
        best = None if result.assignment is None else costs.total(result.assignment)
        bound = None if result.bound is None else self.problem.sign * Fraction(result.bound)
        return _Optimum(result, result.cost, best, bound)

    def _judge(self, tuples: Array, own_faults: list[str], optimum: _Optimum) -> Audit:
        problem = self.problem
        result = optimum.result
        cost = None if problem.faults(tuples, most=1) else problem.costs.total(tuples)
        if cost is None:
            comparison = _Comparison(optimal=False)
        elif self.restricted.faults(tuples, most=1):
            comparison = _Comparison()  # The optimum of Z(W) says nothing of a solution outside W.
        elif lacking := self._tuples_lacking(tuples, result):
            comparison = self._compare_counts(lacking)
        else:
            comparison = self._compare(cost, optimum)
        return Audit(
            feasible=cost is not None,
            cost=None if cost is None else problem.report_cost(cost),
            optimum=optimum.cost if optimum.decided else None,
            optimal=comparison.optimal,
            gap=comparison.gap,
            gap_percent=comparison.gap_percent,
            gap_bounds=comparison.gap_bounds,
            missing_tuples=comparison.missing_tuples,
            decided=optimum.decided,
            checked=result is not None and result.checked,
            _why_unchecked="the optimum was given" if result is None else result._why_unchecked,
            faults=(*own_faults, *comparison.faults, *self._reference_faults(optimum)),
        )

    def _tuples_lacking(self, tuples: Array, result: Result | None) -> int:
        if not self.problem.rules.most_tuples or result is None or result.assignment is None:
            return 0
        if len(tuples) > len(result.assignment):
            raise SolverError(f"{result.solver} is wrong ({result}): this solution has more tuples")
        return len(result.assignment) - len(tuples)

    def _compare_counts(self, lacking: int) -> _Comparison:
        is_fault = bool(self.parents) or self.max_gap is not None
        faults = [_too_few(lacking)] if is_fault else []
        return _Comparison(optimal=False, missing_tuples=lacking, faults=faults)

    def _compare(self, cost: Fraction, optimum: _Optimum) -> _Comparison:
        costs = self.problem.costs
        result = optimum.result
        best = optimum.best
        bound = optimum.bound
        tolerance = Fraction(0)
        if costs.inexact and best is not None and (result is None or not result.exact):
            tolerance = FLOAT_GAP * abs(best)
        if result is None and best is not None and cost < best - tolerance:
            return _Comparison(faults=[f"it beats the given optimum {number_text(optimum.cost)}"])
        if result is not None and (best is None or (bound is not None and cost < bound)):
            raise SolverError(f"{result.solver} is wrong ({result}): this solution is better")

        assert best is not None
        least_gap = max(cost - best, Fraction(0))
        worse = least_gap > tolerance
        faults = self._gap_faults(cost, optimum) if worse else []

        if optimum.decided:
            return _Comparison(
                optimal=not worse,
                gap=costs.report(least_gap),
                gap_percent=to_float(100 * least_gap / abs(best)) if best else None,
                faults=faults,
            )
        most_gap = None if bound is None else costs.report(cost - bound, towards=1)
        return _Comparison(
            optimal=False if worse else None,
            gap_bounds=(costs.report(least_gap), most_gap),
            faults=faults,
        )

    def _gap_faults(self, cost: Fraction, optimum: _Optimum) -> list[str]:
        better = f"a solution costs {number_text(optimum.cost)}"
        if self.parents:
            return [f"it is not optimal for Z(W): among the parents' tuples {better}"]
        if self.max_gap is None:
            return []
        # The share is least at an end of the range in which the optimum lies.
        ends = [optimum.best]
        if not optimum.decided:
            ends.append(optimum.bound)
        if all(_gap_exceeds(cost, end, self.max_gap) for end in ends):
            return [f"the gap exceeds {to_float(100 * self.max_gap):g} %: {better}"]
        return []

    def _reference_faults(self, optimum: _Optimum) -> list[str]:
        result = optimum.result
        if self.reference is None or result is None:
            return []
        found = result.assignment
        if found is not None and not claim_differs(self.problem, self.reference, found):
            return []
        claimed = self.problem.sign * as_fraction(self.reference, "reference")
        if result._may_grow:
            return []  # The optimum may have more tuples, at any cost.
        too_high = optimum.best is not None and claimed > optimum.best
        too_low = optimum.bound is not None and claimed < optimum.bound
        if result.exact or too_high or too_low:
            return [f"the reference {self.reference} is not the optimum ({result})"]
        return []


def _as_optimum(problem: Problem, given: object, reference: object) -> _Optimum:
    """A float stands for the decimal that it prints as."""
    if reference is not None or problem.rules.most_tuples:
        raise InputError(
            "optimum cannot be combined with reference or most_tuples, because those need a search"
        )
    total = problem.sign * as_fraction(str(given), "optimum")
    if (total * problem.costs.scale).denominator > 1 and not problem.costs.inexact:
        raise InputError(f"the optimum {given} has more decimals than the costs")
    return _Optimum(None, problem.report_cost(total), total, total)


def _as_parents(problem: Problem, parents: Iterable[object] | None) -> list[Array]:
    if parents is None:
        return []
    solutions = [
        problem.solution(parent, f"parent {number}") for number, parent in enumerate(parents, 1)
    ]
    if not solutions:
        raise InputError("parents must hold at least one solution")
    return solutions


def _gap_exceeds(cost: Fraction, optimum: Fraction | None, share: Fraction) -> bool:
    """None stands for an optimum that falls without limit, where the gap tends to 100 %."""
    if optimum is None:
        return share < 1
    return cost - optimum > share * abs(optimum)


def _too_few(count: int) -> str:
    return "it has 1 tuple too few" if count == 1 else f"it has {count} tuples too few"
