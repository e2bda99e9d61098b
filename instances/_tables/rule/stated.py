"""What the user says to leave out, and the capacities that the user says the table holds."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from ....support._arrays import Array
from ....support._errors import InputError, excerpt
from ..cells.amounts import is_missing_value
from ..cells.columns import Column
from ..cells.keys import Key, follows_from
from .layout import Capacities
from .table import Table, folded

COUNT = re.compile(r"(?P<whole>[0-9]{1,18})(?:[.,]0{0,2})?|inf", re.I)


def as_stated(table: Table) -> Table:
    """Take out the ignored columns and rows, and set the capacities aside."""
    for name in table.options.ignore:
        columns, rows = _called(table, name, "ignore")
        table = _without(table, columns, rows)
    taken: list[Column] = []
    taken_rows = np.zeros(table.row_count, bool)
    for option, name in table.options.limits:
        columns, rows = _called(table, name, f"{option}_column")
        if len(columns) > 1 or (not columns and rows.sum() > 1):
            raise InputError(f"{option}_column: several columns or rows are named {excerpt(name)}")
        if columns:
            taken += columns
            table = replace(table, limit_columns=[*table.limit_columns, (option, columns[0])])
        else:
            taken_rows |= rows
            cells = {own.heading: own.key.name_in(int(rows.argmax())) for own in table.columns}
            table = replace(table, limit_rows=[*table.limit_rows, (option, cells)])
    return _without(table, taken, taken_rows)


def _called(table: Table, name: str, what: str) -> tuple[list[Column], Array]:
    """Return the columns with this heading, and marks for the rows with this name."""
    columns = table.columns_called(name)
    columns += [column for column in table.columns if name in column.levels]
    rows = np.zeros(table.row_count, bool)
    for place, column in enumerate(table.columns):
        if (place == 0 and not columns) or not column.is_numeric:
            rows |= _rows_named(column.key, name)
    if not columns and not rows.any():
        raise InputError(f"{what}: no column or row is named {excerpt(name)}; {table.there_are()}")
    return columns, rows


def _rows_named(key: Key, name: str) -> Array:
    if name in key.names:
        return key.rows_where(lambda own: own == name)
    return key.rows_where(lambda own: folded(own) == folded(name))


def _without(table: Table, columns: Sequence[Column], rows: Array) -> Table:
    table = table.without(columns)
    if rows.all() and table.row_count:
        raise InputError("the options leave no row of the table")
    return table.without_rows(rows) if rows.any() else table


def capacities_of(table: Table, down: Sequence[Key], across: Sequence[Column]) -> list[Capacities]:
    """A column belongs to the one axis that it follows from, and a row to the axis across."""
    found = []
    for option, column in table.limit_columns:
        filled = np.flatnonzero(~column.key.rows_where(is_missing_value))
        counts = column.key.of_rows(filled)
        keys = [key.of_rows(filled) for key in down]
        axis = _axis_of(counts, keys)
        pairs = ((keys[axis].name_in(row), counts.name_in(row)) for row in _firsts(keys[axis]))
        found.append(Capacities(option, axis, dict(_counts(pairs))))
    for option, cells in table.limit_rows:
        if not across or len(table.level_headings) > 1:
            raise InputError("capacities in a row need a table with one axis across its columns")
        pairs = ((column.heading, cells[column.heading]) for column in across)
        found.append(Capacities(option, len(down), dict(_counts(pairs))))
    if len({(own.option, own.axis) for own in found}) < len(found):
        raise InputError("two columns give the same limit for one axis")
    return found


def _axis_of(counts: Key, keys: Sequence[Key]) -> int:
    fitting = [axis for axis, key in enumerate(keys) if follows_from(counts, key)]
    named = [axis for axis in fitting if keys[axis].heading.lower() in counts.heading.lower()]
    for axes in (fitting, named):
        if len(axes) == 1:
            return axes[0]
    start = f"the capacities in the column {excerpt(counts.heading)}"
    if not fitting:
        raise InputError(
            f"{start} cannot belong to any axis, because on every axis some name would have "
            "two different capacities"
        )
    headings = " or ".join(excerpt(keys[axis].heading) for axis in fitting)
    raise InputError(f"{start} may belong to {headings}; put the axis's name in its heading")


def _firsts(key: Key) -> list[int]:
    return list(np.unique(key.codes, return_index=True)[1].tolist())


def _counts(pairs: Iterator[tuple[str, str]]) -> Iterator[tuple[str, float]]:
    """An empty cell states no limit, so the usual one holds."""
    for name, cell in pairs:
        if count := COUNT.fullmatch(cell):
            yield name, int(count["whole"]) if count["whole"] else math.inf
        elif not is_missing_value(cell):
            raise InputError(
                f"the capacity of {excerpt(name)} is {excerpt(cell)}, which is not a whole number"
            )
