"""Builds and improves a solution by solving a linear assignment for one axis at a time.

The construction follows (Crama and Spieksma, 1992), and the local search (Huang and Lim, 2006). Our
variation solves each assignment only nearly, by an auction. The tuples are the bidders, and the
indices of the axis are the objects.

A reassignment moves many tuples at once, and moves them far, which ejection chains cannot do. The
prices of the auctions are also good first multipliers.
"""

from collections.abc import Sequence

import numpy as np

from ...instances._costs.arrays import ArrayCosts
from ...instances._costs.pairwise import PairwiseCosts
from ...instances._uses import Uses
from ...support._arrays import Array
from ...support._integers import fixed_width
from .._base.effort import Effort
from .._kernels.heuristics import PRICE_RANGE
from .._parameters import Parameters
from .._relaxation.scaling import Scaling
from .auction import auction

_FLOAT_BITS = 800  # Exponents up to this keep sums and products of floats in range.
_CHUNK_ENTRIES = 2**16  # This many entries are computed between looks at the clock.
_WORK_PER_ENTRY = 8e-9  # The measured work of computing one entry of the matrix.
_WORK_PER_AUCTION = 5e-4  # The measured work of setting up an auction.
_LARGEST = 1e300  # This stands for the least cost of a line in which all entries are forbidden.


def can_reassign(scaling: Scaling, parameters: Parameters) -> bool:
    """Return whether auctions suit the problem.

    All rows must be unit rows, and the costs must be dense arrays within the range of floats. The
    matrix of an auction must be neither too large nor too far from square.
    """
    uses = scaling.subproblem.uses
    costs = scaling.rounded.costs
    if uses.most_by_row.max() > 1 or costs.worth_listing:
        return False
    fits_memory = uses.most_tuples * max(uses.shape) <= parameters.auction_most_entries
    is_thin = max(uses.shape) > parameters.auction_most_objects_per_bidder * uses.most_tuples
    largest = max(costs.magnitudes)
    fixed_exponent = scaling.exponent + scaling.rounded.dropped
    fits_floats = largest < 2**_FLOAT_BITS and abs(fixed_exponent) < _FLOAT_BITS
    return fits_memory and fits_floats and not is_thin


def reassignment_work(uses: Uses) -> float:
    """Return a guess at the work of reassigning one axis."""
    return _WORK_PER_AUCTION + 2 * _WORK_PER_ENTRY * uses.most_tuples * max(uses.shape)


class Reassigner:
    """Reassigns axes, and starts each auction from the prices of the last one on that axis.

    `y` holds those prices as multipliers, in fixed-point units.
    """

    def __init__(self, scaling: Scaling, effort: Effort, y: Array | None = None) -> None:
        costs = scaling.rounded.costs
        assert isinstance(costs, ArrayCosts)
        self._costs = costs
        self._uses = scaling.subproblem.uses
        self._effort = effort
        self._is_priced = [y is not None] * len(costs.shape)
        self.y = np.zeros(scaling.subproblem.row_count) if y is None else y.copy()
        width = float(sum(high - low for low, high in costs.extremes)) or 1.0
        self._per_cost = PRICE_RANGE / 2 / width
        self._per_fixed_unit = self._per_cost / 2.0 ** (scaling.exponent + scaling.rounded.dropped)

    def construct(self, order: Sequence[int]) -> Array:
        """Return a solution that is built by adding the axes to the lead axis in this order.

        With pairwise costs, each axis is assigned by its costs with the axes before it.
        """
        count = self._uses.most_tuples
        tuples = np.repeat(np.arange(count)[:, None], len(self._uses.shape), axis=1)
        for place, axis in enumerate(order):
            unplaced = order[place + 1 :] if isinstance(self._costs, PairwiseCosts) else []
            tuples = self.reassigned(tuples, axis, ignored=unplaced)
        return tuples

    def reassigned(self, tuples: Array, axis: int, ignored: Sequence[int] = ()) -> Array:
        """Return the tuples with their indices on one axis reassigned, at nearly the least cost.

        Terms of the costs that involve an `ignored` axis do not count.
        """
        parameters = self._effort.parameters
        rows = slice(self._uses.starts[axis], self._uses.starts[axis] + self._uses.shape[axis])
        self._effort.spend(_WORK_PER_AUCTION)
        matrix = self._matrix(tuples, axis, ignored)
        prices = (self.y[rows].max() - self.y[rows]) * self._per_fixed_unit
        prices = fixed_width(np.minimum(prices, PRICE_RANGE), np.int32)
        sample = matrix[: -1 : max(1, len(tuples) // parameters.auction_sample_bidders)]
        spread = float(np.median(np.median(sample, axis=1) - sample.min(axis=1)))
        margin = _median_margin(sample, parameters)
        last_increment = int(margin * parameters.auction_last_increment)
        last_increment = max(last_increment, parameters.auction_least_increment)
        if self._is_priced[axis]:
            first_increment = margin * parameters.auction_warm_increment
        else:
            first_increment = spread * parameters.auction_cold_increment
        result = tuples.copy()
        result[:, axis] = auction(
            matrix, prices, max(int(first_increment), last_increment), last_increment, self._effort
        )
        self.y[rows] = -prices / self._per_fixed_unit
        self._is_priced[axis] = not ignored
        return result

    def _matrix(self, tuples: Array, axis: int, ignored: Sequence[int]) -> Array:
        """Return the auction's integer costs, by tuple and index of the axis.

        Allowed entries lie in the lower half of the auction's range, and forbidden ones at its top.
        """
        size = self._uses.shape[axis]
        matrix = np.zeros((len(tuples) + 1, size), np.int32)
        chunk_lines = 1 + _CHUNK_ENTRIES // size
        for first in range(0, len(tuples), chunk_lines):
            lines = self._costs.reassignments(tuples[first : first + chunk_lines], axis, ignored)
            if self._uses.all_optional:  # A tuple with a positive cost will be left out.
                np.minimum(lines, 0, out=lines)
            lines -= lines.min(axis=1, keepdims=True, initial=_LARGEST)
            lines *= self._per_cost
            matrix[first : first + len(lines)] = fixed_width(
                np.minimum(lines, PRICE_RANGE), np.int32
            )
            self._effort.spend(lines.size * _WORK_PER_ENTRY)
        return matrix


def _median_margin(lines: Array, parameters: Parameters) -> float:
    """Return how much more than its best object a bidder's next few objects usually cost.

    If those objects tie with the best, the next higher cost counts instead.
    """
    ordered = np.sort(lines, axis=1)
    near_costs = ordered[:, min(parameters.auction_near_objects, lines.shape[1] - 1)]
    next_costs = np.where(ordered > ordered[:, :1], ordered, PRICE_RANGE).min(axis=1)
    return float(np.median(np.maximum(near_costs, next_costs) - ordered[:, 0]))
