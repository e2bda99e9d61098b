"""`solve`: the solvers, with the heuristics to fall back on at a time limit."""

from ..instances._problem import Problem, as_problem
from ..model._result import Result
from ..model._solve import solve_problem
from ..support._arrays import Array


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
    stated = as_problem(problem, allowed, maximize, partial)
    known = None if start is None else stated.solution(start, "start")
    return solve_stated(stated, solver, time_limit, threads, known, certificate)


def solve_stated(
    problem: Problem,
    solver: str,
    time_limit: float | None,
    threads: int | None,
    start: Array | None,
    record: bool,
) -> Result:
    rescue = None
    if time_limit is not None and solver == "native":
        from ..combiner._heuristics import ready_rescue

        rescue = ready_rescue()
    return solve_problem(
        problem,
        solver,
        time_limit=time_limit,
        threads=threads,
        start=start,
        record=record,
        rescue=rescue,
    )
