"""Assertions for your own test suite."""

from typing import Any

from ._audit import audit
from .support._errors import InputError
from .support._workers import quiet
from .verify._audit import Audit
from .verify._fuzz._run import CASES, Combiner, find_failure

__all__ = ["assert_optimal", "assert_optimal_combination", "check_combiner"]


def assert_optimal(
    problem: object, assignment: object, claimed_cost: object = None, **options: Any
) -> None:
    """Raise `AssertionError` unless the assignment is proved optimal. Options are `audit`'s."""
    __tracebackhide__ = True
    _insist(audit(problem, assignment, claimed_cost, **options))


def assert_optimal_combination(
    problem: object, first: object, second: object, assignment: object, **options: Any
) -> None:
    """Raise `AssertionError` unless the assignment is optimal for Z(W) of the two parents."""
    __tracebackhide__ = True
    _insist(audit(problem, assignment, parents=[first, second], **options))


def _insist(report: Audit) -> None:
    __tracebackhide__ = True
    if report.faults or not report.optimal:
        raise AssertionError(f"the solution is {report}")


def check_combiner(
    function: Combiner, *, cases: int = CASES, seed: int = 0, solver: str = "cbc"
) -> None:
    """Hold `function(costs, first, second)`, which returns an assignment, against the MILP.

    The costs are an n×n×n int64 array and the parents n×3. On a failure, the `AssertionError` has
    a shrunk counterexample that can be pasted into a test.
    """
    __tracebackhide__ = True
    if not callable(function):
        raise InputError(f"function must be callable, not {type(function).__name__}")
    if failure := find_failure(function, cases, seed, solver, quiet):
        raise AssertionError(failure)
