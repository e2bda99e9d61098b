"""Completes and improves one solution by ejection chains (Glover, 1996).

The kernel `ChainSearch` finds one chain. This module chooses the slots that each chain must cover.
`cover.py` defines slots, holders and holes.
"""

import math

import numpy as np

from ...support._arrays import Array
from ...support._random import RandomGenerator
from .._base.effort import Effort
from .._kernels.heuristics import OPEN, ChainSearch
from .cover import Cover, CoverColumns

_SLICE_STEPS = 2**20  # The kernel takes this many steps between looks at the clock.
_WORK_PER_STEP = 1e-8  # The measured work of one such step.
_WORK_PER_SEARCH = 2e-5  # The measured work of calling the kernel.


class Chains:
    """Changes a solution, given as `holders`, in place.

    The search for one chain expands up to `turns` nodes in each stratum.
    """

    def __init__(
        self, cover: Cover, columns: CoverColumns, holders: Array, turns: int, effort: Effort
    ) -> None:
        self.holders = holders
        self._cover = cover
        self._columns = columns
        self._turns = turns
        self._effort = effort
        self._work = 0.0  # Counted here, because `effort.work` includes other threads' work.
        self._axes = columns.slots.shape[1]
        parameters = effort.parameters
        self._most_holes = parameters.chain_most_holes * self._axes
        self._detour = parameters.chain_detour * self._axes
        strata = self._most_holes + self._detour + 1
        high_cost = np.quantile(columns.reduced[holders], parameters.chain_saving_quantile)
        most_saving = max(float(high_cost), 0.0) * (self._axes - 1)
        self._search = ChainSearch(columns, cover.lists, holders, strata, turns, most_saving)

    def tuples(self) -> Array:
        """Return the tuples of the present solution."""
        return self._cover.tuples(self._columns, self.holders)

    def complete(self, generator: RandomGenerator) -> bool:
        """Try to cover all holes, and return whether that succeeded.

        While there are many holes, each gets a chain of its own. The last few share one chain.
        """
        holes = self._cover.holes(self.holders)
        least_turns = self._effort.parameters.chain_least_turns_per_hole
        turns_per_hole = max(self._turns * self._axes // max(len(holes), 1), least_turns)
        for hole in holes[generator.permutations(len(holes))].tolist():
            if self.holders[hole] >= self._cover.first_tuple:
                continue
            if len(holes) <= self._most_holes:
                break
            if self._cover_again(np.array([hole]), min(turns_per_hole, self._turns), math.inf):
                holes = holes[self.holders[holes] < self._cover.first_tuple]
        if 0 < len(holes) <= self._most_holes:
            return self._cover_again(holes, self._turns, math.inf)
        return not len(holes)

    def improve(self, work: float, generator: RandomGenerator) -> None:
        """Eject one column after another, and try to cover its slots at a lower cost.

        The order is random, but expensive columns tend to come first. The search ends after about
        this much work, or once each column has been tried.
        """
        end = self._work + work
        reduced = self._columns.reduced
        held = np.unique(self.holders)
        least_weight = self._effort.parameters.chain_least_ejection_weight
        excess = np.maximum(reduced[held] - np.median(reduced[held]), 0) + least_weight
        waiting_times = -np.log(generator.fractions(len(held))) / excess
        for column in held[np.argsort(waiting_times)].tolist():
            slots = np.unique(self._columns.slots[column])
            if self.holders[slots[0]] == column:
                self._cover_again(slots, self._turns, reduced[column])
            if self._work > end:
                return

    def _cover_again(self, slots: Array, turns: int, cutoff: float) -> bool:
        """Open these slots, and try to cover them by a chain that costs less than the cutoff.

        Return whether such a chain was found. If not, the solution stays as it was.
        """
        search = self._search
        before = self.holders[slots]
        self.holders[slots] = OPEN
        strata = max(len(slots), self._axes) + self._detour + 1
        search.begin(slots.tolist(), strata, turns, cutoff)
        while search.turns > 0:
            work = _WORK_PER_SEARCH + search.go_on(_SLICE_STEPS) * _WORK_PER_STEP
            self._work += work
            self._effort.spend(work)
        if not search.has_found:
            self.holders[slots] = before
        return search.has_found
