"""The relaxation over all tuples, solved by column generation (Gilmore and Gomory, 1961).

The dual simplex solves the relaxation of a working set, and pricing adds the tuples that it lacks.
Reduced-cost fixing under the final multipliers leaves a core for the tree to search.
"""

import math

import numpy as np

from ...support._arrays import Array, places_of
from ...support._integers import fixed_width
from .._base.effort import Effort
from .._kernels.pricing import NONE
from .._kernels.tree import PAUSED, RAY, SOLVED, Basis, Columns, Simplex
from .columns import columns_of
from .pricing import all_under
from .scaling import Scaling
from .working_set import WorkingSet

_SLICE_WORK = 0.01  # After this much work, Python looks at the clock.
_USUAL_COLUMNS_PER_ROW = 8  # The estimate of the root's work assumes a working set of this size.


def pivots_per_slice(rows: int, columns: int) -> int:
    """Return how many pivots to make between looks at the clock: about 0.01 seconds' worth."""
    return 1 + int(_SLICE_WORK / pivot_work(rows, columns))


def pivot_work(rows: int, columns: int) -> float:
    """Return the work of one pivot in a relaxation of this size. The coefficients are measured."""
    return (0.7 * rows * rows + 10 * columns + 6000) * 1e-10


def root_work(rows: int) -> float:
    """Estimate the work of solving the relaxation, starting from good multipliers."""
    return 0.002 + 5 * rows * pivot_work(rows, _USUAL_COLUMNS_PER_ROW * rows)


class Root:
    """The relaxation at the root of a tree.

    The multipliers `y` prove `bound` over all tuples, in fixed-point units. Under `y`, only a tuple
    with no unit row can have a negative reduced cost.

    In the working sets that the methods return, each tuple's lead row comes first.
    """

    def __init__(self, scaling: Scaling, effort: Effort) -> None:
        self.bound = -(2**62)
        self.y = np.zeros(scaling.subproblem.row_count, np.int64)
        self._scaling = scaling
        self._subproblem = scaling.subproblem
        self._effort = effort
        self._parameters = effort.parameters
        self._uses = scaling.subproblem.uses
        self._basis = Basis(self._uses.most_by_row)
        self._multipliers = self._basis.multipliers  # A view of those that the simplex suggests.
        self._latest: Columns | None = None
        nothing = np.zeros(0, np.int64)
        no_rows = np.zeros((0, len(self._subproblem.starts)), np.uint16)
        self._working = WorkingSet(nothing, no_rows, nothing)
        self._new = self._working  # The tuples that the last pricing found beyond the working set.

    def begin_at(self, y: Array) -> None:
        """Start the simplex from these multipliers."""
        self._multipliers[:] = y

    def solve(self, cutoff: int) -> None:
        """Add each row's cheapest tuples until none is new or the bound exceeds the cutoff."""
        basis = self._basis
        outcome = PAUSED
        new = self._price(self._multipliers, self._parameters.root_first_per_row)
        new = new.joined(self._arbitrary_tuples())
        for iteration in range(self._parameters.root_most_iterations):
            if not len(new.serials) or self.bound > cutoff:
                break
            may_prune = outcome == SOLVED and iteration < self._parameters.root_pruning_iterations
            kept = self._pruned() if may_prune else self._working
            merged = kept.joined(new)
            simplex = self._fitted(merged, basis)
            self._working = merged
            self._latest = simplex.columns
            outcome = self._optimise(simplex)
            reached = simplex.objective()
            new = self._price(self._multipliers, self._parameters.root_new_per_row)
            if outcome == RAY:
                new = new.joined(self._price_along_ray(cutoff - reached))
            elif (
                reached - self.bound < self._scaling.grain * self._parameters.root_converged_grains
            ):
                break
        self._new = new
        if outcome != SOLVED:  # The multipliers may have drifted far from the best ones.
            basis.reset()
            self._multipliers[:] = self.y

    def core(self, cutoff: int) -> WorkingSet | None:
        """Return the tuples that reduced-cost fixing leaves for the cutoff, or None if too many."""
        pair_count = math.comb(len(self._uses.shape), 2)
        most = self._effort.parameters.core_most_tuples * 3 // max(pair_count, 3)
        found = all_under(self._scaling.pricer, self.y, cutoff - self.bound, most, self._effort)
        return None if found is None else self._as_working_set(*found, self.y)

    def cheapest(self, per_row: int) -> WorkingSet:
        """Return the working set, joined with each row's cheapest tuples."""
        return self._working.joined(self._price(self._multipliers, per_row))

    def rounded(self) -> Array:
        """Return the tuples whose values in the relaxation round to 1 or more.

        They may or may not form a solution.
        """
        copies = fixed_width(np.clip(np.rint(self._basis.values), 0, self._uses.most_tuples))
        columns = np.repeat(self._basis.heads, copies)
        if self._latest is not None:
            columns = np.append(columns, np.flatnonzero(np.asarray(self._latest.sign) < 0))
        places = columns - len(self._uses.loose_rows)
        return self._scaling.pricer.tuples(self._working.serials[places[places >= 0]])

    def typical_gap(self) -> float:
        """Return a gap that lets a few tuples per row into the core, or fewer for the k best."""
        sample = self._working.joined(self._new)
        reduced = np.sort(sample.reduced_costs(self.y))
        if not len(reduced):
            return float(self._scaling.grain)
        rows = len(self.y)
        first_to_list = self._parameters.root_first_to_list
        beyond_basis = min(rows, first_to_list) if self._uses.keeps_all else rows
        place = min(rows + beyond_basis, len(reduced) - 1)
        return float(max(reduced[place], self._scaling.grain))

    def start(self, core: WorkingSet) -> Simplex:
        """Return a simplex on a core, which starts from a copy of the root's basis."""
        return self._fitted(core, self._basis.copy_for_tree())

    def _arbitrary_tuples(self) -> WorkingSet:
        """Return the allowed tuples of a few arbitrary solutions, which bound the multipliers."""
        costs = self._scaling.rounded.costs
        # Hardly any of these tuples would be allowed, or form a solution.
        if costs.worth_listing or not self._uses.is_plain:
            return self._working
        places = np.arange(min(costs.shape))[:, None]
        solutions = np.arange(self._parameters.root_arbitrary_solutions)
        shifts = solutions[:, None, None] * np.arange(len(costs.shape))
        tuples = ((places + shifts) % costs.shape).reshape(-1, len(costs.shape))
        serials, cost = self._scaling.pricer.costs_of(tuples)
        return self._as_working_set(serials, cost, np.zeros_like(self.y))

    def _pruned(self) -> WorkingSet:
        """Return the working set without its costliest tuples, which would only slow each pivot."""
        working = self._working
        most = self._parameters.root_kept_per_row * len(self.y)
        if len(working.cost) <= most:
            return working
        reduced = working.reduced_costs(self._multipliers)
        keep = reduced <= max(np.partition(reduced, most)[most], 1.0)
        return working.at(keep)

    def _fitted(self, core: WorkingSet, basis: Basis) -> Simplex:
        """Return a simplex on the slack columns and the core's columns, with the basis fitted.

        On entry, the basis refers to the columns of the working set.
        """
        slack_count = len(self._uses.loose_rows)
        heads = basis.heads
        moved = np.flatnonzero(heads >= slack_count)
        new_places = places_of(core.serials, self._working.serials[heads[moved] - slack_count])
        heads[moved] = np.where(new_places >= 0, new_places + slack_count, -1)
        simplex = Simplex(basis, columns_of(self._scaling, core.rows, core.cost))
        simplex.admit()
        return simplex

    def _optimise(self, simplex: Simplex) -> int:
        """Run the simplex, and return its outcome."""
        rows = len(self.y)
        count = simplex.columns.size
        pivots = pivots_per_slice(rows, count)
        for _ in range(1 + self._parameters.root_most_pivots_per_row * rows // pivots):
            outcome = simplex.solve(pivots)
            self._effort.spend(simplex.pivots * pivot_work(rows, count))
            if outcome != PAUSED:
                return outcome
        return PAUSED

    def _price_along_ray(self, gap: float) -> WorkingSet:
        """Return tuples that could make an infeasible working set feasible (Farkas pricing).

        The multipliers move along the ray until the bound would have risen by more than the gap.
        """
        step = (gap + self._scaling.grain) / self._basis.slope
        farther = self._multipliers + step * self._basis.direction
        return self._price(farther, self._parameters.root_new_per_row)

    def _price(self, suggested: Array, per_row: int) -> WorkingSet:
        """Price all tuples under the suggested multipliers, and keep the bound if it is the best.

        Return the cheapest tuples of each row that are not yet in the working set.
        """
        scaling = self._scaling
        is_sane = abs(suggested) < scaling.max_multiplier
        y = fixed_width(np.rint(np.where(is_sane, suggested, 0)))
        y = np.minimum(y, scaling.ceilings)
        best = scaling.pricer.cheapest(y, per_row, self._effort)
        self._keep_dual_bound(y, best.reduced[:, 0])
        found = best.reduced < NONE
        serials = best.serials[found]
        reduced = best.reduced[found]
        if not self._uses.has_unit_in_each_tuple:
            more_serials, more_reduced = self._price_negative(y)
            serials = np.append(serials, more_serials)
            reduced = np.append(reduced, more_reduced)

        serials, first_seen = np.unique(serials, return_index=True)
        is_new = places_of(self._working.serials, serials) < 0
        return self._as_working_set(serials[is_new], reduced[first_seen[is_new]], y)

    def _price_negative(self, y: Array) -> tuple[Array, Array]:
        """Price further where a tuple may have no unit row. Return serials and reduced costs.

        A solution uses a tuple at most once, so the bound counts each negative reduced cost once.
        The tuples with negative reduced costs can hide a row's cheapest new tuples. So the result
        has a longer list of each row's cheapest tuples as well.
        """
        pricer = self._scaling.pricer
        uses = self._uses
        most = self._parameters.root_most_negative_per_tuple * uses.most_tuples
        found = all_under(pricer, y, -1, most, self._effort)
        if found is not None:
            self._keep(self._scaling.dual_objective(y) + sum(found[1].tolist()), y)
        extra = min(int(uses.most_by_row.max()), self._parameters.root_most_extra_per_row)
        best = pricer.cheapest(y, extra + self._parameters.root_new_per_row, self._effort)
        is_filled = best.reduced < NONE
        serials, reduced = found if found is not None else (best.serials[:0, 0],) * 2
        return np.append(serials, best.serials[is_filled]), np.append(
            reduced, best.reduced[is_filled]
        )

    def _keep_dual_bound(self, y: Array, least_reduced: Array) -> None:
        """Add each lead row's least reduced cost to its multiplier, and keep the bound if best."""
        lead = self._uses.lead_rows
        most = np.minimum(self._scaling.empty_minima[lead], self._scaling.max_multiplier)
        proving = y.copy()
        proving[lead] += np.minimum(least_reduced[lead], most)
        self._keep(self._scaling.dual_objective(proving), proving)

    def _keep(self, bound: int, y: Array) -> None:
        if bound > self.bound:
            self.bound = bound
            self.y = y

    def _as_working_set(self, serials: Array, reduced: Array, y: Array) -> WorkingSet:
        """Return these tuples as a working set, given their reduced costs under `y`."""
        rows = self._scaling.pricer.tuples(serials) + self._subproblem.starts
        cost = reduced + y[rows].sum(axis=1)
        lead_first = fixed_width(rows[:, self._uses.lead_first], np.uint16)
        return WorkingSet(serials, lead_first, cost)
