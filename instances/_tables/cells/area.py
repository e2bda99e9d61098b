"""A rectangle of cells, as the option `range` names it."""

import itertools
import re
import sys
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ....support._errors import InputError, excerpt
from .cell import CellRow, without_empty_tail

_CORNER = r"\$?([A-Z]{0,3})\$?([0-9]{0,9})"
_RANGE = re.compile(rf"(?:(.+)!)?{_CORNER}:{_CORNER}", re.I)
_LETTER_COUNT = 26


class Area(NamedTuple):
    """Rows count from 1, as a spreadsheet shows them, and columns count from 0."""

    rows: range
    columns: range
    sheet: str | None = None

    def __str__(self) -> str:
        first = f"{_letters_of(self.columns[0])}{self.rows[0]}"
        return f"{first}:{_letters_of(self.columns[-1])}{self.rows[-1]}"


def area_of(text: object) -> Area:
    """Take a range such as A4:D6, A:D, 4:6 or Costs!A4:D6."""
    parts = _RANGE.fullmatch(str(text).strip())
    if parts is not None:
        sheet, left, top, right, bottom = parts.groups()
        rows = range(int(top or 1), int(bottom or sys.maxsize - 1) + 1)
        columns = range(column_of(left or "A"), column_of(right) + 1 if right else sys.maxsize)
        if rows and columns:
            return Area(rows, columns, sheet and sheet.strip("'"))
    raise InputError(
        "range must run from the top left cell to the bottom right one, as A4:D6 does, "
        f"and not {excerpt(text)}"
    )


def within(area: Area | None, rows: Iterable[CellRow]) -> Iterator[CellRow]:
    """Return the rows, cut down to the area if there is one."""
    if area is None:
        return iter(rows)
    above_end = itertools.takewhile(lambda row: row[0] < area.rows.stop, rows)
    columns = slice(area.columns.start, area.columns.stop)
    cut = ((number, without_empty_tail(cells[columns])) for number, cells in above_end)
    return ((number, cells) for number, cells in cut if cells and number in area.rows)


def column_of(letters: str) -> int:
    number = 0
    for letter in letters.upper():
        number = number * _LETTER_COUNT + ord(letter) - ord("A") + 1
    return number - 1


def _letters_of(column: int) -> str:
    before, last = divmod(column, _LETTER_COUNT)
    return (_letters_of(before - 1) if before else "") + chr(ord("A") + last)
