"""Whether a column that is not the cost is an axis.

A column is an axis if the rows cannot be told apart without it. In a sparse table a true axis may
fail that test by chance. So a needless column is judged by three signs: its content, its heading,
and whether the other columns form a full grid.
"""

import math
from collections.abc import Iterator, Sequence
from enum import IntEnum
from typing import NamedTuple

from ....support._errors import excerpt
from ..cells.columns import Column, keys_of
from ..cells.keys import Key, are_twins, distinct_rows, follows_from, grid_size, is_grid
from .headings import is_unit_heading, sounds_like_axis, sounds_like_measure, sounds_like_trait

MOST_JUDGED = 40  # The work grows with the cube of the number of columns.

_FIRST_ROWS = slice(2**14)
_TELLING_BITS = 8  # Chance gives such evidence once in 2**8 tables.
_USUAL_AXES = 3
_FLAGS = ({"0", "1"}, {"0.0", "1.0"}, {"true", "false"}, {"yes", "no"}, {"y", "n"})
_GRADES = {"high", "medium", "low"}


class Verdict(IntEnum):
    KEEP = 1  # The column stays an axis, with a warning.
    ASK = 2
    IGNORE = 3  # The column is left out, with a warning.


class Doubt(NamedTuple):
    column: Column
    verdict: Verdict
    reason: str

    def __str__(self) -> str:
        return f"the column {excerpt(self.column.heading)} {self.reason}"


class _Rest(NamedTuple):
    """The other columns, which tell the rows apart by themselves."""

    columns: list[Column]
    row_count: int  # Of different rows.
    axes_across: int

    @property
    def keys(self) -> list[Key]:
        return keys_of(self.columns)

    @property
    def is_grid(self) -> bool:
        return grid_size(self.keys) == self.row_count

    @property
    def has_usual_axes(self) -> bool:
        return len(self.columns) + self.axes_across >= _USUAL_AXES


def without_doubtful(columns: Sequence[Column], doubts: Sequence[Doubt]) -> list[Column]:
    aside = [doubt.column for doubt in doubts if doubt.verdict > Verdict.KEEP]
    return [column for column in columns if column not in aside]


def doubts_about(columns: Sequence[Column], axes_across: int = 0) -> list[Doubt]:
    """Each column that is ignored or in question is set aside before the next is judged."""
    left = sorted(columns, key=_suspicion, reverse=True)
    found: list[Doubt] = []
    while len(left) + axes_across > 2 and not is_full_grid(keys_of(left)):
        doubts = list(_each_doubt(left, axes_across))
        strong = [doubt for doubt in doubts if doubt.verdict > Verdict.KEEP]
        if not strong:
            return [*found, *doubts[:1]]
        found.append(strong[0])
        left.remove(strong[0].column)
    return found


def is_full_grid(keys: Sequence[Key]) -> bool:
    return all(key.size > 1 for key in keys) and is_grid(keys)


def _suspicion(column: Column) -> tuple[bool, bool, int]:
    """Measurements go first, and then the longest, since beside those any axis looks needless."""
    is_measurement = column.has_quantities or (column.is_numeric and _is_described(column))
    return not sounds_like_axis(column), is_measurement, column.key.size


def _is_described(column: Column) -> bool:
    return sounds_like_trait(column) or (column.is_numeric and sounds_like_measure(column))


def _each_doubt(columns: list[Column], axes_across: int) -> Iterator[Doubt]:
    row_count = distinct_rows(keys_of(columns))
    first_keys = {column: column.key.of_rows(_FIRST_ROWS) for column in columns}
    first_count = distinct_rows(list(first_keys.values()))
    for column in columns:
        rest = _Rest([other for other in columns if other is not column], row_count, axes_across)
        if distinct_rows([first_keys[other] for other in rest.columns]) < first_count:
            continue  # The first rows show that the column is needed, which saves sorting them all.
        if distinct_rows(rest.keys) == row_count and (doubt := _doubt(column, rest)):
            yield doubt


def _doubt(column: Column, rest: _Rest) -> Doubt | None:
    """Judge a column that is not needed to tell the rows apart."""
    key = column.key
    if key.size == 1 and rest.row_count > 1:
        return _constant(column, rest)
    if reason := _numbering(column, rest):
        return Doubt(column, Verdict.IGNORE, reason)
    if reason := _bearing_on_costs(column, rest):
        return Doubt(column, Verdict.ASK, reason)
    source = _source_of(key, rest)
    if _is_measurement(column, rest):
        is_trait = sounds_like_trait(column) and not column.has_quantities
        reason = "does not sound like an axis" if is_trait else "looks like a measurement"
    elif source is not None:
        reason = f"follows from {excerpt(source.heading)}"
    else:
        return _merely_needless(column, rest)
    if rest.is_grid and rest.has_usual_axes and rest.row_count > 1 and not sounds_like_axis(column):
        return Doubt(column, Verdict.IGNORE, reason)
    twin = next((other for other in rest.keys if are_twins(key, other)), None)
    if (
        twin is not None
        and source is None
        and 2 * key.size <= rest.row_count
        and not _is_described(column)
    ):
        return Doubt(column, Verdict.IGNORE, f"says the same as {excerpt(twin.heading)}")
    if source is None:
        is_telling = rest.has_usual_axes or _is_beyond_chance(key, rest)
    else:
        is_telling = (rest.row_count - source.size) * math.log2(key.size) >= _TELLING_BITS
    has_second_sign = is_telling or rest.is_grid or column.has_quantities or _is_described(column)
    return Doubt(column, Verdict.ASK if has_second_sign else Verdict.KEEP, reason)


def _constant(column: Column, rest: _Rest) -> Doubt:
    (name,) = column.key.names
    reason = f"is {excerpt(name)} in every row" if name else "is empty"
    forbids_all = name.lower() in ("0", "false", "no")
    is_aside = rest.has_usual_axes or sounds_like_trait(column) or not name
    is_plain = is_aside and not sounds_like_axis(column) and not forbids_all
    return Doubt(column, Verdict.IGNORE if is_plain else Verdict.ASK, reason)


def _numbering(column: Column, rest: _Rest) -> str | None:
    """As the longest axis, with each index in one tuple, it would not change the optimum."""
    key = column.key
    stands_among_named = not column.is_named and all(other.is_named for other in rest.columns)
    if stands_among_named and column.counts_from_start and rest.is_grid:
        return "has no heading, and numbers the rows"
    if not key.names_each_row or sounds_like_axis(column) or sounds_like_measure(column):
        return None
    if column.has_quantities or any(other.size > key.size / 2 for other in rest.keys):
        return None
    if column.counts_from_start or key.has_serial_names:
        return "numbers the rows"
    return (
        "has another name in every row" if rest.has_usual_axes and not column.is_numeric else None
    )


def _bearing_on_costs(column: Column, rest: _Rest) -> str | None:
    """A unit may change what a cost means and a flag may forbid its row, so the user is asked."""
    if column.key.size == 1 or sounds_like_axis(column):
        return None
    if is_unit_heading(column.heading) and not column.is_numeric:
        return "may give the costs several units (if so, convert them to one first)"
    seen = {cell.lower() for cell in column.sample}
    is_flag = bool(seen) and any(seen <= flags for flags in (*_FLAGS, _GRADES))
    is_index = column.is_numeric and all(other.counts_from_start for other in rest.columns)
    if is_flag and column.key.size <= len(_GRADES) and (sounds_like_trait(column) or not is_index):
        return "looks like a flag (if it rules rows out, delete those rows)"
    return None


def _is_measurement(column: Column, rest: _Rest) -> bool:
    """Whole numbers with gaps are no sign where another axis of that size is numbered so too."""
    if not column.is_numeric or sounds_like_axis(column):
        return False
    if _is_described(column) or column.has_quantities:
        return True
    numbered_alike = [
        other
        for other in rest.columns
        if other.is_numeric
        and not other.counts_from_start
        and column.key.size <= 2 * other.key.size
    ]
    is_exception = numbered_alike and not (rest.is_grid and rest.has_usual_axes)
    return not column.counts_from_start and not is_exception


def _source_of(key: Key, rest: _Rest) -> Key | None:
    """Return a column whose names each come with just one name of the key."""
    sources = [other for other in rest.keys if key.size < other.size < rest.row_count]
    return next((other for other in sources if follows_from(key, other)), None)


def _merely_needless(column: Column, rest: _Rest) -> Doubt | None:
    """A twin, such as an id beside a name, gives the same optimum, so the two are judged as one."""
    key = column.key
    reason = "is not needed to tell the rows apart"
    others = [other for other in rest.columns if not are_twins(key, other.key)]
    has_twin = len(others) < len(rest.columns)
    if sounds_like_trait(column) and not (has_twin and rest.row_count > key.size):
        return Doubt(column, Verdict.ASK, reason)
    if has_twin and (len(others) < 2 or distinct_rows(keys_of(others)) < rest.row_count):
        return None
    rest = rest._replace(columns=others)
    is_shortest = all(key.size < other.size for other in rest.keys)
    is_telling = _is_beyond_chance(key, rest)
    if (rest.is_grid and rest.has_usual_axes) or (is_shortest and (is_telling or rest.is_grid)):
        return Doubt(column, Verdict.ASK, reason)
    is_latin_square = all(key.size == other.size for other in rest.keys)
    may_bind = key.size < rest.row_count and (rest.has_usual_axes or is_telling)
    if (is_shortest or (may_bind and not is_latin_square)) and not sounds_like_axis(column):
        return Doubt(column, Verdict.KEEP, reason)
    return None


def _is_beyond_chance(key: Key, rest: _Rest) -> bool:
    """Were the key an axis, some pairs of rows would differ in it alone. Here none does."""
    pairs = math.comb(rest.row_count, 2)
    expected = pairs * (key.size - 1) / (key.size * grid_size(rest.keys))
    return expected * math.log2(math.e) >= _TELLING_BITS
