"""Pricing of listed costs. A tuple's serial is its position in the list."""

from collections.abc import Iterator

import numpy as np

from ...instances._costs._listed import ListedCosts
from ...instances._uses import row_starts
from ...support._arrays import Array
from ...support._deadline import Deadline
from ...support._jit import kernel
from ._pricing import Cheapest, insert, line_slices, new_cheapest, noise_starts, noise_table

_LINE = 256  # So many neighbours in the list take their noise from one run of the table.


class ListPricer:
    def __init__(self, costs: ListedCosts, noise_limit: int) -> None:
        self._costs = costs
        self._rows = (costs.tuples + row_starts(costs.shape)).astype(np.uint16, order="C")
        line, place = np.divmod(np.arange(costs.size), _LINE)
        noise = noise_table(_LINE, noise_limit)[noise_starts(line) + place]
        self._values = np.sum(costs.arrays, axis=0) - noise

    def costs_of(self, tuples: Array) -> tuple[Array, Array]:
        positions = self._costs.positions(tuples)
        serials = positions[positions >= 0]
        return serials, self._values[serials]

    def cheapest(self, y: Array, per_row: int, deadline: Deadline) -> Cheapest:
        best = new_cheapest(len(y), per_row)
        for first, stop in line_slices(self._costs.size, 1, deadline):
            _price(self._rows, self._values, y, first, stop, best)
        return best

    def under(self, y: Array, threshold: int, deadline: Deadline) -> Iterator[tuple[Array, Array]]:
        for first, stop in line_slices(self._costs.size, 1, deadline):
            reduced = self._values[first:stop].copy()
            for rows in self._rows[first:stop].T:
                reduced -= y[rows]
            places = np.flatnonzero(reduced <= threshold)
            yield first + places, reduced[places]

    def tuples(self, serials: Array) -> Array:
        return np.asarray(self._costs.tuples[serials])


@kernel
def _price(rows: Array, values: Array, y: Array, first: int, stop: int, best: Cheapest) -> None:
    """Update each row's cheapest tuples with those at these positions."""
    for serial in range(first, stop):
        reduced = values[serial]
        for row in rows[serial]:
            reduced -= y[row]
        for row in rows[serial]:
            if reduced < best.bar[row]:
                insert(best, np.int64(row), reduced, serial)
