"""From a table as it stands to the problem that it means."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from ....support._errors import InputError, excerpt
from ..._labels import default_axes
from ..building.contents import Rows, TableContents, contents_of, refuse_failed_formulas
from ..building.pairwise import pairwise_contents
from ..cells.amounts import is_number
from ..cells.cell import LEAST_COLUMNS, UNCALCULATED_ADVICE
from ..cells.columns import Column, keys_of
from ..cells.keys import Key
from .advice import listing, option, question
from .asides import without_asides
from .blanks import refuse_blank, with_outline_filled
from .cost_column import likeliest_cost
from .doubts import MOST_JUDGED, Strength, doubts_about, without_doubtful
from .headings import is_compact_heading, vouches
from .joint_names import note_joined_names, note_split_name
from .long import Long, as_long
from .margins import with_row_names, without_limits
from .pairs import Pairs, suspected_pairs, told_pairs
from .people import matching_advice
from .pivot import (
    Pivot,
    as_pivot,
    has_one_key,
    is_labelled_matrix,
    is_plain,
    melted,
    named_pivot,
    pivot_answers,
)
from .table import Table, spare_headings
from .totals import without_computed_totals, without_labelled_totals


def understand(table: Table) -> TableContents:
    """The user's word comes first, then the file's own, and then the evidence."""
    options = table.options
    if options.columns is not None:
        return _as_named(table, options.columns)
    if _is_vouched_for(table):
        *keys, cost = table.columns
        for key in keys_of(keys):
            refuse_blank(table, key)
        rows = Rows(keys_of(keys), table.costs(cost, table.place), table.place)
        return contents_of(rows, _origin([cost]), table.notes)
    table = without_asides(table)
    _refuse_uncalculated(table, table.columns)
    if len(table.columns) < LEAST_COLUMNS and not table.levels:
        raise InputError("a table needs two or more index columns and a cost column")
    if table.row_count == 0:
        return _from_long(table, Long(table.columns[:-1], table.columns[-1]))
    table = _tidied(table)
    if not table.has_header:
        return _as_headless(table)
    if _has_default_headings(table):
        return _from_long(table, Long(table.columns[:-1], table.columns[-1]))
    return _on_evidence(table)


def _is_vouched_for(table: Table) -> bool:
    is_wide_enough = len(table.columns) >= LEAST_COLUMNS
    return is_wide_enough and not table.levels and vouches(table.columns[-1].heading)


def _has_default_headings(table: Table) -> bool:
    """As we write an instance whose axes have no names."""
    headings = [column.heading for column in table.columns if column.is_named]
    return headings == [*default_axes(len(table.columns) - 1), "cost"]


def _as_named(table: Table, names: Sequence[str]) -> TableContents:
    wants_pivot = table.options.wants_pivot or bool(table.levels)
    if not wants_pivot:
        if len(names) < LEAST_COLUMNS:
            raise InputError("columns must name two or more index columns, then the cost column")
        named = table.named(names)
        table = replace(table, columns=named)
    _refuse_uncalculated(table, table.columns)
    if table.row_count:
        table = _tidied(table)
    if wants_pivot:
        return _from_pivot(table, named_pivot(table, names))
    return _from_long(table, Long(table.columns[:-1], table.columns[-1]))


def _refuse_uncalculated(table: Table, columns: Sequence[Column]) -> None:
    for column in columns:
        row = column.first_uncalculated()
        if row is not None:
            place = f"{table.place(row)}, column {excerpt(column.heading)}"
            raise InputError(f"{place}: {UNCALCULATED_ADVICE}")


def _tidied(table: Table) -> Table:
    """With no rows that call themselves totals, and with an outline's names filled in."""
    keys = _leading_keys(table)
    has_several_amounts = len(table.columns) - len(keys) > 1
    is_pivot = has_several_amounts and not likeliest_cost(table.columns).sounds_like_measure
    table = without_labelled_totals(table, keys, is_pivot)
    if table.options.blank_is_name:
        return table
    return with_outline_filled(table)


def _leading_keys(table: Table) -> list[Column]:
    """A first guess at the keys, which a row of totals leaves blank or fills with words."""
    keys = [column for column in table.columns if not column.is_numeric]
    for column in table.columns[:-1]:
        is_blank_at_end = not column.has_quantities and not column.key.name_in(-1)
        is_key = column is table.columns[0] or column.sounds_like_axis or is_blank_at_end
        if column.is_numeric and is_key:
            keys.append(column)
    return [column for column in table.columns if column in keys]


def _as_headless(table: Table) -> TableContents:
    first, *others = table.columns
    if not table.options.wants_pivot:
        return _from_long(table, _without_header(table))
    for number, column in enumerate(others):
        column.heading = str(number)
    return _from_pivot(table, Pivot([first], others))


def _without_header(table: Table) -> Long:
    *keys, cost = table.columns
    if not all(column.is_numeric for column in keys):
        if table.options.format is None and _may_be_matrix(keys):
            raise InputError(
                "this may be a matrix of costs with names down its side; give --format matrix "
                "for that, or --format table for a row per tuple, or add a header row"
            )
        return as_long(table)
    if table.options.format is None and not all(column.counts_from_start for column in keys):
        raise InputError(
            "these numbers may be tuples with costs or a matrix of costs; add a header row, "
            "or give --format table, --format matrix or --format costs"
        )
    for doubt in doubts_about(keys):
        if doubt.strength > Strength.SLIGHT and table.options.format is None:
            table.notes.append(f"{doubt}, but is taken as an axis; --columns names the axes")
    return Long(keys, cost)


def _may_be_matrix(keys: Sequence[Column]) -> bool:
    first, *further = keys
    is_one_per_row = first.key.names_each_row and first.key.size > 1
    return is_one_per_row and all(column.is_numeric for column in further)


def _on_evidence(table: Table) -> TableContents:
    options = table.options
    _refuse_repeated_heading(table)
    _refuse_compact_form(table)
    if options.format == "matrix":
        table = with_row_names(table)
    is_told = options.wants_pivot or bool(table.levels)
    may_be_pivot = is_told or not (_has_cost_column(table) or options.format in ("table", "pairs"))
    pivot = as_pivot(table, table.columns) if may_be_pivot else None
    if is_told and pivot is None:
        raise InputError("a pivot table needs columns of names, and two or more columns of costs")
    if pivot is not None and (is_told or is_labelled_matrix(table, pivot)):
        return _from_pivot(table, _judged(table, pivot))
    if options.format is None:
        _refuse_people(table, pivot)
    if pivot is not None and _is_plain_pivot(table, pivot):
        table.notes.append(
            f"this is read as a pivot table, with an axis across {listing(pivot.across)}; "
            f"{option(table, format='pivot')} says so without this warning"
        )
        return _from_pivot(table, _judged(table, pivot))
    reading = as_long(table)
    note_split_name(table, reading.keys)
    return _from_long(table, reading)


def _has_cost_column(table: Table) -> bool:
    """A word for it counts, unless all else speaks for an axis across."""
    numbered = [column for column in table.columns if is_number(column.heading)]
    if has_one_key(table) or sum(column.is_named for column in numbered) > 1:
        return False
    return likeliest_cost(table.columns).sounds_like_measure


def _refuse_compact_form(table: Table) -> None:
    first = table.columns[0]
    if is_compact_heading(first.heading) and not first.key.names_each_row:
        raise InputError(
            f"the column {excerpt(first.heading)} mixes several axes, as a pivot table in compact "
            "form does; show it in tabular form, with a column for each"
        )


def _refuse_repeated_heading(table: Table) -> None:
    headings = Counter(column.heading for column in table.columns)
    ((commonest, count),) = headings.most_common(1)
    if count > 1:
        raise InputError(f"the header has the name {excerpt(commonest)} twice")


def _is_plain_pivot(table: Table, pivot: Pivot) -> bool:
    if len(pivot.down) > MOST_JUDGED:
        return False
    doubts = doubts_about(pivot.down, axes_across=1)
    if any(doubt.strength == Strength.OPEN for doubt in doubts):
        return False
    return is_plain(table, pivot._replace(down=without_doubtful(pivot.down, doubts)))


def _refuse_people(table: Table, pivot: Pivot | None) -> None:
    advice = matching_advice(table)
    if advice is None:
        return
    cost = likeliest_cost(table.columns)
    keys = [column for column in table.columns if not column.is_numeric]
    message = (
        "this looks like a row per person or thing, with a group and measurements but no costs; "
        f"to match the groups, use {advice}"
    )
    if len(keys) >= 2:
        message += f". If each row is a tuple, give {option(table, [*keys, cost])}"
    if pivot is not None:
        (_, given), *_ = pivot_answers(table, pivot, pivot.down[:1])
        message += f". If it is a matrix, give {given}"
    raise InputError(message)


def _judged(table: Table, pivot: Pivot) -> Pivot:
    """The pivot with only those keys that are axes."""
    doubts = doubts_about(pivot.down, axes_across=max(1, len(table.levels)))
    down = without_doubtful(pivot.down, doubts)
    for doubt in doubts:
        if doubt.strength == Strength.OPEN:
            answers = [
                (f"for the axes {listing(keys)} and one across", option(table, keys, "pivot"))
                for keys in (down, pivot.down)
            ]
            raise question(table, str(doubt), answers)
        outcome = "but is taken as an axis" if doubt.column in down else "and is ignored"
        table.notes.append(f"{doubt}, {outcome}")
    return Pivot(down, pivot.across)


def _from_pivot(table: Table, pivot: Pivot) -> TableContents:
    if table.row_count:
        table, pivot = without_limits(table, pivot)
    for key in keys_of(pivot.down):
        refuse_blank(table, key)
    note_joined_names(table, pivot.across)
    contents = _from_rows(table, melted(table, pivot), _origin(pivot.across))
    return replace(contents, is_matrix=len(contents.axes) == 2)


def _from_long(table: Table, reading: Long) -> TableContents:
    keys = keys_of(reading.keys)
    if not any(column.is_named for column in reading.keys):
        keys = [
            replace(key, heading=axis) for key, axis in zip(keys, spare_headings([]), strict=False)
        ]
    pairs = _pairs_in(table, reading, keys)
    if pairs is None:
        for key in keys:
            refuse_blank(table, key)
    rows = Rows(keys, table.costs(reading.cost, table.place), table.place)
    if pairs is None:
        return _from_rows(table, rows, _origin([reading.cost]))
    for key in keys:
        refuse_failed_formulas(key, table.place)
    origin = f"{_origin([reading.cost])}, a row per pair"
    return pairwise_contents(pairs, rows.numbers, rows.place, origin, table.notes)


def _pairs_in(table: Table, reading: Long, keys: list[Key]) -> Pairs | None:
    options = table.options
    if options.format in ("pairs", "pairwise"):
        return told_pairs(keys)
    is_told = options.format == "table" or options.columns is not None or options.blank_is_name
    if is_told or _has_default_headings(table) or not table.row_count:
        return None
    pairs = suspected_pairs(keys)
    if pairs is None:
        return None
    columns = [*reading.keys, reading.cost]
    doubt = f"each row may price a pair, among {len(pairs.axes)} sets"
    if not pairs.is_plain:
        answers = [
            ("for pairwise costs", option(table, columns, "pairs")),
            ("for a row per tuple", option(table, columns)),
        ]
        raise question(table, doubt, answers)
    table.notes.append(
        f"each row is read as a pair, among {len(pairs.axes)} sets with pairwise costs; "
        f"for a row per tuple, give {option(table, columns)}"
    )
    return pairs


def _from_rows(table: Table, rows: Rows, origin: str) -> TableContents:
    for key in rows.keys:
        refuse_failed_formulas(key, rows.place)
    if table.row_count:
        rows = without_computed_totals(rows, table.notes)
    return contents_of(rows, origin, table.notes)


def _origin(columns: Sequence[Column]) -> str:
    if len(columns) > 1:
        return f"the columns {listing(columns)}"
    if not columns[0].is_named:
        return "the column with no heading"
    return f"the column {listing(columns)}"
