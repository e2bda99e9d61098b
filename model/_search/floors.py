"""The *floors*: a solution and a proved bound in about the time of a few passes over the costs.

They come before presolve and before all methods, any of which may not finish in time.
"""

from contextlib import suppress
from fractions import Fraction

from ...instances._costs.arrays import ArrayCosts
from ...instances._costs.base import LARGEST_APPROXIMATION
from ...instances._costs.pairwise import PairwiseCosts
from ...instances._tuples import no_tuples
from ...support._arrays import Array
from ...support._deadline import TimeIsUp
from ...support._integers import exponent_above
from ...support._random import RandomGenerator
from .._base.completion import filled_up, with_dummies_alone
from .._base.search import Job, JobSearch, Proof
from .._base.subproblem import Subproblem
from .._heuristics.greedy import greedy_draft
from .._heuristics.joining import Joiner, draft_entries, tuple_counts
from .._relaxation.row_minima import row_minima_proof


def floor_reward(subproblem: Subproblem) -> Fraction:
    """Return a reward for each tuple that outweighs the costs, in entries, if one is wanted."""
    if not subproblem.wants_most_tuples:
        return Fraction(0)
    low, high = subproblem.costs.entry_sum_range
    span = Fraction(2) ** exponent_above(max(high, Fraction(0)) - min(low, Fraction(0)))
    return (2 * subproblem.uses.stated_most_tuples + 1) * span


class Floors(JobSearch):
    """The bound is there from the start. One step finds the solution."""

    finished = False

    def __init__(self, job: Job, reward: Fraction) -> None:
        self._subproblem = subproblem = job.subproblem
        self._effort = job.conditions.effort
        self._reward = float(min(reward, Fraction(LARGEST_APPROXIMATION)))
        in_costs = reward * subproblem.costs.entry_scale / subproblem.costs.scale
        self._proof = Proof([row_minima_proof(subproblem, reward)], in_costs)
        uses = subproblem.uses
        fewest, most = tuple_counts(uses)
        self._count = fewest if fewest and not subproblem.wants_most_tuples else most
        self._joiner = None
        if isinstance(subproblem.costs, ArrayCosts):
            self._joiner = Joiner(subproblem, self._effort, self._reward)
        self._drafts = [filled_up(uses, with_dummies_alone(uses, no_tuples(len(uses.shape))))]

    def advance(self) -> None:
        self.finished = True
        with suppress(TimeIsUp):
            self._search()

    def _search(self) -> None:
        """Flows improve on the first draft where they are quick, or where it is no solution."""
        costs = self._subproblem.costs
        parameters = self._effort.parameters
        entries = draft_entries(self._subproblem.uses)
        is_quick = entries <= parameters.quick_flow_entries
        self._drafts.append(self._first_draft(is_quick))
        if (
            self._joiner is None
            or entries > parameters.joining_most_entries
            or len(costs.shape) == 2
        ):
            return
        work = parameters.floor_work_per_entry * sum(term.values.size for term in costs.stored)
        if self._effort.deadline.limited:
            work = max(work, parameters.floor_work_under_limit)
        if is_quick or not self._has_solution(self._joiner):
            with self._effort.at_most(work):
                self._improve(self._joiner)

    def _first_draft(self, is_quick: bool) -> Array:
        subproblem = self._subproblem
        if self._joiner is None or not isinstance(subproblem.costs, PairwiseCosts):
            return greedy_draft(subproblem, self._effort, self._reward)
        if is_quick:
            return self._joiner.built(subproblem.uses.lead_first.tolist(), self._count)
        return self._joiner.greedy(self._count)

    def _improve(self, joiner: Joiner) -> None:
        """Descend. Where a list of tuples may take long, join afresh until there is a solution."""
        uses = self._subproblem.uses
        costs = self._subproblem.costs
        if not uses.are_met_by(self._drafts[-1]):
            return
        self._drafts.append(self._drafts[-1])
        joiner.descended(self._drafts[-1], on_gain=self._replace_last_draft)
        is_large = costs.size > self._effort.parameters.small_tuples
        generator = RandomGenerator("floors", self._effort.seed)
        while isinstance(costs, PairwiseCosts) and is_large and not self._has_solution(joiner):
            self._drafts[-1] = joiner.built(
                joiner.random_order(generator, self._count), self._count
            )
            joiner.descended(self._drafts[-1], on_gain=self._replace_last_draft)

    def _has_solution(self, joiner: Joiner) -> bool:
        return self._subproblem.is_solved_by(joiner.without_needless(self._drafts[-1]))

    def _replace_last_draft(self, tuples: Array) -> None:
        self._drafts[-1] = tuples

    def solution(self) -> Array | None:
        for draft in reversed(self._drafts):
            tuples = draft if self._joiner is None else self._joiner.without_needless(draft)
            if self._subproblem.is_solved_by(tuples):
                return tuples
        return None

    def proof(self) -> Proof:
        return self._proof

    def work_to_finish(self) -> float:
        return 0.0
