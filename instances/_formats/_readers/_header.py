"""A table's header: where it stands, and which columns hold the indices and the cost."""

import re
import warnings
from collections.abc import Sequence

from ....support._errors import InputError, excerpt
from .._cells import CellRow
from ._names import are_positions
from ._words import is_number

LEAST_COLUMNS = 3  # Two axes and the cost.

_COST_WORDS = re.compile(
    r"(cost|score|weight|value|profit|distance|price|utility|benefit)s?_*(\s*[(\[].*)?", re.I
)
_ROW_NUMBERS = re.compile(r"|unnamed: 0|#", re.I)
_IDENTIFIERS = re.compile(r"id|index|row|no\.?|nr\.?", re.I)
_REMARKS = re.compile(r"(note|comment|remark|description)s?", re.I)
_VOUCHING_COST = re.compile(r"cost_+")  # As we write it, to say that all other columns are axes.


def is_cost_heading(cell: str) -> bool:
    return bool(_COST_WORDS.fullmatch(cell))


def is_doubtful(heading: str) -> bool:
    """Whether a column may well be something other than an index set."""
    kinds = (_COST_WORDS, _IDENTIFIERS, _ROW_NUMBERS, _REMARKS)
    return any(kind.fullmatch(heading) for kind in kinds)


def find_header(ahead: list[CellRow], columns: Sequence[str] | None) -> int | None:
    """The header's position among a table's first rows, if it has one.

    It is the row that names the user's columns or a cost, and otherwise the widest row of words
    before the first row that looks like a tuple.
    """
    if _starts_with_column_numbers(ahead):
        return 0
    widest = None
    greatest_width = 0
    for position, (_, cells) in enumerate(ahead):
        if columns and _folded(columns) <= _folded(cells):
            return position
        filled = [cell for cell in cells if cell]
        if len(filled) < LEAST_COLUMNS:
            continue
        if any(map(is_number, filled)):
            break
        if any(map(is_cost_heading, filled)):
            return position
        if len(cells) > greatest_width:
            widest = position
            greatest_width = len(cells)
    return widest


def _folded(names: Sequence[str]) -> set[str]:
    return {name.lower() for name in names}


def _starts_with_column_numbers(ahead: list[CellRow]) -> bool:
    """Whether the first row is the header 0, 1, 2, ... that pandas gives to unnamed columns."""
    line, cells = ahead[0]
    has_row_numbers = cells[0] == ""
    headings = cells[1:] if has_row_numbers else cells
    if len(headings) < LEAST_COLUMNS or not are_positions(headings):
        return False
    if has_row_numbers or not all(all(map(is_number, row)) for _, row in ahead):
        return True
    warnings.warn(f"line {line} is read as a tuple, not as a header", stacklevel=2)
    return False


def choose_columns(header: list[str], columns: Sequence[str] | None) -> list[int]:
    """The positions of the index columns, then of the cost column."""
    if columns is not None:
        return _named_columns(header, columns)
    if len(header) >= LEAST_COLUMNS and _VOUCHING_COST.fullmatch(header[-1]):
        return list(range(len(header)))
    return _guessed_columns(header)


def _named_columns(header: list[str], columns: Sequence[str]) -> list[int]:
    folded = [heading.lower() for heading in header]
    positions = []
    for name in columns:
        if folded.count(name.lower()) != 1:
            found = ", ".join(map(excerpt, header))
            raise InputError(f"no single column is named {excerpt(name)}; there are {found}")
        positions.append(folded.index(name.lower()))
    has_repeats = len(set(positions)) < len(positions)
    if has_repeats or len(positions) < LEAST_COLUMNS:
        raise InputError("columns must name two or more index columns, then the cost column")
    return positions


def _guessed_columns(header: list[str]) -> list[int]:
    positions = _data_columns(header)
    if len(positions) < LEAST_COLUMNS:
        raise InputError("a table needs two or more index columns and a cost column")
    cost = _cost_column(header, positions)
    others = [position for position in positions if position != cost]
    doubtful = [position for position in others if is_doubtful(header[position])]
    if doubtful:
        raise _question(header[doubtful[-1]])
    if positions[0] < cost < positions[-1]:
        raise _question(header[positions[-1]])
    return [*others, cost]


def _data_columns(header: list[str]) -> list[int]:
    """All but row numbers at the start and remarks at the end."""
    positions = list(range(len(header)))
    if header and _ROW_NUMBERS.fullmatch(header[0]):
        del positions[0]
    while positions and _REMARKS.fullmatch(header[positions[-1]]):
        ignored = header[positions.pop()]
        warnings.warn(f"the column {excerpt(ignored)} is ignored", stacklevel=2)
    return positions


def _cost_column(header: list[str], positions: list[int]) -> int:
    """The last that is called cost, else the last with a like heading, else the last of all."""
    likely = [position for position in positions if is_cost_heading(header[position])]
    if not likely:
        return positions[-1]
    for position in reversed(likely):
        if header[position].lower().startswith("cost"):
            return position
    return likely[-1]


def _question(heading: str) -> InputError:
    return InputError(
        f"is the column {excerpt(heading)} an index set? "
        "Name the index columns and then the cost column, as in --columns worker,job,cost"
    )
