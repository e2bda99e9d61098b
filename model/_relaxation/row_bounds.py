"""From a lower bound for each row to a bound on any solution, under any limits on the uses.

If each tuple costs at least the sum of some values of its rows, those values are multipliers with
no negative reduced cost. They stay so if constants with the sum 0 are added to whole axes.
"""

import bisect
import math
import operator
from collections.abc import Sequence

import numpy as np

from ...instances._uses import Uses
from ...support._arrays import Array
from ...support._integers import fixed_width

_MOST_SPARE_USES = 2**32  # More of one row count as this many when the constants are chosen.


def dual_objective(uses: Uses, y: Array) -> int:
    """Return the bound that integer multipliers prove if no reduced cost is negative."""
    counts = np.where(y > 0, uses.least_by_row, uses.most_by_row)
    return int(sum(map(operator.mul, counts.tolist(), y.tolist())))


def signed_for_proof(uses: Uses, y: Array) -> Array:
    """Lower the positive multipliers of optional rows to 0, as a certificate demands."""
    return np.where((uses.least_by_row == 0) & (y > 0), 0, y)


def best_shifted(uses: Uses, y: Array) -> Array:
    """Return the multipliers with the constants that give the highest bound.

    The cheapest uses of each axis are taken as long as one more on all axes costs less than 0. The
    constants then make the last use on each axis cost 0 or less, and the next one 0 or more.
    """
    if not len(uses.loose_rows):
        return y
    by_axis = np.split(y, uses.starts[1:])
    axes = list(map(_AxisUses, by_axis, uses.least, uses.most))
    counts = range(max(axis.fewest for axis in axes), min(axis.most for axis in axes) + 1)
    if not counts:
        return y

    def is_enough(count: int) -> bool:
        return sum(axis.cost_of_use(count + 1) for axis in axes) >= 0

    count = counts[bisect.bisect_left(counts, True, hi=len(counts) - 1, key=is_enough)]
    ranges = [(axis.cost_of_use(count), axis.cost_of_use(count + 1)) for axis in axes]
    constants = np.array(_with_sum_zero(ranges), object)
    if y.dtype != object:
        constants = fixed_width(constants)
    return np.asarray(y - np.repeat(constants, uses.shape))


class _AxisUses:
    """The uses of one axis: first those that it must have, and then the others by their costs."""

    def __init__(self, y: Array, least: Array, most: Array) -> None:
        loose = np.flatnonzero(least < most)
        loose = loose[np.argsort(y[loose], kind="stable")]
        self._costs = y[loose]
        self.fewest = int(least.sum())
        self._counts = self.fewest + np.minimum((most - least)[loose], _MOST_SPARE_USES).cumsum()
        self.most = int(self._counts[-1]) if len(loose) else self.fewest

    def cost_of_use(self, number: int) -> float:
        """Return an integer, or an infinity for a use that is forced or impossible."""
        if number <= self.fewest:
            return -math.inf
        if number > self.most:
            return math.inf
        return int(self._costs[np.searchsorted(self._counts, number)])


def _with_sum_zero(ranges: Sequence[tuple[float, float]]) -> list[int]:
    """Return an integer within each range, near 0, such that they add up to 0."""
    chosen = [int(min(max(0, low), high)) for low, high in ranges]
    excess = sum(chosen)
    for place, (low, high) in enumerate(ranges):
        corrected = int(min(max(chosen[place] - excess, low), high))
        excess += corrected - chosen[place]
        chosen[place] = corrected
    assert excess == 0
    return chosen
