"""Simple reasons for which a problem has no solution. They explain; certificates prove."""

import itertools
from typing import TYPE_CHECKING, Any

import numpy as np

from ..instances._costs._listed import ListedCosts
from ..instances._problem import Problem
from ..support._arrays import Array
from ..support._deadline import Deadline, TimeIsUp
from ._listing import MOST_LISTED, list_tuples

if TYPE_CHECKING:
    from scipy.sparse import csr_array

_MOST_NAMED = 6
_LEAST_SECONDS = 0.5  # Even after the limit, a small problem gets its reason.


def infeasibility_reason(problem: Problem, deadline: Deadline) -> str | None:
    """None if there is no simple reason, or no time to find it."""
    if not isinstance(problem.costs, ListedCosts) and problem.costs.size > MOST_LISTED:
        return None
    if deadline.left() < _LEAST_SECONDS:
        deadline = Deadline(_LEAST_SECONDS)
    try:
        return _reason(problem, deadline)
    except TimeIsUp:
        return None


def _reason(problem: Problem, deadline: Deadline) -> str | None:
    tuples = list_tuples(problem.costs, deadline)
    assert tuples is not None
    reason = _bare_rows_reason(problem, tuples)
    if reason is None:
        reason = _hall_reason(problem, tuples, deadline)
    return reason


def _bare_rows_reason(problem: Problem, tuples: Array) -> str | None:
    """Name required indices that are in no tuple."""
    noun = "triple" if len(problem.shape) == 3 else "tuple"
    for axis in problem.uses.required_axes:
        counts = np.bincount(tuples[:, axis], minlength=problem.shape[axis])
        bare = np.flatnonzero(counts == 0)
        if len(bare):
            verb = "has" if len(bare) == 1 else "have"
            return f"{_names(problem, axis, bare)} {verb} no allowed {noun}"
    return None


def _hall_reason(problem: Problem, tuples: Array, deadline: Deadline) -> str | None:
    """Name required indices with too few partners on another axis: the smallest set found."""
    shape = problem.shape
    reasons = []
    for axis, other in itertools.product(problem.uses.required_axes, range(len(shape))):
        if other == axis:
            continue
        if deadline.left() <= 0:
            break
        many, few = _hall_violator(tuples[:, axis], tuples[:, other], (shape[axis], shape[other]))
        if len(many):
            text = f"{_names(problem, axis, many)} can only go with {_names(problem, other, few)}"
            reasons.append((len(many), text))
    if not reasons:
        return None
    _, text = min(reasons)
    return text


def _hall_violator(left: Array, right: Array, shape: tuple[int, int]) -> tuple[Array, Array]:
    """Left indices with fewer partners than their number, and those partners; or none of either.

    They are what alternating paths reach from an index that a maximum matching leaves out.
    """
    from scipy.sparse.csgraph import breadth_first_order, maximum_bipartite_matching

    owner = maximum_bipartite_matching(_graph(left, right, shape), perm_type="row")
    left_count = shape[0]
    unmatched = np.setdiff1d(np.arange(left_count), owner)
    if not len(unmatched):
        return unmatched, unmatched
    is_owned = owner[right] >= 0
    rivals = _graph(left[is_owned], owner[right[is_owned]], (left_count, left_count))
    many = np.sort(breadth_first_order(rivals, int(unmatched[0]), return_predecessors=False))
    return many, np.unique(right[np.isin(left, many)])


def _graph(sources: Array, targets: Array, shape: tuple[int, int]) -> "csr_array[Any]":
    from scipy.sparse import csr_array

    edges = (sources.astype(np.int32), targets.astype(np.int32))
    return csr_array((np.ones(len(sources), bool), edges), shape=shape)


def _names(problem: Problem, axis: int, indices: Array) -> str:
    names = [problem.index_text(axis, index) for index in indices[:_MOST_NAMED].tolist()]
    if len(indices) > _MOST_NAMED:
        names.append(f"{len(indices) - _MOST_NAMED} more")
    *others, last = names
    if not others:
        return last
    return f"{', '.join(others)} and {last}"
