"""Any number of parents: the exact pool, and the paper's chain."""

from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np

from ..instances._costs import row_starts
from ..instances._numbers import Cost
from ..instances._problem import Problem, Status
from ..model._piece import row_components
from ..model._solve import solve_problem
from ..support._arrays import Array
from ..support._deadline import Deadline
from ._combination import Combination, Components
from ._combine import covers_alike, paired


def pooled(
    problem: Problem, parents: Sequence[Array], solver: str, seconds: float | None, threads: int
) -> Combination:
    """Solve Z(W) by search. It starts from the chain, so a time limit never does worse."""
    start = parents[0]
    for parent in parents[1:]:
        start = cheap_step(problem, start, parent)
    restricted = problem.only(np.concatenate(parents))
    result = solve_problem(restricted, solver, time_limit=seconds, threads=threads, start=start)
    assert result.assignment is not None
    known = {name: getattr(result, name) for name in ("status", "bound", "exact", "certificate")}
    return _combination(problem, parents, result.assignment, method="pool", **known)


def chained(
    problem: Problem, parents: Sequence[Array], solver: str, seconds: float | None, threads: int
) -> Combination:
    end, deadline = parents[0], Deadline(seconds)
    for parent in parents[1:]:
        if covers_alike(problem, end, parent) or deadline.left() <= 0:
            end = cheap_step(problem, end, parent)
        else:
            left = None if seconds is None else max(deadline.left(), 0)
            end = pooled(problem, [end, parent], solver, left, threads).assignment
    known = {"status": Status.FEASIBLE, "bound": None, "exact": False, "certificate": None}
    return _combination(problem, parents, end, method="chain", **known)


def cheap_step(problem: Problem, first: Array, second: Array) -> Array:
    """Algorithm 1 where it applies; else the better parent."""
    if covers_alike(problem, first, second):
        return paired(problem, first, second).assignment
    return min(first, second, key=problem.costs.total)


def _combination(
    problem: Problem, parents: Sequence[Array], assignment: Array, **fields: Any
) -> Combination:
    tuples = np.concatenate(parents)
    _, of_row = row_components(tuples + row_starts(problem.shape), sum(problem.shape))
    indices = np.unique(tuples[:, 0])
    found, labels = np.unique(of_row[indices], return_inverse=True)

    @cache
    def grouped() -> list[list[Array]]:
        """Each parent's tuples and the result's, by component."""
        groups = []
        for one in (*parents, assignment):
            own = of_row[one[:, 0]]
            order = np.argsort(own, kind="stable")
            groups.append(np.split(one[order], np.searchsorted(own[order], found[1:])))
        return groups

    def describe(number: int) -> tuple[tuple[Cost, ...], Cost, int | None]:
        *sides, taken = (groups[number] for groups in grouped())
        source = next((n for n, side in enumerate(sides) if np.array_equal(side, taken)), None)
        return tuple(map(report, sides)), report(taken), source

    def report(some: Array) -> Cost:
        return problem.report_cost(problem.costs.total(some))

    return Combination(
        assignment=assignment,
        cost=report(assignment),
        parent_costs=tuple(map(report, parents)),
        components=Components(len(found), labels, indices, describe),
        _instance=problem.instance,
        **fields,
    )
