"""Rows of cells as a table."""

import itertools
import re
from array import array
from collections.abc import Iterable, Iterator
from dataclasses import replace

from ....support._errors import InputError, excerpt
from ..cells.amounts import is_amount
from ..cells.cell import (
    LEAST_COLUMNS,
    LOOKAHEAD_ROWS,
    UNCALCULATED,
    UNCALCULATED_ADVICE,
    CellRow,
    without_comment_rows,
)
from ..cells.columns import Column, Pack, TextCells, joined_pack
from ..cells.names import are_positions
from ..options import Options
from .header import Header, header_of
from .headings import is_cost_heading, mentions_gain
from .table import Table, columns_of

_BATCH_CELLS = 2**11  # Few rows at a time stay in the cache, and out of the collector's way.
_LEAST_BATCH_ROWS = 32
_RULE = re.compile(r"[-+=:]*")  # A cell of the line under a header, as Markdown and SQL draw it.


def table_of_rows(
    rows: Iterator[CellRow], options: Options, usual_mark: str, is_headed: bool, is_text: bool
) -> tuple[Table, str | None]:
    """Return the table, and a title or corner such as Profit that speaks of gains.

    `is_headed` says that the first row is the header, and `is_text` that no cell has a type.
    """
    rows = without_comment_rows(rows)
    ahead = [row for row in itertools.islice(rows, LOOKAHEAD_ROWS) if not _is_rule(row)]
    if not ahead:
        raise InputError("the table has no rows")
    notes: list[str] = []
    gap = None if is_headed or options.columns or options.area else _gap_before_remarks(ahead)
    if gap is not None:
        notes.append(f"what stands beside the table, past the empty column {gap + 1}, is ignored")
        ahead = list(_left_of(gap, ahead))
        rows = _left_of(gap, rows)
    header = Header(ahead[0][1], ahead[0][0], 1) if is_headed else header_of(ahead, options, notes)
    if UNCALCULATED in header.headings:
        raise InputError(f"line {header.line}: {UNCALCULATED_ADVICE}")
    body = itertools.chain(ahead[header.body_start :], rows)
    lines, contents = _body(body, len(header.headings), is_text)
    if not lines:
        raise InputError("the table has no rows below its header")
    table = Table(
        columns=_columns(header, contents, options),
        row_count=len(lines),
        place=lambda row: f"line {lines[row]}",
        options=options,
        has_header=header.line is not None,
        level_headings=[level.heading for level in header.levels],
        usual_mark=usual_mark,
        notes=notes,
    )
    if header.line is not None and not header.levels and options.format != "choices":
        _refuse_tuple_as_header(table, header.line)
    titles = (cells[0] for _, cells in ahead[: header.body_start])
    return table, next(filter(mentions_gain, titles), None)


def _is_rule(row: CellRow) -> bool:
    _, cells = row
    return all(map(_RULE.fullmatch, cells)) and any("--" in cell for cell in cells)


def _gap_before_remarks(ahead: list[CellRow]) -> int | None:
    """Return the first empty column, if at most half of the rows go on beyond it."""
    filled = {place for _, cells in ahead for place, cell in enumerate(cells) if cell}
    first = min(filled, default=0)
    for gap in range(first + LEAST_COLUMNS, max(filled, default=0)):
        if gap not in filled:
            longer = sum(any(cells[gap:]) for _, cells in ahead)
            return gap if 2 * longer <= len(ahead) else None
    return None


def _left_of(gap: int, rows: Iterable[CellRow]) -> Iterator[CellRow]:
    """A row that fills the gap stays whole, and so gets its complaint."""
    for line, cells in rows:
        if any(cells[gap : gap + 1]):
            yield line, cells
        elif any(cells[:gap]):
            yield line, cells[:gap]


def _body(
    rows: Iterator[CellRow], width: int, is_text: bool
) -> tuple["array[int]", list[TextCells]]:
    """Return the line of each row, and the cells of each column."""
    lines = array("i")
    packs: list[list[Pack]] = [[] for _ in range(width)]
    batch_rows = max(_LEAST_BATCH_ROWS, _BATCH_CELLS // width)
    while batch := list(itertools.islice(rows, batch_rows)):
        own_lines, cells = zip(*batch, strict=True)
        if set(map(len, cells)) != {width}:
            cells = tuple(_padded(row, width, is_text) for row in batch)
        lines.extend(own_lines)
        for own_packs, column in zip(packs, zip(*cells, strict=True), strict=True):
            own_packs.append(joined_pack(column) if is_text else column)
    return lines, list(map(TextCells, packs))


def _padded(row: CellRow, width: int, is_text: bool) -> list[str]:
    line, cells = row
    if len(cells) > width:
        fault = f"line {line} has {len(cells)} cells; the table has {width} columns"
        if is_text and len(cells) == width + 1 and cells[-1].isdecimal() and is_amount(cells[-2]):
            fault += "; if a number has a comma in it, put it in quotes"
        else:
            fault += "; give each column a heading, or the table's cells with the option range"
        raise InputError(fault)
    return cells + [""] * (width - len(cells))


def _columns(header: Header, contents: list[TextCells], options: Options) -> list[Column]:
    """Those with neither a heading nor content are passed over."""
    pairs = zip(header.headings, contents, strict=True)
    kept = [(str(heading), cells) for heading, cells in pairs if heading or not cells.is_empty()]
    headings = [heading for heading, _ in kept]
    columns = columns_of(headings, [cells for _, cells in kept], options)
    if header.line is None:
        columns[-1] = replace(columns[-1], heading="cost")
    elif are_positions(headings):
        columns = [replace(column, is_named=False) for column in columns]
    elif header.levels:
        for place in range(-len(header.levels[0].codes), 0):
            names = tuple(level.name_in(place) for level in header.levels)
            columns[place] = replace(columns[place], levels=names)
    return columns


def _refuse_tuple_as_header(table: Table, line: int) -> None:
    """A heading that recurs in its own column suggests a first tuple with a bad cost."""
    *others, last = table.columns
    if any(is_cost_heading(column.heading) for column in table.columns):
        return
    names = [column for column in others if column.is_named and not column.is_numeric]
    if last.is_numeric and any(column.heading in column.key.names for column in names):
        raise InputError(
            f"line {line}: {excerpt(last.heading)} is not a number; "
            "if this line is the header, name that column 'cost'"
        )
