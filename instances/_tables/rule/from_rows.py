"""Rows of cells as a table."""

import itertools
import re
from array import array
from collections.abc import Iterator
from dataclasses import replace

from ....support._errors import InputError, excerpt
from ..building.contents import TableContents
from ..cells.amounts import is_amount
from ..cells.cell import UNCALCULATED, UNCALCULATED_ADVICE, CellRow
from ..cells.columns import Column, TextColumn, packed
from ..cells.names import are_positions
from ..options import Options
from .header import Header, header_of
from .headings import is_cost_heading, mentions_gain
from .side_remarks import gap_before_remarks, left_of
from .table import Table, completed_headings
from .understand import understand

LOOKAHEAD_ROWS = 30  # A table starts within this many rows.
_BATCH_CELLS = 2**11  # Few rows at a time stay in the cache, and out of the collector's way.
_LEAST_BATCH_ROWS = 32
_RULE = re.compile(r"(:?-+:?)?")  # A cell of the line under a Markdown table's header.


def read_table(
    rows: Iterator[CellRow], options: Options, usual_mark: str = ".", headed: bool = False
) -> TableContents:
    """`headed` says that the first row is the header, whatever it looks like."""
    rows = _without_comments(rows)
    ahead = [row for row in itertools.islice(rows, LOOKAHEAD_ROWS) if not _is_rule(row)]
    if not ahead:
        raise InputError("the table has no rows")
    notes: list[str] = []
    gap = None if headed or options.columns else gap_before_remarks(ahead)
    if gap is not None:
        notes.append(f"what stands beside the table, past the empty column {gap + 1}, is ignored")
        ahead = list(left_of(gap, ahead))
        rows = left_of(gap, rows)
    header = Header(ahead[0][1], ahead[0][0], 1) if headed else header_of(ahead, options, notes)
    if UNCALCULATED in header.headings:
        raise InputError(f"line {header.line}: {UNCALCULATED_ADVICE}")
    lines, packs = _body(itertools.chain(ahead[header.body_start :], rows), len(header.headings))
    if not lines:
        raise InputError("the table has no rows below its header")
    table = Table(
        columns=_columns(header, packs),
        row_count=len(lines),
        place=lambda row: f"line {lines[row]}",
        options=options,
        has_header=header.line is not None,
        levels=header.levels,
        usual_mark=usual_mark,
        notes=notes,
    )
    if header.line is not None and not header.levels:
        _refuse_tuple_as_header(table, header.line)
    contents = understand(table)
    return _with_title(contents, ahead[: header.body_start])


def _with_title(contents: TableContents, top: list[CellRow]) -> TableContents:
    """A title or a corner such as Profit says what the costs are, so the user is shown it."""
    titles = [cells[0] for _, cells in top if mentions_gain(cells[0])]
    if not titles or mentions_gain(contents.origin):
        return contents
    return replace(contents, origin=f"{contents.origin}, under {excerpt(titles[0])}")


def _without_comments(rows: Iterator[CellRow]) -> Iterator[CellRow]:
    """A row of several cells is no comment: a name may begin with #."""
    return (row for row in rows if len(row[1]) > 1 or not row[1][0].startswith("#"))


def _is_rule(row: CellRow) -> bool:
    _, cells = row
    return all(map(_RULE.fullmatch, cells)) and any("--" in cell for cell in cells)


def _body(rows: Iterator[CellRow], width: int) -> tuple["array[int]", list[list[str]]]:
    """The line of each row, and the cells of each column in packs."""
    lines = array("i")
    packs: list[list[str]] = [[] for _ in range(width)]
    batch_rows = max(_LEAST_BATCH_ROWS, _BATCH_CELLS // width)
    while batch := list(itertools.islice(rows, batch_rows)):
        own_lines, cells = zip(*batch, strict=True)
        if set(map(len, cells)) != {width}:
            _pad(batch, width)
        lines.extend(own_lines)
        for own_packs, column in zip(packs, zip(*cells, strict=True), strict=True):
            own_packs.append(packed(column))
    return lines, packs


def _pad(batch: list[CellRow], width: int) -> None:
    """Give each row a cell in every column."""
    for line, cells in batch:
        if len(cells) > width:
            fault = f"line {line} has {len(cells)} cells; the table has {width} columns"
            if len(cells) == width + 1 and cells[-1].isdecimal() and is_amount(cells[-2]):
                fault += "; if a number has a comma in it, put it in quotes"
            raise InputError(fault)
        cells.extend([""] * (width - len(cells)))


def _columns(header: Header, packs: list[list[str]]) -> list[Column]:
    """Those with neither a heading nor content are passed over."""
    headings = []
    contents = []
    for heading, own_packs in zip(header.headings, packs, strict=True):
        if heading or any(pack.strip("\0") for pack in own_packs):
            headings.append(heading)
            contents.append(own_packs)
    completed = list(completed_headings(headings))
    if header.line is None:
        completed[-1] = ("cost", False)
    elif are_positions(headings):
        completed = [(heading, False) for heading in headings]
    return [TextColumn(*name, own) for name, own in zip(completed, contents, strict=True)]


def _refuse_tuple_as_header(table: Table, line: int) -> None:
    """A heading that recurs in its own column suggests a first tuple with a bad cost."""
    *others, last = table.columns
    if any(is_cost_heading(column.heading) for column in table.columns):
        return
    names = [column for column in others if column.is_named and not column.is_numeric]
    if any(column.heading in column.key.names for column in names):
        raise InputError(
            f"line {line}: {excerpt(last.heading)} is not a number; "
            "if this line is the header, name that column 'cost'"
        )
