"""What the relaxation asks of costs, whatever their kind. All of it is in integers.

A tuple's *reduced cost* is its cost less the multipliers y of its rows. A pricer numbers the tuples
by *serials*, and takes a little noise off each cost to break ties. Lower costs keep a bound valid.
"""

from collections.abc import Iterator
from typing import NamedTuple, Protocol

import numpy as np

from ...support._arrays import Array
from ...support._deadline import Deadline
from ...support._jit import inlined
from ...support._random import RandomGenerator

MAX_ROWS = 4096  # The simplex keeps a dense inverse of this order.
FORBIDDEN = 2**57  # The value of a forbidden entry.
NONE = 2**56  # Above every reduced cost of an allowed tuple, below that of a forbidden one.
_NOISE_STARTS = 4096
_NOISE = RandomGenerator("noise").below(2**30, _NOISE_STARTS + MAX_ROWS)
_SCATTER = 2654435761
_SLICE_TUPLES = 2**19  # After so many, Python looks at the clock.


class TooLargeError(Exception):
    """A subproblem is beyond the search. The message says in what way."""


class Cheapest(NamedTuple):
    """By row, the cheapest tuples so far, in ascending order. Empty places hold NONE."""

    reduced: Array
    serials: Array
    bar: Array  # The last column of `reduced`, in one run for the sake of vector instructions.


class Pricer(Protocol):
    def costs_of(self, tuples: Array) -> tuple[Array, Array]:
        """The serials and the costs of those of these tuples that are allowed."""

    def cheapest(self, y: Array, per_row: int, deadline: Deadline) -> Cheapest:
        """Each row's tuples of least reduced cost."""

    def under(self, y: Array, threshold: int, deadline: Deadline) -> Iterator[tuple[Array, Array]]:
        """In batches, the ascending serials and the reduced costs that are at most a threshold."""

    def tuples(self, serials: Array) -> Array:
        """The tuples with these serials."""


def new_cheapest(rows: int, per_row: int) -> Cheapest:
    reduced = np.full((rows, per_row), NONE)
    return Cheapest(reduced, np.zeros_like(reduced), np.full(rows, NONE))


def noise_table(width: int, limit: int) -> Array:
    """Noise below the limit, for lines of this width."""
    return np.asarray(_NOISE[: _NOISE_STARTS + width] % limit)


def noise_starts(lines: Array) -> Array:
    """Where the noise of each of these lines begins in the table."""
    return np.asarray((lines * _SCATTER >> 7) % _NOISE_STARTS)


@inlined
def noise_start(line: int) -> int:
    """Like `noise_starts`, for a kernel."""
    return (line * _SCATTER >> 7) % _NOISE_STARTS


def line_slices(tuple_count: int, width: int, deadline: Deadline) -> Iterator[tuple[int, int]]:
    """Ranges of lines, each of which takes a moment."""
    line_count = (tuple_count + width - 1) // width
    step = max(1, _SLICE_TUPLES // width)
    for first in range(0, line_count, step):
        deadline.check()
        yield first, min(first + step, line_count)


@inlined
def insert(best: Cheapest, row: int | np.int64, reduced: int, serial: int) -> None:
    """Put a tuple that is below a row's bar in its place among the row's cheapest."""
    place = best.reduced.shape[1] - 1
    while place > 0 and reduced < best.reduced[row, place - 1]:
        best.reduced[row, place] = best.reduced[row, place - 1]
        best.serials[row, place] = best.serials[row, place - 1]
        place -= 1
    best.reduced[row, place] = reduced
    best.serials[row, place] = serial
    best.bar[row] = best.reduced[row, -1]
