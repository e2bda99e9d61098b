"""Where a table's header stands among its first rows, and what it says."""

import itertools
from collections.abc import Sequence
from typing import NamedTuple

from ..cells.amounts import is_amount, is_duration, is_number, rough_size
from ..cells.cell import LEAST_COLUMNS, CellRow, unguarded
from ..cells.keys import Key, key_of
from ..cells.names import are_positions
from ..options import Options
from .headings import (
    is_axis_heading,
    is_called_cost,
    is_cost_heading,
    is_summary_word,
    mentions_measure,
)
from .table import folded

_MOST_LEVELS = 4
_FORMATS_ACROSS = ("pivot", "matrix", "choices")


class Header(NamedTuple):
    """`line` is None, and the headings are empty, where the table has no header."""

    headings: list[str]
    line: int | None
    body_start: int  # The position of the first row below it.
    levels: Sequence[Key] = ()


def header_of(ahead: list[CellRow], options: Options, notes: list[str]) -> Header:
    if stacked := _stacked_header(ahead):
        return stacked
    position = _position(ahead, options, notes)
    if position is None:
        return _no_header(ahead, options, notes)
    line, cells = ahead[position]
    below = ahead[position + 1 :]
    if _is_like_the_body(cells, below, options):
        return Header([""] * max(len(row) for _, row in ahead[position:]), None, position)
    widths = {len(row) for _, row in below}
    if cells[0] == "#" and below and len(below[0][1]) < len(cells):
        cells = cells[1:]  # NumPy puts a # before a header.
    elif widths == {len(cells) + 1} and _have_names_last(below):
        cells = [*cells, ""]
    elif widths == {len(cells) + 1} and cells[0] and _have_own_names(below):
        cells = ["", *cells]  # R gives the row names no heading.
    headings = [unguarded(cell.removeprefix("# ")) for cell in cells]
    return Header(headings, line, position + 1)


def _is_like_the_body(cells: list[str], below: list[CellRow], options: Options) -> bool:
    """Where words or durations stand for costs or choices, a row of them is no header."""
    last = cells[-1]
    if options.format == "choices":
        chosen = {cell for _, row in below for cell in row[1:]}
        return any(cell in chosen for cell in cells[1:] if cell and not is_amount(cell))
    are_names = not any(map(is_axis_heading, cells)) and all(cells)
    recurs = any(row[0] == cells[0] for _, row in below)
    is_worded = last.lower() in options.values and not is_amount(last)
    return are_names and (is_worded or (is_duration(last) and (recurs or "." in last)))


def _have_names_last(rows: list[CellRow]) -> bool:
    """Whether each row has numbers, and then a name of its own."""
    names = {cells[-1] for _, cells in rows}
    are_numbers = all(is_amount(cell) for _, cells in rows for cell in cells[:-1])
    return are_numbers and len(names) == len(rows) > 1 and not any(map(is_amount, names))


def _have_own_names(rows: list[CellRow]) -> bool:
    return len({cells[0] for _, cells in rows}) == len(rows)


def _no_header(ahead: list[CellRow], options: Options, notes: list[str]) -> Header:
    start = 0
    while start < len(ahead) - 1 and _is_title(ahead[start][1]):
        start += 1
    while options.format == "table" and _may_be_sizes(ahead, start):
        notes.append(f"line {ahead[start][0]} is taken for the sizes, and is ignored")
        start += 1
    line, cells = ahead[start]
    if are_positions(cells) and len(cells) >= LEAST_COLUMNS:
        notes.append(f"line {line} is read as a tuple, not as a header")
    return Header([""] * len(cells), None, start)


def _is_title(cells: list[str]) -> bool:
    return len(cells) == 1 and not is_amount(cells[0])


def _may_be_sizes(ahead: list[CellRow], position: int) -> bool:
    _, cells = ahead[position]
    _, last = ahead[-1]
    return len(cells) < len(last) and all(map(str.isdecimal, cells))


def _position(ahead: list[CellRow], options: Options, notes: list[str]) -> int | None:
    """The row that names the user's columns or a cost, or else the widest above the body."""
    if _starts_with_column_numbers(ahead):
        return 0
    widest = None
    greatest_width = 0
    for position, (_, cells) in enumerate(ahead):
        if options.columns and _folded(options.columns) <= _folded(cells):
            return position
        filled = [cell for cell in cells if cell]
        if not _is_wide(ahead, position):
            continue
        if is_called_cost(cells[-1]) and len(cells) >= len(ahead[-1][1]) and widest is None:
            return position
        if any(map(is_amount, filled)):
            if widest is None and _is_banner(ahead, position):
                continue
            if len(cells) <= greatest_width:
                break
            if _has_numbers_as_headings(ahead, position):
                return position
            if options.format in _FORMATS_ACROSS and _heads_pivot(ahead[position], notes):
                return position
            break
        elif any(map(is_cost_heading, filled)):
            return position
        elif len(cells) > greatest_width:
            widest = position
            greatest_width = len(cells)
    return widest


def _heads_pivot(row: CellRow, notes: list[str]) -> bool:
    """Names and then numbers may as well be the first row of costs. Headings would ascend."""
    line, (corner, *rest) = row
    cells = list(itertools.dropwhile(lambda cell: not is_amount(cell), rest))
    if not corner or is_amount(corner) or not all(map(is_amount, filter(None, cells))):
        return True
    sizes = [rough_size(cell) or 0 for cell in cells]
    if all(earlier < later for earlier, later in itertools.pairwise(sizes)):
        notes.append(f"line {line} is taken for the header; if it holds costs, add a header")
        return True
    notes.append(f"line {line} is read as costs; if it is the header, empty its first cell")
    return False


def _is_wide(ahead: list[CellRow], position: int) -> bool:
    """A header may leave cells empty, and R's is one cell short."""
    _, cells = ahead[position]
    if sum(map(bool, cells)) >= LEAST_COLUMNS:
        return True
    below = [row for _, row in ahead[position + 1 :]]
    if not below or max(map(len, below)) < LEAST_COLUMNS or not any(map(is_amount, below[0][1:])):
        return False
    if not cells[0]:
        return len(cells) == max(map(len, below))
    is_one_short = {len(row) for row in below} == {len(cells) + 1}
    return is_one_short and not is_amount(below[0][0]) and all(map(is_amount, below[0][1:]))


def _folded(names: Sequence[str]) -> set[str]:
    return set(map(folded, names))


def _starts_with_column_numbers(ahead: list[CellRow]) -> bool:
    """Whether the first row is the header 0, 1, 2, ... that pandas gives to unnamed columns."""
    _, cells = ahead[0]
    has_row_numbers = cells[0] == ""
    headings = cells[1:] if has_row_numbers else cells
    if len(headings) < LEAST_COLUMNS or not are_positions(headings):
        return False
    return has_row_numbers or not all(all(map(is_number, row)) for _, row in ahead)


def _has_numbers_as_headings(ahead: list[CellRow], position: int) -> bool:
    """As in `i,j,1,2,3`, or above the one column of a Series that has no name."""
    _, cells = ahead[position]
    below = [row for _, row in ahead[position + 1 :]]
    if not below:
        return False
    count = next(place for place, cell in enumerate(cells) if is_amount(cell))
    words = cells[:count]
    numbers = [cell for cell in cells[count:] if not is_summary_word(cell)]
    if not words or len(set(numbers)) < len(numbers):
        return False
    if not any(words):
        return bool(below[0][0])
    if not all(map(str.isdecimal, numbers)) or (len(numbers) == 1 and numbers != ["0"]):
        return False
    return all(_is_heading_of(word, _cells_in(below, place)) for place, word in enumerate(words))


def _cells_in(rows: list[list[str]], place: int) -> list[str]:
    return [row[place] for row in rows if place < len(row)]


def _is_heading_of(word: str, cells: list[str]) -> bool:
    """Whether a word stands out from the cells below it."""
    if word in cells and word:
        return False
    recur = len(set(cells)) <= len(cells) / 2
    are_numbers = all(map(is_number, cells[:-1] or cells))
    return not word or bool(is_axis_heading(word)) or recur or are_numbers


def _is_banner(ahead: list[CellRow], position: int) -> bool:
    """Whether a row with a number in it stands apart from a header further down."""
    line, cells = ahead[position]
    for later, (later_line, words) in enumerate(ahead[position + 1 : -1], position + 1):
        filled = [word for word in words if word]
        has_gap = later_line - line > later - position
        if len(filled) < 2 or not _is_wide(ahead, later):
            continue
        has_numbers = any(map(is_amount, filled))
        if has_numbers and not (has_gap and _has_numbers_as_headings(ahead, later)):
            continue
        body = [row for _, row in ahead[later + 1 :]]
        names = _words_in(cells)
        if not names or any(cell in _cells_in(body, place) for place, cell in names):
            return False
        if any(word in _cells_in(body, place) for place, word in _words_in(words)):
            return False
        return has_gap or len(cells) != len(words) or any(map(mentions_measure, filled))
    return False


def _words_in(cells: list[str]) -> list[tuple[int, str]]:
    return [(place, cell) for place, cell in enumerate(cells) if cell and not is_amount(cell)]


def _stacked_header(ahead: list[CellRow]) -> Header | None:
    """As pandas writes several levels of columns: a row for each, then the names of the keys."""
    rows = [cells for _, cells in ahead]
    width = max(map(len, rows))
    for level_count in range(2, min(_MOST_LEVELS + 1, len(rows) - 1)):
        *outer, innermost = rows[:level_count]
        after = rows[level_count]
        if len(innermost) != width or not all(len(row) > 1 for row in outer):
            continue
        has_key_names = not any(map(is_amount, after)) and len(after) <= width - 2
        key_count = len(after) if has_key_names else _leading_blanks(innermost)
        if not key_count or not _are_levels(rows[:level_count], key_count, has_key_names):
            continue
        levels = [_level(row, key_count, width) for row in rows[:level_count]]
        across = [_joint_heading(levels, place) for place in range(width - key_count)]
        keys = after if has_key_names else [""] * key_count
        return Header([*keys, *across], ahead[0][0], level_count + has_key_names, levels)
    return None


def _joint_heading(levels: list[Key], place: int) -> str:
    return " ".join(level.name_in(place) for level in levels)


def _leading_blanks(cells: list[str]) -> int:
    return next(place for place, cell in enumerate(cells) if cell)


def _are_levels(rows: list[list[str]], key_count: int, has_key_names: bool) -> bool:
    """Above the keys a level has at most its name. An outer one repeats or spans its names."""
    for row in rows:
        if len(row) <= key_count or not row[key_count]:
            return False
        if sum(map(bool, row[:key_count])) > has_key_names:
            return False
    *outer, innermost = rows
    column_count = len(innermost) - key_count
    is_spanning = all(len(set(row[key_count:]) - {""}) < column_count for row in outer)
    return is_spanning and all(innermost[key_count:])


def _level(row: list[str], key_count: int, width: int) -> Key:
    names: list[str] = []
    for cell in [*row, *[""] * (width - len(row))][key_count:]:
        names.append(unguarded(cell) or names[-1])
    return key_of("".join(row[:key_count]), names)
