"""Rows of cells as a table with one row per tuple: a column per axis, and a column of costs."""

import itertools
from array import array
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ....support._errors import InputError, excerpt
from ..._labels import default_axes
from .._cells import CellRow, unguarded
from .._options import Options
from ._contents import (
    IndexColumn,
    TableContents,
    is_named_or_numbered,
    refuse_matrix,
    table_contents,
)
from ._header import choose_columns, find_header, is_cost_heading
from ._words import CostReader

LOOKAHEAD_ROWS = 30  # A table starts within this many rows.
_BATCH_ROWS = 2**15


@dataclass(frozen=True)
class _Header:
    headings: list[str]
    line: int | None  # None where the table has no header, and the headings are ours.


def read_table(
    rows: Iterator[CellRow], options: Options, usual_mark: str = ".", headed: bool = False
) -> TableContents:
    """`headed` says that the first row is the header, whatever it looks like."""
    rows = _without_comments(rows)
    ahead = list(itertools.islice(rows, LOOKAHEAD_ROWS))
    if not ahead:
        raise InputError("the table has no rows")
    header_position = 0 if headed else find_header(ahead, options.columns)
    header, first_rows = _split_at_header(ahead, header_position)
    *index_positions, cost_position = _chosen_columns(header, first_rows, options)
    cost_heading = header.headings[cost_position]

    body = _Body(header, index_positions, cost_position, CostReader(options.decimal, usual_mark))
    body.read(itertools.chain(first_rows, rows))
    columns = body.index_columns()
    if header.line is not None:
        _refuse_tuple_as_header(header.line, columns, cost_heading)
    contents = table_contents(columns, body.costs.numbers(), body.place)

    if header.line is None and options.format is None and not is_named_or_numbered(contents):
        raise InputError(
            "these numbers may be tuples with costs or a matrix of costs; "
            "add a header row, or give --format table or --format costs"
        )
    if options.columns is None:
        refuse_matrix(contents, cost_heading)
    return contents


def _without_comments(rows: Iterator[CellRow]) -> Iterator[CellRow]:
    """A row of several cells is no comment: a name may begin with #."""
    for row in rows:
        _, cells = row
        if len(cells) > 1 or not cells[0].startswith("#"):
            yield row


def _split_at_header(ahead: list[CellRow], position: int | None) -> tuple[_Header, list[CellRow]]:
    """The header, and the rows below it."""
    if position is None:
        _, cells = ahead[0]
        return _Header([*default_axes(len(cells) - 1), "cost"], None), ahead
    line, cells = ahead[position]
    below = ahead[position + 1 :]
    if cells[0] == "#" and below:
        _, first_below = below[0]
        if len(first_below) < len(cells):  # The # heads no column: NumPy puts it before a header.
            cells = cells[1:]
    headings = [unguarded(cell.removeprefix("# ")) for cell in cells]
    return _Header(headings, line), below


def _chosen_columns(header: _Header, first_rows: list[CellRow], options: Options) -> list[int]:
    """Like `choose_columns`, passing over those that have neither a heading nor content."""
    filled = []
    for position, heading in enumerate(header.headings):
        if heading or _has_content(first_rows, position):
            filled.append(position)
    headings = [header.headings[position] for position in filled]
    return [filled[chosen] for chosen in choose_columns(headings, options.columns)]


def _has_content(rows: list[CellRow], position: int) -> bool:
    return any(position < len(cells) and cells[position] for _, cells in rows)


def _refuse_tuple_as_header(line: int, columns: list[IndexColumn], cost_heading: str) -> None:
    """A heading that recurs in its own column suggests a first tuple with a bad cost."""
    if is_cost_heading(cost_heading):
        return
    if any(column.heading in column.names for column in columns):
        raise InputError(
            f"line {line}: {excerpt(cost_heading)} is not a number; "
            "if this line is the header, name that column 'cost'"
        )


class _Body:
    """The rows below the header, collected a batch at a time so that few cells stay in memory."""

    def __init__(
        self, header: _Header, index_positions: list[int], cost_position: int, costs: CostReader
    ) -> None:
        self.costs = costs
        self._width = len(header.headings)
        self._cost_position = cost_position
        self._coders = [_Coder(header.headings[position], position) for position in index_positions]
        self._lines = array("i")

    def read(self, rows: Iterator[CellRow]) -> None:
        while batch := list(itertools.islice(rows, _BATCH_ROWS)):
            self._add(batch)

    def index_columns(self) -> list[IndexColumn]:
        return [coder.column() for coder in self._coders]

    def place(self, row: int) -> str:
        return f"line {self._lines[row]}"

    def _add(self, batch: list[CellRow]) -> None:
        self._pad(batch)
        for coder in self._coders:
            coder.add(batch)
        first_row = len(self._lines)
        self._lines.extend([line for line, _ in batch])
        words = [cells[self._cost_position] for _, cells in batch]
        self.costs.add(words, lambda number: self.place(first_row + number))

    def _pad(self, batch: list[CellRow]) -> None:
        """Give each row a cell in every column."""
        width = self._width
        for line, cells in batch:
            if len(cells) == width:
                continue
            if len(cells) > width:
                raise InputError(
                    f"line {line} has {len(cells)} cells; the table has {width} columns"
                )
            cells.extend([""] * (width - len(cells)))


class _Coder:
    """Numbers the different cells of one column in the order in which they appear."""

    def __init__(self, heading: str, position: int) -> None:
        self._heading = heading
        self._position = position
        self._known: dict[str, int] = {}
        self._codes = array("i")

    def add(self, batch: list[CellRow]) -> None:
        known = self._known
        position = self._position
        self._codes.extend([known.setdefault(cells[position], len(known)) for _, cells in batch])

    def column(self) -> IndexColumn:
        names = [unguarded(cell) for cell in self._known]
        return IndexColumn(self._heading, names, np.array(self._codes))
