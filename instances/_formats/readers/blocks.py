"""Matrices one below the other, under headings such as `k = 2`, `C(:,:,2) =` or `, , 2`."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

from ....support._errors import InputError, excerpt
from ....support._files import naming
from ..._costs.arrays import dense_costs
from ..._labels import default_axes
from ..._tables.building.contents import TableContents
from ..._tables.building.joining import join
from ..._tables.building.pieces import Piece
from ..._tables.cells.amounts import CostReader, is_amount, is_duration, is_missing_value
from ..._tables.cells.cell import CellRow
from ..._tables.cells.names import are_positions
from ..._tables.options import Options
from ..._tables.reading import read_table
from ..._tables.rule.headings import is_axis_heading, is_cost_heading
from ..._tables.rule.table import is_cost
from .areas import readable_area

_MATLAB_HEAD = r"\w+ ?\( ?: ?, ?: ?,(?P<matlab>[0-9, ]+)\) ?=?"
_R_HEAD = r", , (?P<r>.+)"
_NAMED_HEAD = r"(?P<axis>[^\W\d]\w*) ?= ?(?P<name>[^=,;\s]+?):?"
_HEAD = re.compile(f"{_MATLAB_HEAD}|{_R_HEAD}|{_NAMED_HEAD}")
_PRINTED_HEAD = re.compile(rf"^ *(?:{_MATLAB_HEAD}|{_R_HEAD}) *$", re.M)
_R_MATRIX = re.compile(r"\s*\[,1\]")
_R_MARGIN = re.compile(r"\[,[0-9]+\]|\[[0-9]+,\]")
_MATLAB_ASIDE = re.compile(r"Columns? [0-9]+( through [0-9]+)?|[0-9.]+e[-+][0-9]+ \*")


@dataclass
class Block:
    title: str
    rows: list[CellRow] = field(default_factory=list)
    across: str = ""  # The heading of the columns, where R prints it on a line of its own.


def has_printed_slices(sample: str) -> bool:
    """Their headings have commas, but white space parts their cells."""
    return bool(_PRINTED_HEAD.search(sample))


def is_printed_matrix(sample: str) -> bool:
    """As R prints it, under [,1] [,2] and so on."""
    return bool(_R_MATRIX.match(sample))


def blocks_in(rows: Iterable[CellRow], options: Options, at_gaps: bool = False) -> list[Block]:
    """A block begins at a title, at a row of names, and if told to, after an empty line."""
    blocks: list[Block] = []
    titles: list[str] = []
    has_numbers = True
    last_line = 0
    for line, cells in rows:
        cells = [cell for cell in cells if not _R_MARGIN.fullmatch(cell)]
        if not cells or cells[0].startswith("#"):
            continue
        text = " ".join(filter(None, cells))
        if _MATLAB_ASIDE.fullmatch(text):
            raise InputError(
                f"line {line}: MATLAB has split or scaled this; save the array as .mat"
            )
        if _is_title(text, cells):
            titles.append(text)
            continue
        is_numbers = _holds_costs(cells, options)
        has_gap = at_gaps and line > last_line + 1
        if titles or not blocks or (has_numbers and (has_gap or not is_numbers)):
            blocks.append(_begun(titles))
            titles = []
        blocks[-1].rows.append((line, cells))
        has_numbers = is_numbers
        last_line = line
    if titles and _HEAD.fullmatch(titles[-1]):
        raise InputError(f"no matrix follows the heading {excerpt(titles[-1])}")
    return [] if titles else blocks


def _is_title(text: str, cells: list[str]) -> bool:
    if _HEAD.fullmatch(text):
        return True
    filled = list(filter(None, cells))
    if len(filled) == 1:
        return not is_amount(filled[0])
    is_numbered = len(cells) == 2 and cells[1].rstrip(":").isdecimal()
    return is_numbered and not is_amount(cells[0])


def _holds_costs(cells: list[str], options: Options) -> bool:
    if not cells[0] and all(cells[1:]) and len(set(cells)) == len(cells):
        return False  # An empty corner.
    filled = list(filter(None, cells[1:]))
    if all(map(is_missing_value, filled)):
        return True
    return any(is_cost(cell, options) or is_duration(cell) for cell in filled)


def _begun(titles: list[str]) -> Block:
    heads = [title for title in titles if _HEAD.fullmatch(title)]
    if heads and titles[-1] != heads[-1]:
        return Block(heads[-1], across=titles[-1])
    return Block(titles[-1] if titles else "")


def instead_of_one_table(
    rows: list[CellRow], options: Options, usual_mark: str, fault: InputError
) -> list[TableContents]:
    """Read rows that fail as one table as several matrices, which mostly make up one problem.

    If they are no such matrices either, raise the fault, with the range of a part that can be read.
    """
    try:
        if not options.wants_table:
            blocks = blocks_in(rows, options, at_gaps=options.format is not None)
            if _are_matrices(blocks):
                return problems_in(blocks, options, usual_mark)
    except InputError as error:
        fault = error
    if options.area is None and (area := readable_area(rows, options, usual_mark)):
        fault.args = (f"{fault}. If the costs are the cells {area} alone, give --range {area}",)
    raise fault


def _are_matrices(blocks: Sequence[Block]) -> bool:
    """A stray line in one table also makes two blocks, but not of one kind."""
    if len(blocks) < 2:
        return False
    headers = [block.rows[0][1] for block in blocks]
    if min(map(len, headers)) < 2:
        return False
    if any(is_cost_heading(cell) for cells in headers for cell in cells[1:]):
        return False
    are_titled = all(block.title for block in blocks)
    are_bare = all(is_amount(cells[0]) for cells in headers)
    are_headed = not any(is_amount(cell) for cells in headers for cell in cells)
    second_cells = {cell for block in blocks for _, cells in block.rows[1:] for cell in cells[1:2]}
    are_headed &= all(len(own.rows) > 1 and own.rows[0][1][1] not in second_cells for own in blocks)
    have_corners = not any(cells[0] for cells in headers)
    if are_bare and not are_titled:
        return not any(block.title for block in blocks[1:])
    return are_titled or are_headed or have_corners


def problems_in(blocks: Sequence[Block], options: Options, usual_mark: str) -> list[TableContents]:
    """Return the one problem that the blocks make up, or each by itself if the user says so."""
    pieces = list(_pieces_of(blocks, options, usual_mark))
    if options.format == "matrix":
        return [piece.contents for piece in pieces]
    return [join(pieces, options.format)]


def _pieces_of(blocks: Sequence[Block], options: Options, usual_mark: str) -> Iterator[Piece]:
    titles = _titles(blocks)
    for block, title in zip(blocks, titles, strict=True):
        with naming(title):
            contents = read_matrix(block.rows, options, usual_mark)
        if block.across:
            contents = replace(contents, axes=(contents.axes[0], block.across))
        yield Piece(title, contents, _position(block.title))


def _titles(blocks: Sequence[Block]) -> list[str]:
    """Each block's own, or else the corner of its header, or else its number."""
    corners = [block.rows[0][1][0] for block in blocks]
    for titles in ([block.title for block in blocks], corners):
        are_names = all(title and not is_amount(title) for title in titles)
        if are_names and (titles is not corners or len(set(titles)) == len(titles)):
            return titles
    return [f"matrix {number}" for number in range(1, len(blocks) + 1)]


def _position(title: str) -> list[tuple[str, str]]:
    head = _HEAD.fullmatch(title)
    if head is None:
        word, _, name = title.rstrip(":").partition(" ")
        return [(word, name)] if is_axis_heading(word) and name.isdecimal() else []
    if head["axis"]:
        return [(head["axis"], head["name"])]
    position = []
    for entry in (head["matlab"] or head["r"]).split(","):
        heading, _, name = entry.rpartition("=")
        position.append((heading.strip(), name.strip()))
    return position


def read_matrix(rows: list[CellRow], options: Options, usual_mark: str = ".") -> TableContents:
    """With names along both sides, one or none."""
    if is_bare_matrix(rows, options):
        return _bare_matrix(rows, options, usual_mark)
    return read_table(rows, replace(options, format="matrix"), usual_mark)


def is_bare_matrix(rows: list[CellRow], options: Options) -> bool:
    firsts = [cells[0] for _, cells in rows]
    if not firsts or not firsts[0] or len(rows[0][1]) < max(len(cells) for _, cells in rows):
        return False
    return is_cost(firsts[0], options) or is_missing_value(firsts[0])


def _bare_matrix(rows: list[CellRow], options: Options, usual_mark: str) -> TableContents:
    for flag in set(options.for_tables) - {"--range", "--values"}:
        raise InputError(f"{flag} cannot apply, since the matrix has no names")
    first_line, first = rows[0]
    width = len(first)
    firsts = [cells[0] for _, cells in rows]
    notes = []
    if _are_column_numbers(first) and len(rows) == width + 1:
        notes.append(f"line {first_line} numbers the columns, and is ignored")
        rows = rows[1:]
    elif _are_column_numbers(first) and (len(rows) != width or are_positions(firsts)):
        notes.append(f"line {first_line} is read as costs; if it numbers the columns, delete it")
    reader = CostReader(options.decimal, usual_mark, options.forbidden, options.values)
    for line, cells in rows:
        if len(cells) < width and "" not in options.forbidden:
            raise InputError(f"line {line} has {len(cells)} costs, and the first has {width}")
        reader.add([*cells, *[""] * (width - len(cells))], partial(_on_line, line))
    costs = dense_costs(reader.numbers().piece(0, (len(rows), width)))
    origin = "a matrix with no names"
    return TableContents(costs, None, default_axes(2), origin, tuple(notes), is_matrix=True)


def _are_column_numbers(cells: list[str]) -> bool:
    """As pandas heads columns that have no names."""
    return len(cells) > 1 and are_positions(cells)


def _on_line(line: int, _: int) -> str:
    return f"line {line}"
