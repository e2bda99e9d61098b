"""A table with a row per tuple: which columns are its axes, and which is its cost."""

from collections.abc import Sequence
from typing import NamedTuple

from ....support._errors import InputError, excerpt
from ..cells.columns import Column, keys_of
from ..cells.keys import distinct_rows
from .advice import listing, option, question
from .cost_column import likeliest_cost, rivals_of
from .doubts import MOST_JUDGED, Doubt, Strength, doubts_about, without_doubtful
from .headings import is_cost_heading
from .margins import may_lack_row_names
from .pairs import suspected_pairs
from .pivot import as_pivot, has_one_key, pivot_answers
from .table import Table

_MOST_RIVALS = 4


class Long(NamedTuple):
    keys: list[Column]
    cost: Column


def as_long(table: Table) -> Long:
    """The plain reading, or else a question."""
    cost = likeliest_cost(table.columns)
    others = [column for column in table.columns if column is not cost]
    if len(others) > MOST_JUDGED:
        raise _question(table, Long(others[:2], cost), "the table has too many columns for axes")
    if len(others) > 2 and table.options.format != "table" and suspected_pairs(keys_of(others)):
        return Long(others, cost)
    doubts = doubts_about(others)
    if _may_be_exported(table, doubts):
        doubts = [doubt._replace(strength=Strength.SLIGHT) for doubt in doubts]
    has_guessed_cost = not is_cost_heading(cost.heading)
    if any(_needs_asking(doubt, has_guessed_cost) for doubt in doubts):
        doubts = [doubt._replace(strength=max(doubt.strength, Strength.OPEN)) for doubt in doubts]
    reading = Long(without_doubtful(others, doubts), cost)
    aside = [column for column in others if column not in reading.keys]
    unsettled = [doubt for doubt in doubts if doubt.strength == Strength.OPEN]
    if rivals := rivals_of(cost, aside):
        doubt = f"the cost may be any of {listing([*rivals, cost])}"
        raise _question(table, reading, doubt, rivals, unsettled)
    if unsettled:
        raise _question(table, reading, str(unsettled[0]), unsettled=unsettled)
    _refuse_guessed_cost(table, reading)
    _refuse_trailing_column(table, reading)
    _refuse_costs_as_axes(table, reading)
    table.notes.extend(_note(table, doubt, reading) for doubt in doubts)
    return reading


def _may_be_exported(table: Table, doubts: Sequence[Doubt]) -> bool:
    """Tables that axial wrote without `cost_` must still open, even with an axis of one index."""
    are_constant = all(doubt.column.is_constant for doubt in doubts)
    have_traits = any(doubt.column.sounds_like_trait for doubt in doubts)
    if not _is_headed_as_ours(table) or not are_constant or have_traits:
        return False
    return any(doubt.strength == Strength.OPEN for doubt in doubts)


def _is_headed_as_ours(table: Table) -> bool:
    are_named = all(column.is_named for column in table.columns)
    return are_named and table.columns[-1].heading == "cost" and not table.in_python


def _needs_asking(doubt: Doubt, has_guessed_cost: bool) -> bool:
    """Once there is a question, it covers the slight doubts too."""
    may_be_cost = (
        has_guessed_cost and doubt.column.is_numeric and not doubt.column.counts_from_start
    )
    return doubt.strength == Strength.OPEN or (doubt.strength == Strength.SLIGHT and may_be_cost)


def _note(table: Table, doubt: Doubt, reading: Long) -> str:
    if doubt.strength == Strength.SLIGHT:
        keys = [column for column in reading.keys if column is not doubt.column]
        given = option(table, [*keys, reading.cost])
        return f"{doubt}, but is taken as an axis; to ignore it, give {given}"
    given = option(table, _with_axes(table, reading, [doubt.column]))
    return f"{doubt}, and is ignored; to make it an axis, give {given}"


def _with_axes(table: Table, reading: Long, more: Sequence[Column]) -> list[Column]:
    keys = [column for column in table.columns if column in reading.keys or column in more]
    return [*keys, reading.cost]


def _refuse_guessed_cost(table: Table, reading: Long) -> None:
    """With no word for it, a cost must be the one column that can be no axis."""
    keys, cost = reading
    if cost.sounds_like_measure or not cost.is_numeric:
        return
    if cost.sounds_like_trait or (cost.sounds_like_axis and not cost.has_quantities):
        raise _question(table, reading, f"{excerpt(cost.heading)} does not sound like a cost")
    rivals = []
    for column in keys:
        others = keys_of([other for other in keys if other is not column])
        is_needless = distinct_rows(others) == distinct_rows(keys_of(keys))
        if column.is_numeric and is_needless and not column.sounds_like_axis:
            rivals.append(column)
    are_indices = all(column.counts_from_start for column in keys)
    if are_indices and not keys[0].key.names_each_row:
        return
    if rivals and (len(keys) == 2 or keys[-1] in rivals):
        doubt = f"this may be a matrix of costs, or {excerpt(cost.heading)} alone may be the cost"
        raise _question(table, reading, doubt)


def _refuse_trailing_column(table: Table, reading: Long) -> None:
    """Between the keys and after the cost, a needless column is more likely an afterthought."""
    keys, cost = reading
    position = table.columns.index(cost)
    before = [column for column in keys if table.columns.index(column) < position]
    if len(before) < 2 or len(before) == len(keys) or not is_cost_heading(cost.heading):
        return
    if distinct_rows(keys_of(before)) == distinct_rows(keys_of(keys)):
        after = [Doubt(column, Strength.OPEN, "stands after the cost") for column in keys]
        unsettled = after[len(before) :]
        raise _question(table, Long(before, cost), str(unsettled[0]), unsettled=unsettled)


def _refuse_costs_as_axes(table: Table, reading: Long) -> None:
    """Needless columns of numbers may be the costs of a pivot table, whatever follows them."""
    numbers = [column for column in reading.keys if _may_hold_costs(column, table)]
    names = [column for column in reading.keys if column not in numbers]
    if table.options.format is not None or not names or not numbers:
        return
    if len(numbers) == 1 < len(names) or distinct_rows(keys_of(names)) < table.row_count:
        return
    doubt = f"the numbers under {listing(numbers)} may be costs, not names"
    if not _is_headed_as_ours(table):
        raise _question(table, reading, doubt)
    table.notes.append(f"{doubt}; if so, give {option(table, format='pivot')}")


def _may_hold_costs(column: Column, table: Table) -> bool:
    if not column.is_numeric or column.sounds_like_axis or column is table.columns[0]:
        return False
    return not column.counts_from_start or has_one_key(table)


def _question(
    table: Table,
    reading: Long,
    doubt: str,
    rivals: Sequence[Column] = (),
    unsettled: Sequence[Doubt] = (),
) -> InputError:
    keys, cost = reading
    answers = []
    if suspected_pairs(keys_of(keys)) is not None:
        answers.append(("for a row per pair", option(table, [*keys, cost], "pairs")))
    for column in [cost, *rivals[:_MOST_RIVALS]]:
        meaning = f"for the cost {excerpt(column.heading)} on the axes {listing(keys)}"
        answers.append((meaning, option(table, [*keys, column])))
    if more := [doubt.column for doubt in unsettled]:
        meaning = f"for {listing(more)} among the axes too"
        answers.append((meaning, option(table, _with_axes(table, reading, more))))
    for column in more[:_MOST_RIVALS] if len(more) > 1 else []:
        meaning = f"for only {listing([column])} among them"
        answers.append((meaning, option(table, _with_axes(table, reading, [column]))))
    pivot = as_pivot(table, table.columns) if table.has_header else None
    if may_lack_row_names(table) and not cost.sounds_like_measure:
        answers.append(("for a matrix with no names down its side", option(table, (), "matrix")))
    if pivot is not None and (has_one_key(table) or not is_cost_heading(cost.heading)):
        down = [column for column in pivot.down if column in keys] or pivot.down
        answers.extend(pivot_answers(table, pivot, down))
    return question(table, doubt, answers)
