"""Kernels that pass over every tuple, in integers, without listing them.

Tuples are numbered by *serials* and visited in *lines*: in an array, all tuples that differ only
in their last index; in a list, a run of neighbours.
"""

from typing import NamedTuple

from ...instances._jit import inner, kernel
from ...instances._numbers import Array

FORBIDDEN = 2**57  # The value of a forbidden entry.
NONE = 2**56  # Above every reduced cost of an allowed tuple, below that of a forbidden one.
NOISE_STARTS = 4096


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


@inner
def _fill(grid: Grid, y: Array, number: int) -> int:
    """Put a line's reduced costs in `grid.line` and its shared rows in `grid.rows`."""
    line, width, last = grid.line, len(grid.line), len(grid.sizes) - 1
    noise = grid.noise[(number * 2654435761 >> 7) % NOISE_STARTS :]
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


@inner
def _offer(best: Array, serials: Array, row: int, reduced: int, serial: int) -> None:
    """Insert a tuple in a row's sorted list of the cheapest."""
    place = best.shape[1] - 1
    if reduced < best[row, place]:
        while place and reduced < best[row, place - 1]:
            best[row, place] = best[row, place - 1]
            serials[row, place] = serials[row, place - 1]
            place -= 1
        best[row, place] = reduced
        serials[row, place] = serial


@kernel
def price(grid: Grid, y: Array, first: int, stop: int, best: Array, serials: Array) -> None:
    """Update each row's cheapest tuples by reduced cost with those of these lines."""
    line, last, worst = grid.line, len(grid.sizes) - 1, best.shape[1] - 1
    for number in range(first, stop):
        width, serial = _fill(grid, y, number), number * len(line)
        if len(grid.listed):
            for j in range(width):
                for axis in range(last + 1):
                    _offer(best, serials, grid.listed[serial + j, axis], line[j], serial + j)
            continue
        least, own = NONE, best[grid.starts[last] :]
        for j in range(width):
            least = min(least, line[j])
            if line[j] < own[j, worst]:
                _offer(best, serials, grid.starts[last] + j, line[j], serial + j)
        for axis in range(last):
            row = grid.rows[axis]
            if least < best[row, worst]:
                for j in range(width):
                    if line[j] < best[row, worst]:
                        _offer(best, serials, row, line[j], serial + j)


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
