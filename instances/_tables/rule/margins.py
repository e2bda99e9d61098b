"""The edges of a matrix: a missing column of names, and the textbooks' supply and demand."""

import re
from dataclasses import replace

import numpy as np

from ....support._errors import InputError, excerpt
from ..cells.columns import TextColumn, packed
from .advice import listing, option
from .headings import is_identifier
from .pivot import Pivot
from .table import Table, spare_headings

_LIMIT = re.compile(
    r"supply|demand|capacity|requirements?|required|availability|available|needed"
    r"|angebot|nachfrage|bedarf|offre|demande|oferta|demanda",
    re.I,
)
_ONE = re.compile(r"1([.,]0*)?")


def may_lack_row_names(table: Table) -> bool:
    """Whether the first column may hold costs like the others."""
    first = table.columns[0]
    if table.levels or not all(column.is_numeric for column in table.columns):
        return False
    names_rows = first.sounds_like_axis or is_identifier(first.heading)
    numbers_rows = first.counts_from_start and first.key.names_each_row
    return first.is_named and not names_rows and not numbers_rows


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
        given = option(table, [first], "pivot")
        table.notes.append(
            f"the column {listing([first])} is read as costs; for names, give {given}"
        )
    heading = next(spare_headings([column.heading for column in table.columns]))
    numbers = TextColumn(heading, False, [packed(list(map(str, range(table.row_count))))])
    return replace(table, columns=[numbers, *table.columns])


def without_limits(table: Table, pivot: Pivot) -> tuple[Table, Pivot]:
    """A last column or row such as Supply or Demand says how often, and not at what cost."""
    name = next(filter(None, [column.key.name_in(-1) for column in pivot.down]), "")
    has_row = bool(_LIMIT.fullmatch(name)) and table.row_count > 1
    row_count = table.row_count - has_row
    *across, last = pivot.across
    if _LIMIT.fullmatch(last.heading) and across and not table.levels:
        cells = [last.key.name_in(row) for row in range(row_count)]
        _pass_over(table, f"the column {excerpt(last.heading)}", cells)
        pivot = pivot._replace(across=across)
    if has_row:
        cells = [column.key.name_in(-1) for column in pivot.across]
        _pass_over(table, f"the row {excerpt(name)}", cells)
        shorter = table.of_rows(np.arange(row_count))
        own = dict(zip(table.columns, shorter.columns, strict=True))
        down = [own[column] for column in pivot.down]
        return shorter, Pivot(down, [own[column] for column in pivot.across])
    return table, pivot


def _pass_over(table: Table, what: str, cells: list[str]) -> None:
    if not all(map(_ONE.fullmatch, cells)):
        options = "at_least and at_most" if table.in_python else "--at-least and --at-most"
        raise InputError(
            f"{what} seems to hold limits, not costs; delete it, and give them with {options}. "
            "If it does hold costs, rename it"
        )
    table.notes.append(f"{what} is 1 throughout, and is ignored")
