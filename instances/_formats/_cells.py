"""Rows of cells, from and to delimited text and workbooks. Names always stay text."""

import csv
import io
import itertools
import re
import warnings
from collections import Counter
from collections.abc import Iterable, Iterator
from decimal import Decimal
from typing import Any, TypeAlias

from ...support._errors import InputError, excerpt
from ...support._files import PathName, damage, extension, replacing
from ...support._text import number_text
from ._readers._text import lines_of

CellRow: TypeAlias = tuple[int, list[str]]  # A line number, and trimmed cells with no empty tail.
TABLE_EXTENSIONS = (".csv", ".tsv", ".xlsx")

_FORMULA = re.compile(r"'*[-=+@\t\r]")
_SIGNED = re.compile(r"[-+][0-9]+(\.[0-9]+)?(e[-+][0-9]+)?")
_DECLARED = re.compile(r'\s*"?sep=(.)"?\n', re.IGNORECASE)
_SHEET_ROWS = 2**20


def delimiter_of(text: str, least: int = 3) -> str | None:
    """The delimiter that cuts most of the first lines into equally many cells."""
    if declared := _DECLARED.match(text):
        return declared[1]
    sample = list(itertools.islice(filter(str.strip, lines_of(text[: 2**16])), 60))
    best, most = None, 0
    for delimiter in "\t;|,":
        try:
            rows = csv.reader(sample, delimiter=delimiter, skipinitialspace=True)
            widths = Counter(len(row) for row in rows if len(row) >= least)
        except csv.Error:
            continue
        if (count := max(widths.values(), default=0)) > most:
            best, most = delimiter, count
    return best if 4 * most >= len(sample) else None


def text_rows(text: str, delimiter: str | None) -> Iterator[CellRow]:
    """With no delimiter, white space separates the cells."""
    lines = lines_of(text)
    if _DECLARED.match(text):
        lines = itertools.chain(["\n"], itertools.islice(lines, 1, None))
    if delimiter is None:
        yield from ((n, line.split()) for n, line in enumerate(lines, 1) if line.strip())
        return
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=delimiter != " ")
    line = 1
    try:
        for cells in reader:
            if reader.line_num > line and any(
                cell.count(delimiter) > 1 and "\n" in cell for cell in cells
            ):
                raise InputError(f"line {line}: a quotation mark opens here and is not closed")
            if row := _trimmed(list(map(str.strip, cells))):
                yield line, row
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"line {line}: {error}") from None


def _trimmed(cells: list[str]) -> list[str]:
    while cells and not cells[-1]:
        cells.pop()
    return cells


def guarded(name: str) -> str:
    """A name that no spreadsheet takes for a formula. `unguarded` undoes it."""
    return f"'{name}" if _FORMULA.match(name) and not _SIGNED.fullmatch(name) else name


def unguarded(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell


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
            if number > _SHEET_ROWS:
                raise InputError(f"a sheet has at most {_SHEET_ROWS:,} rows")
            if row := _trimmed([_cell_text(cell) for cell in cells]):
                yield number, row


def _cell_text(cell: Any) -> str:
    value = cell.value
    if isinstance(value, float) and value.is_integer() and abs(value) < 2**53:
        value = int(value)
    if type(value) is int and re.fullmatch("00+", cell.number_format or ""):
        return f"{value:0{len(cell.number_format)}}"
    if isinstance(value, str):
        return guarded(value.strip()) if value.startswith("'") else value.strip()
    return "" if value is None else str(value).removesuffix(" 00:00:00")


def csv_text(rows: Iterable[Iterable[object]], delimiter: str = ",") -> Iterator[str]:
    """Lines of delimited text. Strings are names; None is an empty cell."""
    line = io.StringIO()
    writer = csv.writer(line, delimiter=delimiter, lineterminator="\r\n")  # So \r is quoted too.
    for row in rows:
        line.seek(0)
        line.truncate()
        writer.writerow(
            [guarded(c) if type(c) is str else "" if c is None else number_text(c) for c in row]
        )
        yield line.getvalue()[:-2] + "\n"


def write_rows(path: PathName, rows: Iterable[Iterable[object]]) -> None:
    with replacing(path) as file:
        if extension(path) == ".xlsx":
            file.write(_workbook(rows))
            return
        for line in csv_text(rows, "\t" if extension(path) == ".tsv" else ","):
            file.write(line.encode())


def _workbook(rows: Iterable[Iterable[object]]) -> bytes:
    import openpyxl
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE

    book, content = openpyxl.Workbook(), io.BytesIO()
    for number, row in enumerate(rows, 1):
        if number > _SHEET_ROWS:
            raise InputError(f"a sheet has at most {_SHEET_ROWS:,} rows; write .csv")
        for column, value in enumerate(row, 1):
            text = number_text(value)
            if ILLEGAL_CHARACTERS_RE.search(text):
                raise InputError(f"a workbook cannot hold the name {excerpt(text)}; write .json")
            numeric = not isinstance(value, str) and Decimal(text).is_finite()
            numeric = numeric and Decimal(f"{float(text):.15g}") == Decimal(text)
            cell = book.active.cell(number, column, float(text) if numeric else text)
            cell.data_type = "n" if numeric else "s"
    book.save(content)
    return content.getvalue()
