"""`solve`."""

from __future__ import annotations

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
from .support._clock import Clock
from .verify._checked_solve import solve_and_check


def solve(
    problem: ProblemLike,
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
) -> Result:
    """Choose tuples of least total cost that use each index of the shortest axis exactly once.

    Every other index is used at most once. A tuple t has one index t[a] on each axis a, and a cost
    c[t]. Over the set W of allowed tuples, the problem Z(W) is::

        minimise    the sum of c[t] x[t] over t in W
        subject to  the sum of x[t] over t in W with t[a] = i is
                        exactly 1   for each index i of a shortest axis a
                        at most 1   for each index i of any other axis a
                    x[t] is 0 or 1

    With two axes this is linear assignment. With three or more it is NP-hard.

    Parameters
    ----------
    problem : Instance, DataFrame or array_like
        The costs: an instance, a table with one row per allowed tuple, or an array with one axis
        per index set, in which inf forbids a tuple (-inf with `maximize`).
    allowed : array_like or set, optional
        The set W of tuples that may be chosen, as rows of indices or as a boolean mask.
    maximize : bool, default False
        Treat the costs as scores, and find the greatest total.
    partial : bool, default False
        No index has to be used.
    at_least, at_most : number, list or dict, optional
        How often an index must be used, and how often it may be used. Give a list with an entry for
        each axis, or a dict by axis name or number. An entry is one number, a number for each
        index, or a dict by label. inf means no limit. `at_most` is 1 where not given. By default,
        the axis with the smallest total capacity must be used in full. Giving `at_least` turns that
        default off, and any index for which it gives no minimum may stay unused. The same tuple is
        never chosen twice.
    dummy : int, str, list or dict, optional
        The index or label that means "no member". Give one for all axes, or one for each axis. It
        may be used any number of times, and every other index is used exactly once. The tuple that
        has only dummies is never chosen.
    most_tuples : bool, default False
        Choose as many tuples as possible, and among those solutions the cheapest. The certificate
        proves both the number and the cost.
    solver : str, default "native"
        "native", or a MILP back end: "cbc", "scip", "highs", "cp-sat" or "pulp".
    time_limit : float, optional
        Seconds from the call, after which the best solution and bound so far are returned.
    threads : int, optional
        All cores by default. With 1, ties are broken the same way on every run.
    start : array_like or result, optional
        A known solution. The result is never worse.
    certificate : bool, default True
        False saves the work of keeping the proof. MILP back ends give none.
    max_gap : number or str, default 0
        Stop once the bound shows the cost to be within this many percent of the optimum. The status
        is then "feasible", unless the optimum happens to be proved as well.
    seed : int, default 0
        The seed of the solver's random choices.
    progress : callable, optional
        Called as ``progress(seconds, cost, bound)`` up to five times a second, and once at the
        end. A cost or bound that is not known yet is None. An exception from it ends the search
        and reaches the caller.
    check : bool, default False
        Run the checker on the proof before returning. The result's `checked` is then True.

    Returns
    -------
    Result
        The status, the best solution, its cost, a bound and the proof. An infeasible problem is
        a status, not an error.

    Raises
    ------
    InputError
        If an argument breaks a rule, or there are too many tuples for a back end.
    SolverError
        If a back end is missing, dies, or gives an answer that does not match its own tuples; or if
        the checker rejects the proof, which is a bug in axial.

    Examples
    --------
    >>> import axial
    >>> result = axial.solve([[[1, 9], [9, 5]], [[5, 9], [9, 1]]])
    >>> print(result)
    optimal, cost 2
    >>> result.assignment.tolist()
    [[0, 0, 0], [1, 1, 1]]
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
    return solve_and_check(stated, options, known, clock)
