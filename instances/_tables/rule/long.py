"""A table with a row per tuple: which column is its cost, and which are its axes."""

from collections.abc import Sequence
from typing import NamedTuple

from ....support._errors import InputError, excerpt
from ..cells.columns import Column, keys_of
from ..cells.keys import distinct_rows, follows_from, is_grid
from .doubts import MOST_JUDGED, Doubt, Verdict, doubts_about, is_full_grid, without_doubtful
from .headings import (
    is_called_cost,
    is_cost_heading,
    mentions_limit,
    mentions_rank,
    sounds_like_axis,
    sounds_like_measure,
    sounds_like_trait,
)
from .pairs import suspected_pairs
from .pivot import has_one_key, pivot_answers
from .questions import listing, option, question
from .table import Table

_MOST_OFFERED = 4


class Long(NamedTuple):
    axes: list[Column]
    cost: Column


def as_long(table: Table) -> Long:
    """Return the one plain reading, or ask."""
    cost = _cost_column(table)
    others = table.other_than([cost])
    if len(others) > MOST_JUDGED:
        raise _question(table, "the table has too many columns for axes", [Long(others[:2], cost)])
    if len(others) > 2 and table.options.format != "table" and suspected_pairs(keys_of(others)):
        return Long(others, cost)
    doubts = _doubts(table, others, cost)
    reading = Long(without_doubtful(others, doubts), cost)
    unsettled = [doubt for doubt in doubts if doubt.verdict == Verdict.ASK]
    if rivals := _rivals(table, reading):
        readings = [Long(reading.axes, column) for column in [cost, *rivals]]
        doubt = f"the cost may be any of {listing([*rivals, cost])}"
        raise _question(table, doubt, readings + _with_each(table, reading, unsettled))
    if unsettled:
        raise _question(table, str(unsettled[0]), [reading, *_with_each(table, reading, unsettled)])
    _refuse_unlikely_cost(table, reading)
    table.notes.extend(_note(table, doubt, reading) for doubt in doubts)
    return reading


def cost_candidates(table: Table) -> list[Column]:
    """Return the column called cost, or else those that a heading or the position suggests."""
    numeric = [column for column in table.columns if column.is_numeric and column.sample]
    if called := [column for column in numeric if is_called_cost(column.own_heading)]:
        return called
    has_other_heading = any(is_cost_heading(column.own_heading) for column in numeric)
    if not numeric or (is_cost_heading(table.columns[-1].own_heading) and not has_other_heading):
        return table.columns[-1:]  # Its cells get their own complaint.
    *earlier, last = [column for column in numeric if not sounds_like_axis(column)] or numeric
    while earlier and _is_afterthought(table, last, earlier):
        *earlier, last = earlier
    return [column for column in earlier if _may_be_cost(table, column, last)] + [last]


def _is_afterthought(table: Table, last: Column, earlier: list[Column]) -> bool:
    """Return whether a column such as rank or year follows the cost, and is no axis."""
    is_marked = sounds_like_trait(last) or last.is_constant or mentions_limit(last.own_heading)
    if sounds_like_measure(last) or not is_marked:
        return False
    cost = [*earlier[-1:], *filter(sounds_like_measure, earlier)][-1]
    return table.is_told_apart_by(table.other_than([cost, last]))


def _may_be_cost(table: Table, column: Column, last: Column) -> bool:
    if sounds_like_measure(column):
        return True
    if sounds_like_trait(column) or column.counts_from_start or _describes_names(table, column):
        return False
    if sounds_like_measure(last):
        return _completes_grid(table, last, column) and not _completes_grid(table, column, last)
    is_finer = column.has_quantities and not last.has_quantities and not column.is_constant
    return is_finer or column.key.size > last.key.size


def _completes_grid(table: Table, axis: Column, cost: Column) -> bool:
    """Return whether the reading with this cost has a full grid, with this column as an axis."""
    if 2 * axis.key.size > table.row_count:
        return False
    axes, _ = _reading_with(table, cost)
    return axis in axes and is_full_grid(keys_of(axes))


def _describes_names(table: Table, column: Column) -> bool:
    """Return whether a column is the same for each name of another, as an id or a capacity is."""
    names = [own.key for own in table.columns if not own.is_numeric]
    return any(2 * own.size <= table.row_count and follows_from(column.key, own) for own in names)


def _cost_column(table: Table) -> Column:
    """Where several columns may be the cost, two signs must agree on one of them."""
    *earlier, last = candidates = cost_candidates(table)
    if not earlier:
        return last
    readings = [_reading_with(table, column) for column in candidates]
    fitting = [
        own.cost
        for own in readings
        if set(candidates) <= {own.cost, *own.axes} and is_grid(keys_of(own.axes))
    ]
    if not fitting:
        most_varied = max(candidates, key=lambda column: column.key.size)
        stands_out = sum(own.key.size == most_varied.key.size for own in candidates) == 1
        is_at_an_end = most_varied in (last, table.columns[0])
        if stands_out and is_at_an_end and sounds_like_measure(most_varied):
            fitting = [most_varied]
    if len(fitting) != 1 or (fitting != [last] and fitting[0].key.size <= last.key.size):
        wider = [_with_axes(table, own, candidates) for own in readings]
        offered = [*readings[::-1], *(own for own in wider[::-1] if own not in readings)]
        raise _question(table, f"the cost may be any of {listing(candidates)}", offered)
    if fitting != [last]:
        given = option(table, columns=[*readings[-1].axes, last])
        table.notes.append(
            f"the cost is read from {listing(fitting)}; for {listing([last])}, give {given}"
        )
    return fitting[0]


def _reading_with(table: Table, cost: Column) -> Long:
    others = table.other_than([cost])
    doubts = doubts_about(others) if len(others) <= MOST_JUDGED else []
    return Long(without_doubtful(others, doubts), cost)


def _rivals(table: Table, reading: Long) -> list[Column]:
    """Return those of the columns that are no axes that may just as well be the cost."""
    axes, cost = reading
    numbers = [own for own in table.other_than([*axes, cost]) if own.is_numeric]
    rivals = [own for own in numbers if not own.is_constant and not _describes_names(table, own)]
    if table.columns[0] in rivals and table.columns[0].counts_from_start:
        rivals.remove(table.columns[0])  # It numbers the rows.
    if is_called_cost(cost.own_heading):
        return [column for column in rivals if "cost" in column.heading.lower()]
    if sounds_like_measure(cost):
        rivals = [column for column in rivals if not sounds_like_axis(column)]
        return [own for own in rivals if sounds_like_measure(own) or not sounds_like_trait(own)]
    return rivals


def _doubts(table: Table, others: list[Column], cost: Column) -> list[Doubt]:
    doubts = doubts_about(others)
    verdicts = {doubt.verdict for doubt in doubts}
    are_constant = all(
        own.column.is_constant and not sounds_like_trait(own.column) for own in doubts
    )
    if _is_headed_as_ours(table) and are_constant and Verdict.ASK in verdicts:
        # An early release wrote an axis of one index in this way, and its files must still open.
        return [doubt._replace(verdict=Verdict.KEEP) for doubt in doubts]
    axes = without_doubtful(others, doubts)
    before = [column for column in table.columns[: table.columns.index(cost)] if column in axes]
    if 2 <= len(before) < len(axes) and _tell_apart_alike(before, axes):
        after = [column for column in axes if column not in before]
        doubts = list(map(_after_the_cost, after)) + [
            doubt for doubt in doubts if doubt.column not in after
        ]
    if any(doubt.verdict == Verdict.ASK for doubt in doubts):  # One question covers all doubts.
        return [doubt._replace(verdict=max(doubt.verdict, Verdict.ASK)) for doubt in doubts]
    return doubts


def _after_the_cost(column: Column) -> Doubt:
    """As an axis, a time stamp with another name in every row would not change the optimum."""
    is_stamp = column.key.names_each_row and column.key.size > 2 and not column.is_numeric
    return Doubt(column, Verdict.IGNORE if is_stamp else Verdict.ASK, "stands after the cost")


def _tell_apart_alike(some: Sequence[Column], axes: Sequence[Column]) -> bool:
    return distinct_rows(keys_of(some)) == distinct_rows(keys_of(axes))


def _is_headed_as_ours(table: Table) -> bool:
    are_named = all(column.is_named for column in table.columns)
    return are_named and table.columns[-1].heading == "cost" and not table.in_python


def _refuse_unlikely_cost(table: Table, reading: Long) -> None:
    """Ask if the cost's heading speaks against it, or the last axes may be a matrix's costs."""
    axes, cost = reading
    is_guessed = cost.is_numeric and not sounds_like_measure(cost)
    is_trait = sounds_like_trait(cost) and not mentions_rank(cost.heading)
    if is_guessed and (is_trait or (sounds_like_axis(cost) and not cost.has_quantities)):
        raise _question(table, f"{excerpt(cost.heading)} does not sound like a cost", [reading])
    numbers = [column for column in axes[1:] if column.is_numeric and not sounds_like_axis(column)]
    if not has_one_key(table) and (not is_guessed or all(own.counts_from_start for own in axes)):
        numbers = [column for column in numbers if not column.counts_from_start]
    if is_guessed and axes[-1] in numbers:
        is_suspect = _tell_apart_alike(axes[:-1], axes)
    else:
        names = [column for column in axes if column not in numbers]
        is_suspect = (len(numbers) > 1 or len(names) == 1) and table.is_told_apart_by(names)
    if not numbers or not is_suspect or table.options.format is not None:
        return
    doubt = f"this may be a matrix of costs, with those under {listing(numbers)} among them"
    if not _is_headed_as_ours(table):
        raise _question(
            table, doubt, [Long([own for own in axes if own not in numbers], cost), reading]
        )
    table.notes.append(f"{doubt}; if so, give {option(table, format='pivot')}")


def _note(table: Table, doubt: Doubt, reading: Long) -> str:
    if doubt.verdict == Verdict.KEEP:
        given = option(table, ignore=[doubt.column])
        return f"{doubt}, but is taken as an axis; to leave it out, give {given}"
    axes, cost = _with_axes(table, reading, [doubt.column])
    return (
        f"{doubt}, and is ignored; to make it an axis, give {option(table, columns=[*axes, cost])}"
    )


def _with_axes(table: Table, reading: Long, more: Sequence[Column]) -> Long:
    axes = [column for column in table.columns if column in reading.axes or column in more]
    return Long([column for column in axes if column is not reading.cost], reading.cost)


def _with_each(table: Table, reading: Long, doubts: Sequence[Doubt]) -> list[Long]:
    """Return the readings with all the doubtful columns as axes, and with each one alone."""
    more = [doubt.column for doubt in doubts]
    choices = [more] if more else []
    if len(more) > 1:
        choices += [[column] for column in more[:_MOST_OFFERED]]
    return [_with_axes(table, reading, columns) for columns in choices]


def _question(table: Table, doubt: str, readings: Sequence[Long]) -> InputError:
    """If each row has a name of its own, a matrix is likelier than any one column of costs."""
    axes, cost = readings[0]
    if has_one_key(table) and not any(sounds_like_measure(own.cost) for own in readings):
        tuples = option(table, columns=[column for column in table.columns if column.is_named])
        answers = pivot_answers(table)
        if not any("" in column.key.names for column in table.columns):
            answers.append(("for a row per tuple, with the cost last", tuples))
        return question(table, "this may be a matrix of costs", answers)
    answers = []
    if suspected_pairs(keys_of(axes)) is not None:
        answers.append(("for a row per pair", option(table, format="pairs", columns=[*axes, cost])))
    for own in readings[: 2 * _MOST_OFFERED]:
        has_blanks = any("" in column.key.names for column in own.axes[1:])
        if len(own.axes) > 1 and (table.options.blank_is_name or not has_blanks):
            meaning = f"for the cost {excerpt(own.cost.heading)} on the axes {listing(own.axes)}"
            answers.append((meaning, option(table, columns=[*own.axes, own.cost])))
    for column in table.other_than([*axes, cost]):
        if mentions_limit(column.heading) and column.is_numeric and _describes_names(table, column):
            given = option(table, columns=[*axes, cost], at_most_column=[column])
            answers.append((f"for the capacities {listing([column])} too", given))
    if not answers or has_one_key(table) or not is_cost_heading(cost.heading):
        answers += pivot_answers(table, axes)
    return question(table, doubt, answers)
