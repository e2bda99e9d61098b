"""A row of a baseline table, and the numbers in its cells."""

from collections.abc import Sequence
from decimal import Decimal
from typing import TYPE_CHECKING, NamedTuple

from ...instances._numbers import Cost
from ...support._text import number_text
from .row_file import TableKind

if TYPE_CHECKING:
    import pandas as pd

FORMAT = "axial-baseline-1"


class BaselineRow(NamedTuple):
    """All cells are text, so that no digit is lost. `source` identifies the row."""

    name: str
    status: str
    cost: str = ""
    bound: str = ""
    size: str = ""
    seconds: str = ""
    solver: str = ""
    hash: str = ""
    options: str = ""
    source: str = ""
    error: str = ""
    format: str = FORMAT


BASELINE_TABLE = TableKind("baseline table", FORMAT, BaselineRow, key=lambda row: row.source)


def cell_of(number: Cost | None) -> str:
    return "" if number is None else number_text(number)


def number_of(cell: str) -> int | Decimal | None:
    if not cell:
        return None
    if cell.lstrip("-").isdigit():
        return int(cell)
    return Decimal(cell)


def number_column(numbers: Sequence[int | Decimal | None]) -> "pd.Series":
    """It holds Python objects if floats would lose a digit."""
    import pandas as pd

    if all(number is None or _fits_a_float(number) for number in numbers):
        return pd.to_numeric(pd.Series(list(map(cell_of, numbers)), dtype=object))
    return pd.Series(numbers, dtype=object)


def _fits_a_float(number: int | Decimal) -> bool:
    nearest = float(Decimal(number))  # A huge Decimal becomes inf, where an int would raise.
    return Decimal(repr(nearest)) == number
