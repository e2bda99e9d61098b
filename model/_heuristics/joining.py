"""Builds and improves solutions one axis at a time, under any limits on the uses.

To *reassign* an axis is to give each tuple its best index there, by a flow, while the other axes
stay (Huang and Lim, 2006). To *join* an axis is the same with only the axes so far counted (Crama
and Spieksma, 1992). The tuples of a *draft* keep all limits, but some may be forbidden.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ...instances._costs.arrays import ArrayCosts
from ...instances._costs.base import Costs
from ...instances._costs.pairwise import PairwiseCosts
from ...instances._tuples import no_tuples
from ...instances._uses import Uses
from ...support._arrays import Array, chunks
from ...support._integers import fixed_width
from ...support._random import RandomGenerator
from .._base.completion import among_dummies, filled_up
from .._base.effort import Effort
from .._base.subproblem import Subproblem
from .._kernels.heuristics import take_nearest, take_what_fits
from .._kernels.pricing import FORBIDDEN_ENTRY
from .._relaxation.flow import Network, RowLimits, cheapest_flow, largest_entry

_CHUNK_ENTRIES = 2**17
_LEAST_GAIN = 1e-12  # A step counts as better if it gains this share of its matrix's range.
_NOISE_LEVELS = 2**20

# The measured costs of the steps.
_WORK_PER_STEP = 3e-4
_WORK_PER_ENTRY = 8e-9
_WORK_PER_INDEX = 4e-8
_WORK_PER_SUMMAND = 2e-9


class Lines(NamedTuple):
    """For some tuples and each index of an axis: the cost, and the number of forbidden entries."""

    costs: Array
    forbidden: Array | None


def tuple_counts(uses: Uses) -> tuple[int, int]:
    """Return the fewest and the most tuples that a draft may have."""
    fewest = max(int(least.sum()) for least in uses.least)
    room = min(int(np.minimum(most, len(uses.all_rows)).sum()) for most in uses.most)
    return fewest, max(min(room, 4 * len(uses.all_rows)), fewest)


def draft_entries(uses: Uses) -> int:
    """Return about how many entries the matrix of one step has."""
    count = 2 * max(uses.shape) if uses.has_all_dummies else tuple_counts(uses)[1]
    return count * max(uses.shape)


class Joiner:
    """The steps on drafts, for dense or pairwise costs. Each tuple earns the `reward`."""

    def __init__(self, subproblem: Subproblem, effort: Effort, reward: float = 0.0) -> None:
        assert isinstance(subproblem.costs, ArrayCosts)
        self._costs: Costs = subproblem.costs
        self._uses = subproblem.uses
        self._effort = effort
        self._reward = reward
        self._axes = len(self._uses.shape)
        self._dummies = np.array(self._uses.dummies) if self._uses.has_all_dummies else None
        self._are_dummies_dear = isinstance(self._costs, PairwiseCosts) and self._has_dummy_costs()
        self._multipliers = RandomGenerator("joining").below(2**31, self._axes) * 2**31 + 1
        self._multipliers += 2 * RandomGenerator("joining", 1).below(2**29, self._axes)

    def _has_dummy_costs(self) -> bool:
        """Whether any pair of two dummies is forbidden, or has a cost."""
        assert isinstance(self._costs, PairwiseCosts)
        if self._dummies is None:
            return False
        layout = self._costs.layout
        firsts, seconds = (self._uses.dummy_rows[axes] for axes in layout.pairs)
        places = layout.origins[firsts] + seconds
        values, allowed = self._costs.flat.values, self._costs.flat.allowed
        return bool(values[places].any() or (allowed is not None and not allowed[places].all()))

    def random_order(self, generator: RandomGenerator, count: int) -> list[int]:
        """The first axis is one that so many tuples fill, if there is such an axis."""
        order: list[int] = generator.permutations(self._axes).tolist()
        first = next((axis for axis in order if self._uses.most[axis].sum() == count), order[0])
        return [first, *(axis for axis in order if axis != first)]

    def built(self, order: Sequence[int], count: int, guide: Array | None = None) -> Array:
        """Return a draft of so many tuples, or with dummies of any number, joined in this order.

        A `guide` is a flat table of pairs that stands for the costs.
        """
        nothing = no_tuples(self._axes)
        tuples = nothing if self._dummies is not None else filled_up(self._uses, nothing, count)
        return self.rejoined(tuples, order, guide)

    def rejoined(self, tuples: Array, axes: Sequence[int], guide: Array | None = None) -> Array:
        """Take these axes out of a draft, and join them again in this order."""
        is_placed = np.ones(self._axes, bool)
        if isinstance(self._costs, PairwiseCosts):
            is_placed[list(axes)] = False
        if self._dummies is not None:
            tuples = np.where(is_placed, tuples, self._dummies)
            tuples = tuples[(tuples != self._dummies).any(axis=1)]
        for axis in axes:
            tuples, _ = self._reassigned(tuples, axis, is_placed, guide=guide)
            is_placed[axis] = True
        return tuples

    def descended(self, tuples: Array, on_gain: Callable[[Array], None] | None = None) -> Array:
        """Reassign one axis after another, until none gains anything."""
        is_placed = np.ones(self._axes, bool)
        axis = 0
        settled_axes = 0
        while settled_axes < self._axes:
            trial, has_gained = self._reassigned(tuples, axis, is_placed)
            settled_axes = 1 if has_gained else settled_axes + 1
            if has_gained:
                tuples = trial
                if on_gain is not None:
                    on_gain(tuples)
            axis = (axis + 1) % self._axes
        return tuples

    def shaken(self, tuples: Array, generator: RandomGenerator) -> Array:
        """Reassign each axis under noise, with a gain for each pair that is not forbidden."""
        is_placed = np.ones(self._axes, bool)
        for axis in generator.permutations(self._axes).tolist():
            tuples, _ = self._reassigned(tuples, axis, is_placed, generator=generator)
        return tuples

    def without_needless(self, tuples: Array) -> Array:
        """Drop the forbidden tuples and those that gain nothing, as far as the limits allow."""
        uses = self._uses
        values = self._costs.approximate(tuples) - self._reward
        bad = np.flatnonzero(values >= 0)
        bad = bad[np.argsort(-values[bad], kind="stable")]
        rows = tuples + uses.starts
        surplus = np.bincount(rows.ravel(), minlength=len(uses.all_rows)) - uses.least_by_row
        dropped = bad[take_what_fits(np.ascontiguousarray(rows[bad]), surplus)]
        return np.delete(tuples, dropped, axis=0)

    def greedy(self, count: int) -> Array:
        """Return a draft in which each tuple in turn has taken its cheapest index on each axis."""
        uses = self._uses
        tuples = no_tuples(self._axes)
        if self._dummies is None:
            tuples = filled_up(uses, tuples, count)
        is_placed = np.zeros(self._axes, bool)
        for axis in uses.lead_first.tolist():
            capacities = fixed_width(uses.most[axis])
            if self._dummies is None and uses.least[axis].any():
                capacities = np.bincount(tuples[:, axis], minlength=uses.shape[axis])
            step = 1 + _CHUNK_ENTRIES // uses.shape[axis]
            for first in range(0, len(tuples) if is_placed.any() else 0, step):
                lines = self._lines(tuples[first : first + step], axis, is_placed)
                tuples[first : first + step, axis] = take_nearest(_penalised(lines), capacities)
            is_placed[axis] = True
            if self._dummies is not None:
                left = np.setdiff1d(
                    np.arange(uses.shape[axis]), [*tuples[:, axis], self._dummies[axis]]
                )
                tuples = np.concatenate([tuples, among_dummies(uses, uses.starts[axis] + left)])
        return tuples

    def _reassigned(
        self,
        tuples: Array,
        axis: int,
        is_placed: Array,
        guide: Array | None = None,
        generator: RandomGenerator | None = None,
    ) -> tuple[Array, bool]:
        """Return the draft with the axis reassigned, and whether that has gained anything.

        Tuples that agree on all other axes are one row of the flow, so they get different indices.
        With dummies, a last row stands for any number of tuples that have only dummies there.
        """
        others, counts, line_of = self._grouped(tuples, axis)
        if not len(others):
            return tuples, False
        lines = self._lines(others, axis, is_placed, guide)
        if self._uses.all_optional and is_placed.all():
            matrix = self._with_losses_dropped(self._whole(lines, others, axis), generator)
        else:
            if self._are_dummies_dear and is_placed.all():
                self._make_last_whole(lines, others, axis)
            matrix = _penalised(lines)
        is_open_ended = self._dummies is not None
        fixed = matrix[:-1] if is_open_ended else matrix
        fixed -= fixed.min(axis=1, keepdims=True, initial=np.inf)
        present = matrix[line_of, tuples[:, axis]].sum()
        most_gain = present - (np.minimum(matrix[-1], 0).sum() if is_open_ended else 0)
        if is_placed[axis] or not is_open_ended:
            if most_gain <= 0:
                return tuples, False
            np.minimum(matrix, 2 * most_gain, out=matrix)  # No better draft has a dearer entry.
        pairs = self._cheapest_pairs(matrix, counts, axis, is_joining=not is_placed[axis])
        if pairs is None:
            return tuples, False
        reassigned = others[pairs[:, 0]]
        reassigned[:, axis] = pairs[:, 1]
        gain = present - matrix[pairs[:, 0], pairs[:, 1]].sum()
        return reassigned, bool(gain > _LEAST_GAIN * most_gain)

    def _grouped(self, tuples: Array, axis: int) -> tuple[Array, Array, Array]:
        """Return the tuples that differ on the other axes, their counts, and each tuple's place."""
        if self._dummies is None and self._uses.is_plain:
            return tuples, np.ones(len(tuples), np.int64), np.arange(len(tuples))
        if self._dummies is not None:
            tuples = np.vstack([tuples, self._dummies])
        # Equal keys stand for equal tuples. A rare clash only spoils a draft.
        reference = tuples[-1] if len(tuples) else 0
        differences = tuples - reference
        differences[:, axis] = 0
        keys = ~(differences @ self._multipliers).view(
            np.uint64
        )  # The last tuple's is the highest.
        _, firsts, line_of, counts = np.unique(keys, True, True, True)
        return tuples[firsts], counts, line_of if self._dummies is None else line_of[:-1]

    def _lines(
        self, tuples: Array, axis: int, is_placed: Array, guide: Array | None = None
    ) -> Lines:
        """With pairwise costs, only the pairs of this axis with the placed ones count."""
        costs = self._costs
        entries = len(tuples) * costs.shape[axis]
        self._effort.spend(
            _WORK_PER_STEP + entries * _WORK_PER_ENTRY + tuples.size * _WORK_PER_INDEX
        )
        if not isinstance(costs, PairwiseCosts):
            values = costs.reassignments(tuples, axis)
            is_forbidden = np.isinf(values)
            values[is_forbidden] = 0
            return self._with_reward(Lines(values, is_forbidden if is_forbidden.any() else None))
        is_counted = is_placed & (np.arange(self._axes) != axis)
        values = self._sums(costs.summable if guide is None else guide, tuples, axis, is_counted)
        if costs.flat.allowed is None:
            return self._with_reward(Lines(values, None))
        allowed = self._sums(costs.flat.allowed, tuples, axis, is_counted)
        return self._with_reward(Lines(values, np.count_nonzero(is_counted) - allowed))

    def _with_reward(self, lines: Lines) -> Lines:
        if self._reward:
            lines.costs[:] -= self._reward
        return lines

    def _sums(self, flat: Array, tuples: Array, axis: int, is_counted: Array) -> Array:
        """Most indices of a tuple may be dummies, so their lines are added up as one product."""
        assert isinstance(self._costs, PairwiseCosts)
        layout = self._costs.layout
        counted = np.broadcast_to(is_counted, tuples.shape)
        if self._dummies is not None:
            counted = counted & (tuples != self._dummies)
        sums = layout.lines(flat, tuples, axis, counted)
        self._effort.spend(np.count_nonzero(counted) * sums.shape[1] * _WORK_PER_SUMMAND)
        if self._dummies is not None:
            axes = np.flatnonzero(is_counted)
            of_dummies = layout.lines_of_rows(flat, axis, self._uses.dummy_rows[axes])
            if of_dummies.any():
                sums += np.einsum("ta,aj->tj", ~counted[:, axes], of_dummies)
        return sums

    def _whole(self, lines: Lines, tuples: Array, axis: int) -> Lines:
        """Add each tuple's pairs among the other axes."""
        costs = self._costs
        if not isinstance(costs, PairwiseCosts):
            return lines
        own = np.arange(len(tuples)), tuples[:, axis]
        totals = costs.approximate_entries(tuples) - self._reward
        self._effort.spend(len(tuples) * len(costs.terms) * _WORK_PER_SUMMAND)
        values = lines.costs + (totals - lines.costs[own])[:, None]
        if lines.forbidden is None or costs.flat.allowed is None:
            return Lines(values, None)
        counts = len(costs.terms) - costs.layout.marked_pairs(costs.flat.allowed, tuples)
        return Lines(values, lines.forbidden + (counts - lines.forbidden[own])[:, None])

    def _make_last_whole(self, lines: Lines, tuples: Array, axis: int) -> None:
        """A new tuple also pays for the pairs among its dummies."""
        forbidden = None if lines.forbidden is None else lines.forbidden[-1:]
        whole = self._whole(Lines(lines.costs[-1:], forbidden), tuples[-1:], axis)
        lines.costs[-1:] = whole.costs
        if lines.forbidden is not None:
            lines.forbidden[-1:] = whole.forbidden

    def _with_losses_dropped(self, lines: Lines, generator: RandomGenerator | None) -> Array:
        """A tuple that is forbidden or gains nothing will be dropped, and so costs nothing."""
        gains = np.minimum(lines.costs, 0)
        if lines.forbidden is not None:
            gains *= lines.forbidden == 0
        if generator is None:
            return gains
        parameters = self._effort.parameters
        best = gains.min(axis=1)
        usual_gain = -float(np.median(best[best < 0])) if best.any() else 1.0
        gains += parameters.shaking_loss_share * np.maximum(lines.costs, 0)
        if lines.forbidden is not None:
            gains += parameters.shaking_pair_gain * usual_gain / (self._axes - 2) * lines.forbidden
        noise = generator.below(_NOISE_LEVELS, gains.size).reshape(gains.shape)
        return np.asarray(gains + noise * (parameters.shaking_noise * usual_gain / _NOISE_LEVELS))

    def _cheapest_pairs(
        self, matrix: Array, counts: Array, axis: int, is_joining: bool
    ) -> Array | None:
        """With dummies a join uses each index, as a later axis may be its first partner."""
        uses = self._uses
        size = max(float(matrix.max()), -float(matrix.min()))
        costs = fixed_width(matrix / (size or 1) * (largest_entry(matrix.shape) // 2))
        least = np.append(counts, uses.least[axis])
        most = np.append(counts, np.minimum(uses.most[axis], counts.sum() + 1))
        optional_line = None
        if self._dummies is not None:
            optional_line = len(counts) - 1
            if is_joining:
                least[len(counts) :] |= least[len(counts) :] == 0
            least[[optional_line, len(counts) + self._dummies[axis]]] = 0
            most[optional_line] = uses.shape[axis]
            costs[optional_line, self._dummies[axis]] = FORBIDDEN_ENTRY
        limits = RowLimits(least, most, np.zeros_like(least))
        return cheapest_flow(
            Network(matrix.shape, costs), limits, self._effort, optional_line
        ).pairs


def _penalised(lines: Lines) -> Array:
    """Return a matrix in which one forbidden entry outweighs the costs of a whole draft."""
    if lines.forbidden is None or not lines.costs.size:
        return lines.costs
    span = max(float(own.max()) for own in chunks(lines.costs)) - min(float(lines.costs.min()), 0)
    return np.asarray(lines.costs + (abs(span) or 1) * 2 * len(lines.costs) * lines.forbidden)
