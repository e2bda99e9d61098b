"""`solve`."""

from __future__ import annotations

from ._types import AllowedLike, AssignmentLike, ProblemLike
from .instances._problem import as_problem
from .instances._rules import Rules
from .model._result import Result
from .model._solve import as_solve_options, solve_problem


def solve(
    problem: ProblemLike,
    *,
    allowed: AllowedLike | None = None,
    maximize: bool = False,
    partial: bool = False,
    solver: str = "native",
    time_limit: float | None = None,
    threads: int | None = None,
    start: AssignmentLike | None = None,
    certificate: bool = True,
) -> Result:
    """Use each index of the shortest axis once, and no index twice, at least cost.

    A tuple t has one index t[a] on each axis a, and a cost c[t]. Over the set W of allowed
    tuples, the problem Z(W) is::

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
        W, as rows of indices or a boolean mask. No other tuple may be chosen.
    maximize : bool, default False
        The costs are scores.
    partial : bool, default False
        No index has to be used.
    solver : str, default "native"
        "native", or a MILP back end: "cbc", "scip", "highs", "cp-sat" or "pulp".
    time_limit : float, optional
        Seconds, after which the best solution and bound so far are returned.
    threads : int, optional
        All cores by default. With 1, ties are broken the same way on every run.
    start : array_like or result, optional
        A known solution. The result is never worse.
    certificate : bool, default True
        False saves the memory of the proof. MILP back ends give none.

    Returns
    -------
    Result
        The status, the best solution, its cost, a bound and the proof. An infeasible problem is
        a status, not an error.

    Raises
    ------
    InputError
        If an argument breaks a rule, or a back end cannot carry the range of the costs.
    SolverError
        If a back end is missing, dies, or gives an answer that its tuples do not bear out.

    Examples
    --------
    >>> import axial
    >>> result = axial.solve([[[1, 9], [9, 5]], [[5, 9], [9, 1]]])
    >>> print(result)
    optimal, cost 2
    >>> result.assignment.tolist()
    [[0, 0, 0], [1, 1, 1]]
    """
    stated = as_problem(problem, allowed, Rules(maximize, partial))
    known = None if start is None else stated.solution(start, "start")
    options = as_solve_options(solver, time_limit, threads, record=certificate)
    return solve_problem(stated, options, known)
