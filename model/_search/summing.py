"""The method that bounds pairwise costs as a sum of smaller problems: pairs, and then triangles."""

import math
from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from ...instances._costs.pairwise import PairwiseCosts
from .._base.scheduler import URGENT
from .._relaxation.pair_sums import Moved, PairBound, PairSums
from .._relaxation.triangles import Shares, side_work
from .method import Component, Method


def summing(component: Component) -> Method | None:
    return Summing(component) if isinstance(component.subproblem.costs, PairwiseCosts) else None


class Summing(Method):
    """On three axes it ends with the pairs, as the one triangle is the usual relaxation.

    Under a time limit the pairs go first, since a step of the tree may take all the time.
    """

    finished = False

    def __init__(self, component: Component) -> None:
        super().__init__(component)
        self._steps = self._all_steps()
        self._has_triangles = len(component.subproblem.costs.shape) > 3
        self._has_cooled = False
        is_worth_it = self._has_triangles or self._are_pairs_quick()
        self._is_urgent = is_worth_it and component.effort.deadline.limited

    def _are_pairs_quick(self) -> bool:
        costs = self.component.subproblem.costs
        return math.prod(sorted(costs.shape)[-2:]) <= self.component.parameters.quick_flow_entries

    @property
    def share(self) -> float:
        if self._is_urgent:
            return URGENT
        parameters = self.component.parameters
        if self.component.is_led_by_sums or (self._has_triangles and not self._has_cooled):
            return parameters.leading_sum_share
        return parameters.trailing_share

    def advance(self) -> None:
        self._is_urgent = False
        self.finished = True  # This stays so if the step is cut short, which ends the generator.
        self.finished = next(self._steps, True)

    def _all_steps(self) -> Iterator[bool]:
        """Each step yields False."""
        component = self.component
        sums = PairSums(component.subproblem, component.incumbent.cost, component.effort)
        bound = self._kept(sums.bound(sums.entries, Moved()))
        if sums.has_loose_rows:
            for _ in range(component.parameters.further_pair_passes):
                yield False
                bound = self._kept(sums.bound(sums.entries, Moved(), bound.messages))
        yield False
        per_pair = self._triangles_per_pair()
        if per_pair:
            shares = Shares(sums, bound, self._gap(sums, bound), per_pair, component.effort)
            yield from self._anneal(shares)

    def _kept(self, bound: PairBound) -> PairBound:
        self.keep(bound.proof)
        if self._has_triangles:
            self.component.report_bound(bound.proof, is_sum=True)
        return bound

    def _triangles_per_pair(self) -> int:
        """Return as many as leave time for enough sweeps, and fit into the memory."""
        component = self.component
        parameters = component.parameters
        costs = component.subproblem.costs
        assert isinstance(costs, PairwiseCosts)
        if not self._has_triangles or "triangles" in parameters.without:
            return 0
        work = min(component.work_left(), parameters.triangle_most_work * component.effort.threads)
        one_each = len(costs.terms) * side_work(costs.shape)
        by_time = math.sqrt(max(work, 0) / parameters.sweeps_per_triangle / one_each)
        by_memory = parameters.triangle_most_shares // costs.layout.size
        return min(max(int(by_time), 1), by_memory, len(costs.shape) - 2)

    def _gap(self, sums: PairSums, bound: PairBound) -> float:
        """Return the gap for each tuple, in entries. With no solution, the entries give a guess."""
        incumbent = self.component.incumbent
        if incumbent.cost is None or incumbent.tuples is None:
            allowed = sums.entries[sums.entries <= sums.largest_entry]
            return float(np.std(allowed)) * len(sums.costs.terms)
        uses = self.component.subproblem.uses
        real_count = max(min(len(incumbent.tuples), max(uses.shape)), 1)
        return float(max(sums.in_entries(incumbent.cost) - bound.total, Fraction(1)) / real_count)

    def _anneal(self, shares: Shares) -> Iterator[bool]:
        """Cool the shares again and again, each time more slowly and further."""
        component = self.component
        parameters = component.parameters
        hottest = parameters.triangle_first_temperature
        coldest = parameters.triangle_last_temperature
        sweeps = parameters.triangle_first_sweeps
        while True:
            affordable = parameters.triangle_time_share * component.work_left() / shares.sweep_work
            if affordable < sweeps * parameters.triangle_sweep_growth:
                sweeps = max(int(affordable), 2)
            for number, temperature in enumerate(np.geomspace(hottest, coldest, sweeps)):
                shares.sweep(temperature)
                if number == sweeps // 2:
                    component.guide = shares.beliefs.astype(np.float64)
                yield False
            self._kept(shares.bound())
            self._has_cooled = True
            component.guide = shares.beliefs.astype(np.float64)
            yield False
            sweeps *= parameters.triangle_sweep_growth
            coldest /= parameters.triangle_cooling_growth
            hottest = parameters.triangle_later_temperature
