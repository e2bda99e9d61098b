"""A table's columns. The cells of each can be taken as names or as costs."""

import itertools
import re
from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Self, TypeAlias

import numpy as np

from ....support._arrays import Array
from ..._numbers import Numbers
from .amounts import CostReader, is_amount, is_duration, is_missing_value
from .cell import UNCALCULATED, unguarded
from .keys import Key

Place: TypeAlias = Callable[[int], str]  # Says where the row with this number came from.
Pack: TypeAlias = str | Sequence[str]  # Cells joined in one string, or as they are.

SAMPLE_CELLS = 200
_SEPARATOR = "\0"  # No cell holds it.
_LEAST_BATCH_CELLS = 2**13
_WHOLE = re.compile(r"[0-9]+(\.0*)?")


class Cells(ABC):
    """The content of a column."""

    @abstractmethod
    def as_key(self, heading: str) -> Key: ...

    @abstractmethod
    def first_cells(self) -> list[str]: ...

    @abstractmethod
    def numbers(self, reader: CostReader, place: Place, heading: str) -> Numbers: ...

    @abstractmethod
    def of_rows(self, rows: Array) -> Self: ...

    @abstractmethod
    def followed_by(self, others: Sequence[Self]) -> Self:
        """Return one long column."""

    def first_uncalculated(self) -> int | None:
        """Return the first row that has a formula with no result."""
        return None


@dataclass(frozen=True, eq=False)
class Column:
    """`is_named` is false where the heading is ours, since the table gave none.

    Under a header of several rows, `levels` has the column's name in each of them.
    """

    heading: str
    is_named: bool
    cells: Cells
    is_numeric: bool
    levels: tuple[str, ...] = ()

    @property
    def own_heading(self) -> str:
        return self.heading if self.is_named else ""

    @cached_property
    def key(self) -> Key:
        return self.cells.as_key(self.heading)

    @cached_property
    def sample(self) -> list[str]:
        """The first cells that are filled."""
        return filled_sample(self.cells)

    @cached_property
    def has_quantities(self) -> bool:
        """Whether it has numbers that no one would number things by, such as 2.5 or $3."""
        amounts = [cell for cell in self.sample if is_amount(cell) or is_duration(cell)]
        return self.is_numeric and not all(map(_WHOLE.fullmatch, amounts))

    @property
    def counts_from_start(self) -> bool:
        return self.is_numeric and not self.has_quantities and self.key.counts_from_start

    @property
    def is_constant(self) -> bool:
        return len(set(self.sample)) <= 1 and self.key.size == 1

    def of_rows(self, rows: Array) -> "Column":
        return replace(self, cells=self.cells.of_rows(rows))


class TextCells(Cells):
    """Cells that are joined in a few long strings take a tenth of the memory of a list."""

    def __init__(self, packs: list[Pack]) -> None:
        self._packs = packs

    def _batches(self) -> Iterator[list[str]]:
        batch: list[str] = []
        for pack in self._packs:
            batch += pack.split(_SEPARATOR) if isinstance(pack, str) else pack
            if len(batch) >= _LEAST_BATCH_CELLS:
                yield batch
                batch = []
        if batch:
            yield batch

    def _cells(self) -> Iterator[str]:
        return itertools.chain.from_iterable(self._batches())

    def is_empty(self) -> bool:
        return not any(self._cells())

    def as_key(self, heading: str) -> Key:
        known: defaultdict[str, int] = defaultdict(itertools.count().__next__)
        codes = np.fromiter(map(known.__getitem__, self._cells()), np.int32)
        return Key(heading, [str(unguarded(name)) for name in known], codes)

    def first_cells(self) -> list[str]:
        return list(itertools.islice(self._cells(), SAMPLE_CELLS))

    def numbers(self, reader: CostReader, place: Place, heading: str) -> Numbers:
        first = 0
        for words in self._batches():
            reader.add(words, partial(_later_place, place, first))
            first += len(words)
        return reader.numbers()

    def of_rows(self, rows: Array) -> Self:
        return type(self)([np.fromiter(self._cells(), object)[rows].tolist()])

    def followed_by(self, others: Sequence[Self]) -> Self:
        return type(self)([pack for cells in (self, *others) for pack in cells._packs])

    def first_uncalculated(self) -> int | None:
        if not any(UNCALCULATED in pack for pack in self._packs):
            return None
        return next((row for row, cell in enumerate(self._cells()) if cell == UNCALCULATED), None)


def joined_pack(cells: Sequence[str]) -> Pack:
    """Join cells that have no type, as those of a text have none."""
    return _SEPARATOR.join(cells)


def filled_sample(cells: Cells) -> list[str]:
    return [cell for cell in cells.first_cells() if not is_missing_value(cell)]


def keys_of(columns: Sequence[Column]) -> list[Key]:
    return [column.key for column in columns]


def _later_place(place: Place, first: int, number: int) -> str:
    return place(first + number)
