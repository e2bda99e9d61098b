"""The instances in a workbook. Sheets of matrices are one problem, and other tables one each."""

import itertools
from collections.abc import Iterator
from dataclasses import replace

from ....support._errors import InputError
from ....support._files import naming
from ..._tables.building.contents import TableContents
from ..._tables.building.joining import join
from ..._tables.building.pieces import Piece
from ..._tables.cells.amounts import is_amount
from ..._tables.cells.cell import LEAST_COLUMNS, UNCALCULATED, CellRow
from ..._tables.cells.workbook import HIDDEN_NOTE, sheets_of
from ..._tables.options import Options
from ..._tables.rule.from_rows import LOOKAHEAD_ROWS, read_table
from ..._tables.rule.headings import is_cost_heading
from .blocks import as_joined_blocks, is_bare_matrix, read_matrix
from .found import Found, found_fault, found_table

_JOINING_FORMATS = ("pairwise", "slices")


def read_workbook(content: bytes, options: Options) -> Iterator[Found]:
    """A sheet that is too narrow for a table, or has no number, is passed over."""
    found: dict[str, Found] = {}
    for title, rows, has_hidden_cells in sheets_of(content):
        ahead = list(itertools.islice(rows, LOOKAHEAD_ROWS))
        if not _may_hold_costs(ahead, options):
            continue
        try:
            with naming(f"sheet {title}"):
                contents = _sheet(content, title, ahead, rows, options)
            if has_hidden_cells:
                contents = replace(contents, notes=(*contents.notes, HIDDEN_NOTE))
            found[title] = found_table(contents)
        except InputError as error:
            found[title] = found_fault(error)
    if len(found) > 1 and _are_one_problem(list(found.values()), options):
        pieces = [Piece(title, own.as_table()) for title, own in found.items()]
        yield found_table(join(pieces, options.format))
    else:
        yield from found.values()


def _may_hold_costs(ahead: list[CellRow], options: Options) -> bool:
    least_columns = 2 if options.format in (*_JOINING_FORMATS, "matrix") else LEAST_COLUMNS
    wide = [cells for _, cells in ahead if len(cells) >= least_columns]
    if any(is_cost_heading(cell) for cells in wide for cell in cells):
        return True
    return any(is_amount(cell) or cell == UNCALCULATED for cells in wide for cell in cells)


def _sheet(
    content: bytes, title: str, ahead: list[CellRow], rest: Iterator[CellRow], options: Options
) -> TableContents:
    rows = itertools.chain(ahead, rest)
    if options.format in (*_JOINING_FORMATS, "matrix") and is_bare_matrix(ahead, options):
        return read_matrix(list(rows), options)
    own_format = None if options.format in _JOINING_FORMATS else options.format
    try:
        return read_table(rows, replace(options, format=own_format))
    except InputError:
        again = next(sheet for sheet in sheets_of(content) if sheet.title == title)
        joined = as_joined_blocks(again.rows, options)
        if joined is None:
            raise
        return joined


def _are_one_problem(found: list[Found], options: Options) -> bool:
    if options.format in _JOINING_FORMATS:
        return True
    are_matrices = all(own.contents is not None and own.contents.is_matrix for own in found)
    return are_matrices and not options.wants_pivot
