"""Any number of parents: the exact pool, and the paper's chain."""

from collections.abc import Sequence
from functools import cache

import numpy as np

from ..combiner._chain import cheap_step
from ..combiner._combination import Combination, Component, LazyComponents
from ..combiner._combine import covers_alike
from ..combiner._components import row_components
from ..instances._numbers import Cost
from ..instances._problem import Problem
from ..instances._status import decide_status
from ..support._arrays import Array
from ..support._clock import Clock
from ._solve import SolveOptions, solve_problem


def pooled(
    problem: Problem, parents: Sequence[Array], options: SolveOptions, clock: Clock
) -> Combination:
    """Solve Z(W) by search. It starts from the chain, so a time limit never does worse."""
    start = parents[0]
    for parent in parents[1:]:
        start = cheap_step(problem, start, parent)
    result = solve_problem(problem.only(np.concatenate(parents)), options, start, clock)
    assert result.assignment is not None
    return Combination(
        status=result.status,
        assignment=result.assignment,
        cost=_cost(problem, result.assignment),
        bound=result.bound,
        exact=result.exact,
        parent_costs=_costs(problem, parents),
        components=_components(problem, parents, result.assignment),
        method="pool",
        certificate=result.certificate,
        _problem=result._problem,
        _instance=problem.instance,
    )


def chained(
    problem: Problem, parents: Sequence[Array], options: SolveOptions, clock: Clock
) -> Combination:
    """The paper's chain. A step whose parents cover different indices takes a search."""
    end = _end_of_chain(problem, parents, options, clock)
    status, exact = decide_status(problem.costs.total(end), bound=None)
    return Combination(
        status=status,
        assignment=end,
        cost=_cost(problem, end),
        bound=None,
        exact=exact,
        parent_costs=_costs(problem, parents),
        components=_components(problem, parents, end),
        method="chain",
        certificate=None,
        _problem=problem.only(np.concatenate(parents)),
        _instance=problem.instance,
    )


def _end_of_chain(
    problem: Problem, parents: Sequence[Array], options: SolveOptions, clock: Clock
) -> Array:
    end = parents[0]
    for parent in parents[1:]:
        if covers_alike(problem, end, parent) or options.deadline(clock).left() <= 0:
            end = cheap_step(problem, end, parent)
        else:
            end = pooled(problem, [end, parent], options, clock).assignment
    return end


def _cost(problem: Problem, tuples: Array) -> Cost:
    return problem.report_cost(problem.costs.total(tuples))


def _costs(problem: Problem, solutions: Sequence[Array]) -> tuple[Cost, ...]:
    return tuple(_cost(problem, tuples) for tuples in solutions)


def _components(problem: Problem, parents: Sequence[Array], assignment: Array) -> LazyComponents:
    tuples = np.concatenate(parents)
    _, of_row = row_components(tuples + problem.uses.starts, sum(problem.shape))
    indices = np.unique(tuples[:, 0])
    with_tuples, labels = np.unique(of_row[indices], return_inverse=True)

    def by_component(solution: Array) -> list[Array]:
        of_tuple = of_row[solution[:, 0]]
        order = np.argsort(of_tuple, kind="stable")
        later_starts = np.searchsorted(of_tuple[order], with_tuples[1:])
        return np.split(solution[order], later_starts)

    @cache
    def shares() -> list[list[Array]]:
        """Each parent's tuples and then the result's, by component."""
        return [by_component(solution) for solution in (*parents, assignment)]

    def build(number: int, members: tuple[int, ...]) -> Component:
        *sides, taken = (own[number] for own in shares())
        parent = _first_equal(sides, taken)
        return Component(members, _costs(problem, sides), _cost(problem, taken), parent)

    return LazyComponents(len(with_tuples), labels, indices, build)


def _first_equal(sides: Sequence[Array], taken: Array) -> int | None:
    for parent, side in enumerate(sides):
        if np.array_equal(side, taken):
            return parent
    return None
