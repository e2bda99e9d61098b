"""Columns that are plainly no part of the problem: row numbers in front, and remarks behind."""

from collections.abc import Sequence

from ....support._errors import excerpt
from ..cells.amounts import is_number
from ..cells.cell import LEAST_COLUMNS
from ..cells.columns import Column, keys_of
from ..cells.keys import distinct_rows, grid_size
from .doubts import MOST_JUDGED
from .headings import (
    is_identifier,
    is_remarks,
    is_summary_word,
    sounds_like_axis,
    sounds_like_measure,
)
from .table import Table

_LEAST_SHARE_OF_GRID = 1 / 3


def without_asides(table: Table) -> Table:
    return table if table.level_headings else _without_row_numbers(_without_remarks(table))


def _without_remarks(table: Table) -> Table:
    while table.columns and is_remarks(table.columns[-1].heading):
        table.notes.append(f"the column {excerpt(table.columns[-1].heading)} is ignored")
        table = table.without(table.columns[-1:])
    return table


def _without_row_numbers(table: Table) -> Table:
    """A first column that has no heading, or one like `id`, and another value in every row."""
    if len(table.columns) <= LEAST_COLUMNS or not table.has_header:
        return table
    first, *rest = table.columns
    if not first.key.names_each_row or not _have_own_keys(rest, table, first):
        return table
    has_cost = any(sounds_like_measure(column) for column in rest)
    if not first.is_named and (first.is_numeric or has_cost):
        return table.without([first])
    if is_identifier(first.heading) and first.counts_from_start and table.row_count > 1:
        table.notes.append(f"the column {excerpt(first.heading)} numbers the rows, and is ignored")
        return table.without([first])
    return table


def _have_own_keys(columns: Sequence[Column], table: Table, before: Column) -> bool:
    """If not, the column before them names the rows of a matrix."""
    first, *others = columns
    if sounds_like_axis(first) or not all(column.is_numeric for column in columns[:-1]):
        return True
    if any(is_number(column.heading) for column in others) and not is_number(first.heading):
        return True
    if table.options.wants_pivot:
        return False
    if any(_is_surely_cost(column, before) for column in columns):
        return True
    if len(columns) > MOST_JUDGED or table.row_count <= len(columns):
        return False
    keys = keys_of(columns[:-1])
    if all(key.counts_from_start for key in keys):
        return distinct_rows(keys) == table.row_count
    for count in range(2, len(columns)):
        if distinct_rows(keys[:count]) == table.row_count:
            return table.row_count >= _LEAST_SHARE_OF_GRID * grid_size(keys[:count])
    return False


def _is_surely_cost(column: Column, before: Column) -> bool:
    """In a matrix with names down its side, Price may be a person and Total cost a margin."""
    if column.heading.lower() == "cost":
        return True
    return before.is_numeric and sounds_like_measure(column) and not is_summary_word(column.heading)
