"""A working set as an exact cover problem, for the case in which no row is shared.

Each row other than a dummy may be used at most once, and is called a *slot*. A solution is a set of
columns that covers each slot exactly once. A tuple's column covers the slots among its rows. Each
slot also has a *slack* column, which stands for leaving the slot unused. The reduced costs of a
solution's columns add up to its cost, less a constant.

A solution is stored as `holders`, which gives for each slot the column that covers it. A *hole* is
a required slot that no tuple covers.
"""

import itertools
from typing import NamedTuple

import numpy as np

from ...instances._uses import Uses
from ...support._arrays import Array
from ...support._integers import fixed_width
from ...support._random import RandomGenerator
from .._parameters import Parameters
from .._relaxation.working_set import WorkingSet


class CoverColumns(NamedTuple):
    """The columns of a cover. OPEN comes first, then each slot's slack, and then the tuples.

    OPEN covers nothing and costs nothing. It holds each slot that has no holder.
    """

    slots: Array  # By column and axis. A column with no slot on an axis repeats another slot.
    reduced: Array  # The column's reduced cost.
    sizes: Array  # The number of slots that the column covers.
    keys: Array  # The random keys of the column's slots, joined by exclusive or.


class SlotLists(NamedTuple):
    """For each slot, the columns that may cover it.

    The slot's slack comes first, and then its tuples from the cheapest. A required slot's list has
    no slack.
    """

    bounds: Array  # By slot: where its list begins in `columns`.
    columns: Array


class Cover:
    """The exact cover problem of a working set, under the multipliers `y`.

    Reduced costs are divided by `unit`, which is a fixed-point cost. It is chosen so that about two
    tuples per slot cost 1 or less.
    """

    def __init__(self, uses: Uses, working: WorkingSet, y: Array, parameters: Parameters) -> None:
        self._uses = uses
        self._y = y
        reduced = working.reduced_costs(y)
        self.slot_count = len(y)
        self.is_required = uses.least_by_row > 0
        self.unit = _cost_unit(reduced, self.slot_count, parameters)
        self.first_tuple = 1 + self.slot_count
        self._slot_keys = RandomGenerator("slots").below(2**62, self.slot_count)

        order = np.argsort(reduced, kind="stable")
        tuples = self._columns(working.rows[order], reduced[order])
        self.columns = _joined(self._slacks(), tuples)
        self.serials = working.serials[order]  # The serial number of each column's tuple.
        self.lists = self._lists()

    def with_solution(self, solution: WorkingSet) -> tuple[CoverColumns, Array]:
        """Return the columns with a solution's tuples appended, and that solution's holders."""
        own = self._columns(solution.rows, solution.reduced_costs(self._y))
        holders = self.holders_of(own.slots, len(self.columns.sizes) + np.arange(len(own.sizes)))
        return _joined(self.columns, own), holders

    def holders_of(self, slots: Array, columns: Array) -> Array:
        """Return the holders if these columns cover these slots, and slacks cover the rest."""
        holders = np.arange(1, self.first_tuple, dtype=np.uint32)
        holders[slots] = columns[:, None]
        return holders

    def tuples(self, columns: CoverColumns, holders: Array) -> Array:
        """Return the tuples among the holders, with their dummies put back."""
        held = np.unique(holders[holders >= self.first_tuple])
        indices = columns.slots[held] - self._uses.starts
        for axis, dummy in enumerate(self._uses.dummies):
            if dummy is not None:
                is_elsewhere = (indices[:, axis] < 0) | (indices[:, axis] >= self._uses.shape[axis])
                indices[is_elsewhere, axis] = dummy
        return np.asarray(indices)

    def holes(self, holders: Array) -> Array:
        """Return the required slots that no tuple covers."""
        return np.flatnonzero(self.is_required & (holders < self.first_tuple))

    def _columns(self, rows: Array, reduced: Array) -> CoverColumns:
        """Return the columns of tuples that have these rows and fixed-point reduced costs."""
        slots = self._uses.linking_rows(rows - self._uses.starts)
        is_new = first_mentions(slots)
        keys = np.bitwise_xor.reduce(np.where(is_new, self._slot_keys[slots], 0), axis=1)
        sizes = fixed_width(is_new.sum(axis=1), np.uint8)
        return CoverColumns(fixed_width(slots, np.uint32), reduced / self.unit, sizes, keys)

    def _slacks(self) -> CoverColumns:
        """Return OPEN and the slacks. An optional slot's slack costs minus its multiplier."""
        slots = np.repeat(np.arange(self.slot_count)[:, None], len(self._uses.shape), axis=1)
        forgone = np.where(self.is_required, 0.0, -self._y / self.unit)
        return CoverColumns(
            slots=fixed_width(np.concatenate([slots[:1], slots]), np.uint32),
            reduced=np.append(0.0, forgone),
            sizes=fixed_width(np.append(0, np.ones(self.slot_count)), np.uint8),
            keys=np.append(0, self._slot_keys),
        )

    def _lists(self) -> SlotLists:
        optional = np.flatnonzero(~self.is_required)
        tuple_slots = self.columns.slots[self.first_tuple :]
        is_new = first_mentions(tuple_slots)
        slots = np.concatenate([optional, tuple_slots[is_new]])
        columns = np.concatenate([1 + optional, self.first_tuple + np.nonzero(is_new)[0]])
        return lists_of(slots, columns, self.slot_count)


def lists_of(slots: Array, columns: Array, slot_count: int) -> SlotLists:
    """Group `columns[i]` by `slots[i]`. The columns of each slot keep their order."""
    order = np.argsort(fixed_width(slots, np.min_scalar_type(slot_count)), kind="stable")
    bounds = np.append(0, np.cumsum(np.bincount(slots, minlength=slot_count)))
    return SlotLists(fixed_width(bounds, np.uint32), fixed_width(columns[order], np.uint32))


def _joined(first: CoverColumns, second: CoverColumns) -> CoverColumns:
    return CoverColumns(*map(np.concatenate, zip(first, second, strict=True)))


def first_mentions(slots: Array) -> Array:
    """Return, by column and axis, whether no earlier axis of the column has the same slot."""
    is_new = np.ones(slots.shape, bool)
    for earlier, axis in itertools.combinations(range(slots.shape[1]), 2):
        is_new[:, axis] &= slots[:, axis] != slots[:, earlier]
    return is_new


def _cost_unit(reduced: Array, slot_count: int, parameters: Parameters) -> float:
    """Return how far the cheapest few tuples per slot reach above the least reduced cost."""
    if not len(reduced):
        return 1.0
    last_place = int(len(reduced) * parameters.cost_unit_highest_quantile)
    place = min(parameters.cost_unit_tuples_per_slot * slot_count, last_place)
    return max(float(np.partition(reduced, place)[place] - reduced.min()), 1.0)
