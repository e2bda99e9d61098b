"""A matching as an assignment problem, and the way back from that problem's answer."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from ..instances._instance import Instance
from ..instances._numbers import INT64_LIMIT, Cost, to_float
from ..support._arrays import Array, chunks
from ..support._errors import InputError
from .people import People

STAND_IN = -1  # In the place of a row, for an index that stands for a missing member.
STAND_IN_NAME = "(none)"

_DIGITS = 13  # Of the largest distance, where distances are rounded.
_MOST_DECIMALS = 300


class Penalty(NamedTuple):
    """A missing member costs this `amount`, which is more than twice all distances of a solution.

    Beside it, the relative gap that floats allow would hide a poor matching. So the distances are
    rounded to integers over 10**`decimals`, and the optimum is exact. If `decimals` is negative,
    the instance counts in units of that power.
    """

    amount: int
    decimals: int

    @property
    def own_decimals(self) -> int:
        """Those of the instance's costs."""
        return max(self.decimals, 0)

    def paid_in(self, total: Cost) -> Fraction:
        """Return the part of a solution's total that is penalties."""
        amount = Fraction(self.amount, 10**self.own_decimals)
        return Fraction(total) // amount * amount

    def as_distance(self, value: Fraction, towards: int = 0) -> Cost:
        value *= 10 ** (self.own_decimals - self.decimals)
        return int(value) if self.decimals <= 0 else to_float(value, towards)


def rounded(distances: Array, most_pairs: int) -> tuple[Array, Penalty]:
    """Return the distances as integers, and a penalty that outweighs so many of them.

    The array of distances is used up.
    """
    largest = float(distances.max(initial=0))
    if distances.min(initial=0) < -largest * 10.0**-_DIGITS:
        raise InputError("ratio and incomplete need a metric that gives no negative distance")
    digits = min(_DIGITS, int(math.log10(INT64_LIMIT / (8 * most_pairs + 1))))
    decimals = min(digits - math.ceil(math.log10(largest or 1)), _MOST_DECIMALS)
    integers = distances.view(np.int64)
    divisor = 10 ** max(decimals, 0)
    for floats, own in zip(chunks(distances.ravel()), chunks(integers.ravel()), strict=True):
        own[:] = np.maximum(np.rint(floats * 10.0**decimals), 0)
        if divisor > 1:
            divisor = math.gcd(divisor, int(np.gcd.reduce(own)))
    while divisor % 10 == 0:  # Whole years of age are solved as small integers.
        divisor //= 10
        decimals -= 1
        integers //= 10
    return integers, Penalty(2 * most_pairs * int(integers.max(initial=0)) + 1, decimals)


def row_names(people: People) -> Array:
    """Return the labels of the table's rows, or their positions if some labels are alike."""
    names = people.frame.index.map(str).to_numpy(object)
    if len(set(names)) < len(names) or any(name.startswith(STAND_IN_NAME) for name in names):
        return np.arange(len(names)).astype(str).astype(object)
    return np.asarray(names)


@dataclass(frozen=True)
class Model:
    """`rows` has, for each axis, the position in the table of each index.

    The tuples that begin with the same row make up one set.
    """

    instance: Instance
    rules: dict[str, Any]
    rows: list[Array]
    penalty: Penalty | None = None

    def set_numbers(self, tuples: Array | None, row_count: int) -> Array:
        """Return each row's set, counted from 1, or 0 for a row that is left out."""
        numbers = np.zeros(row_count, np.int64)
        if tuples is None:
            return numbers
        rows = np.column_stack(list(map(np.take, self.rows, tuples.T)))
        rows = rows[np.count_nonzero(rows != STAND_IN, axis=1) > 1]
        sets = np.arange(len(rows))
        if self.penalty is not None:  # The sets are numbered by their first rows.
            firsts = rows[np.arange(len(rows)), (rows != STAND_IN).argmax(axis=1)]
            _, sets = np.unique(firsts, return_inverse=True)
        for own in rows.T:
            numbers[own[own != STAND_IN]] = sets[own != STAND_IN] + 1
        return numbers

    def as_distances(
        self, cost: Cost | None, bound: Cost | None
    ) -> tuple[Cost | None, Cost | None]:
        """Take the penalties out. The bound then holds for matchings with as many members."""
        penalty = self.penalty
        if penalty is None:
            return cost, bound
        if cost is None:
            return None, None
        paid = penalty.paid_in(cost)
        distance = penalty.as_distance(Fraction(cost) - paid)
        if bound is None or bound == cost:
            return distance, None if bound is None else distance
        return distance, penalty.as_distance(max(Fraction(bound) - paid, Fraction(0)), -1)

    def may_grow(self, cost: Cost | None, bound: Cost | None) -> bool:
        """Return whether a matching that pays one penalty less is still possible."""
        assert self.penalty is not None
        if cost is None or bound is None:
            return True
        half = Fraction(self.penalty.amount, 2 * 10**self.penalty.own_decimals)
        return Fraction(bound) < self.penalty.paid_in(cost) - half


def gap_in_percent(cost: Cost, bound: Cost) -> float | None:
    gap = Fraction(cost) - Fraction(bound)
    if not cost:
        return None if gap else 0.0
    return float(100 * gap / Fraction(cost))
