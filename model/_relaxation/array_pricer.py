"""Pricing of dense and pairwise costs by a scan of every tuple, without listing the tuples.

A *line* consists of the tuples that differ only in their last index.
"""

import math
from collections.abc import Iterator

import numpy as np

from ...instances._costs.arrays import ArrayCosts
from ...instances._uses import row_starts
from ...support._arrays import Array
from ...support._integers import fixed_width
from .._base.effort import Effort
from .._kernels.pricing import NONE, ArrayScan, CheapestLists
from .pricing import Cheapest, ToFixedPoint, lay_out, line_slices, new_cheapest, noise_table

_WORK_PER_TUPLE = 1.5e-9


class ArrayPricer:
    """A `Pricer` that scans all tuples. A tuple's serial is its lexicographic rank."""

    def __init__(self, costs: ArrayCosts, to_fixed_point: ToFixedPoint, noise_limit: int) -> None:
        self._shape = costs.shape
        self._size = costs.size
        values, origins = lay_out(costs, to_fixed_point, noise_limit=1)
        strides = np.zeros((len(costs.arrays), len(costs.shape)), np.int64)
        for number, (axes, term) in enumerate(costs.placed_terms()):
            for place, axis in enumerate(axes):
                strides[number, axis] = math.prod(term.values.shape[place + 1 :])
        self._scan = ArrayScan(
            sizes=np.array(costs.shape),
            starts=row_starts(costs.shape),
            values=values,
            origins=np.array(origins),
            strides=strides,
            noise=noise_table(costs.shape[-1], noise_limit),
        )

    def costs_of(self, tuples: Array) -> tuple[Array, Array]:
        serials, costs = np.empty((2, len(tuples)), np.int64)
        self._scan.look_up(fixed_width(tuples), serials, costs)
        allowed = costs < NONE
        return serials[allowed], costs[allowed]

    def cheapest(self, y: Array, per_row: int, effort: Effort) -> Cheapest:
        best = new_cheapest(len(y), per_row)
        lists = CheapestLists(best.reduced, best.serials)
        for first, stop in line_slices(self._size, self._shape[-1], _WORK_PER_TUPLE, effort):
            self._scan.price(y, first, stop, lists)
        return best

    def cheapest_on(
        self, axis: int, y: Array, per_row: int, threshold: int, effort: Effort
    ) -> Cheapest:
        return self.cheapest(y, per_row, effort)

    def under(self, y: Array, threshold: int, effort: Effort) -> Iterator[tuple[Array, Array]]:
        width = self._shape[-1]
        for first, stop in line_slices(self._size, width, _WORK_PER_TUPLE, effort):
            serials, reduced = np.empty((2, (stop - first) * width), np.int64)
            count = self._scan.collect(y, first, stop, threshold, serials, reduced)
            yield serials[:count].copy(), reduced[:count].copy()

    def tuples(self, serials: Array) -> Array:
        return np.column_stack(np.unravel_index(serials, self._shape))
