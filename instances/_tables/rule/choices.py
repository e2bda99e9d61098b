"""Ranked choices: a row for each person, and a column for each rank."""

import re
from collections.abc import Sequence

import numpy as np

from ....support._errors import InputError, excerpt
from ..._numbers import Numbers
from ..cells.amounts import is_missing_value
from ..cells.columns import Column
from ..cells.keys import key_of
from .blanks import refuse_blank
from .headings import is_remarks, mentions_choice
from .layout import Entries, Layout
from .pivot import likeness_to_name
from .questions import listing
from .table import Table

_ORDINAL = re.compile("[0-9]+(st|nd|rd|th)")


def choices_layout(table: Table) -> Layout:
    """The k-th choice costs k, and all else is forbidden."""
    options = table.options
    if options.values or options.limits:
        raise InputError(
            "a table of ranked choices has no costs or capacities, so options about them "
            "cannot apply"
        )
    person, *ranks = table.named(options.columns) if options.columns else _roles(table)
    if not ranks:
        raise InputError("ranked choices need a column of names, and one for each rank after it")
    refuse_blank(table, person.key)
    if not person.key.names_each_row:
        row = int(np.flatnonzero(person.key.codes == np.bincount(person.key.codes).argmax())[1])
        raise InputError(
            f"{table.place(row)}: {excerpt(person.key.name_in(row))} has a second row of choices; "
            "keep one, or if these are two people, tell their names apart"
        )
    rank_of: dict[tuple[int, str], int] = {}
    for rank, column in enumerate(ranks, 1):
        for row in range(table.row_count):
            choice = column.key.name_in(row)
            if not is_missing_value(choice) and choice not in options.forbidden:
                rank_of.setdefault((row, _plain(choice, column)), rank)
    rows = [row for row, _ in rank_of]
    for row in sorted(set(range(table.row_count)).difference(rows))[:1]:
        raise InputError(
            f"{table.place(row)}: {excerpt(person.key.name_in(row))} has made no choice; "
            "fill one in, or leave the row out with the option ignore"
        )
    heading = "option" if person.heading.lower() == "choice" else "choice"
    keys = [person.key.of_rows(np.array(rows)), key_of(heading, [name for _, name in rank_of])]
    costs = Numbers(np.array(list(rank_of.values())))
    entries = Entries(keys, costs, lambda entry: table.place(rows[entry]))
    return Layout(
        entries, f"the ranks 1 to {len(ranks)} of the columns {listing(ranks)}", table.notes
    )


def _plain(choice: str, column: Column) -> str:
    """A column of whole numbers with a gap in it comes from pandas as floats."""
    return choice.removesuffix(".0") if column.is_numeric else choice


def _roles(table: Table) -> list[Column]:
    """Return the column of names, and then those of the ranks."""
    columns = [column for column in table.columns if not is_remarks(column.heading)]
    first = next((place for place in range(1, len(columns)) if _is_rank(columns, place)), 1)
    last = max((place for place in range(len(columns)) if _is_rank(columns, place)), default=0)
    ranks = columns[first:] if last <= first or first == 1 else columns[first : last + 1]
    names = [column for column in columns[:first] if column.key.names_each_row] or columns[:1]
    roles = [max(names, key=likeness_to_name), *ranks]
    if unused := table.other_than(roles):
        table.notes.append(
            f"the choices of {listing(roles[:1])} are read from {listing(ranks)}, so "
            f"{listing(unused)} is ignored; the option columns names the person and each rank"
        )
    for column in ranks if last > first else ():
        if column.sample and not _is_rank(columns, columns.index(column)):
            table.notes.append(
                f"the column {listing([column])} is read as a rank, although it shares no choice "
                "with another; the option columns names the person and each rank"
            )
    return roles


def _is_rank(columns: Sequence[Column], place: int) -> bool:
    """Its heading speaks of a choice, or it shares a name with another column after the first."""
    column = columns[place]
    if mentions_choice(column.heading) and "name" not in column.heading.lower():
        return True
    others = [other for other in columns[1:] if other is not column]
    return any(_choices_in(column) & _choices_in(other) for other in others)


def _choices_in(column: Column) -> set[str]:
    return {_plain(name, column) for name in column.key.names if not is_missing_value(name)}


def look_like_choices(table: Table) -> bool:
    """Return whether several columns draw on one list, and no row has a name in two of them."""
    columns = table.columns
    ranks = [columns[place] for place in range(1, len(columns)) if _is_rank(columns, place)]
    rows = ([own.key.name_in(row) for own in ranks] for row in range(table.row_count))
    chosen = ([name for name in names if not is_missing_value(name)] for names in rows)
    are_ordinals = any(own.sample[:1] and _ORDINAL.fullmatch(own.sample[0]) for own in ranks)
    return len(ranks) > 1 and not are_ordinals and all(len(set(own)) == len(own) for own in chosen)
