"""A table's header: where it stands, and which columns hold the indices and the cost."""

import re
import warnings
from collections.abc import Sequence

from ....support._errors import InputError, excerpt
from .._cells import CellRow
from ._words import is_number

_COST_WORDS = re.compile(
    r"(cost|score|weight|value|profit|distance|price|utility|benefit)s?_*(\s*[(\[].*)?", re.I
)
_ROW_NUMBERS = re.compile(r"|unnamed: 0|#", re.I)
_IDENTIFIERS = re.compile(r"id|index|row|no\.?|nr\.?", re.I)
_REMARKS = re.compile(r"(note|comment|remark|description)s?", re.I)


def is_cost_heading(cell: str) -> bool:
    return bool(_COST_WORDS.fullmatch(cell))


def header_place(ahead: list[CellRow], columns: Sequence[str] | None) -> int | None:
    """The header is the last row of words before the first that looks like a tuple."""
    place, first = None, ahead[0][1]
    counted = [str(number) for number in range(len(first) - (first[0] == ""))]
    if len(counted) > 2 and first[-len(counted) :] == counted:  # As pandas names its columns.
        if first[0] == "" or not all(is_number(cell) for _, cells in ahead for cell in cells):
            return 0
        warnings.warn(f"line {ahead[0][0]} is read as a tuple, not as a header", stacklevel=2)
    for number, (_, cells) in enumerate(ahead):
        filled = [cell for cell in cells if cell]
        if columns and {name.lower() for name in columns} <= {cell.lower() for cell in cells}:
            return number
        if len(filled) < 3:
            continue
        if any(map(is_number, filled)):
            break
        if any(map(is_cost_heading, filled)):
            return number
        if place is None or len(cells) > len(ahead[place][1]):
            place = number
    return place


def choose_columns(header: list[str], columns: Sequence[str] | None) -> list[int]:
    """The places of the index columns, then of the cost column."""
    folded = [name.lower() for name in header]
    if columns is not None:
        for name in columns:
            if folded.count(name.lower()) != 1:
                found = ", ".join(map(excerpt, header))
                raise InputError(f"no single column is named {excerpt(name)}; there are {found}")
        if len({name.lower() for name in columns}) < max(len(columns), 3):
            raise InputError("columns must name two or more index columns, then the cost column")
        return [folded.index(name.lower()) for name in columns]
    if len(header) > 2 and header[-1].startswith("cost_") and not header[-1][4:].strip("_"):
        return list(range(len(header)))  # The underscore vouches for all other columns.
    places = list(range(int(bool(header and _ROW_NUMBERS.fullmatch(header[0]))), len(header)))
    while places and _REMARKS.fullmatch(header[places[-1]]):
        warnings.warn(f"the column {excerpt(header[places.pop()])} is ignored", stacklevel=2)
    if len(places) < 3:
        raise InputError("a table needs two or more index columns and a cost column")
    likely = [place for place in places if is_cost_heading(header[place])]
    plain = [place for place in likely if folded[place].startswith("cost")]
    cost = (plain or likely or places)[-1]
    others = [place for place in places if place != cost]
    doubt = [place for place in others if is_doubtful(header[place])]
    if doubt or places[0] < cost < places[-1]:
        raise InputError(
            f"is the column {excerpt(header[(doubt or places)[-1]])} an index set? "
            "Name the index columns and then the cost column, as in --columns worker,job,cost"
        )
    return [*others, cost]


def is_doubtful(heading: str) -> bool:
    """Whether a column may well be something other than an index set."""
    return any(
        words.fullmatch(heading) for words in (_COST_WORDS, _IDENTIFIERS, _ROW_NUMBERS, _REMARKS)
    )
