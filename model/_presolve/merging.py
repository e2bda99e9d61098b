"""The presolve step that merges identical indices.

Indices of one axis are identical if exchanging them changes no cost. They form a *class*. The
merged problem has one index for each class, which may be used as often as all its members together.

The merged problem has none of this symmetry left to stall a tree. Its proof holds for the original
problem, once each row is given the offset and the multipliers of its class. For the relaxation
alone, this is a simple case of folding (Grohe, Kersting, Mladenov and Selman, 2014).
"""

import hashlib
from collections.abc import Iterator

import numpy as np

from ...instances._certificate import Nodes, PartProof
from ...instances._costs.arrays import ArrayCosts
from ...instances._costs.base import Costs
from ...instances._costs.listed import ListedCosts
from ...instances._uses import Uses
from ...support._arrays import Array, earlier_equals
from .._base.search import Job
from .._base.subproblem import Subproblem
from .reduction import Restatement


def merge_identical_indices(job: Job) -> Restatement | None:
    """Return the merged problem, or None if this step does not apply.

    The step applies if each index is used at most once, and many indices are identical.
    """
    subproblem = job.subproblem
    parameters = job.conditions.effort.parameters
    uses = subproblem.uses
    if not uses.is_plain or subproblem.row_count < parameters.merging_least_rows:
        return None
    costs = subproblem.costs
    if any(array.dtype == object for array in costs.arrays):
        return None
    most_classes = parameters.merging_most_classes_per_row * subproblem.row_count
    most_classes = min(most_classes, parameters.simplex_most_rows)
    if _has_more_classes(costs, most_classes, parameters.merging_sample_entries):
        return None
    offsets = np.zeros(subproblem.row_count, object)
    if not costs.binary:  # Indices may be merged even if their costs differ by a constant.
        costs, offsets = costs.less_minima(uses.required_axes)
    classes = [_numbered(_contents(costs, axis)) for axis in range(len(costs.shape))]
    if sum(own.max() + 1 for own in classes) > most_classes:
        return None
    return _Merged(job, _merged(subproblem._replace(costs=costs), classes), classes, offsets)


class _Merged(Restatement):
    """The merged problem. Its costs are the original ones less the offsets of the original rows."""

    def __init__(self, job: Job, merged: Subproblem, classes: list[Array], offsets: Array) -> None:
        super().__init__(job, merged, job.conditions)
        self._classes = classes
        self._offsets = offsets
        self._class_of_row = np.concatenate(list(map(np.add, classes, merged.starts))).tolist()

    def restore_part(self, part: PartProof) -> PartProof:
        tree = []
        for nodes in part.tree:
            assert isinstance(nodes, Nodes)
            tree.append(nodes._replace(classes=self._class_of_row))
        offsets = self._offsets + np.array(part.offsets, object)[self._class_of_row]
        return part._replace(rows=self.job.subproblem.rows, tree=tree, offsets=offsets.tolist())

    def reduce(self, tuples: Array) -> Array:
        """Replace each index by its class."""
        return np.column_stack(list(map(np.take, self._classes, tuples.T)))

    def restore(self, tuples: Array) -> Array:
        """Replace each use of a class by a different member of that class."""
        restored = np.empty_like(tuples)
        for axis, classes in enumerate(self._classes):
            members = np.argsort(classes, kind="stable")
            users = np.argsort(tuples[:, axis], kind="stable")
            wanted = tuples[users, axis]
            occurrences = earlier_equals(wanted)
            restored[users, axis] = members[np.searchsorted(classes[members], wanted) + occurrences]
        return restored


def _has_more_classes(costs: Costs, most: float, entries: int) -> bool:
    """Return whether a sample of each index's entries already shows more than `most` classes.

    Integer costs are compared by the differences between entries, so that an offset does not count.
    """
    if not isinstance(costs, ArrayCosts):
        return False
    counts = [1] * len(costs.shape)
    for axes, term in costs.placed_terms():
        for place, axis in enumerate(axes):
            lines = _first_lines(term.values, place, entries)
            if not costs.binary:
                lines = np.diff(lines)
                if term.allowed is not None:
                    allowed = _first_lines(term.allowed, place, entries)
                    lines = np.where(allowed[:, 1:] & allowed[:, :-1], lines, 0)
            counts[axis] = max(counts[axis], len({line.tobytes() for line in lines}))
            if sum(counts) > most:
                return True
    return False


def _first_lines(array: Array, place: int, entries: int) -> Array:
    """Return the first few entries for each index of the array's axis number `place`."""
    by_index = np.moveaxis(array, place, 0)
    while by_index.ndim > 2:
        by_index = by_index[:, 0]
    return by_index[:, :entries]


def _contents(costs: Costs, axis: int) -> Iterator[bytes]:
    """Yield, for each index of an axis, its costs and its allowed tuples as bytes."""
    if isinstance(costs, ListedCosts):
        order = np.argsort(costs.tuples[:, axis], kind="stable")
        ends = np.cumsum(np.bincount(costs.tuples[:, axis], minlength=costs.shape[axis]))
        arrays = [np.delete(costs.tuples, axis, axis=1), *costs.arrays]
        for own in np.split(order, ends[:-1]):
            yield b"".join(array[own].tobytes() for array in arrays)
        return
    assert isinstance(costs, ArrayCosts)
    arrays = []
    for axes, term in costs.placed_terms():
        for array in (term.values, term.allowed):
            if axis in axes and array is not None:
                arrays.append(np.moveaxis(array, axes.index(axis), 0))
    for index in range(costs.shape[axis]):
        yield b"".join(array[index].tobytes() for array in arrays)


def _numbered(contents: Iterator[bytes]) -> Array:
    """Number the contents in order of first appearance. Equal contents get the same number."""
    digests = (hashlib.sha256(own).digest() for own in contents)
    numbers: dict[bytes, int] = {}
    return np.array([numbers.setdefault(digest, len(numbers)) for digest in digests])


def _merged(subproblem: Subproblem, classes: list[Array]) -> Subproblem:
    """Return the merged subproblem, in which each class has the costs of its first index."""
    firsts = [np.unique(own, return_index=True)[1] for own in classes]
    most = tuple(np.bincount(own) for own in classes)
    least = tuple(own * counts[0] for own, counts in zip(most, subproblem.uses.least, strict=True))
    uses = Uses(least, most, subproblem.uses.lead, repeats=True)
    costs = subproblem.costs.of_indices(firsts)
    return Subproblem(costs, uses, np.arange(sum(costs.shape)))
