"""Rows of cells from delimited text and from workbooks. Every cell comes as text."""

import csv
import io
import itertools
import re
import warnings
from collections import Counter
from collections.abc import Iterator
from typing import Any

from ....support._errors import InputError
from ....support._files import damage
from ..._numbers import EXACT_FLOAT_LIMIT
from .._cells import MAX_SHEET_ROWS, CellRow, guarded
from ._header import LEAST_COLUMNS
from ._text import SAMPLE_CHARACTERS, first_lines, lines_of

SAMPLE_ROWS = 60

_DELIMITERS = "\t;|,"  # Of two that do equally well, the earlier wins.
_LEAST_SHARE_OF_LINES = 0.25
_DECLARATION = re.compile(r'\s*"?sep=(.)"?\n', re.IGNORECASE)
_ZERO_PADDED_FORMAT = re.compile("00+")
_MIDNIGHT = " 00:00:00"


def delimiter_of(text: str, least_cells: int = LEAST_COLUMNS) -> str | None:
    """The delimiter that cuts most of the first lines into equally many cells."""
    if declaration := _DECLARATION.match(text):
        return declaration[1]
    sample = first_lines(text[:SAMPLE_CHARACTERS], SAMPLE_ROWS)
    counts = {delimiter: _even_lines(sample, delimiter, least_cells) for delimiter in _DELIMITERS}
    best = max(counts, key=counts.__getitem__)
    if counts[best] == 0 or counts[best] < _LEAST_SHARE_OF_LINES * len(sample):
        return None
    return best


def _even_lines(lines: list[str], delimiter: str, least_cells: int) -> int:
    """How many of the lines have the commonest number of cells."""
    rows = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    try:
        widths = Counter(len(row) for row in rows if len(row) >= least_cells)
    except csv.Error:
        return 0
    return max(widths.values(), default=0)


def usual_decimal_mark(delimiter: str | None) -> str:
    """Spreadsheets part cells with semicolons where the comma is the decimal mark."""
    return "," if delimiter == ";" else "."


def text_rows(text: str, delimiter: str | None) -> Iterator[CellRow]:
    """With no delimiter, white space separates the cells."""
    lines = lines_of(text)
    if _DECLARATION.match(text):
        next(lines)
        lines = itertools.chain(["\n"], lines)  # Line numbers stay.
    if delimiter is None:
        return _spaced_rows(lines)
    return _delimited_rows(lines, delimiter)


def _spaced_rows(lines: Iterator[str]) -> Iterator[CellRow]:
    for number, line in enumerate(lines, 1):
        if cells := line.split():
            yield number, cells


def _delimited_rows(lines: Iterator[str], delimiter: str) -> Iterator[CellRow]:
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=delimiter != " ")
    line = 1
    try:
        for cells in reader:
            spans_lines = reader.line_num > line
            if spans_lines and _swallowed_rows(cells, delimiter):
                raise InputError(f"line {line}: a quotation mark opens here and is not closed")
            if row := _without_empty_tail(list(map(str.strip, cells))):
                yield line, row
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"line {line}: {error}") from None


def _swallowed_rows(cells: list[str], delimiter: str) -> bool:
    """Whether a quoted cell holds what looks like further rows."""
    return any("\n" in cell and cell.count(delimiter) > 1 for cell in cells)


def _without_empty_tail(cells: list[str]) -> list[str]:
    while cells and not cells[-1]:
        cells.pop()
    return cells


def sheets_of(content: bytes) -> Iterator[tuple[str, Iterator[CellRow]]]:
    """Each visible sheet's title and rows."""
    import openpyxl

    with damage("workbook"), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # About styles and extensions, which do not concern us.
        book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
    for sheet in book.worksheets:
        if sheet.sheet_state == "visible":
            yield sheet.title, _sheet_rows(sheet)


def _sheet_rows(sheet: Any) -> Iterator[CellRow]:
    sheet.reset_dimensions()  # The size that a file states may be wrong.
    with damage("workbook"):
        for number, cells in enumerate(sheet.iter_rows(), 1):
            if number > MAX_SHEET_ROWS:
                raise InputError(f"a sheet has at most {MAX_SHEET_ROWS:,} rows")
            if row := _without_empty_tail([_cell_text(cell) for cell in cells]):
                yield number, row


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
