"""The relaxation over all tuples, solved by pricing, and the cores that its bound leaves."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...support._arrays import Array
from ...support._deadline import Deadline
from .._subproblem import TooLargeError
from ._scaling import Frame
from ._scan import NONE, Cheapest, collect, costs_at, price
from ._simplex import (
    PAUSED,
    RAY,
    SOLVED,
    Basis,
    Columns,
    admit,
    forget,
    new_basis,
    new_columns,
    optimise,
)

_FIRST_PER_ROW = 6
_PER_ROW = 3
_ANCHORS = 8
_KEPT_PER_ROW = 8
_PRUNING_ROUNDS = 50  # After these the working set only grows, so that pricing must end.
_MAX_ROUNDS = 200
_MAX_CORE = 2**25


class Core(NamedTuple):
    """Some tuples, by ascending serial, with their costs in ticks."""

    serials: Array
    rows: Array  # The row on the lead axis comes first.
    cost: Array

    def joined(self, other: "Core") -> "Core":
        serials, rows, cost = map(np.concatenate, zip(self, other, strict=True))
        serials, first = np.unique(serials, return_index=True)
        return Core(serials, rows[first], cost[first])


def pivots_per_slice(rows: int, columns: int) -> int:
    """About a hundredth of a second's worth, after which Python looks at the clock."""
    return 1 + 10**8 // (rows * rows + 20 * columns + 5000)


class Root:
    """`y` proves `bound` over all tuples, in ticks, and leaves none a negative reduced cost."""

    def __init__(self, frame: Frame, deadline: Deadline) -> None:
        self.frame, self._deadline = frame, deadline
        self.basis = new_basis(frame.piece.row_count)
        self.bound = -(2**62)
        self.y = np.zeros(frame.piece.row_count, np.int64)
        self._working = self._core(np.zeros(0, np.int64), np.zeros(0, np.int64), self.y)

    def solve(self, limit: int) -> None:
        """Add each row's cheapest tuples until none is new or the bound exceeds the limit."""
        basis, noise, outcome = self.basis, self.frame.grain / 8, PAUSED
        new = self._price(basis.y, _FIRST_PER_ROW).joined(self._anchors())
        for number in range(_MAX_ROUNDS):
            if not len(new.serials) or self.bound > limit:
                break
            prune = outcome == SOLVED and number < _PRUNING_ROUNDS
            merged = (self._pruned() if prune else self._working).joined(new)
            columns = self._columns(merged, basis)
            self._working = merged
            outcome = self._optimise(columns)
            new = self._price(basis.y, _PER_ROW)
            if outcome == RAY:  # The working tuples hold no solution: find those that could help.
                step = (limit + self.frame.grain - basis.y.sum()) / basis.ray.sum()
                new = new.joined(self._price(basis.y + step * basis.ray[: len(basis.y)], _PER_ROW))
            elif basis.y.sum() - self.bound < noise:
                break
        if outcome != SOLVED:  # The multipliers may have run far off.
            forget(basis)
            basis.y[:-1] = self.y

    def _anchors(self) -> Core:
        """The allowed tuples of a few arbitrary solutions. They keep the multipliers in bounds."""
        shape = self.frame.levels.costs.shape
        if self.frame.levels.costs.listed is not None:
            return self._working
        places = np.arange(min(shape))[:, None]
        turns = np.arange(_ANCHORS)[:, None, None] * np.arange(len(shape))
        tuples = ((places + turns) % shape).reshape(-1, len(shape))
        serials = np.asarray(np.ravel_multi_index(tuple(tuples.T), shape))
        cost = costs_at(self.frame.grid, tuples, serials)
        return self._core(serials[cost < NONE], cost[cost < NONE], np.zeros_like(self.y))

    def _pruned(self) -> Core:
        """The working tuples without the dearest, which would only slow each pivot."""
        working, most = self._working, _KEPT_PER_ROW * len(self.y)
        if len(working.cost) <= most:
            return working
        reduced = working.cost - self.basis.y[working.rows].sum(axis=1)
        keep = reduced <= max(np.partition(reduced, most)[most], 1.0)
        return Core(*(array[keep] for array in working))

    def core(self, limit: int) -> Core:
        """Every tuple that the rule does not drop from a search for costs up to the limit."""
        grid, found, total = self.frame.grid, [], 0
        most = min(limit - self.bound, NONE - 1)
        for first, stop in self._slices():
            reduced, serials = np.empty((2, (stop - first) * len(grid.line)), np.int64)
            count = collect(grid, self.y, first, stop, most, reduced, serials)
            found.append((serials[:count].copy(), reduced[:count].copy()))
            total += count
            if total > _MAX_CORE:
                raise TooLargeError(f"its bound leaves more than {_MAX_CORE:,} tuples")
        serials, reduced = map(np.concatenate, zip(*found, strict=True))
        return self._core(serials, reduced, self.y)

    def cheapest(self, per_row: int) -> Core:
        """The working tuples, and each row's cheapest."""
        return self._working.joined(self._price(self.basis.y, per_row))

    def rounded(self) -> Array:
        """The tuples that the relaxation mostly uses. They may be a solution."""
        used = self.basis.head[self.basis.x > 0.5].astype(np.int64)
        used -= len(self.frame.piece.uses.optional_rows)
        return self.frame.tuples(self._working.serials[used[used >= 0]])

    def typical_gap(self) -> float:
        """A gap that lets a few tuples per row into the core."""
        cheap = self.cheapest(10)
        reduced = np.sort(cheap.cost - self.y[cheap.rows].sum(axis=1))
        place = min(2 * len(self.y), len(reduced) - 1)
        return float(max(reduced[place] if place >= 0 else 0, self.frame.grain))

    def start(self, core: Core) -> tuple[Basis, Columns]:
        """A copy of the root's basis, fitted to a core."""
        basis = new_basis(self.frame.piece.row_count)
        basis.state[:] = self.basis.state
        return basis, self._columns(core, basis)

    def _columns(self, core: Core, basis: Basis) -> Columns:
        """Slack columns, then the core's. The basis moves over to them from the working set."""
        piece, slacks = self.frame.piece, self.frame.piece.uses.optional_rows
        rows = np.full((len(slacks), core.rows.shape[1]), piece.row_count, np.uint16)
        rows[:, 0] = slacks
        cost = np.concatenate([self.frame.ceiling[slacks], core.cost])
        columns = new_columns(np.concatenate([rows, core.rows]), cost)
        moved = np.flatnonzero(basis.head >= len(slacks))
        serials = self._working.serials[basis.head[moved].astype(np.int64) - len(slacks)]
        places = _places(core.serials, serials)
        basis.head[moved] = np.where(places >= 0, places + len(slacks), -1)
        admit(basis, columns, len(cost))
        return columns

    def _optimise(self, columns: Columns) -> int:
        rows, count = len(self.basis.x), len(columns.cost)
        pivots, outcome = pivots_per_slice(rows, count), PAUSED
        for _ in range(1 + 100 * rows // pivots):
            self._deadline.check()
            outcome, _ = optimise(self.basis, columns, count, math.inf, pivots)
            if outcome != PAUSED:
                break
        return outcome

    def _price(self, suggested: Array, per_row: int) -> Core:
        """Apply the rule to all tuples; return the cheap ones that are not in the working set."""
        frame, lead = self.frame, self.frame.piece.uses.lead_rows
        y = np.rint(np.where(abs(suggested) < frame.reach, suggested, 0)[:-1]).astype(np.int64)
        y = np.minimum(y, frame.ceiling)
        best = np.full((len(y), per_row), NONE)
        serials = np.zeros_like(best)
        cheapest = Cheapest(best, serials, np.full(len(y), NONE))
        for first, stop in self._slices():
            price(frame.grid, y, first, stop, cheapest)
        proving = y.copy()
        proving[lead] += np.minimum(best[lead, 0], np.minimum(frame.idle[lead], frame.reach))
        if (bound := int(proving.sum())) > self.bound:
            self.bound, self.y = bound, proving
        serials, first_seen = np.unique(serials[best < NONE], return_index=True)
        new = _places(self._working.serials, serials) < 0
        return self._core(serials[new], best[best < NONE][first_seen[new]], y)

    def _core(self, serials: Array, reduced: Array, y: Array) -> Core:
        piece = self.frame.piece
        rows = self.frame.tuples(serials) + piece.starts
        cost = reduced + y[rows].sum(axis=1)
        return Core(serials, rows[:, piece.axis_order].astype(np.uint16, order="C"), cost)

    def _slices(self) -> Iterator[tuple[int, int]]:
        width = len(self.frame.grid.line)
        lines, step = -(-self.frame.levels.costs.size // width), max(1, 2**19 // width)
        for first in range(0, lines, step):
            self._deadline.check()
            yield first, min(first + step, lines)


def _places(ascending: Array, wanted: Array) -> Array:
    """Where each wanted value stands, or -1."""
    if not len(ascending):
        return np.full(len(wanted), -1)
    places = np.minimum(np.searchsorted(ascending, wanted), len(ascending) - 1)
    return np.where(ascending[places] == wanted, places, -1)
