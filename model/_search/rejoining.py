"""The method that builds solutions of pairwise costs by joining one axis at a time.

It lists no tuple and prices none, so it serves any number of axes. A *child* is joined afresh, or
from the best solution with some axes taken out, or is annealed from it. The paper's
combiner merges it into the best.
"""

from collections import deque

import numpy as np

from ...instances._costs.pairwise import PairwiseCosts
from ...support._arrays import Array
from ...support._random import RandomGenerator
from .._base.completion import filled_up
from .._heuristics.annealing import Annealer
from .._heuristics.joining import Joiner, draft_entries, tuple_counts
from .method import Component, Method


def rejoining(component: Component) -> Method | None:
    subproblem = component.subproblem
    is_small_enough = draft_entries(subproblem.uses) <= component.parameters.joining_most_entries
    return (
        Rejoining(component)
        if isinstance(subproblem.costs, PairwiseCosts) and is_small_enough
        else None
    )


class Rejoining(Method):
    def __init__(self, component: Component) -> None:
        super().__init__(component)
        self._uses = component.subproblem.uses
        self._joiner = Joiner(component.subproblem, component.effort)
        self._annealer: Annealer | None = None
        self._annealing_work = 0.0
        self._count = 0
        self._last_guide: Array | None = None
        self._wanderer: Array | None = None  # The draft that is shaken again and again.
        self._own_cost = component.incumbent.cost  # The floors are its own work too.
        self._work_at_gain = 0.0

    @property
    def share(self) -> float:
        """It gets less while the best solution is another method's, or has long been the same."""
        component = self.component
        parameters = component.parameters
        is_young = self.work < parameters.joining_first_work and component.effort.deadline.limited
        is_ahead = component.incumbent.cost == self._own_cost
        is_leading = is_young and is_ahead and component.has_slow_pricing
        if is_leading or component.guide is not self._last_guide:
            return parameters.leading_sum_share
        patience = parameters.joining_patience * (
            self._work_at_gain + parameters.joining_first_work
        )
        return 1.0 if is_ahead and self.work <= patience else parameters.trailing_share

    def advance(self) -> None:
        incumbent = self.component.incumbent
        before = incumbent.cost
        self._count += 1
        try:
            self._make_child(RandomGenerator("child", self.component.effort.seed, self._count))
        finally:
            if incumbent.cost != before:
                self._own_cost = incumbent.cost
                self._work_at_gain = self.work

    def _make_child(self, generator: RandomGenerator) -> None:
        guide = self.component.guide
        is_guide_new = guide is not self._last_guide
        self._last_guide = guide
        best = self.component.incumbent.tuples
        is_fresh = self._count % self.component.parameters.joining_children_per_fresh == 0
        may_shake = self._uses.all_optional and not self._uses.has_all_dummies
        if best is not None and not is_guide_new and self._is_annealing_due(best):
            draft = self._annealed(self._in_full(best) if may_shake else best, generator)
        elif is_guide_new or is_fresh or best is None:
            draft = self._fresh(generator, guide if is_guide_new or self._count % 2 else None)
        elif may_shake:
            draft = self._shaken(best, generator)
        else:
            order = generator.permutations(len(self._uses.shape)).tolist()
            count = 2 + int(generator.below(max(len(order) // 2, 1), 1)[0])
            draft = self._joiner.rejoined(best, order[:count])
        self._descend(draft)

    def _is_annealing_due(self, best: Array) -> bool:
        parameters = self.component.parameters
        is_small = self.component.subproblem.row_count <= parameters.annealing_most_rows
        is_behind = self._annealing_work < parameters.annealing_share * self.work
        return is_small and is_behind and len(best) > 0 and "annealing" not in parameters.without

    def _annealed(self, tuples: Array, generator: RandomGenerator) -> Array:
        effort = self.component.effort
        before = effort.work
        self._annealer = self._annealer or Annealer(self.component.subproblem, effort)
        draft = self._annealer.annealed(tuples, generator)
        self._annealing_work += effort.work - before
        if self._uses.has_unit_in_each_tuple:
            return draft
        axis = int(generator.below(len(self._uses.shape), 1)[0])
        return self._joiner.rejoined(draft, [axis])  # This sets equal tuples apart.

    def _in_full(self, tuples: Array) -> Array:
        return filled_up(self._uses, tuples, tuple_counts(self._uses)[1])

    def _fresh(self, generator: RandomGenerator, guide: Array | None) -> Array:
        fewest, most = tuple_counts(self._uses)
        incumbent = self.component.incumbent
        gains = incumbent.cost is not None and incumbent.cost < 0
        count = most if gains or not fewest else fewest
        return self._joiner.built(self._joiner.random_order(generator, count), count, guide)

    def _shaken(self, best: Array, generator: RandomGenerator) -> Array:
        """Return the draft with the most good tuples among some steps of the wanderer."""
        if self._wanderer is None:
            self._wanderer = self._in_full(best)
        drafts = []
        for _ in range(self.component.parameters.shakes_per_child):
            self._wanderer = self._joiner.shaken(self._wanderer, generator)
            drafts.append(self._wanderer)
        costs = self.component.subproblem.costs
        return min(drafts, key=lambda draft: np.minimum(costs.approximate(draft), 0).sum())

    def _descend(self, draft: Array) -> None:
        """A descent that is cut short still hands in what it has."""
        latest = deque([draft], maxlen=1)
        try:
            self._joiner.descended(draft, on_gain=latest.append)
        finally:
            self.component.incumbent.merge(self._joiner.without_needless(latest[0]))
