"""Simple reasons for which a problem has no solution. They explain; certificates prove."""

import itertools

import numpy as np

from ..instances._costs._listed import ListedCosts
from ..instances._problem import Problem
from ..support._arrays import Array

_NAMED = 6


def infeasibility_reason(problem: Problem) -> str | None:
    tuples, shape = np.zeros((0, len(problem.shape)), np.int64), problem.shape
    if not isinstance(problem.costs, ListedCosts) and problem.costs.size > 2**24:
        return None
    tuples = np.concatenate([tuples, *problem.costs.blocks()])
    required = problem.uses.required_axes
    for axis in required:
        idle = np.flatnonzero(np.bincount(tuples[:, axis], minlength=shape[axis]) == 0)
        if len(idle):
            verb, noun = (
                "has" if len(idle) == 1 else "have",
                "triple" if len(shape) == 3 else "tuple",
            )
            return f"{_names(problem, axis, idle)} {verb} no allowed {noun}"
    reasons = []
    for axis, other in itertools.product(required, range(len(shape))):
        if other != axis:
            many, few = _crowd(tuples[:, axis], tuples[:, other], (shape[axis], shape[other]))
            if len(many):
                text = (
                    f"{_names(problem, axis, many)} can only go with {_names(problem, other, few)}"
                )
                reasons.append((len(many), text))
    return min(reasons)[1] if reasons else None


def _crowd(left: Array, right: Array, shape: tuple[int, int]) -> tuple[Array, Array]:
    """Left indices with fewer partners than their number, and those partners (Hall's theorem)."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import breadth_first_order, maximum_bipartite_matching

    graph = csr_array(
        (np.ones(len(left), bool), (left.astype(np.int32), right.astype(np.int32))), shape=shape
    )
    owner = maximum_bipartite_matching(graph, perm_type="row")
    unmatched = np.setdiff1d(np.arange(shape[0]), owner)
    if not len(unmatched):
        return unmatched, unmatched
    owned = owner[right] >= 0
    steps = (left[owned].astype(np.int32), owner[right[owned]])
    rivals = csr_array((np.ones(len(steps[0]), bool), steps), shape=(shape[0], shape[0]))
    many = np.sort(breadth_first_order(rivals, int(unmatched[0]), return_predecessors=False))
    return many, np.unique(right[np.isin(left, many)])


def _names(problem: Problem, axis: int, indices: Array) -> str:
    names = [problem.index_text(axis, index) for index in indices[:_NAMED].tolist()]
    if len(indices) > _NAMED:
        names.append(f"{len(indices) - _NAMED} more")
    return names[0] if len(names) == 1 else f"{', '.join(names[:-1])} and {names[-1]}"
