"""Algorithm 1 on a problem's solutions, with its result and its certificate."""

from collections.abc import Callable
from fractions import Fraction

import numpy as np

from ..instances._certificate import Certificate, Claim, certify
from ..instances._instance import Instance
from ..instances._numbers import Cost
from ..instances._problem import Problem
from ..instances._status import Verdict, decide_status
from ..support._arrays import Array
from ._combination import Combination, Component, LazyComponents
from ._kernels.combining import Pairing
from ._pair import Pair, combine_pair
from ._pair_proof import PairProof


def covers_alike(problem: Problem, first: Array, second: Array) -> bool:
    """Whether Theorem 1 holds: every solution of Z(W) must cover what both parents cover."""
    if problem.uses.all_optional or not problem.uses.is_plain or problem.rules.most_tuples:
        return False
    for axis in range(len(problem.shape)):
        if axis in problem.uses.required_axes:
            continue
        if not np.array_equal(np.sort(first[:, axis]), np.sort(second[:, axis])):
            return False
    return True


def paired(problem: Problem, first: Array, second: Array) -> Combination:
    """Combine two sorted solutions that cover the same indices."""
    n, axes = first.shape
    both = np.concatenate([first, second])
    covered, ranks = _renumbered(both, problem.shape)
    values = problem.costs.exact(both)
    pair = combine_pair(ranks[:n], values[:n], ranks[n:], values[n:], Pairing(n, axes))
    assignment = np.take_along_axis(covered, pair.assignment, axis=0)
    total = problem.costs.total(assignment)
    status, _ = _pair_verdict(total)
    proof = PairProof(problem, both, _dearer_tuples(pair))

    def report(summands: Array) -> Cost:
        return problem.report_cost(Fraction(sum(summands.tolist()), problem.costs.scale))

    return pair_combination(
        pair,
        assignment,
        covered[:, 0],
        report,
        total=total,
        bound=problem.report_bound(total),
        certificate=certify(problem, Claim(status, assignment, total, total), proof),
        _instance=problem.instance,
    )


def _renumbered(both: Array, shape: tuple[int, ...]) -> tuple[Array, Array]:
    """The indices that two parents cover, ascending by axis, and their tuples as ranks in those."""
    n = len(both) // 2
    covered = np.empty_like(both[:n])
    ranks = np.empty(both.shape, np.int64)
    for axis, size in enumerate(shape):
        counts = np.bincount(both[:n, axis], minlength=size)
        covered[:, axis] = np.flatnonzero(counts)
        rank_of = np.cumsum(counts) - 1
        ranks[:, axis] = rank_of[both[:, axis]]
    return covered, ranks


def _dearer_tuples(pair: Pair) -> Array:
    """A tuple on each component's side that was not taken. The second parent's count from n."""
    n = len(pair.component)
    member = np.empty(len(pair.take_second), np.int64)
    member[pair.component] = np.arange(n)
    return np.where(pair.take_second, member, n + member)


def _pair_verdict(total: Fraction) -> Verdict:
    """By Theorem 1, the result's total is also a bound on Z(W)."""
    return decide_status(total, bound=total)


def pair_combination(
    pair: Pair,
    assignment: Array,
    indices: Array | None,
    report: Callable[[Array], Cost],
    *,
    certificate: Certificate | None,
    _instance: Instance | None,
    total: Fraction | None = None,
    bound: Cost | None = None,
) -> Combination:
    """A pair in the user's terms.

    `indices` are its first indices, if not 0..n-1. `report` adds up summands to a user's cost.
    That cost also serves as the exact `total` and as the `bound`, unless they are given: a float
    may have been rounded the wrong way for a bound.
    """

    def build(number: int, members: tuple[int, ...]) -> Component:
        side_costs = tuple(report(sums[number : number + 1]) for sums in pair.sums)
        side = 1 if pair.take_second[number] else 0
        return Component(members, side_costs, side_costs[side], side)

    cost = report(pair.summands)
    if total is None:
        total = Fraction(cost)
    if bound is None:
        bound = cost
    status, exact = _pair_verdict(total)
    return Combination(
        status=status,
        assignment=assignment,
        cost=cost,
        bound=bound,
        exact=exact,
        parent_costs=tuple(map(report, pair.parent_summands)),
        components=LazyComponents(len(pair.take_second), pair.component, indices, build),
        method="pair",
        certificate=certificate,
        _instance=_instance,
    )
