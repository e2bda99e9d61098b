"""How a cell stands in a file. A name stays text: no spreadsheet takes it for a formula."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from decimal import Decimal
from typing import TypeAlias

from ....support._text import number_text

CellRow: TypeAlias = tuple[int, list[str]]  # A line number, and trimmed cells with no empty tail.
MAX_SHEET_ROWS = 2**20
LOOKAHEAD_ROWS = 30  # A table starts within this many rows.
LEAST_COLUMNS = 3  # Two axes and the cost.

FORBIDDEN_WORD = "forbidden"  # Forbids a tuple in either sense, as inf and -inf do in one.
UNCALCULATED = "=\uffff"  # Stands for a formula with no result. No workbook can hold this text.
UNCALCULATED_ADVICE = (
    "a formula has not been calculated; open the workbook in a spreadsheet program and save it, "
    "or write values instead of formulas"
)

_NUMBER_TYPES = {int, float, Decimal}
_FORMULA = re.compile(r"'*[-=+@\t\r]")
_SIGN_OR_NUMBER = re.compile(r"[-+]([0-9]+([.,][0-9]+)?([eE][-+]?[0-9]+)?)?")


class Number(str):
    """A cell that its format types as a number. Its text is the value, in Python's notation.

    No decimal mark, thousands separator or unit is ever looked for in it.
    """


def cell_of(value: object) -> str:
    """Return the cell for a value that comes from a workbook, from JSON or from a DataFrame."""
    if value is None:
        return ""
    if type(value) in _NUMBER_TYPES:
        return Number(value)
    return str(value)


def without_empty_tail(cells: list[str]) -> list[str]:
    while cells and not cells[-1]:
        cells.pop()
    return cells


def without_comment_rows(rows: Iterable[CellRow]) -> Iterator[CellRow]:
    """A row of several cells is no comment, since a name may begin with #."""
    for row in rows:
        _, cells = row
        if len(cells) != 1 or not cells[0].startswith("#"):
            yield row


def guarded(name: str) -> str:
    """A name that no spreadsheet takes for a formula. `unguarded` undoes it."""
    if _FORMULA.match(name) and not _SIGN_OR_NUMBER.fullmatch(name):
        return f"'{name}"
    return name


def unguarded(cell: str) -> str:
    if cell.startswith("'") and _FORMULA.match(cell):
        return cell[1:]
    return cell


def csv_text(rows: Iterable[Iterable[object]], delimiter: str = ",") -> Iterator[str]:
    """Lines of delimited text. Strings are names; None is an empty cell."""
    line = io.StringIO()
    writer = csv.writer(line, delimiter=delimiter, lineterminator="\r\n")  # So \r is quoted too.
    for row in rows:
        line.seek(0)
        line.truncate()
        writer.writerow(_cell_texts(row))
        yield line.getvalue().removesuffix("\r\n") + "\n"


def _cell_texts(row: Iterable[object]) -> list[str]:
    texts = []
    for cell in row:
        if type(cell) is str:
            texts.append(guarded(cell))
        elif cell is None:
            texts.append("")
        else:
            texts.append(number_text(cell))
    return texts
