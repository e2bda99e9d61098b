"""Rows of typed cells from a workbook, which the library calamine reads."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any, NamedTuple

from ....support._errors import InputError, excerpt
from ....support._files import damage
from ..._numbers import EXACT_FLOAT_LIMIT
from .cell import UNCALCULATED, CellRow, Number, cell_of, guarded, without_empty_tail
from .sheet_marks import XLSX_BOOK, SheetMarks, marks_by_title

HIDDEN_NOTE = "hidden rows and columns are read like the others; to leave them out, delete them"
XLS_MARK = b"\xd0\xcf\x11\xe0"
_ODS_CONTENT = "content.xml"


class Sheet(NamedTuple):
    title: str
    rows: list[CellRow]
    has_hidden_cells: bool


def is_workbook(archive: zipfile.ZipFile) -> bool:
    """Return whether a zip archive is an .xlsx, .xlsb or .ods file."""
    return not {XLSX_BOOK, "xl/workbook.bin", _ODS_CONTENT}.isdisjoint(archive.namelist())


def sheets_of(content: bytes) -> Iterator[Sheet]:
    """Yield the visible sheets."""
    import python_calamine as calamine

    with damage("workbook"):
        archive = None if content.startswith(XLS_MARK) else zipfile.ZipFile(io.BytesIO(content))
        tells_merged_cells = archive is None or _ODS_CONTENT not in archive.namelist()
        marks = {} if archive is None else marks_by_title(archive)
        try:
            book = calamine.load_workbook(io.BytesIO(content))
        except calamine.PasswordError:
            raise InputError("the workbook has a password; save it without one") from None
        for stated in book.sheets_metadata:
            is_visible = stated.visible == calamine.SheetVisibleEnum.Visible
            if is_visible and stated.typ == calamine.SheetTypeEnum.WorkSheet:
                sheet = book.get_sheet_by_name(stated.name, load_merged_cells=tells_merged_cells)
                own = marks.get(stated.name, SheetMarks())
                values = sheet.to_python(skip_empty_area=False, preserve_errors=True)
                merged = sheet.merged_cell_ranges if tells_merged_cells else []
                yield Sheet(stated.name, _rows_of(values, merged, own), own.has_hidden_cells)


def first_sheet_rows(content: bytes) -> list[CellRow]:
    """Read a file that is to hold one table. A warning tells of what else it holds."""
    sheets = list(sheets_of(content))
    if not sheets:
        return []
    first, *others = sheets
    unread = [excerpt(sheet.title) for sheet in others if sheet.rows]
    if unread:
        warnings.warn(
            f"only the workbook's first sheet, {excerpt(first.title)}, is read, "
            f"and not {', '.join(unread)}",
            stacklevel=2,
        )
    if first.has_hidden_cells:
        warnings.warn(f"sheet {first.title}: {HIDDEN_NOTE}", stacklevel=2)
    return first.rows


def _rows_of(values: list[Any], merged: list[Any], marks: SheetMarks) -> list[CellRow]:
    grid = [list(map(_cell_of, row)) for row in values]
    for (row, column), width in marks.padded.items():
        if isinstance(grid[row][column], Number) and grid[row][column].isdecimal():
            grid[row][column] = Number(grid[row][column].zfill(width))
    for row, column in marks.uncalculated:
        grid.extend([] for _ in range(len(grid), row + 1))
        grid[row].extend([""] * (column + 1 - len(grid[row])))
        grid[row][column] = UNCALCULATED
    for first, last in merged:
        _fill_merged(grid, first, last)
    return [(number, cells) for number, cells in enumerate(grid, 1) if without_empty_tail(cells)]


def _fill_merged(grid: list[list[str]], first: tuple[int, int], last: tuple[int, int]) -> None:
    """A number fills its whole area. A word fills only its column, as it may be a title."""
    top, left = first
    bottom, right = last
    if top >= len(grid) or left >= len(grid[top]):
        return
    cell = grid[top][left]
    width = right - left + 1 if isinstance(cell, Number) else 1
    for cells in grid[top : bottom + 1]:
        cells[left : left + width] = [cell] * width


def _cell_of(value: Any) -> str:
    if isinstance(value, str):
        # A workbook needs no guard, so this apostrophe is the name's and must outlast `unguarded`.
        return guarded(value.strip()) if value.startswith("'") else value.strip()
    if isinstance(value, float) and value.is_integer() and abs(value) < EXACT_FLOAT_LIMIT:
        return Number(int(value))
    return cell_of(getattr(value, "value", value))  # An error such as #N/A has its text there.
