"""A problem with two axes is a minimum-cost flow under any rule, and needs no tree.

Costs that are too long for the kernel are taken a *digit* of many bits at a time, the highest first
(Gabow, 1985). Each *pass* finds a cheapest flow for the digits so far. The next pass works on the
reduced costs, which are cut off where the digits to come cannot make up for them. With the most
tuples, the reward is a digit of its own before all others.
"""

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import partial
from typing import NamedTuple

import numpy as np

from ...instances._certificate import CLOSE, Nodes, PartProof, one_node
from ...instances._costs.arrays import DenseCosts
from ...instances._costs.listed import as_listed
from ...instances._uses import Uses
from ...support._arrays import Array, chunks
from ...support._integers import exponent_above, fixed_width, low_bits, scaled_down
from .._base.effort import Effort
from .._base.subproblem import Subproblem
from .._kernels.pricing import FORBIDDEN_ENTRY
from .flow import (
    Flowed,
    Network,
    RowLimits,
    cheapest_flow,
    corrected_flow,
    largest_entry,
    path_length,
)
from .row_bounds import signed_for_proof

_WORK_PER_DIGIT = 3e-9


class Pass(NamedTuple):
    """What a pass has found. The pass for the reward alone has no proof."""

    tuples: Array | None
    proof: PartProof | None


class FlowReward(NamedTuple):
    """The reward for a tuple is (`factor` - 1) * 2**`exponent`. No entry is as large as that power.

    So a cost less the reward is a digit that is not negative, less `factor` such powers.
    """

    factor: int
    exponent: int

    @classmethod
    def outweighing(cls, subproblem: Subproblem) -> "FlowReward":
        factor = 2 * subproblem.uses.stated_most_tuples + path_length(subproblem.costs.shape)
        return cls(factor, exponent_above(subproblem.costs.largest_entry))

    @property
    def in_entries(self) -> Fraction:
        return (self.factor - 1) * Fraction(2) ** self.exponent


class TwoAxes:
    """The flow of a subproblem that has at least one tuple.

    A pass at some `power` takes each entry of the costs times 2**power, rounded down.
    """

    def __init__(self, subproblem: Subproblem, reward: FlowReward | None, effort: Effort) -> None:
        self._subproblem = subproblem
        self._reward = reward
        self._effort = effort
        uses = subproblem.uses
        costs = subproblem.costs
        self._axes = _axes_by_side(uses)
        self._rows = np.concatenate(
            [uses.starts[axis] + np.arange(uses.shape[axis]) for axis in self._axes]
        )
        self._entries, self._network = _network_of(subproblem, self._axes, effort)
        self._last_power = costs.scale.bit_length() - 1 if costs.binary else 0
        if reward is not None:
            self._last_power = max(self._last_power, -reward.exponent)
        self._scale = 1 << self._last_power if costs.binary else costs.scale
        self._y = np.zeros(len(self._rows), object)  # The multipliers of all passes together.

    @property
    def multipliers(self) -> Array:
        """Those of the last pass, by row, in its unit."""
        return signed_for_proof(self._subproblem.uses, self._by_row(self._y))

    def passes(self) -> Iterator[Pass]:
        """Yield ever better results, of which the last is exact."""
        shape = self._network.shape
        longest = path_length(shape)
        digit_bits = (largest_entry(shape) // (longest + 2)).bit_length() - 1
        if self._reward is None:
            exponent = exponent_above(self._subproblem.costs.largest_entry)
            power = min(largest_entry(shape).bit_length() - 1 - exponent, self._last_power)
            self._add_digits(partial(scaled_down, power=power))
        else:
            power = -self._reward.exponent
            self._y[: shape[0]] = -1
        dummies = self._subproblem.uses.dummies
        dummy = dummies[self._axes[0]] if dummies else None
        flowed = cheapest_flow(self._network, self._limits(), self._effort, dummy)
        if flowed.pairs is None:
            yield Pass(None, self._proof_of_no_solution(flowed.y))
            return
        self._y += flowed.y.astype(object)
        if self._reward is not None:
            yield Pass(self._tuples(flowed), None)
            bits = min(digit_bits, self._last_power - power)
            power += bits
            self._network.reduce(flowed.y, 1, longest << bits)
            self._add_digits(lambda entries: scaled_down(entries, power) + (1 << bits))
            flowed = self._corrected(1, longest << bits, self._reward.factor << bits)
        yield self._result(flowed, power)
        while power < self._last_power:
            bits = min(digit_bits, self._last_power - power)
            power += bits
            self._network.reduce(flowed.y, longest, 1 << bits)
            self._add_digits(partial(low_bits, power=power, count=bits))
            flowed = self._corrected(longest, 1 << bits, 1 << bits)
            yield self._result(flowed, power)

    def _add_digits(self, digits_of: Callable[[Array], Array]) -> None:
        for entries, costs in zip(chunks(self._entries), chunks(self._network.costs), strict=True):
            is_allowed = self._subproblem.costs.allows_all or costs != FORBIDDEN_ENTRY
            np.add(costs, digits_of(entries), out=costs, where=is_allowed)
            self._effort.spend(entries.size * _WORK_PER_DIGIT)

    def _limits(self, kinks: Array | None = None) -> RowLimits:
        uses = self._subproblem.uses
        kinks = fixed_width(-self._y if kinks is None else kinks)
        return RowLimits(uses.least_by_row[self._rows], uses.most_by_row[self._rows], kinks)

    def _corrected(self, most: int, factor: int, true_factor: int) -> Flowed:
        """Run a later pass. The kinks are cut off and multiplied as the reduced costs were."""
        limits = self._limits(np.clip(-self._y, -most, most) * factor)
        flowed = corrected_flow(self._network, limits, self._effort)
        self._y = self._y * true_factor + flowed.y.astype(object)
        return flowed

    def _tuples(self, flowed: Flowed) -> Array:
        assert flowed.pairs is not None
        return np.ascontiguousarray(flowed.pairs[:, self._axes])

    def _result(self, flowed: Flowed, power: int) -> Pass:
        """The bound is the cost of the flow, with each tuple's cost rounded down."""
        subproblem = self._subproblem
        costs = subproblem.costs
        tuples = self._tuples(flowed)
        unit = 1 << (self._last_power - power)
        scaled = costs.exact(tuples).astype(object) * (self._scale // costs.scale)
        total = sum((scaled // unit).tolist())
        if self._reward is not None:
            total -= int(len(tuples) * self._reward.in_entries * Fraction(2) ** power)
        elif subproblem.uses.all_optional:
            tuples = tuples[scaled < 0]
        tree = _closing(self.multipliers)
        return Pass(tuples, PartProof(subproblem.rows, self._scale, total, tree, unit))

    def _proof_of_no_solution(self, ray: Array) -> PartProof:
        """Go so far along the ray that the bound exceeds the cost of any solution."""
        subproblem = self._subproblem
        costs = subproblem.costs
        largest = costs.largest_entry + (0 if self._reward is None else self._reward.in_entries)
        largest_scaled = int(largest * 2**self._last_power) + 1
        distance = largest_scaled * (costs.size + 2 * subproblem.uses.most_tuples + 1)
        y = self._by_row(ray.astype(object) * distance)
        return PartProof(subproblem.rows, self._scale, None, _closing(y))

    def _by_row(self, by_side: Array) -> Array:
        y = np.empty_like(by_side)
        y[self._rows] = by_side
        return y


def _closing(y: Array) -> list[Nodes]:
    return [Nodes([one_node(CLOSE, y)])]


def _axes_by_side(uses: Uses) -> list[int]:
    """Put first the axis that needs more tuples, or else has fewer in a row, or else is shorter.

    The searches start on that side, and mostly need not start on the other at all.
    """

    def rank(axis: int) -> tuple[int, float, int]:
        return -int(uses.least[axis].sum()), float(np.median(uses.most[axis])), uses.shape[axis]

    return sorted(range(2), key=rank)


def _network_of(subproblem: Subproblem, axes: list[int], effort: Effort) -> tuple[Array, Network]:
    """Return the entries of the costs, and a network with costs of 0 in the same layout."""
    costs = subproblem.costs
    shape = tuple(costs.shape[axis] for axis in axes)
    if isinstance(costs, DenseCosts):
        allowed = costs.array.allowed
        least_share = effort.parameters.flow_least_dense_share
        if allowed is None or np.count_nonzero(allowed) >= least_share * allowed.size:
            zeros = np.zeros(shape, np.int64)
            if allowed is not None:
                zeros[~allowed.transpose(axes)] = FORBIDDEN_ENTRY
            if costs.barred is not None:
                zeros[tuple(costs.barred[axis] for axis in axes)] = FORBIDDEN_ENTRY
            return costs.array.values.transpose(axes), Network(shape, zeros)
    listed = as_listed(costs)
    order = np.argsort(listed.tuples[:, axes[0]], kind="stable")
    (entries,) = listed.arrays
    pairs = listed.tuples[order][:, axes]
    return entries[order], Network(shape, np.zeros(len(pairs), np.int64), pairs)
