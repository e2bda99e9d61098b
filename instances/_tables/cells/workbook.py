"""Rows of cells from a workbook. Every cell comes as text."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any, NamedTuple

from ....support._errors import InputError, excerpt
from ....support._files import damage
from ..._numbers import EXACT_FLOAT_LIMIT
from .amounts import is_number
from .cell import MAX_SHEET_ROWS, UNCALCULATED, CellRow, guarded
from .delimited import without_empty_tail
from .sheet_marks import Area, SheetMarks, marks_by_title

HIDDEN_NOTE = "hidden rows and columns are read like the others; to leave them out, delete them"
_ZERO_PADDED_FORMAT = re.compile("00+")
_MIDNIGHT = " 00:00:00"


class Sheet(NamedTuple):
    title: str
    rows: Iterator[CellRow]
    has_hidden_cells: bool


def is_workbook(archive: zipfile.ZipFile) -> bool:
    return "xl/workbook.xml" in archive.namelist()


def sheets_of(content: bytes) -> Iterator[Sheet]:
    """The visible ones."""
    import openpyxl

    with damage("workbook"):
        book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
        marks = marks_by_title(zipfile.ZipFile(io.BytesIO(content)))
    for sheet in book.worksheets:
        if sheet.sheet_state == "visible":
            own = marks[sheet.title]
            yield Sheet(sheet.title, _sheet_rows(sheet, own), own.has_hidden_cells)


def first_sheet_rows(content: bytes) -> Iterator[CellRow]:
    """For a file that is to hold one table. A warning tells of what else it holds."""
    sheets = list(sheets_of(content))
    if not sheets:
        return iter([])
    first, *others = sheets
    unread = [excerpt(sheet.title) for sheet in others if next(sheet.rows, None)]
    if unread:
        warnings.warn(
            f"only the workbook's first sheet, {excerpt(first.title)}, is read, "
            f"and not {', '.join(unread)}",
            stacklevel=2,
        )
    if first.has_hidden_cells:
        warnings.warn(f"sheet {first.title}: {HIDDEN_NOTE}", stacklevel=2)
    return first.rows


def _sheet_rows(sheet: Any, marks: SheetMarks) -> Iterator[CellRow]:
    sheet.reset_dimensions()  # The size that a file states may be wrong.
    merging: list[tuple[Area, str]] = []  # The merged areas that reach this row, with their text.
    with damage("workbook"):
        for number, cells in enumerate(sheet.iter_rows(), 1):
            if number > MAX_SHEET_ROWS:
                raise InputError(f"a sheet has at most {MAX_SHEET_ROWS:,} rows")
            row = [_cell_text(cell) for cell in cells]
            for column in marks.uncalculated.get(number, ()):
                _put(row, column, UNCALCULATED)
            for area in marks.merged.get(number, ()):
                merging.append((area, "".join(row[area.first_column : area.first_column + 1])))
            merging = [(area, text) for area, text in merging if number <= area.last_row]
            _fill_merged(row, merging)
            if without_empty_tail(row):
                yield number, row


def _fill_merged(row: list[str], merging: list[tuple[Area, str]]) -> None:
    """A number fills its whole area. A word fills only its column, as it may be a title."""
    for area, text in merging:
        last_column = area.last_column if is_number(text) else area.first_column
        for column in range(area.first_column, last_column + 1):
            _put(row, column, text)


def _put(row: list[str], column: int, text: str) -> None:
    row.extend([""] * (column + 1 - len(row)))
    row[column] = text


def _cell_text(cell: Any) -> str:
    """The cell as a spreadsheet shows it, where that matters to a name: 7, 007, a date."""
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, str):
        # A workbook needs no guard, so this apostrophe is the name's and must outlast `unguarded`.
        return guarded(value.strip()) if value.startswith("'") else value.strip()
    if isinstance(value, float) and value.is_integer() and abs(value) < EXACT_FLOAT_LIMIT:
        value = int(value)
    if type(value) is int and _ZERO_PADDED_FORMAT.fullmatch(cell.number_format or ""):
        return str(value).zfill(len(cell.number_format))
    return str(value).removesuffix(_MIDNIGHT)
