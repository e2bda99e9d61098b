"""The balance table as text: for a terminal, or as CSV, JSON, Markdown or LaTeX."""

import math
from collections import Counter
from collections.abc import Iterator

import numpy as np

from ..instances._formats.json import dumps
from ..instances._tables.cells.cell import csv_text
from ..support._arrays import Array
from ..support._layouts import LAYOUTS_BY_FORMAT
from .balance import Difference, differences
from .people import People

_TITLE = "Balance of the groups before and after matching"
_NOTE = "SMD is the first mean minus the second, in pooled standard deviations before matching."
_INCOMPLETE_NOTE = "The means after matching cover all matched rows, also of incomplete sets."
_WEIGHTS_NOTE = (
    "After matching, if a set has m rows from one group, each of them has the weight 1/m."
)
_LEAST_DIGITS = 3


def balance_text(people: People, set_numbers: Array, format: str) -> str:
    found = differences(people, set_numbers)
    figures = [difference.figures() for difference in found]
    if format == "json":
        return dumps(figures)
    if format == "csv":
        rows = [[None if value != value else value for value in own.values()] for own in figures]
        return "".join(csv_text([list(figures[0]), *rows])).rstrip("\n")
    has_two_groups = len(people.groups) == 2
    sides = people.groups if has_two_groups else ["first", "second"]
    header = ["covariate", *sides, "SMD", *sides, "SMD"]
    cells = [header, *(_cells(difference, has_two_groups) for difference in found)]
    spans = [("", 1), ("before", 3), ("after", 3)]
    lines = LAYOUTS_BY_FORMAT[format](_TITLE, cells, list(_notes(people, set_numbers)), spans)
    return "\n".join(lines)


def _notes(people: People, set_numbers: Array) -> Iterator[str]:
    matched = [set_numbers[rows][set_numbers[rows] > 0] for rows in people.members]
    counts = ", ".join(
        f"{len(own)} of {len(rows)} in group {group}"
        for group, own, rows in zip(people.groups, matched, people.members, strict=True)
    )
    yield f"Matched rows: {counts}."
    set_sizes = np.bincount(set_numbers)[1:]
    if (set_sizes != len(people.groups)).any():
        sizes = sorted(Counter(set_sizes.tolist()).items())
        yield f"Sets: {', '.join(f'{count} with {size} rows' for size, count in sizes)}."
    yield _NOTE
    if any(len(set(own.tolist())) < len(own) for own in matched):
        yield _WEIGHTS_NOTE
    if (set_sizes < len(people.groups)).any():
        yield _INCOMPLETE_NOTE


def _cells(own: Difference, has_two_groups: bool) -> list[str]:
    means = [own.first_before, own.second_before, own.first_after, own.second_after]
    largest = max((abs(mean) for mean in means if not math.isnan(mean)), default=0)
    decimals = max(2, _LEAST_DIGITS - 1 - math.floor(math.log10(largest or 1)))
    texts = [_date_text(mean) if own.is_date else _rounded(mean, decimals) for mean in means]
    name = own.covariate if has_two_groups else f"{own.covariate}: {own.first} - {own.second}"
    return [name, *texts[:2], _rounded(own.before, 3), *texts[2:], _rounded(own.after, 3)]


def _rounded(value: float, decimals: int) -> str:
    return "-" if math.isnan(value) else f"{value:z.{decimals}f}"


def _date_text(days: float) -> str:
    return "-" if math.isnan(days) else str(np.datetime64(math.floor(days), "D"))
