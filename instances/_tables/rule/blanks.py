"""Empty cells and failed formulas where a name should be."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ....support._arrays import Array
from ....support._errors import InputError, excerpt
from ....support._shell import flag
from ..cells.columns import Column, Place
from ..cells.keys import Key
from .headings import sounds_like_axis
from .questions import listing
from .table import Table

# What a spreadsheet shows where a formula has failed, in English, German and French.
SPREADSHEET_ERROR = re.compile(
    r"#(N/A|NV|(REF|VALUE|DIV/0|NUM|NULL|SPILL|CALC|ERROR|BEZUG|WERT|ZAHL|VALEUR|NOMBRE)!"
    r"|(NAME|NOM)\?|GETTING_DATA)|Err:5[0-9]{2}"
)


def blank_rows(key: Key) -> Array:
    return key.rows_where(lambda name: not name)


def with_outline_filled(table: Table) -> Table:
    """Pivot tables and merged cells name an outer index only in the first of its rows."""
    outer = _outline_columns(table)
    if not outer:
        return table
    rows = np.arange(table.row_count)
    columns = list(table.columns)
    for column in outer:
        naming_rows = np.maximum.accumulate(np.where(blank_rows(column.key), 0, rows))
        columns[columns.index(column)] = column.of_rows(naming_rows)
    table.notes.append(f"an empty cell under {listing(outer)} is taken to repeat the name above it")
    return replace(table, columns=columns)


def _outline_columns(table: Table) -> list[Column]:
    """The first columns with blanks, if those lie as an outline has them."""
    outer: list[Column] = []
    outer_blanks = np.ones(table.row_count, bool)
    for position, column in enumerate(table.columns[:-1]):
        may_be_key = position == 0 or outer or sounds_like_axis(column) or not column.is_numeric
        if not may_be_key:
            continue
        blanks = blank_rows(column.key)
        if (blanks & ~outer_blanks).any() or blanks[0]:
            return []
        if blanks.any():
            outer.append(column)
            outer_blanks = blanks
        elif outer and not column.key.names_each_row:
            return outer if _has_runs(outer[0].key) else []
    return []


def _has_runs(outermost: Key) -> bool:
    """Each name stands once, and most have blanks below them."""
    blanks = blank_rows(outermost)
    name_count = int(np.count_nonzero(~blanks))
    run_count = int(np.count_nonzero(~blanks[:-1] & blanks[1:]))
    stands_once = name_count == outermost.size - 1
    return stands_once and run_count >= max(2, name_count / 2)


def refuse_lone_cell(table: Table) -> None:
    """A sum may stand below its column with no word beside it, and a remark outside all columns."""
    first = table.columns[0]
    is_outside = len(first.sample) == 1 and table.row_count > 2 and not first.key.name_in(0)
    if (first.key.name_in(-1) and not is_outside) or table.options.blank_is_name:
        return
    filled = list(filter(None, [column.key.name_in(-1) for column in table.columns]))
    if len(filled) == 1:
        raise _lone_cell(table, table.row_count - 1, filled[0])


def _lone_cell(table: Table, row: int, cell: str) -> InputError:
    return InputError(
        f"{table.place(row)} has nothing but {excerpt(cell)}; "
        "if it is a remark or a row of totals, delete it"
    )


def refuse_blank(table: Table, key: Key) -> None:
    if "" not in key.names or table.options.blank_is_name:
        return
    row = int(blank_rows(key).argmax())
    filled = list(filter(None, [column.key.name_in(row) for column in table.columns]))
    if len(filled) == 1:
        raise _lone_cell(table, row, filled[0])
    if table.in_python:
        fault = f"{key.heading} is missing (NaN)"
        given = "dummy=''"
    else:
        fault = f"the cell for {key.heading} is empty"
        given = flag("--dummy", "")
    raise InputError(
        f"{table.place(row)}: {fault}; if this is a row of totals, delete it, and if it means 'no "
        f"member', give {given}"
    )


def refuse_failed_formulas(keys: Sequence[Key], place: Place) -> None:
    for key in keys:
        for name in filter(SPREADSHEET_ERROR.fullmatch, key.names):
            row = int(key.rows_where(name.__eq__).argmax())
            raise InputError(
                f"{place(row)}: the {key.heading} is {excerpt(name)}, which a spreadsheet shows "
                "where a formula has failed; correct the cell"
            )
