"""What a table was understood to hold: costs, labels and axes."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ....support._errors import InputError, excerpt
from ....support._limits import check_shape
from ..._costs.arrays import dense_costs
from ..._costs.base import Costs
from ..._costs.listed import ListedCosts, listed_costs
from ..._labels import Labels, as_axes
from ..._numbers import Numbers
from ..cells.columns import Place
from ..cells.keys import Key
from ..cells.names import are_positions, numbering, twins_note
from .one_set import one_set_note

# What a spreadsheet shows where a formula has failed, in English, German and French.
SPREADSHEET_ERROR = re.compile(
    r"#(N/A|NV|(REF|VALUE|DIV/0|NUM|NULL|SPILL|CALC|ERROR|BEZUG|WERT|ZAHL|VALEUR|NOMBRE)!"
    r"|(NAME|NOM)\?|GETTING_DATA)|Err:5[0-9]{2}"
)


@dataclass(frozen=True)
class Rows:
    """A row per tuple: a name on each axis, and a cost."""

    keys: list[Key]
    numbers: Numbers
    place: Place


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

    @property
    def names(self) -> Labels:
        if self.labels is not None:
            return self.labels
        return tuple(tuple(map(str, range(size))) for size in self.costs.shape)


def contents_of(rows: Rows, origin: str, notes: Sequence[str]) -> TableContents:
    """Indices follow the natural order of their names, whatever the order of the rows."""
    check_shape([key.size for key in rows.keys])
    tuples = np.empty((len(rows.numbers.values), len(rows.keys)), np.int64)
    labels = []
    all_notes = list(notes)
    for axis, key in enumerate(rows.keys):
        names, indices = numbering(key.names)
        tuples[:, axis] = indices[key.codes]
        labels.append(tuple(names))
        if note := twins_note(key.heading, names):
            all_notes.append(note)
    shape = tuple(map(len, labels))
    listed = listed_costs(shape, tuples, rows.numbers, rows.place)
    if note := one_set_note(labels, listed.tuples, listed.arrays[0]):
        all_notes.append(note)
    costs = _dense_if_complete(listed)
    axes = as_axes([key.heading for key in rows.keys], len(rows.keys))
    return TableContents(costs, labels_unless_positions(labels), axes, origin, tuple(all_notes))


def labels_unless_positions(labels: Sequence[tuple[str, ...]]) -> Labels | None:
    return None if all(map(are_positions, labels)) else tuple(labels)


def _dense_if_complete(listed: ListedCosts) -> Costs:
    if listed.size < math.prod(listed.shape):
        return listed
    values = listed.arrays[0].reshape(listed.shape)
    return dense_costs(Numbers(values, listed.decimals))


def refuse_failed_formulas(key: Key, place: Place) -> None:
    for code, name in enumerate(key.names):
        if SPREADSHEET_ERROR.fullmatch(name):
            row = int(np.argmax(key.codes == code))
            raise InputError(
                f"{place(row)}: the {key.heading} is {excerpt(name)}, which a spreadsheet shows "
                "where a formula has failed; mend the cell"
            )
