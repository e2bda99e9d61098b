"""From exact costs of any size to rounded costs, in which a certificate counts.

A *scaled cost* is a cost of the instance times `Costs.scale`. A tuple's *rounded cost* is its
scaled cost minus its rows' offsets, in whole units. A solution's *total* is the sum of its rounded
costs. Every step rounds down, so a bound on the total gives a bound for the instance.
"""

import math
import operator
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ...instances._costs.base import Costs, Term
from ...instances._costs.listed import ListedCosts
from ...instances._numbers import INT64_LIMIT, exact_number, magnitude
from ...instances._uses import Uses
from ...support._arrays import Array, chunks
from ...support._integers import binary_digits, scaled_down, times_power_of_two
from .._base.subproblem import Subproblem
from .._parameters import Parameters

_SMALLEST_FLOAT = Fraction(1, 2**1074)
# An entry this many times the sample's spread suggests an offset or a big M.
_MOST_RANGE_PER_SPREAD = 2**10
_KEPT_GAIN = 4  # A refined cost is raised to no less than minus this many times the gap.
_SAMPLE_ENTRIES = 64  # This many entries nearly always show that there is no common factor.


class RoundedCosts(NamedTuple):
    """The offsets and the unit that define the rounded costs, and lower bounds on those costs.

    A tuple's rounded cost is at least the sum of its rows' `base`, plus 2**dropped times its entry
    in `costs`. As an exception, some entries may have been raised. Adding `credit` to the total of
    any solution makes up for that.
    """

    offsets: list[int]
    unit: int
    costs: Costs
    dropped: int
    base: list[int]
    gap: int = 0  # How far above the total of the bases a cutoff may lie.
    credit: int = 0

    @property
    def were_rounded(self) -> bool:
        """Whether floats lost their last bits when they were converted to integers."""
        return self.dropped > 0 and not self.costs.binary


def round_costs(subproblem: Subproblem, best: int | None) -> RoundedCosts:
    """Return rounded costs with the offsets and any common factor taken out.

    `best` is the scaled cost of the best known solution. Entries that are too high for any better
    solution are capped.
    """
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
        best_total = divide_up(best - sum(offsets), factor)
        costs = _capped(subproblem.uses, costs, best_total, 1)
    return RoundedCosts(
        offsets=(offsets << shift).tolist(),
        unit=factor << shift if lossless else 1,
        costs=costs,
        dropped=0 if lossless else shift,
        base=[0] * subproblem.row_count,
    )


def round_costs_quickly(
    subproblem: Subproblem, best: int | None, parameters: Parameters
) -> RoundedCosts:
    """Return `round_costs`, or `unrounded_costs` for large arrays that would gain nothing."""
    costs = subproblem.costs
    entry_count = sum(array.size for array in costs.arrays)
    is_large = entry_count > parameters.quick_rounding_least_entries
    if not is_large or isinstance(costs, ListedCosts) or not _needs_no_rounding(costs):
        return round_costs(subproblem, best)
    return unrounded_costs(subproblem)


def unrounded_costs(subproblem: Subproblem) -> RoundedCosts:
    """Return the costs as they are, with no offsets and a unit of 1."""
    costs = subproblem.costs
    zeros = [0] * subproblem.row_count
    dropped = costs.scale.bit_length() - 1 if costs.binary else 0
    return RoundedCosts(offsets=zeros, unit=1, costs=costs, dropped=dropped, base=zeros)


def _needs_no_rounding(costs: Costs) -> bool:
    """Return whether a sample shows no common factor, and no dominant offset or big M."""
    for values, (low, high) in zip(costs.arrays, costs.extremes, strict=True):
        if values.dtype == object:
            return False
        line = values[(0,) * (values.ndim - 1)]
        first_quartile, median = np.quantile(line / 2, [0.25, 0.5])
        if max(-low, high) > _MOST_RANGE_PER_SPREAD * Fraction(median - first_quartile):
            return False
        digits = binary_digits(line)[0] if costs.binary else line
        if np.gcd.reduce(digits) != 1:
            return False
    return True


def refined_costs(
    subproblem: Subproblem, rounded: RoundedCosts, tuples: Array, base: list[int], best_total: int
) -> RoundedCosts:
    """Return the exact rounded costs of just these tuples, with their rows' `base` taken out.

    The entries that remain are small, so small differences between them survive in fixed point.

    A tuple with no unit row may be left with an entry so negative that every good solution uses the
    tuple. Most of that gain is then credited to all solutions. This is sound because no solution
    uses the tuple twice.
    """
    rows = tuples + subproblem.starts
    scaled = subproblem.costs.exact(tuples).astype(object)
    offsets = np.array(rounded.offsets, object)[rows].sum(axis=1)
    values = (scaled - offsets) // rounded.unit
    values -= np.array(base, object)[rows].sum(axis=1)
    uses = subproblem.uses
    least_base, _ = base_range(uses, base)
    gap = best_total - least_base
    credit = 0
    if not uses.has_unit_in_each_tuple:
        gap -= sum(np.minimum(values, 0).tolist())
        is_counted_alone = uses.most[uses.lead][tuples[:, uses.lead]] > 1
        raised = np.where(is_counted_alone, np.maximum(values, -_KEPT_GAIN * (gap + 1)), values)
        credit = sum((values - raised).tolist())
        values = raised
    costs = ListedCosts(shape=subproblem.costs.shape, tuples=tuples, terms=(Term(values),))
    return rounded._replace(costs=costs, dropped=0, base=base, gap=gap, credit=credit)


def base_range(uses: Uses, base: list[int]) -> tuple[int, int]:
    """Return the least and the greatest sum of the bases over the uses of a solution's rows."""
    if not any(base):
        return 0, 0
    at_least = map(operator.mul, base, uses.least_by_row.tolist())
    at_most = map(operator.mul, base, uses.most_by_row.tolist())
    ends = list(zip(at_least, at_most, strict=True))
    return sum(map(min, ends)), sum(map(max, ends))


def divide_up(dividend: int, divisor: int) -> int:
    return -(-dividend // divisor)


def _capped(uses: Uses, costs: Costs, best: int | None, scale: int) -> Costs:
    """Cap the entries that no solution better than `best` can use, such as a big M.

    The cap is a power of two.
    """
    if best is None:
        return costs
    lowest = sum(min(Fraction(0), exact_number(values.min())) for values in costs.arrays)
    most_credit = math.ceil(-lowest * scale)  # No tuple is further below 0 than this.
    useless = max(best, 0) + uses.most_tuples * most_credit
    if uses.all_optional:  # A tuple with a positive cost is better left out.
        useless = most_credit
    cap = max(Fraction(2 << useless.bit_length(), scale), _SMALLEST_FLOAT)

    def lowered(values: Array) -> Array:
        if exact_number(values.max()) <= cap:
            return values
        return np.asarray(np.minimum(values, float(cap) if costs.binary else int(cap)))

    return costs.mapped(lowered)


def _fixed_point(costs: Costs, scale: int) -> tuple[Costs, int, bool]:
    """Round floats down to int64 multiples of 2**shift scaled units.

    Return the integer costs, the shift, and whether the rounding was exact.
    """
    finest = scale.bit_length() - 1
    top_exponent = max(math.frexp(magnitude(values))[1] for values in costs.arrays)
    power = min(finest, INT64_LIMIT.bit_length() - 2 - top_exponent)
    lossless = True

    def rounded(values: Array) -> Array:
        nonlocal lossless
        integers = np.empty(values.shape, np.int64)
        for floats, target in zip(chunks(values), chunks(integers), strict=True):
            whole = scaled_down(floats, power, INT64_LIMIT)
            lossless = lossless and np.array_equal(times_power_of_two(whole, -power), floats)
            target[:] = whole
        return integers

    integers = costs.mapped(rounded)
    return integers, finest - power, lossless


def _common_factor(costs: Costs) -> int:
    """Return the greatest common divisor of all entries, or 1 if they are all 0."""
    factor = 0
    for count in (_SAMPLE_ENTRIES, None):
        for values in costs.arrays:
            factor = math.gcd(factor, int(np.gcd.reduce(values.ravel()[:count])))
            if factor == 1:
                return 1
    return factor or 1
