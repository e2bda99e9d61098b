"""What a table was understood to hold: costs, labels and axes."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ....support._limits import check_shape
from ..._costs.arrays import dense_costs
from ..._costs.base import Costs
from ..._costs.listed import ListedCosts, listed_costs
from ..._labels import Labels, as_axes
from ..._numbers import Numbers
from ..cells.names import are_positions, canonical, numbering, twins_note
from ..rule.layout import Capacities, Entries, Layout
from .one_set import one_set_note
from .pairwise import costs_of_pairs


@dataclass(frozen=True)
class TableContents:
    """`labels` is None where the names on every axis are just 0, 1, 2 and so on.

    `origin` says where the costs stood, and `notes` are the warnings to give.
    """

    costs: Costs
    labels: Labels | None
    axes: tuple[str, ...]
    origin: str
    notes: tuple[str, ...] = ()
    is_matrix: bool = False
    capacities: tuple[Capacities, ...] = ()

    @property
    def names(self) -> Labels:
        if self.labels is not None:
            return self.labels
        return tuple(tuple(map(str, range(size))) for size in self.costs.shape)


def contents_of(layout: Layout) -> TableContents:
    """Indices follow the natural order of their names, whatever the order of the rows."""
    entries = layout.entries
    notes = list(layout.notes)
    if layout.pairs is not None:
        costs, labels = costs_of_pairs(layout.pairs, entries.numbers, entries.place)
        headings = layout.pairs.axes
    else:
        costs, labels = _costs_of_tuples(entries, notes)
        headings = [key.heading for key in entries.keys]
    return TableContents(
        costs=costs,
        labels=labels_unless_positions(labels),
        axes=as_axes(headings, len(labels)),
        origin=layout.origin,
        notes=tuple(notes),
        is_matrix=layout.is_matrix,
        capacities=tuple(_on_labels(own, labels[own.axis]) for own in layout.capacities),
    )


def _costs_of_tuples(entries: Entries, notes: list[str]) -> tuple[Costs, list[tuple[str, ...]]]:
    check_shape([key.size for key in entries.keys])
    tuples = np.empty((len(entries.numbers.values), len(entries.keys)), np.int64)
    labels = []
    for axis, key in enumerate(entries.keys):
        names, indices = numbering(key.names)
        tuples[:, axis] = indices[key.codes]
        labels.append(tuple(names))
        if note := twins_note(key.heading, names):
            notes.append(note)
    listed = listed_costs(tuple(map(len, labels)), tuples, entries.numbers, entries.place)
    if note := one_set_note(labels, listed.tuples, listed.arrays[0]):
        notes.append(note)
    return _dense_if_complete(listed), labels


def _on_labels(capacities: Capacities, labels: tuple[str, ...]) -> Capacities:
    """A row of totals has a capacity too, but is no index."""
    counts = {canonical(name): count for name, count in capacities.counts.items()}
    known = {label: counts[canonical(label)] for label in labels if canonical(label) in counts}
    return capacities._replace(counts=known)


def labels_unless_positions(labels: Sequence[tuple[str, ...]]) -> Labels | None:
    return None if all(map(are_positions, labels)) else tuple(labels)


def _dense_if_complete(listed: ListedCosts) -> Costs:
    if listed.size < math.prod(listed.shape):
        return listed
    values = listed.arrays[0].reshape(listed.shape)
    return dense_costs(Numbers(values, listed.decimals))
