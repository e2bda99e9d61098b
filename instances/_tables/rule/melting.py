"""The layout of a pivot table or a matrix, with an entry for each of its cells."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ....support._errors import InputError, excerpt
from ....support._shell import flag
from ..cells.columns import Column, TextCells, keys_of
from ..cells.keys import Key, is_grid, key_of
from ..cells.names import numbering
from .blanks import refuse_blank
from .headings import is_cost_heading, is_limit_word
from .layout import Entries, Layout, costs_in
from .margins import margins_of
from .pivot import Pivot, has_blanks, may_lack_row_names
from .questions import listing, option, question
from .stated import capacities_of
from .table import Table, spare_headings

_ONE = re.compile(r"1([.,]0*)?")
_JOINTS = ("_", " ", "-", ".", "/", "|", ":")


def pivot_layout(table: Table, pivot: Pivot) -> Layout:
    """An empty cell forbids its tuple."""
    down, across = pivot
    for key in keys_of(down):
        refuse_blank(table, key)
    height = table.row_count
    keys = [replace(key, codes=np.tile(key.codes, len(across))) for key in keys_of(down)]
    keys += [replace(key, codes=np.repeat(key.codes, height)) for key in _axes_across(table, pivot)]

    def place(cell: int) -> str:
        column, row = divmod(cell, height)
        return f"{table.place(row)}, column {listing([across[column]])}"

    numbers, unit = costs_in(table, across, place, ("", "nan") if table.in_python else ("",))
    is_blank_told = "" in table.options.forbidden or "" in table.options.values
    if numbers.allowed is not None and not is_blank_told and has_blanks(pivot):
        table.notes.append("an empty cell is taken to forbid its tuple, not to cost 0")
    if len(keys) == 2:
        _note_repeats(table, keys[0].heading, [down[0].key.name_in(row) for row in range(height)])
        _note_repeats(table, keys[1].heading, [column.heading for column in across])
    _note_joined_names(table, across)
    _note_margins(table, pivot)
    capacities = capacities_of(table, keys_of(down), across)
    origin = f"the columns {listing(across)}{unit}"
    return Layout(
        Entries(keys, numbers, place), origin, table.notes, capacities, None, len(keys) == 2
    )


def _axes_across(table: Table, pivot: Pivot) -> list[Key]:
    levels = [
        key_of(heading, [column.levels[place] for column in pivot.across])
        for place, heading in enumerate(table.level_headings)
    ]
    for level in levels:
        if level.size > 1 and any(map(is_cost_heading, level.names)):
            raise InputError(
                f"the columns across hold several kinds of number ({', '.join(level.names)}); "
                "keep only the costs"
            )
    levels = [level for level in levels if level.size > 1] or levels[-1:]
    levels = levels or [key_of("", [column.heading for column in pivot.across])]
    taken = [key.heading for key in (*keys_of(pivot.down), *levels)]
    spare = spare_headings(taken, first=len(pivot.down))
    return [replace(level, heading=level.heading or next(spare)) for level in levels]


def _note_margins(table: Table, pivot: Pivot) -> None:
    for margin in margins_of(*pivot) if table.row_count else ():
        if margin.name in (table.options.columns or ()):
            continue
        ways = f"to leave it out, give {option(table, ignore=[margin.name])}"
        if margin.are_counts:
            ways += f", and for capacities {option(table, at_most_column=[margin.name])}"
        table.notes.append(f"{excerpt(margin.name)} is read as costs, but stands out; {ways}")
    if table.row_count and not any(column.key.name_in(-1) for column in pivot.across):
        table.notes.append(
            f"{table.place(table.row_count - 1)} has no cost, but counts as an index"
        )


def _note_repeats(table: Table, axis: str, names: list[str]) -> None:
    """People repeat a row or a column of a matrix to give its name a second place."""
    for name, count in Counter(names).most_common(1):
        if count > 1:
            table.notes.append(
                f"{excerpt(name)} is repeated, and counts as one index; to use it once for each "
                f"repeat, give {_places_option(table, axis, names)}"
            )


def _places_option(table: Table, axis: str, names: list[str]) -> str:
    counts = Counter(names)
    labels, _ = numbering(list(counts))
    places = [counts[label] for label in labels]
    if table.in_python:
        return f"at_most={{{axis!r}: {places}}} to solve"
    return flag("--at-most", f"{axis}={','.join(map(str, places))}")


def refuse_repeated_heading(table: Table, pivot: Pivot | None) -> None:
    """Only a matrix may repeat a column, and only with the same costs."""
    ((heading, count),) = Counter(column.heading for column in table.columns).most_common(1)
    if count == 1:
        return
    fault = f"the header has the name {excerpt(heading)} twice"
    first, *repeats = table.columns_called(heading)
    are_alike = all(column.sample == first.sample for column in repeats)
    if pivot is None or first not in pivot.across or not are_alike:
        raise InputError(fault)
    if not table.options.wants_pivot:
        axis = _axes_across(table, pivot)[-1].heading
        places = _places_option(table, axis, [column.heading for column in pivot.across])
        layout = option(table, format="pivot")
        raise InputError(f"{fault}; to use it once for each repeat, give {layout} {places}")


def _note_joined_names(table: Table, across: Sequence[Column]) -> None:
    """pandas' flattened columns have headings such as cut_M1, cut_M2, weld_M1 and weld_M2."""
    for joint in () if table.level_headings else _JOINTS:
        parts = [column.heading.split(joint) for column in across]
        if any(len(own) != 2 for own in parts):
            continue
        keys = [key_of("", halves) for halves in zip(*parts, strict=True)]
        if all(key.size > 1 for key in keys) and is_grid(keys):
            table.notes.append(
                f"the columns {listing(across)} are taken as one axis; "
                "if each heading names two indices, give the table a row per tuple"
            )


def with_row_names(table: Table) -> Table:
    """A matrix whose first column holds costs gets numbers for its rows."""
    if not may_lack_row_names(table):
        return table
    first = table.columns[0]
    may_be_names = first.key.names_each_row and not first.has_quantities
    if may_be_names and table.row_count == len(table.columns) - 1:
        table.notes.append(f"the column {listing([first])} is taken for the names of the rows")
        return table
    if may_be_names:
        given = option(table, format="pivot", columns=[first])
        table.notes.append(
            f"the column {listing([first])} is read as costs; for names, give {given}"
        )
    heading = next(spare_headings([column.heading for column in table.columns]))
    numbers = TextCells([list(map(str, range(table.row_count)))])
    return replace(table, columns=[Column(heading, False, numbers, True), *table.columns])


def without_limits(table: Table, pivot: Pivot) -> tuple[Table, Pivot]:
    """A column or a last row such as Supply or Demand says how often, and not at what cost."""
    last_name = next(filter(None, [column.key.name_in(-1) for column in pivot.down]), "")
    has_row = bool(is_limit_word(last_name)) and table.row_count > 1
    row_count = table.row_count - has_row
    columns = [own for own in pivot.across if is_limit_word(own.heading) and not own.levels]
    across = [column for column in pivot.across if column not in columns]
    margins = {own.heading: [own.key.name_in(row) for row in range(row_count)] for own in columns}
    if has_row:
        margins[last_name] = [column.key.name_in(-1) for column in across]
    if not margins or not across:
        return table, pivot
    names = " and ".join(map(excerpt, margins))
    if not all(_ONE.fullmatch(cell) for cells in margins.values() for cell in cells):
        answers = [
            ("for capacities", option(table, format="pivot", at_most_column=list(margins))),
            ("for neither", option(table, format="pivot", ignore=list(margins))),
            ("for costs", option(table, format="pivot", columns=[*pivot.down, *pivot.across])),
        ]
        raise question(table, f"{names} seems to hold limits, not costs", answers)
    table.notes.append(f"{names} is 1 throughout, and is ignored")
    shorter = table.without_rows(np.arange(table.row_count) >= row_count)
    own = dict(zip(table.columns, shorter.columns, strict=True))
    return shorter, Pivot(
        [own[column] for column in pivot.down], [own[column] for column in across]
    )
