"""A table as it stands, whether it came from a file or from a DataFrame."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from ....support._arrays import Array
from ....support._errors import InputError, excerpt
from ....support._limits import MAX_AXES
from ..._labels import default_axes
from ..._numbers import Numbers
from ..cells.amounts import CostReader
from ..cells.columns import Column, Place
from ..cells.keys import Key
from ..options import Options
from .headings import is_no_heading


@dataclass(frozen=True)
class Table:
    """`levels` are the axes that a header of its own lays across the last columns.

    Each has a name for each of those columns. `notes` collects the warnings, which are given only
    if this reading of the file is the one that counts.
    """

    columns: list[Column]
    row_count: int
    place: Place
    options: Options
    has_header: bool = True
    levels: Sequence[Key] = ()
    usual_mark: str = "."
    in_python: bool = False  # Whether advice is to be spelled as arguments, not as flags.
    notes: list[str] = field(default_factory=list)

    def of_rows(self, rows: Array) -> "Table":
        return replace(
            self,
            columns=[column.of_rows(rows) for column in self.columns],
            row_count=len(rows),
            place=lambda row: self.place(int(rows[row])),
        )

    def without(self, column: Column) -> "Table":
        return replace(self, columns=[other for other in self.columns if other is not column])

    def named(self, names: Sequence[str]) -> list[Column]:
        columns = [self._column_named(name) for name in names]
        if len(set(columns)) < len(columns):
            raise InputError("columns names a column twice")
        return columns

    def _column_named(self, name: str) -> Column:
        found = [column for column in self.columns if column.heading == name]
        if not found:
            found = [column for column in self.columns if column.heading.lower() == name.lower()]
        if len(found) != 1:
            headings = ", ".join(excerpt(column.heading) for column in self.columns)
            raise InputError(f"no single column is named {excerpt(name)}; there are {headings}")
        return found[0]

    def costs(self, column: Column, place: Place, also_forbidden: Sequence[str] = ()) -> Numbers:
        forbidden = (*self.options.forbidden, *also_forbidden)
        reader = CostReader(self.options.decimal, self.usual_mark, forbidden)
        return column.numbers(reader, place)


def completed_headings(headings: Sequence[str]) -> Iterator[tuple[str, bool]]:
    """Each heading, and whether it is the table's own. Others are i, j, k and so on."""
    spare = spare_headings(headings)
    for position, heading in enumerate(headings):
        is_missing = is_no_heading(heading) if position == 0 else not heading
        if is_missing:
            yield next(spare), False
        else:
            yield heading, True


def spare_headings(taken: Sequence[str], first: int = 0) -> Iterator[str]:
    folded = {heading.lower() for heading in taken}
    further = (f"column{number}" for number in itertools.count(MAX_AXES + 1))
    for heading in itertools.chain(default_axes(MAX_AXES)[first:], further):
        if heading not in folded:
            yield heading
