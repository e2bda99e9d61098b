"""Kernels that pass over every tuple, in integers, without listing them.

Tuples are numbered by *serials* and visited in *lines*: in an array, all tuples that differ only
in their last index; in a list, a run of neighbours.
"""

from typing import NamedTuple

import numpy as np

from ...support._arrays import Array
from ...support._jit import inlined, kernel

FORBIDDEN = 2**57  # The value of a forbidden entry.
NONE = 2**56  # Above every reduced cost of an allowed tuple, below that of a forbidden one.
NOISE_STARTS = 4096
_SCATTER = 2654435761


class Grid(NamedTuple):
    """All costs of a search, as the sum of terms that lie one after another in `values`."""

    sizes: Array
    starts: Array  # The first row of each axis.
    values: Array
    origins: Array  # Where each term begins in `values`.
    strides: Array  # By term and axis.
    listed: Array  # The rows of each tuple of a sparse problem; else empty.
    noise: Array  # Taken off the costs to break ties. Lower costs keep every bound valid.
    line: Array  # Scratch: the reduced costs of one line.
    rows: Array  # Scratch: the rows of one tuple.


def costs_at(grid: Grid, tuples: Array, serials: Array) -> Array:
    """The costs of some tuples of an array, as the kernels see them."""
    noise = grid.noise[(serials // len(grid.line) * _SCATTER >> 7) % NOISE_STARTS + tuples[:, -1]]
    return np.asarray(grid.values[grid.origins + tuples @ grid.strides.T].sum(axis=1) - noise)


@inlined
def _fill(grid: Grid, y: Array, number: int) -> int:
    """Put a line's reduced costs in `grid.line` and its shared rows in `grid.rows`."""
    line, width, last = grid.line, len(grid.line), len(grid.sizes) - 1
    noise = grid.noise[(number * _SCATTER >> 7) % NOISE_STARTS :]
    if len(grid.listed):
        first = number * width
        width = min(width, len(grid.listed) - first)
        for j in range(width):
            line[j] = grid.values[first + j] - noise[j]
            for axis in range(last + 1):
                line[j] -= y[grid.listed[first + j, axis]]
        return width
    shared = 0
    for axis in range(last - 1, -1, -1):
        grid.rows[axis] = grid.starts[axis] + number % grid.sizes[axis]
        number //= grid.sizes[axis]
        shared += y[grid.rows[axis]]
    own = y[grid.starts[last] :]
    for j in range(width):
        line[j] = -shared - own[j] - noise[j]
    for term in range(len(grid.origins)):
        origin = grid.origins[term]
        for axis in range(last):
            origin += grid.strides[term, axis] * (grid.rows[axis] - grid.starts[axis])
        values = grid.values[origin:]
        if grid.strides[term, last]:
            for j in range(width):
                line[j] += values[j]
        else:
            value = values[0]
            for j in range(width):
                line[j] += value
    return width


class Cheapest(NamedTuple):
    """Each row's cheapest tuples so far, in ascending order of reduced cost."""

    reduced: Array
    serials: Array
    bar: Array  # The last column of `reduced`, in one run for the sake of vector instructions.


@inlined
def _offer(best: Cheapest, row: int | np.int64, reduced: int, serial: int) -> None:
    place = best.reduced.shape[1] - 1
    while place and reduced < best.reduced[row, place - 1]:
        best.reduced[row, place] = best.reduced[row, place - 1]
        best.serials[row, place] = best.serials[row, place - 1]
        place -= 1
    best.reduced[row, place], best.serials[row, place] = reduced, serial
    best.bar[row] = best.reduced[row, -1]


@kernel
def price(grid: Grid, y: Array, first: int, stop: int, best: Cheapest) -> None:
    """Update each row's cheapest tuples with those of these lines."""
    line, last, bar = grid.line, len(grid.sizes) - 1, best.bar
    own = bar[grid.starts[last] :]
    for number in range(first, stop):
        width, serial = _fill(grid, y, number), number * len(line)
        if len(grid.listed):
            for j in range(width):
                for row in grid.listed[serial + j]:
                    if line[j] < bar[row]:
                        _offer(best, np.int64(row), line[j], serial + j)
            continue
        highest, signs = -NONE, 0
        for axis in range(last):
            highest = max(highest, bar[grid.rows[axis]])
        for j in range(width):
            signs |= (line[j] - own[j]) | (line[j] - highest)
        for j in range(width if signs < 0 else 0):
            if line[j] < own[j]:
                _offer(best, grid.starts[last] + j, line[j], serial + j)
            if line[j] < highest:
                for row in grid.rows[:last]:
                    if line[j] < bar[row]:
                        _offer(best, row, line[j], serial + j)


@kernel
def collect(
    grid: Grid, y: Array, first: int, stop: int, most: int, reduced: Array, serials: Array
) -> int:
    """List the tuples of these lines with a reduced cost up to `most`, and return their number."""
    line, count = grid.line, 0
    for number in range(first, stop):
        for j in range(_fill(grid, y, number)):
            if line[j] <= most:
                reduced[count] = line[j]
                serials[count] = number * len(line) + j
                count += 1
    return count
