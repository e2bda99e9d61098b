"""A layout: which cells of a table name indices, and which are their costs."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ....support._arrays import Array
from ....support._errors import InputError
from ..._numbers import Numbers
from ..cells.amounts import CostReader
from ..cells.columns import Column, Place
from ..cells.keys import Key
from .pairs import Pairs
from .table import Table


@dataclass(frozen=True)
class Entries:
    """An entry for each cost, with its name on each axis."""

    keys: list[Key]
    numbers: Numbers
    place: Place

    def without(self, marks: Array) -> "Entries":
        kept = np.flatnonzero(~marks)
        return replace(
            self,
            keys=[key.of_rows(kept) for key in self.keys],
            numbers=self.numbers.at(kept),
            place=lambda row: self.place(int(kept[row])),
        )


class Capacities(NamedTuple):
    """`option` is "at_least" or "at_most". `counts` goes by the names on the axis."""

    option: str
    axis: int
    counts: dict[str, float]


class Layout(NamedTuple):
    """`origin` says where the costs stood. With `pairs`, each entry is the cost of a pair."""

    entries: Entries
    origin: str
    notes: Sequence[str] = ()
    capacities: Sequence[Capacities] = ()
    pairs: Pairs | None = None
    is_matrix: bool = False


def costs_in(
    table: Table, columns: Sequence[Column], place: Place, blanks: Sequence[str] = ()
) -> tuple[Numbers, str]:
    """Return the columns' costs one after the other, and words for their unit if it is ours.

    `blanks` are further words that forbid a tuple, unless the user gives them a value.
    """
    options = table.options
    forbidden = [*options.forbidden, *(word for word in blanks if word not in options.values)]
    reader = CostReader(options.decimal, table.usual_mark, forbidden, options.values)
    first, *others = columns
    cells = first.cells.followed_by([other.cells for other in others]) if others else first.cells
    numbers = cells.numbers(reader, place, first.heading)
    if options.values and not reader.has_used_values:
        raise InputError(
            "the option values cannot apply, since none of its words occurs among the costs"
        )
    if len(reader.colon_counts) > 1:
        table.notes.append("a duration of two parts, such as 1:30, is read as minutes and seconds")
    if reader.colon_counts == {1}:
        return numbers, ", with 1:30 read as 90"
    return numbers, ", in seconds" if reader.colon_counts else ""
