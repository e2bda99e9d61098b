"""`audit`."""

from __future__ import annotations

from collections.abc import Iterable

from ._types import AllowedLike, AssignmentLike, CountsLike, DummyLike, NumberLike, ProblemLike
from .instances._problem import as_problem
from .instances._rules import Rules
from .model._solve import as_solve_options
from .support._clock import Clock
from .verify._audit import Audit, Auditor


def audit(
    problem: ProblemLike,
    assignment: AssignmentLike,
    claimed_cost: NumberLike | None = None,
    *,
    parents: Iterable[AssignmentLike] | None = None,
    reference: NumberLike | None = None,
    optimum: NumberLike | None = None,
    max_gap: NumberLike | None = None,
    allowed: AllowedLike | None = None,
    maximize: bool = False,
    partial: bool = False,
    at_least: CountsLike | None = None,
    at_most: CountsLike | None = None,
    dummy: DummyLike | None = None,
    most_tuples: bool = False,
    solver: str = "native",
    time_limit: float | None = None,
    threads: int | None = None,
    check: bool = False,
) -> Audit:
    """Judge a solution: is it feasible, is its claimed cost right, how far is it from the optimum?

    A suboptimal solution is a fault only if its gap exceeds `max_gap`, or if `parents` is given.

    Parameters
    ----------
    problem : Instance, DataFrame or array_like
        The costs, as in `solve`.
    assignment : array_like or result
        The tuples to judge, feasible or not.
    claimed_cost : number or str, optional
        The cost that is claimed for them. By default, the `cost` of a result or stored solution.
    parents : iterable of array_like or result, optional
        Judge the solution as a combiner's output: the problem is Z(W) over the parents' tuples.
    reference : number or str, optional
        A claimed optimum to check as well.
    optimum : number or str, optional
        A known optimum, which is then taken on trust. Nothing is solved.
    max_gap : number or str, optional
        The largest acceptable gap, as a percentage of the optimum.
    allowed : array_like or set, optional
        The set W of tuples that may be chosen, as rows of indices or as a boolean mask.
    maximize : bool, default False
        Treat the costs as scores, and find the greatest total.
    partial : bool, default False
        No index has to be used.
    at_least, at_most, dummy, most_tuples
        As in `solve`.
    solver, time_limit, threads, check
        How to find the optimum, as in `solve`.

    Returns
    -------
    Audit
        The solution's cost, its gap and its faults.

    Raises
    ------
    InputError
        If an argument breaks a rule. An infeasible assignment is a fault, not an error.
    SolverError
        If a back end fails, the assignment is better than the optimum that a back end reported, or
        the checker rejects the proof.

    Examples
    --------
    >>> import axial
    >>> print(axial.audit([[[1, 9], [9, 5]], [[5, 9], [9, 1]]], [[0, 1, 1], [1, 0, 0]], 9))
    feasible, cost 10, 8 (400 %) from the optimum 2
      fault: the claimed cost is 9, but the tuples cost 10
    """
    clock = Clock()
    rules = Rules(
        maximize=maximize,
        partial=partial,
        at_least=at_least,
        at_most=at_most,
        dummy=dummy,
        most_tuples=most_tuples,
    )
    stated = as_problem(problem, allowed, rules)
    auditor = Auditor(stated, parents, reference, max_gap, optimum)
    options = as_solve_options(solver, time_limit, threads, record=False, check=bool(check))
    (report,) = auditor.run([(assignment, claimed_cost)], options, clock)
    return report
