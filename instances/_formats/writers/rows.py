"""Rows of cells as delimited text or as a workbook."""

import io
from collections.abc import Iterable
from decimal import Decimal

from ....support._errors import InputError, excerpt
from ....support._files import PathName, extension, replacing
from ....support._text import number_text
from ..._tables.cells.cell import MAX_SHEET_ROWS, csv_text

TABLE_EXTENSIONS = (".csv", ".tsv", ".xlsx")

SHEET_DIGITS = 15  # A spreadsheet keeps this many significant digits of a number.


def write_rows(path: PathName, rows: Iterable[Iterable[object]]) -> None:
    """Strings are names, and all other cells are numbers."""
    with replacing(path) as file:
        kind = extension(path)
        if kind == ".xlsx":
            file.write(_workbook(rows))
            return
        delimiter = "\t" if kind == ".tsv" else ","
        for line in csv_text(rows, delimiter):
            file.write(line.encode())


def _workbook(rows: Iterable[Iterable[object]]) -> bytes:
    import openpyxl
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE

    book = openpyxl.Workbook()
    sheet = book.active
    for number, row in enumerate(rows, 1):
        if number > MAX_SHEET_ROWS:
            raise InputError(f"a sheet has at most {MAX_SHEET_ROWS:,} rows; write .csv")
        for column, value in enumerate(row, 1):
            text = number_text(value)
            if ILLEGAL_CHARACTERS_RE.search(text):
                raise InputError(f"a workbook cannot hold the name {excerpt(text)}; write .json")
            if isinstance(value, str) or not _sheet_keeps(text):
                cell = sheet.cell(number, column, text)
                cell.data_type = "s"  # Or a leading = would make it a formula.
            else:
                sheet.cell(number, column, float(text))
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def _sheet_keeps(number: str) -> bool:
    """Whether a numeric cell holds this number with all its digits."""
    exact = Decimal(number)
    return exact.is_finite() and Decimal(f"{float(number):.{SHEET_DIGITS}g}") == exact
