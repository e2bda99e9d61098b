"""`solve`."""

from .instances._problem import as_problem
from .instances._rules import Rules
from .model._result import Result
from .model._solve import as_solve_options, solve_problem


def solve(
    problem: object,
    *,
    allowed: object = None,
    maximize: bool = False,
    partial: bool = False,
    solver: str = "native",
    time_limit: float | None = None,
    threads: int | None = None,
    start: object = None,
    certificate: bool = True,
) -> Result:
    """Use each index of the shortest axis once, and no index twice, at least cost.

    `problem` is an `Instance`, a table, or an array with one axis per index set, in which inf
    forbids a tuple (-inf with `maximize`). `allowed` restricts it to W, given as rows of tuples or
    as a mask. With `partial`, no index has to be used. `solver` is "native", or a MILP back end:
    "cbc", "scip", "highs", "cp-sat" or "pulp". `start` is a known solution. `threads` defaults to
    all cores; with 1, ties are broken the same way on every run. `certificate=False` saves the
    memory of the proof.

    >>> result = solve([[[1, 9], [9, 5]], [[5, 9], [9, 1]]])
    >>> print(result)
    optimal, cost 2
    >>> result.assignment.tolist()
    [[0, 0, 0], [1, 1, 1]]
    """
    stated = as_problem(problem, allowed, Rules(maximize, partial))
    known = None if start is None else stated.solution(start, "start")
    return solve_problem(stated, as_solve_options(solver, time_limit, threads, certificate), known)
