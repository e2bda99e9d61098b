"""A table of people that was read as text, written back with each row's set."""

import re
from collections.abc import Iterator
from decimal import Decimal

from ..instances._formats.writers.rows import SHEET_DIGITS, write_rows
from ..instances._tables.cells.cell import Number
from ..support._files import extension
from .result import Matching

_PLAIN_NUMBER = re.compile(r"-?(0|[1-9][0-9]*)(\.[0-9]+(e-[0-9]{1,2})?)?")
_POINT_BEFORE_THREE_DIGITS = re.compile(r"-?[1-9][0-9]{0,2}\.[0-9]{3}")


def write_matched_table(path: str, matching: Matching, decimal_mark: str) -> None:
    """Text keeps each cell as it was, and a workbook gets numbers as numbers."""
    frame = matching.to_dataframe()
    is_workbook = extension(path) == ".xlsx"

    def rows() -> Iterator[list[object]]:
        yield list(frame.columns)
        for *cells, number in frame.to_numpy(object, na_value="").tolist():
            if is_workbook:
                cells = [_sheet_cell(cell, decimal_mark) for cell in cells]
            yield [*cells, number]

    write_rows(path, rows())


def _sheet_cell(cell: str, mark: str) -> Decimal | str:
    """A fraction is rounded to the digits that a spreadsheet keeps, so that it stays a number."""
    number = cell.replace(mark, ".")
    may_be_thousands = mark == "," and _POINT_BEFORE_THREE_DIGITS.fullmatch(cell)
    if not _PLAIN_NUMBER.fullmatch(number) or (may_be_thousands and not isinstance(cell, Number)):
        return cell
    return Decimal(f"{float(number):.{SHEET_DIGITS}g}" if "." in number else number)
