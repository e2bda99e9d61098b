"""From exact costs of any size to *levels*, which are what a certificate counts in.

*Scaled* costs are the instance's, times `Costs.scale`. A tuple's level is its scaled cost, less its
rows' offsets, in whole units. Every step rounds down, so a bound in levels holds for the instance.
"""

import math
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

import numpy as np

from ...instances._costs._base import Costs, Term
from ...instances._costs._listed import ListedCosts
from ...instances._numbers import INT64_LIMIT, magnitude
from ...instances._uses import Uses
from ...support._arrays import Array
from .._subproblem import Subproblem

_SMALLEST_FLOAT = Fraction(1, 2**1074)
_SAMPLE = 64  # So many entries nearly always show that there is no common factor.


@dataclass(frozen=True)
class Levels:
    """A tuple's level is at least its rows' `base` plus its entry in `costs` times 2**dropped."""

    offsets: list[int]
    unit: int
    costs: Costs
    dropped: int
    base: list[int]
    room: int = 0  # How far above the base a cutoff may lie.


def levels_of(subproblem: Subproblem, best: int | None) -> Levels:
    """Take out offsets and common factors, and cap costs that rule out beating `best`."""
    costs = subproblem.costs
    binary = costs.binary
    shift = 0
    lossless = True
    if binary:
        capped = _capped(subproblem.uses, costs, best, costs.scale)
        costs, shift, lossless = _fixed_point(capped, costs.scale)
    costs, offsets = costs.less_minima(subproblem.uses.required_axes)
    factor = _common_factor(costs) if lossless else 1
    if factor > 1:
        costs = costs.mapped(lambda values: values // factor)
    if not binary and best is not None:
        best_level = divide_up(best - sum(offsets), factor)
        costs = _capped(subproblem.uses, costs, best_level, 1)
    return Levels(
        offsets=(offsets << shift).tolist(),
        unit=factor << shift if lossless else 1,
        costs=costs,
        dropped=0 if lossless else shift,
        base=[0] * subproblem.row_count,
    )


def zoomed(
    subproblem: Subproblem, levels: Levels, tuples: Array, base: list[int], best_level: int
) -> Levels:
    """The exact levels of just these tuples, less `base`, so that small differences show."""
    rows = tuples + subproblem.starts
    scaled = subproblem.costs.exact(tuples).astype(object)
    offsets = np.array(levels.offsets, object)[rows].sum(axis=1)
    values = (scaled - offsets) // levels.unit
    values -= np.array(base, object)[rows].sum(axis=1)
    costs = ListedCosts(shape=subproblem.costs.shape, tuples=tuples, terms=(Term(values),))
    return replace(levels, costs=costs, dropped=0, base=base, room=best_level - sum(base))


def divide_up(dividend: int, divisor: int) -> int:
    return -(-dividend // divisor)


def _capped(uses: Uses, costs: Costs, best: int | None, scale: int) -> Costs:
    """Lower the entries that no better solution can use, such as a big M, to a power of two."""
    if best is None:
        return costs
    lowest = sum(min(Fraction(0), _fraction(values.min())) for values in costs.arrays)
    most_credit = math.ceil(-lowest * scale)  # No tuple is further below 0 than this.
    useless = max(best, 0) + uses.most_tuples * most_credit
    if uses.all_optional:  # A tuple that costs more than nothing is better left out.
        useless = most_credit
    cap = max(Fraction(2 << useless.bit_length(), scale), _SMALLEST_FLOAT)

    def lowered(values: Array) -> Array:
        if _fraction(values.max()) <= cap:
            return values
        return np.asarray(np.minimum(values, float(cap) if costs.binary else int(cap)))

    return costs.mapped(lowered)


def _fraction(value: Any) -> Fraction:
    return Fraction(value if isinstance(value, float) else int(value))


def _fixed_point(costs: Costs, scale: int) -> tuple[Costs, int, bool]:
    """Round floats down to int64 times 2**shift scaled units. Returns them, the shift, and
    whether nothing was lost."""
    finest = scale.bit_length() - 1
    top_exponent = max(math.frexp(magnitude(values))[1] for values in costs.arrays)
    power = min(finest, INT64_LIMIT.bit_length() - 2 - top_exponent)
    losses: list[bool] = []

    def rounded(values: Array) -> Array:
        whole = np.floor(np.ldexp(values, power))
        whole[(whole == 0) & (values < 0)] = -1  # An underflow must not round up.
        losses.append(any(losses) or not np.array_equal(np.ldexp(whole, -power), values))
        return np.asarray(whole.astype(np.int64))

    integers = costs.mapped(rounded)
    return integers, finest - power, not any(losses)


def _common_factor(costs: Costs) -> int:
    factor = 0
    for count in (_SAMPLE, None):
        for values in costs.arrays:
            factor = math.gcd(factor, int(np.gcd.reduce(values.ravel()[:count])))
            if factor == 1:
                return 1
    return factor or 1
