"""Algorithm 1 on a problem's solutions, with its result and its certificate."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np

from ..instances._certificate import certify
from ..instances._numbers import Cost
from ..instances._problem import Problem
from ..instances._status import decide_status
from ..support._arrays import Array
from . import _kernels
from ._combination import Combination, LazyComponents
from ._pair import Pair, combine_pair
from ._pair_proof import PairProof


def covers_alike(problem: Problem, first: Array, second: Array) -> bool:
    """Whether Theorem 1 holds: every solution of Z(W) must cover what both parents cover."""
    return not problem.uses.all_optional and all(
        axis in problem.uses.required_axes
        or np.array_equal(np.sort(first[:, axis]), np.sort(second[:, axis]))
        for axis in range(len(problem.shape))
    )


def paired(problem: Problem, first: Array, second: Array) -> Combination:
    """Combine two sorted solutions that cover the same indices."""
    n, axes = first.shape
    used = np.empty_like(first)  # The covered indices of each axis, in order.
    ranks = np.empty((2, n, axes), np.int64)
    for axis, size in enumerate(problem.shape):
        covered = np.bincount(first[:, axis], minlength=size)
        used[:, axis] = np.flatnonzero(covered)
        ranks[:, :, axis] = (np.cumsum(covered) - 1)[[first[:, axis], second[:, axis]],]
    both = np.concatenate([first, second])
    values = problem.costs.exact(both)
    pair = combine_pair(ranks[0], values[:n], ranks[1], values[n:], _kernels.new_work(n, axes))
    assignment = np.take_along_axis(used, pair.assignment, axis=0)
    roots = np.empty(len(pair.take_second), np.int64)
    roots[pair.component] = np.arange(n)
    proof = PairProof(problem, both, roots + n * ~pair.take_second)
    total = problem.costs.total(assignment)

    def report(sums: Array) -> Cost:
        return problem.report_cost(Fraction(sum(sums.tolist()), problem.costs.scale))

    return pair_combination(
        pair,
        assignment,
        used[:, 0],
        report,
        bound=problem.report_bound(total),
        certificate=certify(problem, decide_status(total, total).status, assignment, total, proof),
        _instance=problem.instance,
    )


def pair_combination(
    pair: Pair,
    assignment: Array,
    indices: Array | None,
    report: Callable[[Array], Cost],
    **fields: Any,
) -> Combination:
    def describe(number: int) -> tuple[tuple[Cost, ...], Cost, int]:
        costs = tuple(report(side[number : number + 1]) for side in pair.sums)
        return costs, costs[side := int(pair.take_second[number])], side

    *parent_costs, cost = map(report, pair.summands)
    status, exact = decide_status(Fraction(0), Fraction(0))  # By Theorem 1 there is no gap.
    return Combination(
        status=status,
        assignment=assignment,
        cost=cost,
        exact=exact,
        parent_costs=tuple(parent_costs),
        components=LazyComponents(len(pair.take_second), pair.component, indices, describe),
        method="pair",
        **{"bound": cost, **fields},
    )
