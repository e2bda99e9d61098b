"""The values of --at-least, --at-most and --dummy, as the public functions take them."""

from __future__ import annotations

import math
import os
import re
from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

from ..support._errors import InputError, excerpt
from ..support._files import naming
from ..support._shell import items_of

if TYPE_CHECKING:
    from ..instances._formats.records import Records
    from ..instances._tables.cells.cell import CellRow

_COUNT = re.compile(r"[0-9]{1,18}([.,]0*)?|[0-9](\.[0-9]*)?e\+?0?[0-9]|inf", re.I)
_HEADINGS = {
    "--at-least": re.compile(r"(at.?)?least|min(imum)?\b.*|lower|demand|need(s|ed)?", re.I),
    "--at-most": re.compile(r"(at.?)?most|max(imum)?\b.*|upper|capacity|limit", re.I),
}


def counts_of(flag: str, settings: Sequence[str] | None, encoding: str | None) -> Any:
    """Each setting is AXIS=N, AXIS=N,N,..., AXIS=FILE, or one of those values for all axes."""
    return _by_axis(flag, settings, partial(_count_setting, flag, encoding))


def dummy_of(settings: Sequence[str] | None) -> Any:
    return _by_axis("--dummy", settings, _split)


def _by_axis(
    flag: str, settings: Sequence[str] | None, parse: Callable[[str], tuple[str | None, object]]
) -> Any:
    if settings is None:
        return None
    pairs = [parse(own) for setting in settings for own in _separate(setting)]
    by_axis = dict(pairs)
    if len(by_axis) < len(pairs) or (None in by_axis and len(pairs) > 1):
        raise InputError(f"{flag} is given twice for one axis; write {flag} AXIS=VALUE for each")
    return by_axis.get(None, by_axis)


def _separate(setting: str) -> list[str]:
    """As in worker=5,machine=7."""
    items = items_of(setting)
    return items if len(items) > 1 and all("=" in item for item in items) else [setting]


def _split(setting: str) -> tuple[str | None, str]:
    axis, sign, value = setting.partition("=")
    return (axis.strip(), value.strip()) if sign else (None, setting)


def _count_setting(flag: str, encoding: str | None, setting: str) -> tuple[str | None, object]:
    axis, value = (None, setting) if os.path.isfile(setting) else _split(setting)
    words = items_of(value)
    if words and all(map(_COUNT.fullmatch, words)):
        counts = list(map(_count, words))
        return axis, counts[0] if len(counts) == 1 else counts
    if not os.path.exists(value):
        raise InputError(f"{flag}: {excerpt(value)} is neither a whole number, nor inf, nor a file")
    from ..instances._formats.records import read_records

    records = read_records(value, encoding)
    with naming(value):
        return _from_table(flag, axis, records)


def _count(word: str) -> float:
    if word.lower() == "inf":
        return math.inf
    return float(word) if "e" in word.lower() else int(re.split("[.,]", word)[0])


def _from_table(flag: str, axis: str | None, records: Records) -> tuple[str, dict[str, float]]:
    """A name in the first column, and its count. A header may name the axis."""
    headings = records.headings
    rows = records.rows
    if len(headings) < 2:
        raise InputError("a table of limits has a column of names, and one of counts")
    if len(headings) == 2 and _has_counts_first(rows):
        headings = headings[::-1]
        rows = [(line, cells[::-1]) for line, cells in rows]
    has_header = not _COUNT.fullmatch(headings[-1])
    if not has_header:
        rows = [(records.header_line, headings), *rows]
    if not rows:
        raise InputError("the table has no rows below its header")
    if axis is None and not has_header:
        raise InputError(f"the table has no header that names its axis; give {flag} AXIS=FILE")
    column = _count_column(flag, headings)
    counts = {}
    for line, cells in rows:
        if cells[0] in counts:
            raise InputError(f"line {line}: {excerpt(cells[0])} is listed twice")
        if not _COUNT.fullmatch(cells[column]):
            raise InputError(f"line {line}: {excerpt(cells[column])} is not a whole number")
        counts[cells[0]] = _count(cells[column])
    return headings[0] if axis is None else axis, counts


def _has_counts_first(rows: list[CellRow]) -> bool:
    fitting = {(bool(_COUNT.fullmatch(a)), bool(_COUNT.fullmatch(b))) for _, (a, b) in rows}
    return fitting == {(True, False)}


def _count_column(flag: str, headings: list[str]) -> int:
    if len(headings) == 2:
        return 1
    words = [heading.replace("_", " ") for heading in headings]
    fitting = [place for place, word in enumerate(words) if _HEADINGS[flag].fullmatch(word)]
    if len(fitting) != 1:
        heading = "min" if flag == "--at-least" else "max"
        raise InputError(f"with several columns of counts, call the one for {flag} {heading!r}")
    return fitting[0]
