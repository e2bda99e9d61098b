"""A table under its header, whether it came from a file or from a DataFrame."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ....support._arrays import Array
from ....support._errors import InputError, excerpt
from ....support._limits import MAX_AXES
from ..._labels import default_axes
from ..cells.amounts import is_amount, is_duration
from ..cells.columns import Cells, Column, Place, filled_sample, keys_of
from ..cells.keys import distinct_rows
from ..options import Options
from .headings import is_no_heading


@dataclass(frozen=True)
class Table:
    """`level_headings` names the axes that a header of several rows lays across the columns.

    `notes` collects the warnings, which are given only if this reading of the file counts.
    """

    columns: list[Column]
    row_count: int
    place: Place
    options: Options
    has_header: bool = True
    level_headings: Sequence[str] = ()
    usual_mark: str = "."
    in_python: bool = False  # Whether advice is to be spelled as arguments, not as flags.
    notes: list[str] = field(default_factory=list)
    limit_columns: Sequence[tuple[str, Column]] = ()  # Each with "at_least" or "at_most".
    limit_rows: Sequence[tuple[str, dict[str, str]]] = ()  # Likewise, with a cell by heading.

    def without_rows(self, marks: Array) -> "Table":
        rows = np.flatnonzero(~marks)
        return replace(
            self,
            columns=[column.of_rows(rows) for column in self.columns],
            limit_columns=[(option, own.of_rows(rows)) for option, own in self.limit_columns],
            row_count=len(rows),
            place=lambda row: self.place(int(rows[row])),
        )

    def without(self, columns: Sequence[Column]) -> "Table":
        return replace(self, columns=self.other_than(columns))

    def other_than(self, columns: Sequence[Column]) -> list[Column]:
        return [other for other in self.columns if other not in columns]

    def is_told_apart_by(self, columns: Sequence[Column]) -> bool:
        """Return whether no two rows agree on all these columns."""
        return bool(columns) and distinct_rows(keys_of(columns)) == self.row_count

    def named(self, names: Sequence[str]) -> list[Column]:
        columns = []
        for name in names:
            found = self.columns_called(name)
            if len(found) != 1:
                raise InputError(f"no single column is named {excerpt(name)}; {self.there_are()}")
            columns += found
        if len(set(columns)) < len(columns):
            raise InputError("columns names a column twice")
        return columns

    def columns_called(self, name: str) -> list[Column]:
        """Case and line breaks count only where they tell two headings apart."""
        exact = [column for column in self.columns if column.heading == name]
        return exact or [own for own in self.columns if folded(own.heading) == folded(name)]

    def there_are(self) -> str:
        return "there are " + ", ".join(excerpt(column.heading) for column in self.columns)


def folded(name: str) -> str:
    return " ".join(name.lower().split())


def columns_of(
    headings: Sequence[str], contents: Sequence[Cells], options: Options
) -> list[Column]:
    """Give each column a heading, and say whether it holds numbers.

    A few bad cells do not change that, and get their own complaint. 9:00 may be a name as well as a
    duration, so durations count as numbers only after the last column of plain numbers.
    """
    spare = spare_headings(headings)
    samples = [filled_sample(cells) for cells in contents]
    are_plain = [_mostly([is_cost(cell, options) for cell in sample]) for sample in samples]
    filled = [place for place, sample in enumerate(samples) if sample and are_plain[place]]
    columns = []
    for place, (heading, cells, sample) in enumerate(zip(headings, contents, samples, strict=True)):
        is_named = not is_no_heading(heading) if place == 0 else bool(heading)
        is_numeric = are_plain[place] or not sample
        if not is_numeric and place > 0 and _may_have_durations(place, filled, samples):
            is_numeric = _mostly([is_duration(cell) or is_cost(cell, options) for cell in sample])
        columns.append(Column(heading if is_named else next(spare), is_named, cells, is_numeric))
    return columns


def _may_have_durations(place: int, plain: list[int], samples: list[list[str]]) -> bool:
    """No time of day has a fraction, so 1:02.40 is a duration wherever it stands."""
    has_fraction = any(is_duration(cell) and "." in cell for cell in samples[place])
    return has_fraction or place > max(plain, default=0)


def is_cost(cell: str, options: Options) -> bool:
    """Return whether a cell is a number, or a word that the user gives for a cost."""
    return is_amount(cell) or cell.lower() in options.values or cell in options.forbidden


def _mostly(marks: list[bool]) -> bool:
    return 2 * sum(marks) > len(marks)


def spare_headings(taken: Sequence[str], first: int = 0) -> Iterator[str]:
    """Yield i, j, k and so on, but for those that are taken."""
    lowered = {heading.lower() for heading in taken}
    further = (f"column{number}" for number in itertools.count(MAX_AXES + 1))
    for heading in itertools.chain(default_axes(MAX_AXES)[first:], further):
        if heading not in lowered:
            yield heading
