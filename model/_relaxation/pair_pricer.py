"""Pricing of pairwise costs in about the time of one pass over their matrices.

The enumeration itself is the kernel `PairWalk`, whose source defines shares and floors.
"""

import itertools
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...instances._costs.pair_table import axis_pairs
from ...instances._costs.pairwise import PairwiseCosts
from ...instances._tuples import no_tuples, sort_keys
from ...instances._uses import row_starts
from ...support._arrays import Array
from .._base.effort import Effort
from .._kernels.pricing import FORBIDDEN, NONE, FoundTuples, PairMatrices, PairWalk
from .pricing import Cheapest, ToFixedPoint, lay_out, new_cheapest

_SLICE_STEPS = 2**22  # After this many steps, Python looks at the clock.
_BATCH_TUPLES = 2**16  # `under` yields at most about this many tuples at a time.
_WORK_PER_STEP = 2.5e-9


class PairBounds(NamedTuple):
    """Lower bounds on the pairs among all axes but the first, for given multipliers."""

    order: Array  # The axes, in the order in which they are chosen.
    shares: Array  # By row.
    floors: Array  # By row and by the other axis.
    own: Array  # By row: the sum of its shares and floors, minus its multiplier.


class PairPricer:
    """A `Pricer` that skips most tuples. A tuple's serial is its lexicographic rank.

    The noise is subtracted from the entries of the matrices.
    """

    def __init__(
        self, costs: PairwiseCosts, to_fixed_point: ToFixedPoint, noise_limit: int
    ) -> None:
        self._shape = costs.shape
        axes = len(costs.shape)
        values, term_origins = lay_out(costs, to_fixed_point, noise_limit // len(costs.arrays))
        origins = np.zeros((axes, axes), np.int64)
        strides = np.zeros((axes, axes), np.int64)
        for (a, b), origin in zip(axis_pairs(axes), term_origins, strict=True):
            origins[a, b] = origin
            origins[b, a] = origin
            strides[a, b] = costs.shape[b]
            strides[b, a] = 1
        self._values = values
        self._origins = origins
        self._starts = row_starts(costs.shape)
        self._matrices = PairMatrices(
            values=values,
            origins=origins,
            strides=strides,
            sizes=np.array(costs.shape),
            starts=self._starts,
        )

    def costs_of(self, tuples: Array) -> tuple[Array, Array]:
        costs = np.zeros(len(tuples), np.int64)
        for a, b in axis_pairs(len(self._shape)):
            places = tuples[:, a] * self._shape[b] + tuples[:, b]
            costs += self._values[self._origins[a, b] + places]
            np.minimum(costs, FORBIDDEN, out=costs)  # Many forbidden pairs would overflow.
        allowed = costs < NONE
        return sort_keys(tuples[allowed], self._shape), costs[allowed]

    def cheapest(self, y: Array, per_row: int, effort: Effort) -> Cheapest:
        best = self._new_cheapest(per_row)
        for axis in range(len(self._shape)):
            self._price_axis(axis, y, NONE, best, effort)
        return best

    def cheapest_on(
        self, axis: int, y: Array, per_row: int, threshold: int, effort: Effort
    ) -> Cheapest:
        best = self._new_cheapest(per_row)
        self._price_axis(axis, y, threshold, best, effort)
        return best

    def under(self, y: Array, threshold: int, effort: Effort) -> Iterator[tuple[Array, Array]]:
        places = _BATCH_TUPLES + self._shape[-1]
        tuples = np.empty((1, places, len(self._shape)), np.int64)
        reduced = np.empty((1, places), np.int64)
        found = FoundTuples(tuples, reduced, is_ranked=False)
        bounds = self._bounds(0, y, effort)
        for _ in self._walk(bounds, range(self._shape[0]), threshold + 1, found, effort):
            count = found.filled
            yield sort_keys(tuples[0, :count], self._shape), reduced[0, :count].copy()
            found.filled = 0

    def tuples(self, serials: Array) -> Array:
        tuples = np.empty((len(serials), len(self._shape)), np.int64)
        for axis in reversed(range(len(self._shape))):
            tuples[:, axis] = serials % self._shape[axis]
            serials = serials // self._shape[axis]
        return tuples

    def _new_cheapest(self, per_row: int) -> Cheapest:
        """Return empty lists. If there are very many tuples, the serials are Python integers."""
        best = new_cheapest(sum(self._shape), per_row)
        serial_type = sort_keys(no_tuples(len(self._shape)), self._shape).dtype
        return best._replace(serials=np.zeros_like(best.serials, serial_type))

    def _price_axis(
        self, axis: int, y: Array, threshold: int, best: Cheapest, effort: Effort
    ) -> None:
        """Fill in `best` for the rows of one axis, with tuples below the threshold."""
        size = self._shape[axis]
        per_row = best.reduced.shape[1]
        tuples = np.zeros((size, per_row, len(self._shape)), np.int64)
        reduced = np.full((size, per_row), threshold)
        found = FoundTuples(tuples, reduced, is_ranked=True)
        bounds = self._bounds(axis, y, effort)

        def walk_through(indices: range) -> None:
            for _ in self._walk(bounds, indices, threshold, found, effort):
                pass

        chunk_count = effort.parameters.pair_pricing_chunks_per_thread * effort.threads
        step = math.ceil(size / chunk_count)
        effort.map(walk_through, [range(size)[at : at + step] for at in range(0, size, step)])
        rows = slice(self._starts[axis], self._starts[axis] + size)
        best.reduced[rows] = np.where(reduced < threshold, reduced, NONE)
        serials = sort_keys(tuples.reshape(-1, len(self._shape)), self._shape)
        best.serials[rows] = serials.reshape(size, per_row)

    def _walk(
        self, bounds: PairBounds, indices: range, threshold: int, found: FoundTuples, effort: Effort
    ) -> Iterator[None]:
        """Enumerate the tuples of some indices of the first axis. Yield after each kernel call."""
        walk = PairWalk(self._matrices, bounds, indices, threshold, found)
        while not walk.is_finished:
            effort.spend(walk.go_on(_SLICE_STEPS) * _WORK_PER_STEP)
            yield

    def _bounds(self, first_axis: int, y: Array, effort: Effort) -> PairBounds:
        """Return the lower bounds for an enumeration that begins with this axis."""
        starts = self._starts
        axes = len(self._shape)
        later_axes = [axis for axis in range(axes) if axis != first_axis]
        shares = y // (axes - 1)
        floors = np.zeros((len(y), axes), np.int64)
        own = -y
        for a, b in itertools.combinations(later_axes, 2):
            effort.spend(self._shape[a] * self._shape[b] * _WORK_PER_STEP / 2)
            self._matrices.set_floors(a, b, shares, floors)
            rows_of_b = slice(starts[b], starts[b] + self._shape[b])
            own[rows_of_b] += shares[rows_of_b]
        own += floors.sum(axis=1)
        return PairBounds(np.array([first_axis, *later_axes]), shares, floors, own)
