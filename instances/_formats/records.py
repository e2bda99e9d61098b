"""Any table with a header, as text: people to match, or limits by name."""

import itertools
from collections.abc import Collection, Iterator
from typing import NamedTuple

from ...support._errors import InputError
from ...support._files import PathName, as_path, naming
from ...support._sources import read_bytes
from .._tables.cells.cell import (
    LOOKAHEAD_ROWS,
    UNCALCULATED,
    UNCALCULATED_ADVICE,
    CellRow,
    unguarded,
    without_comment_rows,
)
from .._tables.cells.delimited import delimiter_of, text_rows, usual_decimal_mark
from .._tables.cells.frame_cells import typed_cells
from .._tables.cells.text import decode
from .._tables.cells.workbook import XLS_MARK, first_sheet_rows
from .readers.binary import ZIP_MARK, open_zip
from .readers.parquet import PARQUET_MARK, parquet_frame
from .readers.unread import refuse_unread_archive, refuse_unread_bytes

_HEAD_BYTES = 512


class Records(NamedTuple):
    """Each row has a cell for each heading."""

    headings: list[str]
    header_line: int
    rows: list[CellRow]
    usual_mark: str


def read_records(path: PathName, encoding: str | None, wanted: Collection[str] = ()) -> Records:
    """The header is the first row that has the wanted headings, or else the first of full width."""
    with naming(as_path(path)):
        source, delimiter = _rows_in(read_bytes(path), encoding)
        rows = list(without_comment_rows(source))
        if not rows:
            raise InputError("the table has no rows")
        (line, headings), *body = rows[_header_position(rows[:LOOKAHEAD_ROWS], wanted) :]
        if body and all(len(cells) == len(headings) + 1 for _, cells in body):
            if delimiter == ",":
                _refuse_decimal_commas(body)
            headings = ["", *headings]  # R gives the row names no heading.
        body = [_full_row(row, len(headings)) for row in body]
        return Records(list(map(unguarded, headings)), line, body, usual_decimal_mark(delimiter))


def _rows_in(content: bytes, encoding: str | None) -> tuple[Iterator[CellRow], str | None]:
    """The rows, and the delimiter between their cells, if they have one."""
    refuse_unread_bytes(content[:_HEAD_BYTES])
    if content.startswith(ZIP_MARK):
        refuse_unread_archive(open_zip(content))
    if content.startswith((ZIP_MARK, XLS_MARK)):
        return iter(first_sheet_rows(content)), None
    if content.startswith(PARQUET_MARK) and content.endswith(PARQUET_MARK):
        frame = parquet_frame(content)
        frame = frame.reset_index(drop=frame.index.names == [None])
        cells = map(list, zip(*(typed_cells(own) for _, own in frame.items()), strict=True))
        return enumerate(itertools.chain([list(map(str, frame.columns))], cells), 1), None
    text = decode(content, encoding)
    delimiter = delimiter_of(text, least_cells=2)
    return text_rows(text, delimiter), delimiter


def _refuse_decimal_commas(body: list[CellRow]) -> None:
    """Each row has a cell too many. Two columns of digits side by side may be one of numbers."""
    columns = zip(*(cells for _, cells in body), strict=True)
    for wholes, fractions in itertools.pairwise(columns):
        are_whole = all(cell.lstrip("+-").isdecimal() for cell in wholes)
        if are_whole and all(map(str.isdecimal, fractions)):
            raise InputError(
                f"line {body[0][0]} has a cell more than the header; if a number has a comma in "
                "it, put it in quotes, or else give the first column a heading"
            )


def _header_position(ahead: list[CellRow], wanted: Collection[str]) -> int:
    folded = {heading.lower() for heading in wanted}
    matches = [len(folded.intersection(map(str.lower, cells))) for _, cells in ahead]
    if any(matches):
        return matches.index(max(matches))
    return next((place for place, (_, cells) in enumerate(ahead) if len(cells) > 1), 0)


def _full_row(row: CellRow, width: int) -> CellRow:
    line, cells = row
    if UNCALCULATED in cells:
        raise InputError(f"line {line}: {UNCALCULATED_ADVICE}")
    if len(cells) > width:
        raise InputError(f"line {line} has {len(cells)} cells; the table has {width} columns")
    return line, [*map(unguarded, cells), *[""] * (width - len(cells))]
