"""Whether a column that is not the cost is an axis.

A column is beyond doubt if the rows cannot be told apart without it. In a sparse table a true axis
may fail that test by chance, so the others are judged by how unlikely the chance is.
"""

import math
from collections.abc import Iterator, Sequence
from enum import IntEnum
from typing import NamedTuple

from ....support._errors import excerpt
from ..cells.columns import Column, keys_of
from ..cells.keys import Key, are_twins, distinct_rows, follows_from, grid_size, is_grid
from .headings import is_unit_heading

MOST_JUDGED = 40  # The work grows with the cube of the number of columns.

_TELLING_BITS = 8  # Evidence that chance gives once in 2**8 tables.
_USUAL_AXES = 3
_WIDEST_RATIO = 2  # Of the sizes of two axes that are alike.


class Strength(IntEnum):
    SLIGHT = 1  # The column stays an axis, with a warning.
    OPEN = 2  # The user is asked.
    PLAIN = 3  # The column is ignored, with a warning.


class Doubt(NamedTuple):
    column: Column
    strength: Strength
    reason: str

    def __str__(self) -> str:
        return f"the column {excerpt(self.column.heading)} {self.reason}"


class _Setting(NamedTuple):
    """What a column is judged against."""

    others: list[Column]
    row_count: int  # Of different rows.
    axes_across: int

    @property
    def keys(self) -> list[Key]:
        return keys_of(self.others)

    @property
    def is_grid(self) -> bool:
        return grid_size(self.keys) == self.row_count

    @property
    def has_usual_axes(self) -> bool:
        return len(self.others) + self.axes_across >= _USUAL_AXES


def without_doubtful(columns: Sequence[Column], doubts: Sequence[Doubt]) -> list[Column]:
    aside = [doubt.column for doubt in doubts if doubt.strength > Strength.SLIGHT]
    return [column for column in columns if column not in aside]


def doubts_about(columns: Sequence[Column], axes_across: int = 0) -> list[Doubt]:
    """Each column that is ruled out or in question is set aside before the next is judged."""
    left = sorted(columns, key=_suspicion, reverse=True)
    found: list[Doubt] = []
    while len(left) + axes_across > 2 and not _is_full_grid(left):
        slight = []
        for doubt in _each_doubt(left, axes_across):
            if doubt.strength > Strength.SLIGHT:
                break
            slight.append(doubt)
        else:
            return [*found, *slight[:1]]
        found.append(doubt)
        left.remove(doubt.column)
    return found


def _suspicion(column: Column) -> tuple[bool, bool, int]:
    """Measurements go first, and then the longest, since beside those any axis looks needless."""
    is_described = column.sounds_like_measure or column.sounds_like_trait
    is_measurement = column.has_quantities or (column.is_numeric and is_described)
    return not column.sounds_like_axis, is_measurement, column.key.size


def _is_full_grid(columns: Sequence[Column]) -> bool:
    keys = keys_of(columns)
    return all(key.size > 1 for key in keys) and is_grid(keys)


def _each_doubt(columns: list[Column], axes_across: int) -> Iterator[Doubt]:
    row_count = distinct_rows(keys_of(columns))
    for column in columns:
        others = [other for other in columns if other is not column]
        if distinct_rows(keys_of(others)) < row_count:
            continue
        setting = _Setting(others, row_count, axes_across)
        for test in (_constant, _units, _row_numbers, _flag, _quantity, _dependent, _needless):
            doubt = test(column, setting)
            if doubt is None:
                continue
            is_excused = column.sounds_like_axis and test is not _dependent
            if doubt.strength > Strength.SLIGHT or not is_excused:
                yield doubt
            break


def _constant(column: Column, setting: _Setting) -> Doubt | None:
    if column.key.size > 1 or setting.row_count == 1:
        return None
    (name,) = column.key.names
    reason = f"is {excerpt(name)} in every row" if name else "is empty"
    forbids_all = name.lower() in ("0", "false", "no")
    is_aside = setting.has_usual_axes or column.sounds_like_trait or not name
    is_plain = is_aside and not column.sounds_like_axis and not forbids_all
    return Doubt(column, Strength.PLAIN if is_plain else Strength.OPEN, reason)


def _units(column: Column, setting: _Setting) -> Doubt | None:
    if column.key.size == 1 or column.is_numeric or not is_unit_heading(column.heading):
        return None
    reason = "may give the costs several units (if so, convert them to one first)"
    return Doubt(column, Strength.OPEN, reason)


def _row_numbers(column: Column, setting: _Setting) -> Doubt | None:
    """As the longest axis, with each index in one tuple, it would not change the optimum."""
    key = column.key
    stands_among_named = not column.is_named and all(other.is_named for other in setting.others)
    if stands_among_named and column.counts_from_start and setting.is_grid:
        return Doubt(column, Strength.PLAIN, "has no heading, and numbers the rows")
    if not key.names_each_row or column.sounds_like_axis or column.sounds_like_measure:
        return None
    if column.has_quantities or any(other.size > key.size / 2 for other in setting.keys):
        return None
    if column.counts_from_start or key.has_serial_names:
        return Doubt(column, Strength.PLAIN, "numbers the rows")
    if setting.has_usual_axes and not column.is_numeric:
        return Doubt(column, Strength.PLAIN, "has another name in every row")
    return None


def _flag(column: Column, setting: _Setting) -> Doubt | None:
    """A flag may forbid its row, so it is never passed over unasked."""
    if not column.is_flag or column.key.size == 1 or column.sounds_like_axis:
        return None
    among_indices = all(other.counts_from_start for other in setting.others)
    if column.is_numeric and among_indices and not column.sounds_like_trait:
        return None
    reason = "looks like a flag (if it rules rows out, delete those rows)"
    return Doubt(column, Strength.OPEN, reason)


def _quantity(column: Column, setting: _Setting) -> Doubt | None:
    if not column.is_numeric:
        return None
    is_described = column.sounds_like_measure or column.sounds_like_trait
    stands_out = not column.counts_from_start and not column.sounds_like_axis
    if not (is_described or stands_out):
        return None
    reason = "looks like a measurement"
    if setting.is_grid and setting.has_usual_axes and setting.row_count > 1:
        return Doubt(column, Strength.PLAIN, reason)
    if column.sounds_like_trait:
        reason = "sounds like no axis, and is not needed to tell the rows apart"
    if is_described or column.has_quantities:
        return Doubt(column, Strength.OPEN, reason)
    with_gaps = [
        other for other in setting.others if other.is_numeric and not other.counts_from_start
    ]
    if any(column.key.size <= _WIDEST_RATIO * other.key.size for other in with_gaps):
        return None  # All axes may be numbered in this way.
    if setting.has_usual_axes or _bits_against_chance(column.key, setting) >= _TELLING_BITS:
        return Doubt(column, Strength.OPEN, reason)
    return Doubt(column, Strength.SLIGHT, reason)


def _dependent(column: Column, setting: _Setting) -> Doubt | None:
    key = column.key
    sources = [other for other in setting.keys if key.size < other.size < setting.row_count]
    source = next((other for other in sources if follows_from(key, other)), None)
    if source is None:
        return None
    reason = f"follows from {excerpt(source.heading)}"
    if setting.is_grid and setting.has_usual_axes and not column.sounds_like_axis:
        return Doubt(column, Strength.PLAIN, reason)
    bits = (setting.row_count - source.size) * math.log2(key.size)
    if bits >= _TELLING_BITS or setting.is_grid or column.sounds_like_trait:
        return Doubt(column, Strength.OPEN, reason)
    return Doubt(column, Strength.SLIGHT, reason)


def _needless(column: Column, setting: _Setting) -> Doubt | None:
    """The last test: nothing else speaks against the column, but the others do without it."""
    key = column.key
    reason = "is not needed to tell the rows apart"
    rest = [other for other in setting.others if not are_twins(key, other.key)]
    has_twin = len(rest) < len(setting.others)
    if column.sounds_like_trait and not (has_twin and setting.row_count > key.size):
        return Doubt(column, Strength.OPEN, reason)
    if has_twin:  # Twins give the same optimum as one of them, so they are judged as one.
        if len(rest) < 2 or distinct_rows(keys_of(rest)) < setting.row_count:
            return None
        setting = setting._replace(others=rest)
    is_shortest = all(key.size < other.size for other in setting.keys)
    is_telling = _bits_against_chance(key, setting) >= _TELLING_BITS
    if setting.is_grid and setting.has_usual_axes:
        return Doubt(column, Strength.OPEN, reason)
    if is_shortest and (is_telling or setting.is_grid):
        return Doubt(column, Strength.OPEN, reason)
    is_latin = all(key.size == other.size for other in setting.keys)
    may_bind = key.size < setting.row_count and (setting.has_usual_axes or is_telling)
    if is_shortest or (may_bind and not is_latin):
        return Doubt(column, Strength.SLIGHT, reason)
    return None


def _bits_against_chance(key: Key, setting: _Setting) -> float:
    """Were the key an axis, some pairs of rows would differ in it alone. Here none does."""
    pairs = math.comb(setting.row_count, 2)
    expected = pairs * (key.size - 1) / (key.size * grid_size(setting.keys))
    return expected * math.log2(math.e)
