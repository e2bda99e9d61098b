"""A strong bound for pairwise costs on many axes, from triangles of axes.

Every solution gives each three axes a three-index assignment. So if each pair's matrix is shared
among some triangles, their bounds add up. The kernel `Triangles` finds good shares at a falling
temperature, in floats. The shares are then rounded, and flows on what is left prove the bound.
"""

import itertools
import math
from functools import partial
from typing import NamedTuple

import numpy as np

from ...instances._costs.pair_table import PairLayout
from ...support._arrays import Array
from ...support._integers import fixed_width
from .._base.effort import Effort
from .._kernels.pricing import FORBIDDEN_ENTRY, Triangles
from .pair_sums import Moved, PairBound, PairSums

_STEPS_PER_SHARE = 2**10  # A share of the first gap has this many steps.
_MOST_STEPS = 2**22  # Floats of 32 bits hold so many steps with some bits to spare.
_SLICE_WORK = 0.02
_LEAST_WORK_FOR_THREADS = 1e-3

# The measured costs of the steps.
_WORK_PER_TRIPLE = 1.1e-10
_WORK_PER_SHARE = 2.5e-9
_WORK_PER_LINE = 3e-8
_WORK_PER_ENTRY = 8e-9


class Plan(NamedTuple):
    """The chosen triangles, as the kernel takes them."""

    axes: Array
    places: Array
    firsts: Array
    sides: Array


def side_work(shape: tuple[int, ...]) -> float:
    """Return the usual work of updating one side of one triangle."""
    size = sum(shape) / len(shape)
    padded = size + 4
    return size * (padded**2 * _WORK_PER_TRIPLE + padded * _WORK_PER_SHARE + _WORK_PER_LINE)


def chosen_triangles(axes: int, per_pair: int) -> Array:
    """Return ascending triples of axes, among which each pair is in about `per_pair`.

    These are the triples whose sum has one of so many remainders. A pair has one for each of them.
    """
    firsts, seconds = np.triu_indices(axes, 1)
    found = []
    for remainder in range(axes if per_pair >= axes - 2 else per_pair):
        thirds = (remainder - firsts - seconds) % axes
        found.append(np.column_stack([firsts, seconds, thirds])[thirds > seconds])
    return np.concatenate(found)


def _pair_numbers(axes: int, firsts: Array, seconds: Array) -> Array:
    return np.asarray(firsts * (2 * axes - firsts - 3) // 2 + seconds - 1)


def _plan(layout: PairLayout, triangles: Array) -> tuple[Plan, int]:
    """Return the plan, and the number of all shares."""
    axes = len(layout.shape)
    firsts = triangles[:, [0, 0, 1]]
    seconds = triangles[:, [1, 2, 2]]
    sizes = (np.take(layout.shape, firsts) * np.take(layout.shape, seconds)).ravel()
    places = (np.cumsum(sizes) - sizes).reshape(-1, 3)
    pairs = _pair_numbers(axes, firsts, seconds).ravel()
    ends = np.cumsum(np.bincount(pairs, minlength=math.comb(axes, 2)))
    plan = Plan(triangles, places, np.append(0, ends), np.argsort(pairs, kind="stable"))
    return plan, int(sizes.sum())


def _rounds(layout: PairLayout) -> list[Array]:
    """Return all pairs, each as its number and its axes, in rounds within which no axis recurs."""
    firsts, seconds = layout.pairs
    pairs = np.column_stack([np.arange(len(firsts)), firsts, seconds])
    keys = (firsts + seconds) % len(layout.shape)
    return np.split(pairs[np.argsort(keys, kind="stable")], np.cumsum(np.bincount(keys))[:-1])


class Shares:
    """The shares of some triangles. They count in `step` entries of the `PairSums`.

    A temperature of 1 is the first gap's share for one tuple, one pair and one of its triangles.
    """

    def __init__(
        self, sums: PairSums, start: PairBound, gap: float, per_pair: int, effort: Effort
    ) -> None:
        """They begin with the reduced costs under `start`. `gap` is per tuple, in entries."""
        layout = sums.costs.layout
        uses = sums.subproblem.uses
        self._sums = sums
        self._start = start
        self._effort = effort
        self._plan, self._share_count = _plan(layout, chosen_triangles(len(uses.shape), per_pair))
        self._rounds = _rounds(layout)
        most_per_pair = int(np.diff(self._plan.firsts).max())
        share = gap / len(sums.costs.terms) / (per_pair + 1)
        self.step = max(int(share / _STEPS_PER_SHARE), 1)
        self._per_temperature = max(share / self.step, 1)
        # A triangle changes an entry by two shares at most.
        self._largest_share = min(
            _MOST_STEPS, sums.largest_entry // (4 * most_per_pair * self.step)
        )
        self.beliefs = self._reduced_costs()
        self._moved = np.zeros(start.messages.shape)
        highest = self._largest_share * _STEPS_PER_SHARE
        y = np.clip(start.y // self.step, -highest, highest).astype(float)
        limits = np.column_stack([uses.least_by_row, uses.most_by_row]).astype(float)
        log_limits = np.where(limits > 0, np.log2(np.maximum(limits, 1)), -(2.0**60))
        new_view = partial(
            Triangles,
            layout=layout,
            plan=self._plan,
            log_limits=log_limits.astype(np.float32),
            dummies=self._free_dummies(),
            shares=np.zeros(self._share_count, np.float32),
            beliefs=self.beliefs,
            y=y,
            moved=self._moved,
        )
        self._views = [new_view() for _ in range(effort.threads)]
        side_count = self._plan.axes.size + 2 * len(sums.costs.terms)
        self.sweep_work = side_count * side_work(layout.shape)

    def _reduced_costs(self) -> Array:
        layout = self._sums.costs.layout
        messages = self._start.messages
        beliefs = np.empty(layout.size, np.float32)
        for axis, slab in enumerate(layout.slabs(self._sums.entries)):
            own = messages[layout.starts[axis] : layout.starts[axis + 1], axis + 1 :]
            reduced = slab - np.repeat(own, layout.shape[axis + 1 :], axis=1)
            reduced -= messages[layout.starts[axis + 1] :, axis]
            reduced[slab == FORBIDDEN_ENTRY] = FORBIDDEN_ENTRY
            layout.slab(beliefs, axis)[:] = np.minimum(reduced / self.step, self._largest_share)
            self._effort.spend(slab.size * _WORK_PER_ENTRY)
        return beliefs

    def _free_dummies(self) -> Array:
        """Return each axis's dummy if any two of them have a reduced cost of 0, or else nothing."""
        uses = self._sums.subproblem.uses
        nothing = np.zeros(0, np.int64)
        if not uses.has_all_dummies:
            return nothing
        layout = self._sums.costs.layout
        firsts, seconds = (uses.dummy_rows[axes] for axes in layout.pairs)
        are_free = not self.beliefs[layout.origins[firsts] + seconds].any()
        return np.array(uses.dummies) if are_free else nothing

    def in_steps(self, temperature: float) -> float:
        return temperature * self._per_temperature

    def sweep(self, temperature: float) -> None:
        """Update every pair once."""
        work_per_pair = self.sweep_work / len(self._sums.costs.terms)

        def update(view_and_pairs: tuple[Triangles, Array]) -> None:
            view, pairs = view_and_pairs
            step = math.ceil(_SLICE_WORK / work_per_pair)
            for first in range(0, len(pairs), step):
                view.update(pairs[first : first + step], self.in_steps(temperature))
                self._effort.spend(len(pairs[first : first + step]) * work_per_pair)

        has_long_rounds = self.sweep_work > _LEAST_WORK_FOR_THREADS * len(self._rounds)
        views = self._views if has_long_rounds else self._views[:1]
        for pairs in self._rounds:
            pieces = np.array_split(pairs, len(views)) if len(views) > 1 else [pairs]
            self._effort.map(update, list(zip(views, pieces, strict=True)))

    def bound(self) -> PairBound:
        """Round the shares, take their triangles out of the entries, and bound what is left."""
        sums = self._sums
        entries = sums.entries.copy()
        rounded = np.empty(self._share_count, np.int32)
        written = 0
        work_per_triangle = side_work(sums.costs.shape)
        step = math.ceil(_SLICE_WORK / work_per_triangle)
        count = len(self._plan.axes)
        for first, stop in itertools.pairwise([*range(0, count, step), count]):
            written += self._views[0].move(
                first, stop, rounded[written:], entries, self.step, self._largest_share
            )
            self._effort.spend((stop - first) * work_per_triangle)
        moved = Moved(self._plan.axes, rounded[:written], self.step)
        if not sums.has_loose_rows:
            return sums.bound(entries, moved)
        largest = FORBIDDEN_ENTRY // len(sums.costs.shape)
        guess = self._start.messages + fixed_width(
            np.clip(self._moved * self.step, -largest, largest)
        )
        return sums.bound(entries, moved, guess)
