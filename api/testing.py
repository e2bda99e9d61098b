"""Assertions for your own test suite."""

from __future__ import annotations

import sys
from collections.abc import Callable
from typing import Any

from ._audit import audit
from ._types import AssignmentLike, NumberLike, ProblemLike
from .support._errors import InputError
from .support._workers import quiet
from .verify._audit import Audit
from .verify._fuzz.combiners import OwnFunction
from .verify._fuzz.run import CASES, CombinerTest

__all__ = ["assert_optimal", "assert_optimal_combination", "check_combiner"]


def assert_optimal(
    problem: ProblemLike,
    assignment: AssignmentLike,
    claimed_cost: NumberLike | None = None,
    **options: Any,
) -> None:
    """Assert that an assignment is proved optimal.

    Parameters
    ----------
    problem : Instance, DataFrame or array_like
        The costs, as in `solve`.
    assignment : array_like or result
        The tuples to judge.
    claimed_cost : number or str, optional
        The cost that is claimed for them.
    **options
        Those of `audit`.

    Raises
    ------
    AssertionError
        If the audit finds a fault, or does not prove the assignment optimal.
    InputError
        If an argument breaks a rule.

    Examples
    --------
    >>> from axial.testing import assert_optimal
    >>> assert_optimal([[[1, 9], [9, 5]], [[5, 9], [9, 1]]], [[0, 1, 1], [1, 0, 0]])
    Traceback (most recent call last):
    AssertionError: the solution is feasible, cost 10, 8 (400 %) from the optimum 2
    """
    __tracebackhide__ = True
    _require_optimal(audit(problem, assignment, claimed_cost, **options))


def assert_optimal_combination(
    problem: ProblemLike,
    first: AssignmentLike,
    second: AssignmentLike,
    assignment: AssignmentLike,
    **options: Any,
) -> None:
    """Assert that an assignment is optimal for Z(W), where W holds two parents' tuples.

    Parameters
    ----------
    problem : Instance, DataFrame or array_like
        The costs, as in `solve`.
    first, second : array_like or result
        The parents.
    assignment : array_like or result
        What a combiner made of them.
    **options
        Those of `audit`.

    Raises
    ------
    AssertionError
        If the audit finds a fault, or does not prove the assignment optimal for Z(W).
    InputError
        If a parent is not a feasible solution, or another argument breaks a rule.

    Examples
    --------
    >>> from axial.testing import assert_optimal_combination
    >>> costs = [[[1, 9], [9, 5]], [[5, 9], [9, 1]]]
    >>> first, second = [[0, 1, 1], [1, 0, 0]], [[0, 0, 1], [1, 1, 0]]
    >>> assert_optimal_combination(costs, first, second, assignment=first)
    """
    __tracebackhide__ = True
    _require_optimal(audit(problem, assignment, parents=[first, second], **options))


def _require_optimal(report: Audit) -> None:
    __tracebackhide__ = True
    if report.faults or not report.optimal:
        raise AssertionError(f"the solution is {report}")


def check_combiner(
    function: Callable[..., object],
    *,
    cases: int = CASES,
    seed: int = 0,
    solver: str = "cbc",
    form: str | None = None,
    max_n: int | None = None,
) -> None:
    """Compare a combiner's answers with a MILP solver's, on generated pairs of parents.

    Small cases come first. Larger ones follow, in which the number of components, or the size of
    one component, exceeds 32, 64, 128 and 256. In the form "tuples" they go on to n = 1,000,000.
    If all cases pass, a line on standard error says which sizes were covered, and how the
    combiner's time grows.

    Parameters
    ----------
    function : callable
        The combiner, which returns an assignment. Each parent is an n×3 array, and all numbers are
        int64.
    cases : int, default 200
        How many small cases to try.
    seed : int, default 0
        Picks the cases.
    solver : str, default "cbc"
        The solver that finds the optimum of Z(W) for comparison, as in `solve`.
    form : {"array", "tuples"}, optional
        With "array", the call is `function(costs, first, second)`, where `costs` is an n×n×n array.
        With "tuples", it is `function(first, first_costs, second, second_costs)`, as for
        `combine_tuples`. By default the function's signature decides.
    max_n : int, optional
        No case has a larger n. The default is 288 for the form "array", which takes 191 MB.

    Raises
    ------
    AssertionError
        If a case fails. The message has a counterexample that can be pasted into a test.
    InputError
        If an argument breaks a rule.

    Examples
    --------
    >>> import axial
    >>> def combiner(costs, first, second):
    ...     return axial.combine(costs, first, second).assignment
    >>> axial.testing.check_combiner(combiner, cases=5, max_n=40)
    """
    __tracebackhide__ = True
    if not callable(function):
        raise InputError(f"function must be callable, not {type(function).__name__}")
    findings = CombinerTest(OwnFunction(function, form), solver, seed, max_n).run(cases, quiet)
    if findings.failure is not None:
        raise AssertionError(findings.failure)
    print("The combiner passes.", *findings.lines(solver), file=sys.stderr)
