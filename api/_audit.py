"""`audit`."""

from collections.abc import Iterable

from .instances._problem import as_problem
from .instances._rules import Rules
from .verify._audit import Audit, Auditor


def audit(
    problem: object,
    assignment: object,
    claimed_cost: object = None,
    *,
    parents: Iterable[object] | None = None,
    reference: object = None,
    max_gap: object = None,
    allowed: object = None,
    maximize: bool = False,
    partial: bool = False,
    solver: str = "native",
    time_limit: float | None = None,
    threads: int | None = None,
) -> Audit:
    """Judge a solution: is it feasible, is its claimed cost right, how far is it from the optimum?

    Being suboptimal is a fault only beyond `max_gap` percent, or with `parents`: then the solution
    is a combiner's output, and the problem is Z(W) over their tuples. `reference` is a claimed
    optimum to check as well.

    >>> print(audit([[[1, 9], [9, 5]], [[5, 9], [9, 1]]], [[0, 1, 1], [1, 0, 0]], 9))
    feasible, cost 10, 8 (400 %) from the optimum 2
      fault: the claimed cost is 9, but the tuples cost 10
    """
    auditor = Auditor(
        as_problem(problem, allowed, Rules(maximize, partial)), parents, reference, max_gap
    )
    return auditor.run([(assignment, claimed_cost)], solver, time_limit, threads)[0]
