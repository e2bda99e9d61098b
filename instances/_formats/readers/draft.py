"""A solution file as rows of cells, with its title, header and claimed cost taken out."""

import io
import re
from dataclasses import dataclass
from typing import Any

from ....support._errors import InputError, excerpt
from ..._instance import Instance
from ..._tables.cells.amounts import is_number
from ..._tables.cells.cell import (
    LEAST_COLUMNS,
    UNCALCULATED,
    UNCALCULATED_ADVICE,
    CellRow,
    unguarded,
)
from ..._tables.cells.delimited import delimiter_of, text_rows, usual_decimal_mark
from ..._tables.cells.text import decode, without_comments
from ..._tables.cells.workbook import XLS_MARK, first_sheet_rows
from ..._tables.rule.headings import is_cost_heading
from ..markers import FROM_ZERO, SOLUTION_FORMAT
from .binary import NPY_MARK, ZIP_MARK, open_zip, read_array
from .fields import check_version
from .json import is_json, parse_json

_OWN_FIRST_LINE = re.compile(rf"\s*# {SOLUTION_FORMAT} (?P<version>\S+)")
_CLAIM = re.compile(r"(?:opt|optimum|cost|total|objective|value)\b[ :=]*(?P<cost>\S+)", re.I)
_RESULT_FIELDS = {"exact", "axes"}  # By these we know the output of `solve --json`.
_LOOKAHEAD_ROWS = 20  # The tuples start within this many rows.


@dataclass
class Draft:
    """The rows that hold indices, and what else the file says."""

    rows: list[CellRow]
    claim: str | None = None  # The cost of the whole solution.
    claim_line: int = 1
    own: bool = False  # We wrote it, so it holds tuples counted from 0.
    named: bool = False  # We wrote it, with tuples of names.
    usual_mark: str = "."


def read_draft(content: bytes, instance: Instance, encoding: str | None) -> Draft:
    if content.startswith(NPY_MARK):
        array = read_array(io.BytesIO(content))
        return Draft(_as_rows(array.tolist()))
    if content.startswith((ZIP_MARK, XLS_MARK)):
        draft = _from_workbook(content)
    else:
        text = decode(content, encoding)
        if is_json(text):
            return _from_json(parse_json(text), instance)
        draft = _from_text(text, instance)
    _take_claim(draft, instance)
    if not _take_header(draft, instance):
        _drop_title(draft, instance)
        _take_announcement(draft, instance)
    return draft


def _from_workbook(content: bytes) -> Draft:
    """Only the first sheet is read."""
    if content.startswith(ZIP_MARK):
        open_zip(content)  # It refuses an archive that unpacks beyond the limit.
    rows = first_sheet_rows(content)
    for line, cells in rows:
        if UNCALCULATED in cells:
            raise InputError(f"line {line}: {UNCALCULATED_ADVICE}")
    return Draft(rows)


def _from_text(text: str, instance: Instance) -> Draft:
    own = _OWN_FIRST_LINE.match(text)
    if own:
        check_version({"version": own["version"]}, SOLUTION_FORMAT)
        delimiter = None
    else:
        delimiter = delimiter_of(text, least_cells=min(len(instance.shape), LEAST_COLUMNS))
    if delimiter is None:
        text = without_comments(text)
    rows = list(text_rows(text, delimiter))
    return Draft(rows, own=own is not None, usual_mark=usual_decimal_mark(delimiter))


def _from_json(data: Any, instance: Instance) -> Draft:
    if not isinstance(data, dict):
        return Draft(_as_rows(data))
    check_version(data, SOLUTION_FORMAT)
    if data.get("assignment") is None:
        raise InputError("the JSON has no assignment")
    claim = None if data.get("cost") is None else str(data["cost"])
    if instance.labels is not None and data.get("names"):  # They outlast a change of order.
        return Draft(_as_rows(data["names"]), claim, named=True)
    own = "format" in data or _RESULT_FIELDS.issubset(data)
    return Draft(_as_rows(data["assignment"]), claim, own=own)


def _as_rows(nested: object) -> list[CellRow]:
    if not isinstance(nested, list) or not all(isinstance(row, list) and row for row in nested):
        raise InputError("a solution is a list of rows")
    return [(number, list(map(str, row))) for number, row in enumerate(nested, 1)]


def _leading_names(instance: Instance) -> set[str]:
    """The names with which a tuple can begin."""
    return set() if instance.labels is None else set(instance.labels[0])


def _take_claim(draft: Draft, instance: Instance) -> None:
    """Take out the first row like "cost: 29", and the guards from the cells of all others."""
    leading_names = _leading_names(instance)
    rows = []
    for line, cells in draft.rows:
        if draft.claim is None and cells[0] not in leading_names:
            claim = _CLAIM.fullmatch(" ".join(filter(None, cells)))
            if claim and is_number(claim["cost"]):
                draft.claim = claim["cost"]
                draft.claim_line = line
                continue
        rows.append((line, list(map(unguarded, cells))))
    draft.rows = rows


def _first_indices(rows: list[CellRow], instance: Instance) -> int | None:
    """The position of the first row that begins with an index, if one does so near the start."""
    leading_names = _leading_names(instance)
    for position, (_, cells) in enumerate(rows[:_LOOKAHEAD_ROWS]):
        if cells[0] in leading_names or is_number(cells[0]):
            return position
    return None


def _take_header(draft: Draft, instance: Instance) -> bool:
    """If a row names all axes, keep the rows below it, in the order of the axes, and say so."""
    axes = [axis.lower() for axis in instance.axes]
    if len(set(axes)) < len(axes):
        return False
    first_indices = _first_indices(draft.rows, instance)
    end = _LOOKAHEAD_ROWS if first_indices is None else first_indices + 1
    for position, (_, cells) in enumerate(draft.rows[:end]):
        headings = [cell.removesuffix(FROM_ZERO).lower() for cell in cells]
        if set(axes) <= set(headings):
            if cells[0].endswith(FROM_ZERO):
                draft.own = True
            if headings[0] == "place" and "place" not in axes:
                _refuse_several_places(draft.rows[position + 1 :])
            has_blank_name = any("" in names for names in instance.labels or ())
            draft.rows = _in_order_of_axes(
                draft.rows[position + 1 :], headings, axes, has_blank_name
            )
            return True
    return False


def _refuse_several_places(rows: list[CellRow]) -> None:
    """As `solve --best` writes them."""
    places = {cells[0] for _, cells in rows}
    if len(places) > 1 and all(map(str.isdecimal, places)):
        raise InputError(f"the file holds {len(places)} solutions; keep the rows of one place")


def _in_order_of_axes(
    rows: list[CellRow], headings: list[str], axes: list[str], has_blank_name: bool
) -> list[CellRow]:
    """Of each row, the cells for the axes and then those for costs."""
    order = [headings.index(axis) for axis in axes]
    for position, heading in enumerate(headings):
        if position not in order and is_cost_heading(heading):
            order.append(position)
    last_needed = max(order)
    ordered = []
    for line, cells in rows:
        if has_blank_name:
            cells = [*cells, *[""] * (last_needed + 1 - len(cells))]
        if not last_needed < len(cells) <= len(headings):
            raise InputError(f"line {line} has {len(cells)} cells; the header has {len(headings)}")
        ordered.append((line, [cells[position] for position in order]))
    return ordered


def _drop_title(draft: Draft, instance: Instance) -> None:
    start = _first_indices(draft.rows, instance)
    if start is None:
        return
    if not any(_is_like_a_tuple(cells, instance) for _, cells in draft.rows[:start]):
        draft.rows = draft.rows[start:]


def _is_like_a_tuple(cells: list[str], instance: Instance) -> bool:
    """Whether a row is too much like a tuple to be passed over as a title."""
    if instance.labels is None:
        return len(cells) > 1 and all(map(is_number, cells[1:]))
    return any(cell in names for cell, names in zip(cells, instance.labels, strict=False))


def _take_announcement(draft: Draft, instance: Instance) -> None:
    """Take out Balas and Saltzman's first line: n and the cost, above rows that are longer."""
    if draft.claim is not None or len(draft.rows) < 2:
        return
    (line, cells), *below = draft.rows
    _, first_below = below[0]
    if len(cells) != 2 or len(first_below) <= 2:
        return
    count, claim = cells
    if count not in (str(len(below)), str(min(instance.shape))):
        raise InputError(f"line {line} announces {excerpt(count)} tuples, and {len(below)} follow")
    draft.claim = claim
    draft.claim_line = line
    draft.rows = below
