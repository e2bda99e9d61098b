"""A table's columns. Whether one holds names or costs is decided after all rows are read."""

import itertools
import re
from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property, partial
from typing import Self, TypeAlias

import numpy as np

from ....support._arrays import Array
from ..._numbers import Numbers
from ..rule.headings import is_axis_heading, mentions_measure, mentions_trait
from .amounts import CostReader, is_amount, is_missing_value
from .cell import UNCALCULATED, unguarded
from .keys import Key

Place: TypeAlias = Callable[[int], str]  # Says where the row with this number came from.

SAMPLE_CELLS = 200
_SEPARATOR = "\0"  # No cell holds it.
_LEAST_PACK_CHARACTERS = 2**16
_WHOLE = re.compile(r"[0-9]+(\.0*)?")
_FLAGS = (
    {"0", "1"},
    {"0.0", "1.0"},
    {"true", "false"},
    {"yes", "no"},
    {"y", "n"},
    {"high", "medium", "low"},
)


class Column(ABC):
    """`is_named` is false where the heading is ours, since the table gave none."""

    def __init__(self, heading: str, is_named: bool) -> None:
        self.heading = heading
        self.is_named = is_named

    @abstractmethod
    def _as_key(self) -> Key: ...

    @abstractmethod
    def _first_cells(self) -> list[str]: ...

    @abstractmethod
    def numbers(self, reader: CostReader, place: Place) -> Numbers:
        """The column as costs."""

    @abstractmethod
    def of_rows(self, rows: Array) -> Self: ...

    @abstractmethod
    def followed_by(self, others: Sequence[Self]) -> Self:
        """One long column."""

    def first_uncalculated(self) -> int | None:
        """The first row that has a formula with no result."""
        return None

    @cached_property
    def key(self) -> Key:
        return self._as_key()

    @cached_property
    def sample(self) -> list[str]:
        """The first cells that are filled."""
        return [cell for cell in self._first_cells() if not is_missing_value(cell)]

    @cached_property
    def is_numeric(self) -> bool:
        """A few bad cells do not change that: they get their own complaint."""
        count = sum(map(is_amount, self.sample))
        return 2 * count > len(self.sample) or not self.sample

    @cached_property
    def has_quantities(self) -> bool:
        """Whether it has numbers that no one would number things by, such as 2.5 or $3."""
        amounts = filter(is_amount, self.sample)
        return self.is_numeric and not all(map(_WHOLE.fullmatch, amounts))

    @property
    def counts_from_start(self) -> bool:
        return self.is_numeric and not self.has_quantities and self.key.counts_from_start

    @property
    def is_flag(self) -> bool:
        seen = {cell.lower() for cell in self.sample}
        return bool(seen) and any(seen <= flags for flags in _FLAGS) and self.key.size <= 3

    @property
    def is_constant(self) -> bool:
        return len(set(self.sample)) <= 1 and self.key.size == 1

    @property
    def sounds_like_axis(self) -> bool:
        return self.is_named and is_axis_heading(self.heading)

    @property
    def sounds_like_measure(self) -> bool:
        return self.is_named and mentions_measure(self.heading)

    @property
    def sounds_like_trait(self) -> bool:
        return self.is_named and mentions_trait(self.heading)


class TextColumn(Column):
    """The cells lie joined in a few long strings, which take a tenth of the memory of a list."""

    def __init__(self, heading: str, is_named: bool, packs: list[str]) -> None:
        super().__init__(heading, is_named)
        self._packs = packs

    def _batches(self) -> Iterator[list[str]]:
        waiting: list[str] = []
        length = 0
        for pack in self._packs:
            waiting.append(pack)
            length += len(pack) + 1
            if length >= _LEAST_PACK_CHARACTERS:
                yield packed(waiting).split(_SEPARATOR)
                waiting = []
                length = 0
        if waiting:
            yield packed(waiting).split(_SEPARATOR)

    def _cells(self) -> Iterator[str]:
        return itertools.chain.from_iterable(self._batches())

    def _as_key(self) -> Key:
        known: defaultdict[str, int] = defaultdict(itertools.count().__next__)
        codes = np.fromiter(map(known.__getitem__, self._cells()), np.int32)
        return Key(self.heading, list(map(unguarded, known)), codes)

    def _first_cells(self) -> list[str]:
        return list(itertools.islice(self._cells(), SAMPLE_CELLS))

    def numbers(self, reader: CostReader, place: Place) -> Numbers:
        first = 0
        for words in self._batches():
            reader.add(words, partial(_later_place, place, first))
            first += len(words)
        return reader.numbers()

    def of_rows(self, rows: Array) -> Self:
        cells = np.fromiter(self._cells(), object)[rows].tolist()
        return type(self)(self.heading, self.is_named, [packed(cells)] if cells else [])

    def followed_by(self, others: Sequence[Self]) -> Self:
        packs = [pack for column in (self, *others) for pack in column._packs]
        return type(self)(self.heading, self.is_named, packs)

    def first_uncalculated(self) -> int | None:
        if not any(UNCALCULATED in pack for pack in self._packs):
            return None
        return next((row for row, cell in enumerate(self._cells()) if cell == UNCALCULATED), None)


def packed(cells: Sequence[str]) -> str:
    return _SEPARATOR.join(cells)


def keys_of(columns: Sequence[Column]) -> list[Key]:
    return [column.key for column in columns]


def _later_place(place: Place, first: int, number: int) -> str:
    return place(first + number)
