"""`k_best`."""

from __future__ import annotations

import warnings

from ._types import (
    AllowedLike,
    AssignmentLike,
    CountsLike,
    DummyLike,
    NumberLike,
    ProblemLike,
    ProgressLike,
)
from .instances._problem import as_problem
from .instances._rules import Rules
from .model._result import Result
from .model._solve import as_solve_options
from .support._arguments import as_count
from .support._clock import Clock
from .verify._checked_solve import rank_and_check


def k_best(
    problem: ProblemLike,
    k: int,
    *,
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
    start: AssignmentLike | None = None,
    certificate: bool = True,
    max_gap: NumberLike = 0,
    seed: int = 0,
    progress: ProgressLike | None = None,
    check: bool = False,
) -> list[Result]:
    """Return the k best solutions, all different, the best first.

    The optimum is unique if ``k_best(problem, 2)`` gives one result, or two proved ones that
    differ in cost.

    Parameters
    ----------
    problem : Instance, DataFrame or array_like
        The costs, as in `solve`.
    k : int
        How many solutions.
    allowed, maximize, partial, at_least, at_most, dummy, most_tuples
        As in `solve`.
    solver, time_limit, threads, start, certificate, max_gap, seed, progress, check
        As in `solve`. The native solver ignores `max_gap` here; only the MILP back ends use it.

    Returns
    -------
    list of Result
        The list is shorter if the problem has fewer solutions, and empty if it has none. The status
        "optimal" means that a result's rank is proved: only the results before it can be better. If
        the time runs out, the later results are only "feasible", and a warning says if the list is
        incomplete. All results share one certificate. For that certificate, `axial.check` returns a
        `Proof` whose `ranking` lists the proved costs.

    Raises
    ------
    InputError
        If an argument breaks a rule.
    SolverError
        If a back end fails, or the checker rejects the proof.

    Examples
    --------
    >>> import axial
    >>> [result.cost for result in axial.k_best([[1, 2, 9], [2, 1, 9], [9, 9, 1]], 3)]
    [3, 5, 19]
    """
    clock = Clock()
    count = as_count(k, "k")
    rules = Rules(
        maximize=maximize,
        partial=partial,
        at_least=at_least,
        at_most=at_most,
        dummy=dummy,
        most_tuples=most_tuples,
    )
    stated = as_problem(problem, allowed, rules)
    known = None if start is None else stated.solution(start, "start")
    options = as_solve_options(
        solver,
        time_limit,
        threads,
        record=certificate,
        max_gap=max_gap,
        seed=seed,
        progress=progress,
        check=bool(check),
    )
    results, is_all = rank_and_check(stated, count, options, known, clock)
    found = [result for result in results if result.assignment is not None]
    if len(found) < count and not is_all:
        warnings.warn(
            f"the search ended with {len(found)} of {count} solutions, and there may be more",
            stacklevel=2,
        )
    return found
