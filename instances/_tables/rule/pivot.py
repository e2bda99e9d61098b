"""Pivot tables and labelled matrices: some axes run down the rows, and the last run across."""

import statistics
from collections.abc import Sequence
from typing import NamedTuple

from ....support._errors import excerpt
from ..cells.amounts import is_duration, is_number, rough_size
from ..cells.columns import Column, keys_of
from ..cells.keys import distinct_rows, grid_size
from .doubts import MOST_JUDGED, Verdict, doubts_about, without_doubtful
from .headings import (
    is_identifier,
    is_limit_word,
    is_summary_word,
    is_total_word,
    mentions_choice,
    sounds_like_axis,
    sounds_like_measure,
    sounds_like_trait,
)
from .margins import margins_of
from .questions import Answer, listing, option, question
from .table import Table

_WIDEST_SPREAD = 20  # Columns whose usual sizes differ by more than this factor differ in kind.


class Pivot(NamedTuple):
    down: list[Column]
    across: list[Column]


def as_pivot(table: Table, columns: Sequence[Column]) -> Pivot | None:
    """Down the side stand the names, and as many leading numbers as tell the rows apart."""
    if table.level_headings:
        across = [column for column in table.columns if column.levels]
        return Pivot(table.other_than(across), across)
    down = [column for column in columns if not column.is_numeric]
    across = [column for column in columns if column.is_numeric]
    while across and (sounds_like_axis(across[0]) or _is_needed(table, across[0], down)):
        down.append(across.pop(0))
    if not down or len(across) < 2:
        return None
    return Pivot([column for column in columns if column in down], across)


def _is_needed(table: Table, column: Column, down: Sequence[Column]) -> bool:
    if not down or table.is_told_apart_by(down):
        return not down
    return distinct_rows(keys_of([*down, column])) > distinct_rows(keys_of(down))


def has_blanks(pivot: Pivot) -> bool:
    return any("" in column.key.names for column in pivot.across)


def has_one_key(table: Table) -> bool:
    """Return whether the first column names each row, and all others may be columns of costs."""
    first, *others = table.columns
    if not first.key.names_each_row or table.row_count < 2:
        return False
    if first.is_numeric and first.is_named and not sounds_like_axis(first):
        return False
    return all(column.is_numeric and not sounds_like_axis(column) for column in others)


def may_lack_row_names(table: Table) -> bool:
    """Return whether the first column may hold costs like the others."""
    first = table.columns[0]
    if table.level_headings or not all(column.is_numeric for column in table.columns):
        return False
    names_rows = sounds_like_axis(first) or is_identifier(first.heading)
    numbers_rows = first.counts_from_start and first.key.names_each_row
    return first.is_named and not names_rows and not numbers_rows


def is_labelled_matrix(table: Table, pivot: Pivot) -> bool:
    """An empty corner, names down the side and names across the top leave no doubt."""
    corner, *more = pivot.down
    if more or corner.is_named or corner is not table.columns[0] or _has_words(pivot):
        return False
    return not corner.is_numeric or (_is_square(table, pivot) and not _may_be_tuples(pivot))


def is_plain(table: Table, pivot: Pivot) -> bool:
    """Return whether the columns across are of one kind, and can hardly be anything but an axis."""
    if len(pivot.down) > MOST_JUDGED or _has_words(pivot):
        return False
    if _are_surely_costs(table, pivot):
        return True
    if _may_be_tuples(pivot) or not _are_alike(pivot.across):
        return False
    doubts = doubts_about(pivot.down, axes_across=1)
    name = row_name(table, pivot.down)
    down = without_doubtful(pivot.down, doubts) if name is None else [name]
    if name is None and any(doubt.verdict == Verdict.ASK for doubt in doubts):
        return False
    if len(down) == 1:
        return _is_square(table, pivot._replace(down=down)) or sounds_like_axis(down[0])
    keys = [key for key in keys_of(down) if key.size > 1]
    if not keys or any(key.names_each_row for key in keys) or 2 * table.row_count < grid_size(keys):
        return False
    return _has_numbers_across(pivot) or len(pivot.across) >= min(key.size for key in keys)


def _are_surely_costs(table: Table, pivot: Pivot) -> bool:
    """Durations and the user's words name no index, and capacities go with a row for each name."""
    if table.options.limits and row_name(table, pivot.down) is not None:
        return True
    firsts = [column.sample[0] for column in pivot.across if column.sample]
    return all(is_duration(cell) or cell.lower() in table.options.values for cell in firsts)


def _has_words(pivot: Pivot) -> bool:
    """A heading such as Total cost is the cost's, unless it has several columns to sum up."""
    *others, last = pivot.across
    return any(map(_is_worded, pivot.across)) or (len(others) < 2 and sounds_like_measure(last))


def _is_worded(column: Column) -> bool:
    """Return whether a heading across names a kind of column, and so no index."""
    if is_summary_word(column.own_heading):
        return False  # Its numbers will show whether it is one.
    tests = (sounds_like_measure, sounds_like_trait, sounds_like_axis)
    is_choice = bool(mentions_choice(column.heading))
    return not column.is_named or is_choice or any(test(column) for test in tests)


def _has_numbers_across(pivot: Pivot) -> bool:
    return all(is_number(own.heading) or is_summary_word(own.heading) for own in pivot.across)


def _without_totals(across: Sequence[Column]) -> list[Column]:
    return [column for column in across if not is_total_word(column.heading)]


def _is_square(table: Table, pivot: Pivot) -> bool:
    """A word such as Sum may be a name, so the sides are measured with it and without."""
    sides = (pivot.down[0].key.names, [column.heading for column in pivot.across])
    down, across = ({len(own), len(own) - sum(map(is_summary_word, own))} for own in sides)
    return not down.isdisjoint(across)


def _may_be_tuples(pivot: Pivot) -> bool:
    """Return whether all columns across but the last may be indices."""
    if _has_numbers_across(pivot) and pivot.down[0].is_named:
        return False
    return all(column.counts_from_start for column in pivot.across[:-1])


def _are_alike(across: Sequence[Column]) -> bool:
    usual_sizes = []
    for column in _without_totals(across):
        if sizes := [size for size in map(rough_size, column.sample) if size is not None]:
            usual_sizes.append(statistics.median(sizes))
    return bool(usual_sizes) and max(usual_sizes) <= _WIDEST_SPREAD * min(usual_sizes)


def row_name(table: Table, down: Sequence[Column]) -> Column | None:
    """Return the column that names each row. The others down the side then just describe it."""
    names = [column for column in down if column.key.names_each_row and table.row_count > 1]
    name = max(names, key=likeness_to_name, default=None)
    if any(sounds_like_axis(column) and column not in names for column in down):
        return None
    return name


def likeness_to_name(column: Column) -> tuple[bool, bool, bool]:
    """A name is likelier than an id, an address or a time stamp."""
    begins_with_letter = all(cell[0].isalpha() and "@" not in cell for cell in column.sample)
    return begins_with_letter, sounds_like_axis(column), not sounds_like_trait(column)


def with_axes_only(table: Table, pivot: Pivot) -> Pivot:
    """Leave out those columns down the side that are no axes, or ask."""
    is_stated = table.options.format == "pivot" or table.level_headings
    name = None if is_stated else row_name(table, pivot.down)
    if name is not None and len(pivot.down) > 1:
        others = [column for column in pivot.down if column is not name]
        table.notes.append(
            f"{listing([name])} names each row, so {listing(others)} is ignored; to keep it as an "
            f"axis, give {option(table, format='pivot', columns=pivot.down)}"
        )
        return Pivot([name], pivot.across)
    doubts = doubts_about(pivot.down, axes_across=max(1, len(table.level_headings)))
    down = without_doubtful(pivot.down, doubts)
    for doubt in doubts:
        if doubt.verdict == Verdict.ASK:
            answers = [
                (
                    f"for the axes {listing(axes)} and one across",
                    option(table, format="pivot", columns=axes),
                )
                for axes in (down, pivot.down)
            ]
            raise question(table, str(doubt), answers)
        outcome = "but is taken as an axis" if doubt.column in down else "and is ignored"
        table.notes.append(f"{doubt}, {outcome}")
    return Pivot(down, pivot.across)


def pivot_answers(table: Table, axes: Sequence[Column] = ()) -> list[Answer]:
    """Return the ways to read a table with an axis across, down the side of which are the axes."""
    answers = []
    if may_lack_row_names(table):
        answers.append(("for a matrix with no names down its side", option(table, format="matrix")))
        if table.columns[0].key.names_each_row and len(table.columns) - 1 != table.row_count:
            given = option(table, format="pivot", columns=table.columns[:1])
            return [*answers, (f"for a matrix with the names {listing(table.columns[:1])}", given)]
    pivot = as_pivot(table, table.columns) if table.has_header else None
    if pivot is None:
        return answers
    if any(mentions_choice(column.heading) for column in pivot.across):
        answers.append(("for each row's choices in order", option(table, format="choices")))
    name = row_name(table, pivot.down)
    down = [name] if name else [column for column in pivot.down if column in axes] or pivot.down
    layout = "matrix" if name else "pivot"
    columns = None if name or down == pivot.down else down
    for margin in margins_of(*pivot) if name else []:
        if margin.are_counts:
            given = option(table, format=layout, at_most_column=[margin.name])
            answers.append((f"for a matrix beside the capacities {excerpt(margin.name)}", given))
        given = option(table, format=layout, ignore=[margin.name])
        answers.append((f"for a matrix without {excerpt(margin.name)}", given))
    plain = [column for column in pivot.across if not _is_worded(column)]
    if 2 <= len(plain) < len(pivot.across):
        given = option(table, format="pivot", columns=[*down, *plain])
        answers.append((f"for an axis across {listing(plain)}", given))
    if any(is_limit_word(column.heading) for column in pivot.across):
        return answers
    whole = option(table, format=layout, columns=columns)
    return [*answers, (f"for an axis across {listing(pivot.across)}", whole)]
