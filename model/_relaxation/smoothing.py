"""The relaxation with entropic smoothing, which needs no inverse of a basis.

Each *stage* runs Sinkhorn's iteration on a working set at one temperature, and then prices all
tuples. Pricing proves a bound, and adds the tuples that the working set was missing. The
temperature falls as the stages go on. Time and memory grow with the size of the working set.

This is our own variation of sparse scaling at a falling temperature (Schmitzer, 2019).
"""

import math

import numpy as np

from ...instances._tuples import no_tuples
from ...support._arrays import Array, places_of
from ...support._integers import fixed_width
from .._base.effort import Effort
from .._kernels.pricing import NONE, Sinkhorn
from .pricing import Cheapest
from .scaling import Scaling
from .working_set import WorkingSet

_LARGEST_EXPONENT = 200.0  # The exponent of a weight is capped at this, to avoid an overflow.
_SLICE_WORK = 0.02  # After this much work, Python looks at the clock.

# The measured costs of the steps.
_WORK_PER_ENTRY = 1.5e-9
_WORK_PER_ROW = 2e-8
_WORK_PER_BATCH = 1e-4
_WORK_PER_BATCH_ENTRY = 1e-8
_WORK_PER_PRICING = 5e-4
_WORK_PER_PRICED_TUPLE = 1e-6


class Smoothing:
    """The smoothed relaxation of a subproblem, improved one stage at a time.

    `y` holds the latest multipliers. The multipliers `proving` prove `bound` over all tuples, in
    fixed-point units. Under `proving`, only a tuple with no unit row can have a negative reduced
    cost.
    """

    def __init__(self, scaling: Scaling, effort: Effort) -> None:
        rows = scaling.subproblem.row_count
        self.scaling = scaling
        self.stages = 0
        self.temperature = math.inf
        # The weight of the new tuples that the last pricing found, per tuple of a solution.
        self.missing = math.inf
        self.has_bound = False
        self.guess: Array | None = None  # Multipliers that may be a better start than 0.
        self.y = np.zeros(rows)
        self.proving = np.zeros(rows, np.int64)
        self.bound = -(2**62)
        self.working = self.priced(no_tuples(len(scaling.subproblem.starts)))
        self._uses = scaling.subproblem.uses
        self._effort = effort
        self._parameters = parameters = effort.parameters
        # If a solution has far more tuples than there are rows, they set the working set's size.
        self._size = max(rows, self._uses.most_tuples // parameters.smoothing_tuples_as_one_row)
        median_uses = int(np.median(self._uses.most_by_row))
        extra_uses = min(median_uses - 1, parameters.smoothing_most_extra_uses)
        extra_per_row = parameters.smoothing_new_per_extra_use * extra_uses
        self._per_row = parameters.smoothing_new_per_row + extra_per_row
        self._stages_at_temperature = 0
        self._radius = np.full(rows, parameters.smoothing_trust_radius)  # Each row's trust radius.

    @property
    def smoothing_loss(self) -> float:
        """An estimate of what the bound loses to the temperature, in fixed-point units."""
        is_coldest = self.temperature <= self._parameters.smoothing_least_temperature
        if is_coldest and self.missing < self._parameters.smoothing_few_missing:
            return 0.0
        return self.temperature * self._uses.most_tuples

    def advance(self) -> None:
        """Run one stage: balance the multipliers, price, and lower the temperature if due."""
        if self.temperature == math.inf:
            self._begin()
        parameters = self._parameters
        is_balanced = self._balance() < parameters.smoothing_cooling_error
        for _ in range(parameters.smoothing_coolings_without_pricing):
            if is_balanced and self.missing < parameters.smoothing_none_missing:
                self._cool()
                is_balanced = self._balance() < parameters.smoothing_cooling_error
        self.stages += 1
        self._price((self._uses.lead + self.stages) % len(self._uses.shape))
        self._stages_at_temperature += 1
        is_overdue = self._stages_at_temperature >= parameters.smoothing_most_stages_per_temperature
        if is_overdue or (is_balanced and self.missing < parameters.smoothing_few_missing):
            self._cool()

    def _first_pricing(self) -> Cheapest:
        """Price the lead axis under multipliers of 0, and then under the guess if there is one.

        The guess is kept only if it proves a better bound. Its work is limited, because pricing
        under a poor guess is slow.
        """
        before = self._effort.work
        best = self._price(self._uses.lead)
        if self.guess is None:
            return best
        plain_y = self.y
        plain_bound = self.bound
        self.y = self.guess
        budget = self._parameters.smoothing_guess_work_factor * (self._effort.work - before)
        with self._effort.at_most(budget):
            guessed = self._price(self._uses.lead)
            if self.bound > plain_bound:
                return guessed
        self.y = plain_y
        return best

    def _begin(self) -> None:
        """Choose the first multipliers and the first temperature.

        Unless all rows are optional, each lead row's cheapest tuple gets a reduced cost of 0.
        """
        uses = self._uses
        best = self._first_pricing()
        y = self._integer_multipliers()
        reduced = best.reduced[uses.lead_rows]
        has_tuples = reduced[:, 0] < NONE
        if not has_tuples.any():
            self.temperature = 1.0
            return
        cheapest = np.where(has_tuples, reduced[:, 0], 0)
        costliest = np.where(reduced < NONE, reduced, -NONE).max(axis=1)
        spread = float(np.median((costliest - cheapest)[has_tuples]))
        spread *= self._parameters.smoothing_first_temperature_share
        distance = float(np.abs(cheapest).mean() if uses.all_optional else 0)
        self.temperature = max(spread, distance / self._parameters.smoothing_trust_radius, 1.0)
        if not uses.all_optional:
            self.y[uses.lead_rows] = y[uses.lead_rows] + cheapest

    def include(self, tuples: Array) -> None:
        """Add tuples to the working set. A solution among them keeps the multipliers bounded."""
        self.working = self.working.joined(self.priced(tuples))

    def priced(self, tuples: Array) -> WorkingSet:
        """Return the allowed tuples among these, in the given order, with their rows and costs."""
        pricer = self.scaling.pricer
        serials, cost = pricer.costs_of(tuples)
        return WorkingSet(serials, pricer.tuples(serials) + self.scaling.subproblem.starts, cost)

    def weights(self, working: WorkingSet) -> Array:
        """Return an estimate of each tuple's value in the relaxation."""
        return np.asarray(np.exp(-np.maximum(working.reduced_costs(self.y), 0) / self.temperature))

    def cheapest(self, per_row: int) -> WorkingSet:
        """Return the working set, joined with each row's cheapest tuples."""
        y = self._integer_multipliers()
        best = self.scaling.pricer.cheapest(y, per_row, self._effort)
        return self.working.joined(self._as_working_set(best, y))

    def _cool(self) -> None:
        cooled = self.temperature * self._parameters.smoothing_cooling_factor
        self.temperature = max(cooled, self._parameters.smoothing_least_temperature)
        self._stages_at_temperature = 0

    def _integer_multipliers(self) -> Array:
        most = self.scaling.max_multiplier
        y = fixed_width(np.rint(np.clip(self.y, -most, most)))
        return np.asarray(np.minimum(y, self.scaling.ceilings))

    def _price(self, axis: int) -> Cheapest:
        """Price one axis, update the bound and the working set, and return the cheapest tuples."""
        y = self._integer_multipliers()
        threshold = int(min(self._parameters.smoothing_trust_radius * self.temperature + 1, NONE))
        best = self.scaling.pricer.cheapest_on(axis, y, self._per_row, threshold, self._effort)
        self._keep_dual_bound(axis, y, np.minimum(best.reduced[:, 0], threshold))
        self.has_bound = True
        found = self._as_working_set(best, y)
        if not self._uses.has_unit_in_each_tuple:
            self._keep_bound_with_negatives(y)
        new = found.at(places_of(self.working.serials, found.serials) < 0)
        self.missing = float(self.weights(new).sum()) / self._uses.most_tuples
        self.working = self._pruned().joined(new)
        self._effort.work += _WORK_PER_PRICING + _WORK_PER_PRICED_TUPLE * len(found.cost)
        return best

    def _keep_bound_with_negatives(self, y: Array) -> None:
        """Keep the bound that adds up all negative reduced costs, if it is the best so far.

        A solution uses a tuple at most once, so each negative reduced cost counts once.
        """
        places_left = self._parameters.smoothing_most_per_row * self._size
        bound = self.scaling.dual_objective(y)
        for _, reduced in self.scaling.pricer.under(y, -1, self._effort):
            bound += sum(reduced.tolist())
            places_left -= len(reduced)
            self._effort.spend(len(reduced) * _WORK_PER_PRICED_TUPLE)
            if bound <= self.bound or places_left < 0:
                return
        self._keep(bound, y)

    def _as_working_set(self, best: Cheapest, y: Array) -> WorkingSet:
        filled = best.reduced < NONE
        serials, first = np.unique(best.serials[filled], return_index=True)
        rows = self.scaling.pricer.tuples(serials) + self.scaling.subproblem.starts
        return WorkingSet(serials, rows, best.reduced[filled][first] + y[rows].sum(axis=1))

    def _pruned(self) -> WorkingSet:
        """Return the working set, without its costliest tuples if it has grown too large."""
        if len(self.working.cost) <= self._parameters.smoothing_most_per_row * self._size:
            return self.working
        kept = self._parameters.smoothing_kept_per_row * self._size
        cheapest = np.argpartition(self.working.reduced_costs(self.y), kept)[:kept]
        return self.working.at(np.sort(cheapest))

    def _keep_dual_bound(self, axis: int, y: Array, least_reduced: Array) -> None:
        """Add each row's least reduced cost to its multiplier on one axis. Keep the best bound."""
        uses = self._uses
        rows = slice(uses.starts[axis], uses.starts[axis] + uses.shape[axis])
        proving = y.copy()
        proving[rows] = np.minimum(y[rows] + least_reduced[rows], self.scaling.ceilings[rows])
        self._keep(self.scaling.dual_objective(proving), proving)

    def _keep(self, bound: int, proving: Array) -> None:
        if bound > self.bound:
            self.bound = bound
            self.proving = proving

    def _balance(self) -> float:
        """Run Sinkhorn's iteration at the current temperature, and return the remaining error.

        While tuples are missing from the working set, a larger error is tolerated.
        """
        highest = np.minimum(self.y + self._radius * self.temperature, self.scaling.ceilings)
        roughness = 1 + self._parameters.smoothing_error_per_missing * min(self.missing, 1)
        tolerated_error = self._parameters.smoothing_balanced_error * roughness
        for sweeps in self._parameters.smoothing_sweeps:
            error = self._sweep(sweeps, highest)
            if error < tolerated_error:
                break
        at_highest = self.y > highest - self.temperature / 2
        was_held_back = at_highest & (highest < self.scaling.ceilings)
        grown = self._parameters.smoothing_trust_growth * self._radius
        grown = np.minimum(grown, self._parameters.smoothing_most_trust_radius)
        self._radius = np.where(was_held_back, grown, self._parameters.smoothing_trust_radius)
        return error

    def _sweep(self, sweeps: int, highest: Array) -> float:
        """Make about this many sweeps, with no multiplier above `highest`. Return the error."""
        reduced = self.working.reduced_costs(self.y) / self.temperature
        has_weight = reduced < self._parameters.smoothing_negligible_cost
        rows = self.working.rows[has_weight]
        sinkhorn = self._sinkhorn(rows, reduced[has_weight], highest)
        work_per_sweep = _WORK_PER_ENTRY * rows.size + _WORK_PER_ROW * len(self.y)
        slices = math.ceil(sweeps * work_per_sweep / _SLICE_WORK)
        for _ in range(slices):
            error = sinkhorn.balance(math.ceil(sweeps / slices))
            self._effort.spend(sweeps * work_per_sweep / slices)
        self.y = self.y + self.temperature * np.asarray(sinkhorn.y)
        self._effort.spend(_WORK_PER_BATCH + _WORK_PER_BATCH_ENTRY * self.working.rows.size)
        return error

    def _sinkhorn(self, rows: Array, reduced: Array, highest: Array) -> Sinkhorn:
        """Start Sinkhorn's iteration on some tuples, whose reduced costs are in temperatures."""
        return Sinkhorn(
            rows=fixed_width(rows.T, np.uint32),
            weights=np.exp(np.minimum(-reduced, _LARGEST_EXPONENT)),
            starts=np.append(self._uses.starts, len(self.y)),
            least=self._uses.least_by_row,
            most=self._uses.most_by_row,
            zero=-self.y / self.temperature,
            highest=(highest - self.y) / self.temperature,
            saturates=not self._uses.has_unit_in_each_tuple,
        )
