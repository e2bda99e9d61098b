"""Rows of cells from delimited text."""

import csv
import itertools
import re
from collections import Counter
from collections.abc import Iterator

from ....support._errors import InputError
from .cell import LEAST_COLUMNS, CellRow, without_empty_tail
from .text import SAMPLE_CHARACTERS, first_lines, lines_of

SAMPLE_ROWS = 60

_DELIMITERS = "\t;|,"  # Of two that do equally well, the earlier wins.
_LEAST_SHARE_OF_LINES = 0.25
_DECLARATION = re.compile(r'\s*"?sep=(.)"?\n', re.IGNORECASE)
_QUOTED_WORD = re.compile(r'"((?:[^"\\]|\\.|"")*)"(?!\S)|(\S+)')
_ESCAPED_QUOTE = re.compile(r'\\"|""')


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


def text_rows(text: str, delimiter: str | None, as_sheet: bool = False) -> Iterator[CellRow]:
    """Return the rows of a text. With no delimiter, white space separates the cells.

    A row has the number of its line, or with `as_sheet` the number that a spreadsheet shows.
    """
    lines = lines_of(text)
    if _DECLARATION.match(text):
        next(lines)
        lines = lines if as_sheet else itertools.chain(["\n"], lines)
    if delimiter is None:
        return _spaced_rows(lines)
    return _delimited_rows(lines, delimiter, as_sheet)


def _spaced_rows(lines: Iterator[str]) -> Iterator[CellRow]:
    for number, line in enumerate(lines, 1):
        if cells := _quoted_words(line) if '"' in line else line.split():
            yield number, cells


def _quoted_words(line: str) -> list[str]:
    """As R writes them."""
    words = _QUOTED_WORD.findall(line)
    cells = [bare or _ESCAPED_QUOTE.sub('"', quoted).strip() for quoted, bare in words]
    return without_empty_tail(cells)


def _delimited_rows(lines: Iterator[str], delimiter: str, as_sheet: bool) -> Iterator[CellRow]:
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=delimiter != " ")
    line = 1
    try:
        for number, cells in enumerate(reader, 1):
            last_line = reader.line_num
            if last_line > line and _swallowed_rows(cells, delimiter):
                raise InputError(f"line {line}: a quotation mark opens here and is not closed")
            if row := without_empty_tail(list(map(str.strip, cells))):
                yield number if as_sheet else line, row
            line = last_line + 1
    except csv.Error as error:
        raise InputError(f"line {line}: {error}") from None


def _swallowed_rows(cells: list[str], delimiter: str) -> bool:
    """Whether a quoted cell holds what looks like further rows."""
    return any("\n" in cell and cell.count(delimiter) > 1 for cell in cells)
