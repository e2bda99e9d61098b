"""A bound for pairwise costs from one flow for each pair of axes, which lists no tuple.

The multipliers of the flows add up to multipliers of the whole problem. The bound is tight if the
best assignments of all pairs agree. It is the bound of (Bandelt, Crama and Spieksma, 1994).
"""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ...instances._certificate import PartProof, Sum
from ...instances._costs.pairwise import PairwiseCosts
from ...support._arrays import Array, chunks
from ...support._integers import exponent_above, fixed_width, scaled_down
from .._base.effort import Effort
from .._base.search import closing
from .._base.subproblem import Subproblem
from .._kernels.pricing import FORBIDDEN_ENTRY, PairFlows
from .flow import SLICE_ENTRIES, WORK_PER_ENTRY, largest_entry
from .row_bounds import best_shifted, dual_objective, signed_for_proof

_ROOM_FOR_SHARES = 64  # Triangles may make an entry this many times as large.
_FEW_AXES = 32  # The multipliers of so many flows can be added with no care.
_MOST_FRACTION_BITS = 16
_WORK_PER_CONVERSION = 4e-9
_WORK_PER_ROW = 5e-7


class Moved(NamedTuple):
    """The triangles that were taken out of some entries, as a certificate states them."""

    triangles: Array | None = None
    shares: Array | None = None
    step: int = 0


class PairBound(NamedTuple):
    """`messages` is indexed by row and other axis. With the lead's offset, they add up to `y`."""

    proof: PartProof
    messages: Array
    y: Array
    total: int  # The bound in entries.


class PairSums:
    """The costs as a flat table of integer `entries`, and the bounds that flows prove on such.

    An entry is a cost of a pair, less an offset, times 2**power and rounded down.
    """

    def __init__(self, subproblem: Subproblem, best: int | None, effort: Effort) -> None:
        """`best` is the scaled cost of a solution. It shows which entries are a big M."""
        costs = subproblem.costs
        assert isinstance(costs, PairwiseCosts)
        self.subproblem = subproblem
        self.costs = costs
        self._effort = effort
        axes = len(costs.shape)
        self.largest_entry = (
            largest_entry(costs.layout.largest_pair) * _FEW_AXES // max(axes, _FEW_AXES)
        )
        bits = (self.largest_entry // _ROOM_FOR_SHARES).bit_length() - 1
        low, high = map(Fraction, costs.flat.extremes)
        if best is not None:
            most_gain = subproblem.uses.most_tuples * len(costs.terms) * max(-low, Fraction(0))
            high = min(high, max(4 * (Fraction(abs(best), costs.entry_scale) + most_gain), low))
        self._last_power = costs.entry_scale.bit_length() - 1
        # An offset would change which tuples are worth having, unless their number is fixed.
        may_shift = not costs.binary and not len(subproblem.uses.loose_rows)
        self._offset = int(low) if may_shift and high - low < 2**bits else 0
        size = max(abs(low - self._offset), abs(high - self._offset))
        self._power = min(bits - exponent_above(size), self._last_power + _MOST_FRACTION_BITS)
        self._power = max(self._power, 0) if self._offset else self._power
        self.entries = self._entries(float(high) if costs.binary else math.floor(high))

    def _entries(self, cap: float) -> Array:
        flat = self.costs.flat
        entries = np.empty(len(flat.values), np.int64)
        rounding = min(self._power, self._last_power)
        for values, own in zip(chunks(flat.values), chunks(entries), strict=True):
            capped = np.minimum(values, np.full(1, cap, values.dtype))
            own[:] = scaled_down(capped - self._offset, rounding) << (self._power - rounding)
            self._effort.spend(len(values) * _WORK_PER_CONVERSION)
        if flat.allowed is not None:
            entries[~flat.allowed] = FORBIDDEN_ENTRY
        return entries

    @property
    def has_loose_rows(self) -> bool:
        """Whether some row but a dummy has a choice of uses, on which the pairs must agree."""
        uses = self.subproblem.uses
        return len(uses.loose_rows) > len(uses.dummy_rows)

    def in_entries(self, scaled_cost: int) -> Fraction:
        return scaled_cost * Fraction(2) ** (self._power - self._last_power)

    def bound(self, entries: Array, moved: Moved, messages: Array | None = None) -> PairBound:
        """Solve each pair's flow on these entries.

        A row whose uses are not fixed is charged the `messages` of its other pairs, if any.
        """
        uses = self.subproblem.uses
        layout = self.costs.layout
        y = None
        if messages is None:
            messages = np.zeros((self.subproblem.row_count, len(layout.shape)), np.int64)
        else:
            y = fixed_width(np.clip(self.multipliers(messages), -FORBIDDEN_ENTRY, FORBIDDEN_ENTRY))
        # No cheapest flow needs more arcs than this, unless it gains without end.
        most = np.minimum(uses.most_by_row, int(uses.least_by_row.sum()) + len(uses.all_rows))
        flows = PairFlows(
            entries=entries,
            layout=layout,
            least=uses.least_by_row,
            most=most,
            messages=messages,
            y=y,
            largest_entry=self.largest_entry,
            most_held=int(np.sort(np.add.reduceat(most, uses.starts))[-2]),
        )
        while not flows.is_finished:
            self._effort.spend(flows.go_on(SLICE_ENTRIES) * WORK_PER_ENTRY)
            if flows.flow.is_stuck:
                return PairBound(self._proof_of_no_solution(flows), messages, most, 0)
        self._effort.spend(messages.size * _WORK_PER_ROW / _FEW_AXES + len(most) * _WORK_PER_ROW)
        return self._bound_by(messages, moved)

    def multipliers(self, messages: Array) -> Array:
        """Return each row's multiplier as Python's integer, shifted for the highest bound."""
        uses = self.subproblem.uses
        y = messages.sum(axis=1).astype(object)
        if self._power < self._last_power:  # The checker rounds a reward apart from the costs.
            y[uses.lead_rows] -= 1
        elif self._offset:
            y[uses.lead_rows] += len(self.costs.terms) * self._offset << self._power
        return best_shifted(uses, y)

    def _bound_by(self, messages: Array, moved: Moved) -> PairBound:
        uses = self.subproblem.uses
        y = self.multipliers(messages)
        total = dual_objective(uses, y)
        exponent = max(self._power - self._last_power, 0)
        proving = signed_for_proof(uses, y)
        node = closing(self.costs, proving, exponent, must_sum=moved.triangles is not None)
        if isinstance(node, Sum):
            node = node._replace(pair_y=messages.copy(), **moved._asdict())
        rounded_bound = -(-total >> exponent)
        unit = 1 << max(self._last_power - self._power, 0)
        proof = PartProof(self.subproblem.rows, self.costs.scale, rounded_bound, [node], unit)
        return PairBound(proof, messages, y, total)

    def _proof_of_no_solution(self, flows: PairFlows) -> PartProof:
        """Some rows of one axis need more tuples than their partners on another can take."""
        costs = self.costs
        starts = costs.layout.starts
        places = flows.flow.stuck_rows()
        is_second = places >= costs.shape[flows.a]
        rows = np.where(is_second, starts[flows.b] - costs.shape[flows.a], starts[flows.a]) + places
        largest = int(costs.largest_entry * costs.entry_scale * len(costs.terms)) + 1
        distance = 4 * largest * (self.subproblem.uses.most_of_all_rows + 1)
        y = np.zeros(starts[-1], object)
        y[rows] = np.where(is_second == is_second[0], 1, -1).astype(object) * distance
        pair_y = np.zeros((len(y), flows.a + 1), object)
        pair_y[rows[is_second], flows.a] = y[rows[is_second]]
        node = closing(costs, y)
        if isinstance(node, Sum):
            node = node._replace(pair_y=pair_y)
        return PartProof(self.subproblem.rows, costs.scale, None, [node])
