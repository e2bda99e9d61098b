"""The rule from start to end. The user's word comes first, then the file's, then the evidence."""

import re
from collections.abc import Sequence
from dataclasses import replace

from ....support._errors import InputError, excerpt
from ..._labels import default_axes
from ..cells.cell import LEAST_COLUMNS, UNCALCULATED_ADVICE
from ..cells.columns import Column, keys_of
from ..cells.keys import is_grid
from .asides import without_asides
from .blanks import refuse_blank, refuse_failed_formulas, refuse_lone_cell, with_outline_filled
from .choices import choices_layout, look_like_choices
from .doubts import Verdict, doubts_about
from .headings import (
    HALVES_OF_NAMES,
    is_compact_heading,
    is_cost_heading,
    is_vouching_heading,
    sounds_like_axis,
    sounds_like_measure,
)
from .layout import Entries, Layout, costs_in
from .long import Long, as_long, cost_candidates
from .melting import pivot_layout, refuse_repeated_heading, with_row_names, without_limits
from .pairs import Pairs, suspected_pairs, told_pairs
from .people import refuse_people
from .pivot import (
    Pivot,
    as_pivot,
    has_blanks,
    is_labelled_matrix,
    is_plain,
    row_name,
    with_axes_only,
)
from .questions import listing, option, question
from .stated import as_stated, capacities_of
from .table import Table, spare_headings
from .totals import without_labelled_totals, without_summaries

_MOST_WORDS = 12  # A table with more different words than this is offered no costs for them.


def propose(table: Table) -> Layout:
    """Return the table's layout, or raise a question where two signs disagree."""
    table = as_stated(table)
    options = table.options
    if options.format == "choices":
        return choices_layout(table)
    if options.columns is not None:
        return _as_named(table, options.columns)
    is_wide_enough = len(table.columns) >= LEAST_COLUMNS
    if is_wide_enough and is_vouching_heading(table.columns[-1].heading):
        return _tuples_layout(table, _cost_last(table))
    table = without_asides(table)
    if len(table.columns) < LEAST_COLUMNS and not (table.level_headings and table.columns[1:]):
        raise InputError("a table needs two or more index columns and a cost column")
    table = _tidied(table)
    if table.row_count == 0 or _has_default_headings(table):
        return _from_long(table, _cost_last(table))
    if not any(column.is_numeric and column.sample for column in table.columns[1:]):
        _refuse_words(table)
    return _on_evidence(table) if table.has_header else _as_headless(table)


def _cost_last(table: Table) -> Long:
    return Long(table.columns[:-1], table.columns[-1])


def _has_default_headings(table: Table) -> bool:
    """We write i,j,k,cost for an instance whose axes have no names."""
    headings = [column.heading for column in table.columns if column.is_named]
    return headings == [*default_axes(len(table.columns) - 1), "cost"]


def _as_named(table: Table, names: Sequence[str]) -> Layout:
    """For a pivot table the user names the axes down the side, and perhaps the columns across."""
    if not table.options.wants_pivot and not table.level_headings:
        if len(names) < LEAST_COLUMNS:
            raise InputError("columns must name two or more index columns, then the cost column")
        table = _tidied(replace(table, columns=table.named(names)))
        return _from_long(table, _cost_last(table))
    table = _tidied(table)
    named = table.named(names)
    pivot = None if table.level_headings else as_pivot(table, named)
    if pivot is not None:
        return _checked(table, pivot_layout(table, pivot), "pivot")
    others = table.other_than(named)
    across = [own for own in others if (own.levels if table.level_headings else own.is_numeric)]
    if not across:
        raise InputError("a pivot table needs columns of costs beside those that are named")
    return _from_pivot(table, Pivot(named, across))


def _tidied(table: Table) -> Table:
    """Drop the rows that call themselves totals, and fill in an outline's names."""
    for column in table.columns:
        if (row := column.cells.first_uncalculated()) is not None:
            place = f"{table.place(row)}, column {excerpt(column.heading)}"
            raise InputError(f"{place}: {UNCALCULATED_ADVICE}")
    if table.row_count == 0:
        return table
    keys = [column for column in table.columns if _may_name_totals(table, column)]
    has_several_amounts = len(table.columns) - len(keys) > 1
    is_pivot = has_several_amounts and not any(map(sounds_like_measure, cost_candidates(table)))
    table = without_labelled_totals(table, keys, is_pivot)
    refuse_lone_cell(table)
    return table if table.options.blank_is_name else with_outline_filled(table)


def _may_name_totals(table: Table, column: Column) -> bool:
    """A row of totals leaves an axis blank, or fills it with a word."""
    if not column.is_numeric or column is table.columns[-1]:
        return not column.is_numeric
    is_blank_at_end = not column.has_quantities and not column.key.name_in(-1)
    return column is table.columns[0] or sounds_like_axis(column) or is_blank_at_end


def _refuse_words(table: Table) -> None:
    """A table with no numbers may hold ranked choices, or words that stand for costs."""
    last = table.columns[-1]
    first, *others = table.columns
    is_id = first.key.names_each_row and not (first.has_quantities or sounds_like_measure(first))
    if first.is_numeric and not (is_id and not is_grid(keys_of(others))):
        return  # The costs come first.
    if is_cost_heading(last.heading) and not any(map(str.isalpha, "".join(last.sample))):
        return
    answers = []
    if look_like_choices(table):
        answers.append(("for each row's choices in order", option(table, format="choices")))
    alike = [own for own in table.columns[1:] if not set(own.sample).isdisjoint(last.sample)]
    words = list(dict.fromkeys(word for column in alike for word in column.sample))
    recur = 2 * len(words) <= len(alike) * table.row_count
    if 0 < len(words) <= _MOST_WORDS and recur and (len(alike) > 1 or not answers):
        pairs = [f"{word}=COST" for word in words]
        given = f"values={dict.fromkeys(words, ...)}".replace("Ellipsis", "COST")
        answers.append(
            (
                "for words that stand for costs",
                given if table.in_python else option(table, values=pairs),
            )
        )
    if answers:
        raise question(table, "no column holds numbers", answers)


def _as_headless(table: Table) -> Layout:
    *axes, cost = table.columns
    leading = next((place for place, own in enumerate(table.columns) if own.is_numeric), 1) or 1
    if table.options.wants_pivot:
        across = [
            replace(own, heading=str(number)) for number, own in enumerate(table.columns[leading:])
        ]
        name = max(table.columns[:leading], key=lambda column: column.key.size)
        down = [name] if name.key.names_each_row else table.columns[:leading]
        if len(down) < leading:
            table.notes.append(f"the names are read from column {table.columns.index(name) + 1}")
            down = [replace(name, heading="i")]
        return _from_pivot(table, Pivot(down, across))
    is_told = table.options.format is not None
    if not all(column.is_numeric for column in axes):
        has_matrix = leading < len(axes) and all(own.is_numeric for own in table.columns[leading:])
        has_names = table.row_count > 1 and any(own.key.names_each_row for own in axes[:leading])
        if has_matrix and has_names and not is_told:
            raise InputError(
                "this may be a matrix of costs with names down its side; give --format matrix "
                "for that, or --format table for a row per tuple, or add a header row"
            )
        return _from_long(table, Long(axes, cost) if has_matrix and is_told else as_long(table))
    if not is_told and not all(column.counts_from_start for column in axes):
        raise InputError(
            "these numbers may be tuples with costs or a matrix of costs; add a header row, "
            f"or give --format table or --format matrix{_cube_answer(table)}"
        )
    for doubt in [] if is_told else doubts_about(axes):
        if doubt.verdict > Verdict.KEEP:
            table.notes.append(f"{doubt}, but is taken as an axis; --columns names the axes")
    return _from_long(table, Long(axes, cost))


def _cube_answer(table: Table) -> str:
    count = table.row_count * len(table.columns)
    return ", or --format costs for a cube" if round(count ** (1 / 3)) ** 3 == count else ""


def _on_evidence(table: Table) -> Layout:
    options = table.options
    first = table.columns[0]
    if is_compact_heading(first.heading) and not first.key.names_each_row:
        raise InputError(
            f"the column {excerpt(first.heading)} mixes several axes, as a pivot table in compact "
            "form does; show it in tabular form, with a column for each"
        )
    if options.format == "matrix":
        table = with_row_names(table)
    is_told = options.wants_pivot or bool(table.level_headings)
    may_be_pivot = is_told or options.format not in ("table", "pairs")
    pivot = as_pivot(table, table.columns) if may_be_pivot else None
    refuse_repeated_heading(table, pivot)
    if is_told and pivot is None:
        raise InputError("a pivot table needs columns of names, and two or more columns of costs")
    if pivot is not None and (is_told or is_labelled_matrix(table, pivot)):
        return _from_pivot(table, with_axes_only(table, pivot))
    is_pivot = pivot is not None and is_plain(table, pivot)
    if options.format is None and not (
        pivot and is_pivot and (options.for_tables or has_blanks(pivot))
    ):
        refuse_people(table)
    if pivot is not None and is_pivot:
        layout = "pivot" if row_name(table, pivot.down) is None else "matrix"
        table.notes.append(
            f"this is read as a pivot table, with an axis across {listing(pivot.across)}; "
            f"{option(table, format=layout)} silences this warning"
        )
        return _from_pivot(table, with_axes_only(table, pivot))
    reading = as_long(table)
    if halves := split_name([column.heading for column in reading.axes]):
        table.notes.append(
            f"the columns {halves} are taken as two axes; "
            "if together they name one thing, join them in one column"
        )
    return _from_long(table, reading)


def split_name(headings: Sequence[str]) -> str | None:
    """Return two headings, such as first name and last name, that may name one thing together."""
    for patterns in HALVES_OF_NAMES:
        halves = [own for own in headings if re.fullmatch("|".join(patterns), own, re.I)]
        if len(halves) == len(patterns):
            return " and ".join(map(excerpt, halves))
    return None


def _from_pivot(table: Table, pivot: Pivot) -> Layout:
    if table.row_count:
        table, pivot = without_limits(table, pivot)
    return _checked(table, pivot_layout(table, pivot), "pivot")


def _from_long(table: Table, reading: Long) -> Layout:
    pairs = _pairs_in(table, reading)
    if pairs is None:
        return _checked(table, _tuples_layout(table, reading), "table")
    if table.options.limits:
        raise InputError("capacities cannot be read from a table with a row per pair")
    numbers, unit = costs_in(table, [reading.cost], table.place)
    entries = Entries(keys_of(reading.axes), numbers, table.place)
    refuse_failed_formulas(entries.keys, entries.place)
    origin = f"{_origin(reading.cost)}{unit}, a row per pair"
    return Layout(entries, origin, table.notes, pairs=pairs)


def _tuples_layout(table: Table, reading: Long) -> Layout:
    keys = keys_of(reading.axes)
    if not any(column.is_named for column in reading.axes):
        headings = zip(keys, spare_headings([]), strict=False)
        keys = [replace(key, heading=heading) for key, heading in headings]
    for key in keys:
        refuse_blank(table, key)
    numbers, unit = costs_in(table, [reading.cost], table.place)
    entries = Entries(keys, numbers, table.place)
    return Layout(
        entries, _origin(reading.cost) + unit, table.notes, capacities_of(table, keys, [])
    )


def _checked(table: Table, layout: Layout, format: str) -> Layout:
    refuse_failed_formulas(layout.entries.keys, layout.entries.place)
    if not table.row_count:
        return layout
    return layout._replace(entries=without_summaries(table, layout.entries, format))


def _pairs_in(table: Table, reading: Long) -> Pairs | None:
    options = table.options
    keys = keys_of(reading.axes)
    if options.format in ("pairs", "pairwise"):
        return told_pairs(keys)
    is_told = options.format == "table" or options.columns is not None or options.blank_is_name
    if is_told or _has_default_headings(table) or not table.row_count:
        return None
    pairs = suspected_pairs(keys)
    if pairs is None:
        return None
    as_tuples = option(table, columns=[*reading.axes, reading.cost])
    if not pairs.is_plain:
        as_pairs = option(table, format="pairs", columns=[*reading.axes, reading.cost])
        answers = [("for pairwise costs", as_pairs), ("for a row per tuple", as_tuples)]
        raise question(table, f"each row may price a pair, among {len(pairs.axes)} sets", answers)
    table.notes.append(
        f"each row is read as a pair, among {len(pairs.axes)} sets with pairwise costs; "
        f"for a row per tuple, give {as_tuples}"
    )
    return pairs


def _origin(cost: Column) -> str:
    return f"the column {listing([cost])}" if cost.is_named else "the column with no heading"
