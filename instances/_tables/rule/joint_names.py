"""Warnings of a name that is spread over two columns, and of two names in one heading."""

import re
from collections.abc import Sequence

from ..cells.columns import Column
from ..cells.keys import is_grid, key_of
from .advice import listing
from .table import Table

_HALVES = (
    (r"(first|given|fore)([ _]?name)?|vorname", r"(last|family|sur)([ _]?name)?|nachname"),
    (r"date|day|weekday", r"time|hour|start([ _]?time)?"),
)
_JOINTS = ("_", " ", "-", ".", "/", "|", ":")


def note_split_name(table: Table, axes: Sequence[Column]) -> None:
    for patterns in _HALVES:
        halves = [
            column
            for column in axes
            if any(re.fullmatch(pattern, column.heading, re.I) for pattern in patterns)
        ]
        if len(halves) == len(patterns):
            table.notes.append(
                f"the columns {listing(halves)} are taken as two axes; "
                "if together they name one thing, join them in one column"
            )


def note_joined_names(table: Table, across: Sequence[Column]) -> None:
    """As pandas' flattened columns have them: cut_M1, cut_M2, weld_M1, weld_M2."""
    if table.levels:
        return
    for joint in _JOINTS:
        parts = [column.heading.split(joint) for column in across]
        if any(len(own) != 2 for own in parts):
            continue
        keys = [key_of("", halves) for halves in zip(*parts, strict=True)]
        if all(key.size > 1 for key in keys) and is_grid(keys):
            table.notes.append(
                f"the columns {listing(across)} are taken as one axis; "
                "if each heading names two indices, give the table a row per tuple"
            )
