"""`combine`."""

from __future__ import annotations

import threading

import numpy as np

from ._types import AssignmentLike, CountsLike, DummyLike, ProblemLike, ProgressLike
from .combiner._combination import Combination
from .combiner._combine import covers_alike, paired
from .instances._problem import Problem, as_problem
from .instances._rules import Rules
from .support._arguments import as_choice, as_seconds, as_workers
from .support._arrays import Array
from .support._clock import Clock
from .support._errors import InputError


def combine(
    problem: ProblemLike,
    first: AssignmentLike,
    second: AssignmentLike,
    *more: AssignmentLike,
    maximize: bool = False,
    partial: bool = False,
    at_least: CountsLike | None = None,
    at_most: CountsLike | None = None,
    dummy: DummyLike | None = None,
    most_tuples: bool = False,
    chain: bool = False,
    solver: str = "native",
    time_limit: float | None = None,
    threads: int | None = None,
    check: bool = False,
) -> Combination:
    """Solve Z(W), where W holds the tuples of the parents, which are solutions of the problem.

    Two parents that use the same indices are combined in O(n) time, by Afraimovich and Emelin's
    Algorithm 1. Ties go to the first parent. Any other case takes an exact search, and so does any
    problem with `partial`, capacities, a dummy or `most_tuples`.

    Parameters
    ----------
    problem : Instance, DataFrame or array_like
        The costs, as in `solve`.
    first, second, *more : array_like or result
        The parents, each with one row of indices per tuple.
    maximize : bool, default False
        Treat the costs as scores, and find the greatest total.
    partial : bool, default False
        No index has to be used.
    at_least, at_most, dummy, most_tuples
        As in `solve`.
    chain : bool, default False
        Combine each parent in turn with the result so far. This is fast, but with more than two
        parents it may miss the optimum of Z(W).
    solver, time_limit, threads
        For a search, as in `solve`.
    check : bool, default False
        As in `solve`. A chain has no proof to check.

    Returns
    -------
    Combination
        The best solution found, and each parent's cost in each component.

    Raises
    ------
    InputError
        If a parent is not a feasible solution, or another argument breaks a rule.
    SolverError
        If a search's back end fails, or the checker rejects the proof.

    Examples
    --------
    >>> import axial
    >>> costs = [[[1, 9], [9, 5]], [[5, 9], [9, 1]]]
    >>> print(axial.combine(costs, [[0, 1, 1], [1, 0, 0]], [[0, 0, 0], [1, 1, 1]]))
    Z(W): optimal, cost 2; the parents cost 10, 2; components: 1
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
    stated = as_problem(problem, rules=rules)
    given = (first, second, *more)
    parents = [stated.solution(data, f"parent {number}") for number, data in enumerate(given, 1)]
    return combine_parents(
        stated, parents, chain, solver, time_limit, threads, clock, check=bool(check)
    )


def combine_parents(
    problem: Problem,
    parents: list[Array],
    chain: bool,
    solver: str,
    time_limit: float | None,
    threads: int | None,
    clock: Clock,
    *,
    progress: ProgressLike | None = None,
    stop: threading.Event | None = None,
    check: bool | None = False,
) -> Combination:
    """Choose the method for sorted solutions. `progress` and `stop` are for a pool's search.

    The checker runs always if `check` is true, and for None if that is cheap.
    """
    _check_solver(solver)
    seconds = as_seconds(time_limit)
    workers = as_workers(threads, "threads")
    is_pair = len(parents) == 2
    if is_pair and covers_alike(problem, *parents):
        return _checked(problem, parents, paired(problem, *parents), check, stop)

    # Only from here on is a solver needed, so a pair loads none.
    from .model._pool import chained, pooled
    from .model._solve import as_solve_options

    if chain and not is_pair:
        if check:
            raise InputError("a chain proves nothing about Z(W), so it has no proof to check")
        return chained(problem, parents, as_solve_options(solver, seconds, workers), clock)
    options = as_solve_options(solver, seconds, workers, progress=progress, stop=stop, check=check)
    return _checked(problem, parents, pooled(problem, parents, options, clock), options.check, stop)


def _checked(
    problem: Problem,
    parents: list[Array],
    child: Combination,
    check: bool | None,
    stop: threading.Event | None,
) -> Combination:
    if check is False:
        return child
    from .verify._self_check import self_checked  # Most calls need not load the checker.

    (child,) = self_checked(problem.only(np.concatenate(parents)), [child], check, stop)
    return child


def _check_solver(name: str) -> None:
    """A pair needs no solver, so the default loads none."""
    if name != "native":
        from .model._solvers import SOLVERS

        as_choice(name, "solver", SOLVERS)
