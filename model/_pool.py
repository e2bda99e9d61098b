"""Any number of parents: the exact pool, and the paper's chain."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np

from ..combiner._chain import cheap_step
from ..combiner._combination import Combination, LazyComponents
from ..combiner._combine import covers_alike
from ..instances._numbers import Cost
from ..instances._problem import Problem
from ..instances._status import decide_status
from ..instances._uses import row_starts
from ..support._arrays import Array
from ..support._deadline import Deadline
from ._solve import SolveOptions, solve_problem
from ._subproblem import row_components


def pooled(problem: Problem, parents: Sequence[Array], options: SolveOptions) -> Combination:
    """Solve Z(W) by search. It starts from the chain, so a time limit never does worse."""
    start = parents[0]
    for parent in parents[1:]:
        start = cheap_step(problem, start, parent)
    result = solve_problem(problem.only(np.concatenate(parents)), options, start)
    assert result.assignment is not None
    known = {name: getattr(result, name) for name in ("status", "bound", "exact", "certificate")}
    return _combination(problem, parents, result.assignment, method="pool", **known)


def chained(problem: Problem, parents: Sequence[Array], options: SolveOptions) -> Combination:
    """The paper's chain. A step whose parents cover different indices takes a search."""
    deadline = Deadline(options.time_limit)
    end = parents[0]
    for parent in parents[1:]:
        if covers_alike(problem, end, parent) or deadline.left() <= 0:
            end = cheap_step(problem, end, parent)
            continue
        if deadline.limited:
            options = replace(options, time_limit=max(deadline.left(), 0))
        end = pooled(problem, [end, parent], options).assignment
    status, exact = decide_status(problem.costs.total(end), bound=None)
    known = {"status": status, "bound": None, "exact": exact, "certificate": None}
    return _combination(problem, parents, end, method="chain", **known)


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
        components=LazyComponents(len(found), labels, indices, describe),
        _instance=problem.instance,
        **fields,
    )
