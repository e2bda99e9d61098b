"""The instances in a workbook. Sheets of matrices are one problem, and other tables one each."""

from collections.abc import Iterator
from dataclasses import replace

from ....support._errors import InputError, excerpt
from ....support._files import naming
from ..._tables.building.contents import TableContents
from ..._tables.building.joining import join
from ..._tables.building.pieces import Piece
from ..._tables.cells.amounts import is_amount, is_duration
from ..._tables.cells.area import within
from ..._tables.cells.cell import LEAST_COLUMNS, LOOKAHEAD_ROWS, UNCALCULATED, CellRow
from ..._tables.cells.workbook import HIDDEN_NOTE, Sheet, sheets_of
from ..._tables.options import Options
from ..._tables.reading import read_table
from ..._tables.rule.headings import is_cost_heading
from .blocks import instead_of_one_table, is_bare_matrix, read_matrix
from .found import Found, found_fault, found_table

_JOINING_FORMATS = ("pairwise", "slices")


def read_workbook(content: bytes, options: Options) -> Iterator[Found]:
    """A sheet with no sign of costs is passed over, unless no sheet has one."""
    sheets = _chosen(list(sheets_of(content)), options)
    with_costs = [sheet for sheet in sheets if _may_hold_costs(sheet.rows, options)]
    found: list[tuple[str, Found]] = []
    for title, rows, has_hidden_cells in with_costs or sheets:
        notes = (HIDDEN_NOTE,) if has_hidden_cells else ()
        try:
            with naming(f"sheet {title}"):
                problems = read_sheet(rows, options)
        except InputError as error:
            found.append((title, found_fault(error)))
            continue
        found += [(title, found_table(replace(own, notes=own.notes + notes))) for own in problems]
    if len(found) > 1 and _are_one_problem([own for _, own in found], options):
        pieces = [Piece(title, own.as_table()) for title, own in found]
        yield found_table(join(pieces, options.format))
    else:
        yield from (own for _, own in found)


def _chosen(sheets: list[Sheet], options: Options) -> list[Sheet]:
    """Return the sheets that are not empty, cut down to the range if one is given."""
    area = options.area
    if area is not None and area.sheet is not None:
        titles = ", ".join(excerpt(sheet.title) for sheet in sheets)
        sheets = [sheet for sheet in sheets if sheet.title.lower() == area.sheet.lower()]
        if not sheets:
            raise InputError(f"no sheet is called {excerpt(area.sheet)}; there are {titles}")
    cut = [sheet._replace(rows=list(within(area, sheet.rows))) for sheet in sheets]
    if area is not None and not any(sheet.rows for sheet in cut):
        raise InputError("the range is empty")
    return [sheet for sheet in cut if sheet.rows]


def _may_hold_costs(rows: list[CellRow], options: Options) -> bool:
    is_narrow = options.format in (*_JOINING_FORMATS, "matrix", "choices")
    least_columns = 2 if is_narrow else LEAST_COLUMNS
    cells = [cell for _, row in rows[:LOOKAHEAD_ROWS] if len(row) >= least_columns for cell in row]
    if options.format == "choices" or any(cell.lower() in options.values for cell in cells):
        return bool(cells)
    tests = (is_cost_heading, is_amount, is_duration, UNCALCULATED.__eq__)
    return any(test(cell) for cell in cells for test in tests)


def read_sheet(rows: list[CellRow], options: Options, usual_mark: str = ".") -> list[TableContents]:
    if options.format in (*_JOINING_FORMATS, "matrix") and is_bare_matrix(rows, options):
        return [read_matrix(rows, options, usual_mark)]
    own_format = None if options.format in _JOINING_FORMATS else options.format
    try:
        return [read_table(rows, replace(options, format=own_format), usual_mark)]
    except InputError as fault:
        return instead_of_one_table(rows, options, usual_mark, fault)


def _are_one_problem(found: list[Found], options: Options) -> bool:
    if options.format in _JOINING_FORMATS:
        return True
    are_matrices = all(own.contents is not None and own.contents.is_matrix for own in found)
    return are_matrices and not options.wants_pivot
