"""Pivot tables and labelled matrices: some axes run down the rows, and the last run across."""

import statistics
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ....support._errors import InputError
from ..building.contents import Rows
from ..cells.amounts import is_number, rough_size
from ..cells.columns import Column, keys_of
from ..cells.keys import Key, distinct_rows, grid_size, key_of
from .advice import listing, option
from .headings import is_cost_heading
from .summaries import is_summary_word, is_total_word
from .table import Table, spare_headings

_WIDEST_SPREAD = 20  # Columns whose usual sizes differ by more than this factor differ in kind.
_LEAST_SHARE_OF_GRID = 0.5
_BLANKS = ("", "nan")


class Pivot(NamedTuple):
    down: list[Column]
    across: list[Column]


def as_pivot(table: Table, columns: Sequence[Column]) -> Pivot | None:
    """The keys are the columns of names, and the leading numbers that tell the rows apart."""
    if table.levels:
        first_across = len(table.columns) - len(table.levels[0].codes)
        return Pivot(table.columns[:first_across], table.columns[first_across:])
    down = [column for column in columns if not column.is_numeric]
    across = [column for column in columns if column.is_numeric]
    while across and (across[0].sounds_like_axis or not _identify_rows(down, table)):
        if down and not _adds_rows(across[0], down) and not across[0].sounds_like_axis:
            break
        down.append(across.pop(0))
    if not down or len(across) < 2:
        return None
    return Pivot([column for column in columns if column in down], across)


def _identify_rows(columns: Sequence[Column], table: Table) -> bool:
    return bool(columns) and distinct_rows(keys_of(columns)) == table.row_count


def _adds_rows(column: Column, down: Sequence[Column]) -> bool:
    return distinct_rows(keys_of([*down, column])) > distinct_rows(keys_of(down))


def is_labelled_matrix(table: Table, pivot: Pivot) -> bool:
    """An empty corner, names down the side and names across the top leave no doubt."""
    corner, *more = pivot.down
    if more or corner.is_named or corner is not table.columns[0] or _has_words(pivot):
        return False
    if not corner.is_numeric:
        return True
    return _is_square(table, pivot) and not _may_be_tuples(table, pivot)


def is_plain(table: Table, pivot: Pivot) -> bool:
    """Whether the columns across are of one kind, and too many to be anything but an axis."""
    if _has_words(pivot) or _may_be_tuples(table, pivot) or not _are_alike(pivot.across):
        return False
    if len(pivot.down) == 1:
        return _is_square(table, pivot) or pivot.down[0].sounds_like_axis
    keys = [key for key in keys_of(pivot.down) if key.size > 1]
    if not keys or any(key.names_each_row for key in keys):
        return False
    if table.row_count < _LEAST_SHARE_OF_GRID * grid_size(keys):
        return False
    return _has_numbers_across(pivot) or len(pivot.across) >= min(key.size for key in keys)


def _has_words(pivot: Pivot) -> bool:
    """Whether a heading across names a kind of column, and so no index."""
    return any(map(_is_worded, pivot.across))


def _is_worded(column: Column) -> bool:
    if not column.is_named:
        return True
    if is_summary_word(column.heading):
        return False  # Its numbers will show whether it is one.
    return column.sounds_like_measure or column.sounds_like_trait or column.sounds_like_axis


def _has_numbers_across(pivot: Pivot) -> bool:
    headings = [column.heading for column in pivot.across]
    return all(is_number(heading) or is_summary_word(heading) for heading in headings)


def _plain_across(across: Sequence[Column]) -> list[Column]:
    return [column for column in across if not is_total_word(column.heading)]


def _is_square(table: Table, pivot: Pivot) -> bool:
    rows = [name for name in pivot.down[0].key.names if not is_total_word(name)]
    return len(rows) == len(_plain_across(pivot.across))


def _may_be_tuples(table: Table, pivot: Pivot) -> bool:
    """Whether all columns across but the last may be indices."""
    if _has_numbers_across(pivot) and pivot.down[0].is_named:
        return False
    return all(column.counts_from_start for column in pivot.across[:-1])


def _are_alike(across: Sequence[Column]) -> bool:
    usual_sizes = []
    for column in _plain_across(across):
        sizes = [size for size in map(rough_size, column.sample) if size is not None]
        if sizes:
            usual_sizes.append(statistics.median(sizes))
    if not usual_sizes:
        return False
    return max(usual_sizes) <= _WIDEST_SPREAD * min(usual_sizes)


def has_one_key(table: Table) -> bool:
    """Whether the first column names each row, and no other can be told from a column of costs."""
    first, *others = table.columns
    if not first.key.names_each_row or table.row_count < 2:
        return False
    if first.is_numeric and first.is_named and not first.sounds_like_axis:
        return False
    return all(column.is_numeric and not column.sounds_like_axis for column in others)


def pivot_answers(table: Table, pivot: Pivot, down: Sequence[Column]) -> list[tuple[str, str]]:
    """The ways to read the table with these keys: with no measurement across, and with all."""
    start = "for a pivot table with an axis across"
    given = option(table, down if list(down) != pivot.down else (), "pivot")
    whole = (f"{start} {listing(pivot.across)}", given)
    across = [column for column in pivot.across if not _is_worded(column)]
    if 2 <= len(across) < len(pivot.across):
        return [(f"{start} {listing(across)}", option(table, [*down, *across], "pivot")), whole]
    return [whole]


def named_pivot(table: Table, names: Sequence[str]) -> Pivot:
    """The user names the keys, and perhaps after them the columns across."""
    named = table.named(names)
    pivot = None if table.levels else as_pivot(table, named)
    if pivot is not None:
        return pivot
    whole = as_pivot(table, table.columns) if table.levels else None
    candidates = table.columns if whole is None else whole.across
    across = [column for column in candidates if column.is_numeric and column not in named]
    if not across:
        raise InputError("a pivot table needs columns of costs beside those that are named")
    return Pivot(named, across)


def melted(table: Table, pivot: Pivot) -> Rows:
    """A row for each cell. An empty one forbids its tuple."""
    height = table.row_count
    width = len(pivot.across)
    keys = [replace(key, codes=np.tile(key.codes, width)) for key in keys_of(pivot.down)]
    keys += [replace(key, codes=np.repeat(key.codes, height)) for key in _levels(table, pivot)]

    def place(cell: int) -> str:
        column, row = divmod(cell, height)
        return f"{table.place(row)}, column {listing([pivot.across[column]])}"

    first, *others = pivot.across
    cells = first.followed_by(others)
    blanks = _BLANKS if table.in_python else _BLANKS[:1]
    numbers = table.costs(cells, place, also_forbidden=blanks)
    if numbers.allowed is not None and "" not in table.options.forbidden:
        _note_blanks(table, pivot)
    return Rows(keys, numbers, place)


def _note_blanks(table: Table, pivot: Pivot) -> None:
    if any("" in column.key.names for column in pivot.across):
        table.notes.append("an empty cell is taken to forbid its tuple, not to cost 0")


def _levels(table: Table, pivot: Pivot) -> list[Key]:
    """The axes across, each with a heading."""
    levels = list(table.levels)
    if not levels:
        levels = [key_of("", [column.heading for column in pivot.across])]
    elif len(levels) > 1:
        levels = [level for level in levels if level.size > 1] or levels[-1:]
    for level in levels:
        is_stacked = len(table.levels) > 0
        if is_stacked and level.size > 1 and any(map(is_cost_heading, level.names)):
            raise InputError(
                f"the columns across hold several kinds of number ({', '.join(level.names)}); "
                "keep only the costs"
            )
    taken = [key.heading for key in (*keys_of(pivot.down), *levels)]
    spare = spare_headings(taken, first=len(pivot.down))
    return [replace(level, heading=level.heading or next(spare)) for level in levels]
