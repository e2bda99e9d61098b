"""Simple ways to complete a partial solution, with no regard to cost."""

import bisect
from collections.abc import Sequence

import numpy as np

from ...instances._uses import Uses
from ...support._arrays import Array, earlier_equals


def filled_up(uses: Uses, tuples: Array, count: int = 0) -> Array:
    """Return these tuples, and enough new ones to give each required row its uses.

    There are then at least `count`, if the capacities allow. The new tuples are dealt their indices
    in a round robin, so that they differ where they can. The result need not be a solution: a new
    tuple may be forbidden, or an axis may run out of capacity.
    """
    used = np.bincount((tuples + uses.starts).ravel(), minlength=len(uses.all_rows))
    shortfall = np.maximum(uses.least_by_row - used, 0)
    shortfalls = np.split(shortfall, uses.starts[1:])
    missing = max(count - len(tuples), *(int(own.sum()) for own in shortfalls))
    if not missing:
        return tuples
    spare = np.clip(uses.most_by_row - used - shortfall, 0, missing)
    spares = np.split(spare, uses.starts[1:])
    counts = [
        own + _spread(room, missing - int(own.sum()))
        for own, room in zip(shortfalls, spares, strict=True)
    ]
    return np.concatenate([tuples, _dealt(counts)])


def _spread(capacities: Array, count: int) -> Array:
    """Share up to so many uses among some rows as evenly as their capacities allow."""
    if count <= 0:
        return np.zeros_like(capacities)
    levels = range(int(capacities.max(initial=0)) + 1)
    level = (
        bisect.bisect_right(levels, count, key=lambda own: np.minimum(capacities, own).sum()) - 1
    )
    shares = np.minimum(capacities, level)
    shares[np.flatnonzero(capacities > level)[: count - shares.sum()]] += 1
    return shares


def _dealt(counts: Sequence[Array]) -> Array:
    """Return tuples in which each index occurs so often, as far as all axes have enough."""
    count = min(int(own.sum()) for own in counts)
    tuples = np.zeros((count, len(counts)), np.int64)
    kinds = np.zeros(count, np.int64)  # Tuples of one kind are alike so far, and stand together.
    for axis, own in enumerate(counts):
        indices = np.repeat(np.arange(len(own)), own)
        tuples[:, axis] = indices[np.argsort(earlier_equals(indices), kind="stable")][:count]
        if count and kinds[-1] < count - 1:
            keys = kinds * len(own) + tuples[:, axis]
            order = np.argsort(keys, kind="stable")
            tuples = tuples[order]
            kinds = np.cumsum(np.diff(keys[order], prepend=keys[order[0]]) > 0)
    return tuples


def with_dummies_alone(uses: Uses, tuples: Array) -> Array:
    """Return these tuples, and a tuple for each required index that they do not use.

    Each new tuple has dummies on all other axes. Nothing is added unless every axis has a dummy.
    """
    if not uses.has_all_dummies:
        return tuples
    is_lacking = uses.least_by_row > 0
    is_lacking[tuples + uses.starts] = False
    return np.concatenate([tuples, among_dummies(uses, np.flatnonzero(is_lacking))])


def among_dummies(uses: Uses, rows: Array) -> Array:
    """Return, for each of these rows, the tuple that has it and otherwise only dummies."""
    axes = np.searchsorted(uses.starts, rows, side="right") - 1
    alone = np.tile(np.array(uses.dummies), (len(rows), 1))
    alone[np.arange(len(rows)), axes] = rows - uses.starts[axes]
    return alone
