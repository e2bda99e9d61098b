"""A key is a column taken as names. What several keys show together is the evidence."""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ....support._arrays import Array

_COUNT = re.compile(r"([0-9]{1,18})(\.0*)?")
_SERIAL = re.compile(r"([^0-9]*)([0-9]{1,18})")
_CODE_LIMIT = 2**62


@dataclass(frozen=True, eq=False)
class Key:
    """`names` holds each different cell once. `codes` says which of them each row has."""

    heading: str
    names: list[str]
    codes: Array

    @property
    def size(self) -> int:
        return len(self.names)

    @property
    def names_each_row(self) -> bool:
        return self.size == len(self.codes)

    @cached_property
    def counts_from_start(self) -> bool:
        """Whether the names are the numbers from 0 or 1 on, with no gap."""
        numbers = set()
        for name in self.names:
            count = _COUNT.fullmatch(name)
            if count is None or int(count[1]) > self.size:
                return False
            numbers.add(int(count[1]))
        first = min(numbers, default=0)
        return first <= 1 and max(numbers, default=0) == first + self.size - 1

    @property
    def has_serial_names(self) -> bool:
        """Whether the names are like R1, R2 and so on, in the order of the rows."""
        parts = [_SERIAL.fullmatch(name) for name in self.names]
        serials = [(part[1], int(part[2]) - place) for place, part in enumerate(parts) if part]
        return len(serials) == self.size and len(set(serials)) == 1

    def name_in(self, row: int) -> str:
        return self.names[int(self.codes[row])]

    def rows_where(self, holds: Callable[[str], object]) -> Array:
        """Mark the rows whose name passes a test."""
        marks = np.array([bool(holds(name)) for name in self.names], bool)
        return np.asarray(marks[self.codes])

    def of_rows(self, rows: Array | slice) -> "Key":
        kept, codes = np.unique(self.codes[rows], return_inverse=True)
        return replace(self, names=[self.names[code] for code in kept.tolist()], codes=codes)


def key_of(heading: str, cells: Sequence[str]) -> Key:
    known: dict[str, int] = {}
    codes = [known.setdefault(cell, len(known)) for cell in cells]
    return Key(heading, list(known), np.array(codes, np.int64))


def joint_codes(keys: Sequence[Key]) -> Array:
    """A number for each row, the same for rows that agree on all the keys."""
    codes = np.zeros(len(keys[0].codes), np.int64)
    span = 1
    for key in keys:
        if span * key.size >= _CODE_LIMIT:
            distinct, codes = np.unique(codes, return_inverse=True)
            span = len(distinct)
        codes = codes * key.size + key.codes
        span *= key.size
    return codes


def distinct_rows(keys: Sequence[Key]) -> int:
    if len(keys) == 1:
        return keys[0].size
    codes = np.sort(joint_codes(keys))
    return len(codes) - int(np.count_nonzero(codes[1:] == codes[:-1]))


def grid_size(keys: Sequence[Key]) -> int:
    return math.prod(key.size for key in keys)


def is_grid(keys: Sequence[Key]) -> bool:
    """Whether every combination of the names has a row."""
    size = grid_size(keys)
    return size <= len(keys[0].codes) and distinct_rows(keys) == size


def follows_from(key: Key, source: Key) -> bool:
    """Whether rows that agree on the source agree on the key."""
    if key.size > source.size:
        return False
    implied = np.zeros(source.size, key.codes.dtype)
    implied[source.codes] = key.codes
    return bool((implied[source.codes] == key.codes).all())


def are_twins(key: Key, other: Key) -> bool:
    """Whether two keys say the same, as a name and its number do."""
    return key.size == other.size and follows_from(key, other)
