"""From rounded costs to fixed-point costs, the small integers in which the kernels work.

A tuple's *fixed-point cost* is (its rounded cost - the bases of its rows) * 2**exponent, rounded
down. So a bound that is proved in fixed point also holds for the rounded costs.

A row's *kink* is the breakpoint of the dual objective as a function of the row's multiplier. At the
kink, the multiplier and the row's base add up to 0.
"""

import operator
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cached_property

import numpy as np

from ...instances._certificate import Nodes, PartProof, closing_on_lead
from ...support._arrays import Array
from ...support._integers import scaled_down
from ...support._spool import StoredArray
from .._base.subproblem import Subproblem
from .._kernels.pricing import NONE
from .._parameters import Parameters
from .pricers import pricer_for
from .pricing import Pricer
from .rounded_costs import RoundedCosts, base_range, divide_up, round_costs


class Scaling:
    """The conversion between a subproblem's rounded costs and fixed-point units.

    No solution has a rounded total below `least_total` or above `greatest_total`. The `grain` is
    the least difference that the kernels can tell apart, in fixed-point units. `resolution` is the
    grain in rounded costs.
    """

    def __init__(
        self, subproblem: Subproblem, rounded: RoundedCosts, parameters: Parameters
    ) -> None:
        self.subproblem = subproblem
        self.parameters = parameters
        self.rounded = rounded
        uses = subproblem.uses
        rows = subproblem.row_count
        all_uses = uses.most_of_all_rows
        low, high = _cost_range(rounded)
        self.max_multiplier = min(2**50, 2**62 // (all_uses * (len(uses.shape) + 2)))
        self.grain = 1 << (256 * all_uses).bit_length()

        # Multipliers must be able to exceed the cost of any solution, to prove that there is none.
        cost_bits = (self.max_multiplier // (16 * uses.most_tuples)).bit_length() - 1
        grain_bits = self.grain.bit_length() - 1
        self.span = max(high - low, rounded.gap, 1)
        # The span must not suggest more precision than the rounding of the floats has left.
        if rounded.were_rounded:
            self.span = max(self.span, _shifted(1 << rounded.dropped, cost_bits - grain_bits - 1))
        self.exponent = min(cost_bits - self.span.bit_length(), grain_bits)
        self.exact = (
            not rounded.dropped and not rounded.costs.binary and self.exponent == grain_bits
        )
        self.resolution = _shifted(self.grain, -self.exponent)

        least_base, most_base = base_range(uses, rounded.base)
        self._low = low
        self.least_total = least_base + rounded.credit + uses.most_tuples * low
        self.greatest_total = most_base + uses.most_tuples * high

        # The dual objective counts each row's multiplier times its most uses. For each use that the
        # row may leave out, it subtracts the part of the multiplier that lies above the kink.
        self._constant = rounded.credit
        self.kinks = np.zeros(rows, np.int64)
        if any(rounded.base):
            self._place_kinks()

    @cached_property
    def ceilings(self) -> Array:
        """The largest multiplier of each row. An optional row gains nothing above its kink."""
        return np.where(self.subproblem.uses.least_by_row == 0, self.kinks, self.max_multiplier)

    @cached_property
    def empty_minima(self) -> Array:
        """Each row's least reduced cost m(i) before any tuple is seen.

        It is NONE for a lead row that must be used, and 0 for any other row.
        """
        uses = self.subproblem.uses
        minima = np.zeros(self.subproblem.row_count, np.int64)
        minima[uses.lead_rows] = np.where(uses.least[uses.lead] > 0, NONE, 0)
        return minima

    def _place_kinks(self) -> None:
        """Compute the kinks from the bases, within the range that multipliers can have.

        A kink that is too high is lowered. A kink that is too low is raised, and the constant term
        of the bound is lowered to make up for that.
        """
        uses = self.subproblem.uses
        base = self.rounded.base
        farthest = self.max_multiplier // 8
        lowest_kink = -_shifted(farthest, -self.exponent)
        self._constant += sum(map(operator.mul, base, uses.most_by_row.tolist()))
        for row in uses.loose_rows.tolist():
            kink = max(-base[row], lowest_kink)
            spare_uses = int(uses.most_by_row[row] - uses.least_by_row[row])
            self._constant -= spare_uses * (kink + base[row])
            self.kinks[row] = min(self.in_fixed_point(kink), farthest)

    def dual_objective(self, y: Array) -> int:
        """Return the bound that the multipliers prove if no reduced cost is negative."""
        uses = self.subproblem.uses
        spare_uses = uses.most_by_row - uses.least_by_row
        return int(uses.most_by_row @ y - spare_uses @ np.maximum(y - self.kinks, 0))

    def evident_nodes(self) -> Nodes:
        """Return the proof of `least_total`. It holds only if all bases are 0."""
        return closing_on_lead(self.subproblem.uses, self._low)

    @property
    def noise_limit(self) -> int:
        """The noise that is subtracted from a fixed-point cost stays below this."""
        return self.grain // (16 * self.subproblem.uses.most_tuples)

    @cached_property
    def pricer(self) -> Pricer:
        return pricer_for(
            self.rounded.costs, self.to_fixed_point, self.noise_limit, self.parameters
        )

    def in_fixed_point(self, rounded: int) -> int:
        """Convert a rounded cost to fixed-point units, rounding down."""
        return _shifted(rounded, self.exponent)

    def limit(self, total: int) -> int:
        """Return the fixed-point cutoff for a rounded total.

        A bound above the result proves that every solution's total is above `total`.
        """
        return max(self.in_fixed_point(total - self._constant), -(2**61))

    def total_ruled_out(self, bound: int) -> int:
        """Return the highest rounded total that this fixed-point bound rules out."""
        rounded_up = -_shifted(-bound, -self.exponent)
        return self._constant + rounded_up - 1

    def total_reaching(self, cost: int) -> int:
        """Return the least rounded total that proves a bound of at least this scaled cost."""
        return divide_up(cost - sum(self.rounded.offsets), self.rounded.unit)

    def slack(self, cost: int | None, tolerance: Fraction) -> int:
        """Return how far a bound may stay below this scaled cost, in rounded costs."""
        if cost is None or self.exact:
            return 0
        return tolerance.numerator * abs(cost) // (tolerance.denominator * self.rounded.unit)

    def cutoff(self, cost: int | None, tolerance: Fraction) -> int:
        """Return the highest total to rule out, given a best solution of this scaled cost."""
        if cost is None:
            return self.greatest_total
        return self.total_reaching(cost) - min(self.slack(cost, tolerance), self.resolution) - 1

    def is_much_finer_than(self, other: "Scaling") -> bool:
        factor = self.parameters.least_refinement
        return self.span * self.rounded.unit * factor <= other.span * other.rounded.unit

    def capped_for(self, cost: int | None) -> "Scaling | None":
        """Return a scaling in which a big M is capped, or None if that gains little.

        The cap affects no solution that is better than this scaled cost.
        """
        capped = Scaling(self.subproblem, round_costs(self.subproblem, cost), self.parameters)
        return capped if capped.is_much_finer_than(self) else None

    def nodes(
        self,
        blocks: Iterable[StoredArray],
        picks: Sequence[Sequence[int]] = (),
        has_inequalities: bool = False,
    ) -> Nodes:
        """Return a certificate's nodes for these blocks, whose multipliers are in fixed point."""
        return Nodes(
            list(blocks), self.exponent, self.rounded.base, picks, has_inequalities=has_inequalities
        )

    def proof(self, total: int | None, tree: Sequence[Nodes]) -> PartProof:
        """Return the proof, by this tree, that no solution has a rounded total below `total`.

        If `total` is None, the proof says that there is no solution.
        """
        subproblem = self.subproblem
        rounded = self.rounded
        scale = subproblem.costs.scale
        return PartProof(subproblem.rows, scale, total, tree, rounded.unit, rounded.offsets)

    def multipliers(self, y: Array) -> list[int]:
        """Convert fixed-point multipliers to whole rounded costs, with the bases added back."""
        pairs = zip(self.rounded.base, y.tolist(), strict=True)
        return [base + _shifted(value, -self.exponent) for base, value in pairs]

    def to_fixed_point(self, values: Array) -> Array:
        """Convert entries of `rounded.costs` to fixed-point costs."""
        return scaled_down(values, self.exponent + self.rounded.dropped, self.max_multiplier)


def _cost_range(rounded: RoundedCosts) -> tuple[int, int]:
    """Return a range of rounded costs that contains 0 and every tuple's entry.

    The range also covers what was lost when the entries were rounded.
    """
    low = 0
    high = 0
    for term in rounded.costs.terms:
        least, greatest = term.extremes
        low -= _rounded_down(max(-least, 0), rounded.dropped)
        high += _rounded_down(max(greatest, 0), rounded.dropped)
        if rounded.were_rounded:
            high += 1 << rounded.dropped
    return low, high


def _rounded_down(value: float, power: int) -> int:
    """Return value * 2**power, rounded down. The power must not be negative."""
    numerator, denominator = value.as_integer_ratio()
    return (numerator << power) // denominator


def _shifted(value: int, power: int) -> int:
    """Return value * 2**power, rounded down."""
    return value << power if power >= 0 else value >> -power
