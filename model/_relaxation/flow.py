"""Minimum-cost flow between two sides, in 64-bit integers. Linear assignment is a special case.

The method is the kernel `Flow`, whose source defines held arcs, kinks and short rows.
"""

from typing import NamedTuple

import numpy as np

from ...support._arrays import Array, chunks
from ...support._integers import fixed_width
from .._base.effort import Effort
from .._kernels.pricing import FORBIDDEN_ENTRY, Flow

_LONGEST_PATH = 2**56
SLICE_ENTRIES = 2**24  # After this many entries, Python looks at the clock.
WORK_PER_ENTRY = 5e-10
_WORK_PER_FLOW = 5e-5


def path_length(shape: tuple[int, ...]) -> int:
    """Return more than the number of arcs on any path, if the sides have these sizes."""
    return 2 * min(shape) + 3


def largest_entry(shape: tuple[int, ...]) -> int:
    """Return the size up to which costs, kinks and first multipliers cannot cause an overflow."""
    return _LONGEST_PATH // (2 * path_length(shape))


class Network(NamedTuple):
    """The arcs between two sides of these sizes.

    Without `pairs`, the costs are a matrix. With them, each arc has a line in `pairs` and an entry
    in `costs`, in the order of the indices on side 0.
    """

    shape: tuple[int, ...]
    costs: Array
    pairs: Array | None = None

    def arcs_out_of(self, side: int) -> tuple[Array, Array | None, Array | None]:
        """Return the costs, the starts and the heads that the kernel takes."""
        if self.pairs is None:
            return self.costs.ravel(), None, None
        order = np.argsort(self.pairs[:, 1]) if side else slice(None)
        counts = np.bincount(self.pairs[:, side], minlength=self.shape[side])
        heads = fixed_width(self.pairs[order, 1 - side], np.uint32)
        return self.costs[order], np.append(0, np.cumsum(counts)), heads

    def arcs_of(self, index: int) -> tuple[Array, Array]:
        """Return the heads and the costs of the arcs of one row of side 0."""
        if self.pairs is None:
            return np.arange(self.shape[1]), self.costs[index]
        is_own = self.pairs[:, 0] == index
        return self.pairs[is_own, 1], self.costs[is_own]

    def least_reduced_costs(self, far_y: Array) -> Array:
        """Return, for each row of side 0, its least cost less the multiplier of the other row."""
        if self.pairs is None:
            return np.concatenate([(lines - far_y).min(axis=1) for lines in chunks(self.costs)])
        least = np.full(self.shape[0], FORBIDDEN_ENTRY)
        np.minimum.at(least, self.pairs[:, 0], self.costs - far_y[self.pairs[:, 1]])
        return least

    def reduce(self, y: Array, most: int, factor: int) -> None:
        """Replace each cost by its reduced cost, kept between -most and most, times the factor."""
        near_y, far_y = np.split(y, [self.shape[0]])
        if self.pairs is not None:
            reduced = self.costs - near_y[self.pairs[:, 0]] - far_y[self.pairs[:, 1]]
            self.costs[:] = np.clip(reduced, -most, most) * factor
            return
        first = 0
        for lines in chunks(self.costs):
            reduced = lines - near_y[first : first + len(lines), None] - far_y
            np.clip(reduced, -most, most, out=reduced)
            np.multiply(reduced, factor, out=lines, where=lines != FORBIDDEN_ENTRY)
            first += len(lines)

    def negative_arcs(self) -> tuple[Array, Array]:
        """Return the pairs and the costs of the arcs that cost less than 0."""
        places = np.flatnonzero(self.costs < 0)
        if self.pairs is None:
            return np.column_stack(np.divmod(places, self.shape[1])), self.costs.ravel()[places]
        return self.pairs[places], self.costs[places]


class RowLimits(NamedTuple):
    """For the rows of both sides: the least and the most uses, and the reward for each use."""

    least: Array
    most: Array
    kinks: Array


class Flowed(NamedTuple):
    """The held arcs of a cheapest flow, and the multipliers that prove it.

    If there is no flow, `pairs` is None. Adding any multiple of `y` to multipliers then raises the
    bound that they prove, by at least that multiple.
    """

    pairs: Array | None
    y: Array


def cheapest_flow(
    network: Network, limits: RowLimits, effort: Effort, dummy: int | None = None
) -> Flowed:
    """Return a cheapest flow. `dummy` is a row of side 0 that is optional and has much room.

    The rows of side 1 begin with multipliers that leave the dummy no negative reduced cost. It
    would otherwise be short, and scan all its arcs for each of them.
    """
    near_kinks, far_y = np.split(limits.kinks.copy(), [network.shape[0]])
    if dummy is not None:
        heads, costs = network.arcs_of(dummy)
        far_y[heads] = np.minimum(far_y[heads], costs - near_kinks[dummy])
    near_y = np.minimum(network.least_reduced_costs(far_y), near_kinks)
    return _completed(_new_flow(network, limits, np.append(near_y, far_y)), network, effort)


def corrected_flow(network: Network, limits: RowLimits, effort: Effort) -> Flowed:
    """Return a cheapest flow, for the reduced costs of an earlier one that have risen a little."""
    flow = _new_flow(network, limits, np.zeros(sum(network.shape), np.int64))
    flow.hold(*network.negative_arcs())
    return _completed(flow, network, effort)


def _new_flow(network: Network, limits: RowLimits, y: Array) -> Flow:
    room = [int(own.sum()) for own in np.split(limits.most, [network.shape[0]])]
    flow = Flow(len(y), min(*room, network.costs.size))
    np.asarray(flow.least)[:] = limits.least
    np.asarray(flow.most)[:] = limits.most
    np.asarray(flow.kinks)[:] = limits.kinks
    np.asarray(flow.y)[:] = y
    flow.begin(*network.shape)
    return flow


def _completed(flow: Flow, network: Network, effort: Effort) -> Flowed:
    effort.spend(_WORK_PER_FLOW)
    for side in range(2):
        arcs = network.arcs_out_of(side) if flow.has_short_row(side) else None
        while arcs is not None and flow.has_short_row(side):
            entries = flow.go_on(side, *arcs, SLICE_ENTRIES)
            if flow.is_stuck:
                return Flowed(None, _ray(flow.stuck_rows(), side, network.shape))
            effort.spend(entries * WORK_PER_ENTRY)
    return Flowed(flow.held_pairs(), np.asarray(flow.y))


def _ray(rows: Array, side: int, shape: tuple[int, ...]) -> Array:
    """Return 1 on the rows of this side that need too much, and -1 on those that serve them."""
    y = np.zeros(sum(shape), np.int64)
    y[rows] = np.where((rows >= shape[0]) == side, 1, -1)
    return y
