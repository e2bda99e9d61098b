"""Pricing of array costs in which one further tuple, the *barred* tuple, is forbidden."""

from collections.abc import Iterator

import numpy as np

from ...support._arrays import Array
from .._base.effort import Effort
from .._kernels.pricing import NONE
from .pricing import Cheapest, Pricer


class BarredTuplePricer:
    """Asks another pricer for one more tuple per row, and leaves out the barred tuple."""

    def __init__(self, pricer: Pricer, barred: tuple[int, ...]) -> None:
        self._pricer = pricer
        self._barred, _ = pricer.costs_of(np.array([barred]))

    def costs_of(self, tuples: Array) -> tuple[Array, Array]:
        return self._without_barred(*self._pricer.costs_of(tuples))

    def cheapest(self, y: Array, per_row: int, effort: Effort) -> Cheapest:
        return self._drop_one_per_row(self._pricer.cheapest(y, per_row + 1, effort))

    def cheapest_on(
        self, axis: int, y: Array, per_row: int, threshold: int, effort: Effort
    ) -> Cheapest:
        return self._drop_one_per_row(
            self._pricer.cheapest_on(axis, y, per_row + 1, threshold, effort)
        )

    def under(self, y: Array, threshold: int, effort: Effort) -> Iterator[tuple[Array, Array]]:
        for serials, reduced in self._pricer.under(y, threshold, effort):
            yield self._without_barred(serials, reduced)

    def tuples(self, serials: Array) -> Array:
        return self._pricer.tuples(serials)

    def _without_barred(self, serials: Array, values: Array) -> tuple[Array, Array]:
        keep = ~np.isin(serials, self._barred)
        return serials[keep], values[keep]

    def _drop_one_per_row(self, best: Cheapest) -> Cheapest:
        """Drop the barred tuple from each row that lists it, and the last tuple from the others."""
        reduced = np.where(np.isin(best.serials, self._barred), NONE, best.reduced)
        order = np.argsort(reduced, axis=1, kind="stable")[:, :-1]
        reduced = np.take_along_axis(reduced, order, axis=1)
        return Cheapest(reduced, np.take_along_axis(best.serials, order, axis=1))
