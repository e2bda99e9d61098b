"""Pricing of listed costs."""

from collections.abc import Iterator

import numpy as np

from ...instances._costs.listed import ListedCosts
from ...instances._uses import row_starts
from ...support._arrays import Array
from ...support._integers import fixed_width
from .._base.effort import Effort
from .._kernels.pricing import CheapestLists, noise_start, price_list
from .pricing import Cheapest, ToFixedPoint, line_slices, new_cheapest, noise_table

_WORK_PER_TUPLE = 8e-9
_LINE = 256  # This many neighbours in the list take their noise from one run of the table.


class ListPricer:
    """A `Pricer` that scans the list. A tuple's serial is its position in the list."""

    def __init__(self, costs: ListedCosts, to_fixed_point: ToFixedPoint, noise_limit: int) -> None:
        self._costs = costs
        self._rows = fixed_width(costs.tuples + row_starts(costs.shape), np.uint32)
        starts = np.array([noise_start(line) for line in range(costs.size // _LINE + 1)])
        places = (starts[:, None] + np.arange(_LINE)).ravel()[: costs.size]
        noise = noise_table(_LINE, noise_limit)[places]
        self._values = np.sum([to_fixed_point(array) for array in costs.arrays], axis=0) - noise

    def costs_of(self, tuples: Array) -> tuple[Array, Array]:
        positions = self._costs.positions(tuples)
        serials = positions[positions >= 0]
        return serials, self._values[serials]

    def cheapest(self, y: Array, per_row: int, effort: Effort) -> Cheapest:
        best = new_cheapest(len(y), per_row)
        lists = CheapestLists(best.reduced, best.serials)
        for first, stop in line_slices(self._costs.size, 1, _WORK_PER_TUPLE, effort):
            price_list(self._rows, self._values, y, first, stop, lists)
        return best

    def cheapest_on(
        self, axis: int, y: Array, per_row: int, threshold: int, effort: Effort
    ) -> Cheapest:
        return self.cheapest(y, per_row, effort)

    def under(self, y: Array, threshold: int, effort: Effort) -> Iterator[tuple[Array, Array]]:
        for first, stop in line_slices(self._costs.size, 1, _WORK_PER_TUPLE, effort):
            reduced = self._values[first:stop].copy()
            for rows in self._rows[first:stop].T:
                reduced -= y[rows]
            places = np.flatnonzero(reduced <= threshold)
            yield first + places, reduced[places]

    def tuples(self, serials: Array) -> Array:
        return np.asarray(self._costs.tuples[serials])
