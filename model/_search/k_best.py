"""The k best solutions. Each component lists its own best, and these lists are combined.

A component's tree searches up to a cutoff, which is the cost of its k-th best solution so far. With
several components, each first lists its best two. A component lists more only if its second best
solution could be part of the k best of the whole problem. The method is our own: one tree lists all
k solutions, where Murty's (1968) solves a new problem for each.
"""

import itertools
import math
from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from functools import partial

import numpy as np

from ...instances._certificate import PartProof
from ...instances._costs.blocks import BlockCosts
from ...instances._problem import Problem
from ...instances._status import gap_is_closed
from ...support._arrays import Array
from ...support._deadline import TimeIsUp
from .._base.effort import Effort
from .._base.search import Conditions, Job, evident_proof
from .._base.subproblem import Subproblem, occupied
from .._base.task import Outcome, Ranked, Task
from .._parameters import Parameters
from .._presolve.counting import is_decided_by_counting
from .._presolve.decomposition import decompose
from .._presolve.reward import CostBound, Reward, cost_bound
from .combinations import Combined, combinations
from .native import solve_natively
from .precision import with_enough_precision
from .ranked_component import RankedComponent, RankingProof
from .shortlist import Shortlist


def rank_natively(task: Task, k: int) -> Ranked:
    """Return the k best solutions of a task, by the native solver.

    Under a time limit, or if the problem is not searched as one tree, the best solution alone is
    sought first.
    """
    whole = occupied(task.problem)
    if is_decided_by_counting(whole):
        return Ranked([solve_natively(task)])
    first = None
    if task.deadline.limited or not _is_one_tree(whole, task.parameters):
        deadline = task.deadline.share(task.parameters.k_best_first_share)
        first = solve_natively(task._replace(deadline=deadline))
        if first.infeasible:
            return Ranked([first])
        task = task._replace(start=first.tuples)

    def attempt(conditions: Conditions, start: Array | None) -> Ranked:
        own_start = None if start is None else whole.from_problem(task.problem, start)
        ranker = _Ranker(task, k, first, Job(whole, own_start, conditions))
        return Ranked([first]) if first is not None and not ranker.has_tuples else ranker.ranked()

    def stronger(earlier: Ranked, later: Ranked) -> Ranked:
        return later if task.deadline.left() > 0 else earlier

    ranked = with_enough_precision(task, attempt, stronger)
    return ranked if first is None else _with_better_proof(task.problem, ranked, first)


def _with_better_proof(problem: Problem, ranked: Ranked, first: Outcome) -> Ranked:
    """Return the ranking with the stronger of two proofs: its own, or that of `first`.

    `first` comes from the search for the best solution alone. It may have proved more if the
    ranking was cut short.
    """
    best = ranked.outcomes[0]
    if best.infeasible:
        return ranked
    if best.tuples is None or best.bound is None:
        return Ranked([first])
    if (
        first.tuples is None
        or first.bound is None
        or problem.merit(first.tuples) != problem.merit(best.tuples)
    ):
        return ranked
    is_closed = gap_is_closed(problem.costs.total(best.tuples), best.bound, problem.costs.inexact)
    if (is_closed and not best.may_grow) or (not best.may_grow, best.bound) >= (
        not first.may_grow,
        first.bound,
    ):
        return ranked
    outcomes = []
    for outcome in ranked.outcomes:
        assert outcome.tuples is not None
        lacking = len(first.tuples) - len(outcome.tuples) if problem.rules.most_tuples else 0
        bound = first.bound - lacking * first.reward
        outcomes.append(first._replace(tuples=outcome.tuples, bound=bound))
    return Ranked(outcomes)


class _Ranker:
    """One attempt to find the k best solutions, at one precision."""

    def __init__(self, task: Task, k: int, first: Outcome | None, job: Job) -> None:
        """`first` is what a search for the best solution alone has found, if one has run."""
        self._task = task
        self._k = k
        self._stated = job.subproblem
        self._reward = None
        if self._stated.wants_most_tuples:
            self._reward = Reward(job, may_round=False)  # Rounding would change the order.
            job = self._reward.simpler()
        self._whole, start, self._conditions = job
        self._effort = job.conditions.effort
        components = _components(self._whole, self._effort)
        self._scale = math.lcm(*(component.costs.scale for component in components))
        self._ranked = [self._new_component(component, start) for component in components]
        if task.report is not None:
            cost = None if start is None else self._stated.costs.total(start)
            self._effort.pulse = partial(task.report, cost, self._first_bound(first))

    def _first_bound(self, first: Outcome | None) -> Fraction | None:
        """Return what is known of the best solution's cost before any is listed."""
        if first is not None:
            return first.bound
        bound = sum((component.proof.bound for component in self._ranked), Fraction(0))
        return self._in_costs(bound, count=0).cost

    def _in_costs(self, bound: Fraction, count: int) -> CostBound:
        """Convert a bound of the search to one on the solutions with `count` tuples or more."""
        if self._reward is None:
            return CostBound(bound, None)
        return cost_bound(self._stated, bound / self._reward.per_cost, self._reward.amount, count)

    @property
    def has_tuples(self) -> bool:
        return bool(self._ranked)

    def _new_component(self, subproblem: Subproblem, start: Array | None) -> RankedComponent:
        """Return a component whose list holds its share of the starting solution, if any."""
        shortlist = Shortlist(subproblem, self._k)
        if start is not None:
            anchors = self._whole.rows[self._whole.uses.linking_rows(start)[:, 0]]
            own = start[np.isin(anchors, subproblem.rows)]
            shortlist.offer(subproblem.tuples_from(self._whole, own))
        return RankedComponent(
            subproblem, self._scale, shortlist.entries, evident_proof(subproblem)
        )

    def ranked(self) -> Ranked:
        """Search until the k best are known or a limit is reached, and return what was found."""
        with self._task.deadline.or_until_memory_is_full(), suppress(TimeIsUp):
            self._search()
        return self._as_ranked(self._best_combinations(self._k + 1))

    def _best_combinations(self, count: int) -> list[Combined]:
        lists = [component.costs for component in self._ranked]
        return list(itertools.islice(combinations(lists), count))

    def _search(self) -> None:
        """Extend each component's list as far as the k best of the whole problem may need it."""
        components = self._ranked
        first_length = self._k if len(components) == 1 else min(self._k, 2)
        for component in components:
            component.extend(first_length, None, self._conditions)
        if first_length == self._k or not all(component.entries for component in components):
            return
        spread = self._spread()
        for component in sorted(components, key=lambda component: component.gap_to_second):
            if component.gap_to_second < spread:
                ceiling = None if spread == math.inf else component.costs[0] + int(spread)
                component.extend(self._k, ceiling, self._conditions)
                spread = self._spread()

    def _spread(self) -> float:
        """Return how much more the k-th best combination so far costs than the best.

        The spread is infinite while there are fewer than k combinations.
        """
        best = self._best_combinations(self._k)
        return best[-1].cost - best[0].cost if len(best) == self._k else math.inf

    def _as_ranked(self, best: list[Combined]) -> Ranked:
        """Return the first k of these combinations as solutions, with their bounds and proof."""
        listed = best[: self._k]
        components = []
        for place, component in enumerate(self._ranked):
            last_rank = max((own.ranks.get(place, 0) for own in listed), default=-1)
            components.append(component.truncated(last_rank + 1))
        unlisted = _least_unlisted(components, best[self._k :])
        if unlisted is not None:
            unlisted /= self._scale
        size = sum(component.proof_size for component in components)
        empty_part = self._empty_part(bool(listed))
        parts = RankingProof(components, empty_part, self._reward, self._effort, size)
        reward = Fraction(0) if self._reward is None else self._reward.amount
        common = Outcome(parts=parts, nodes=self._effort.nodes, reward=reward)
        if listed:
            outcomes = [self._outcome(common, own, unlisted) for own in listed]
            return Ranked(outcomes, is_all=unlisted is None)
        if unlisted is None:
            return Ranked([common._replace(infeasible=True)])
        return Ranked([common._replace(bound=self._in_costs(unlisted, count=0).cost)])

    def _empty_part(self, is_listed: bool) -> list[PartProof]:
        """Return the part of the proof for the rows that are in no tuple, if there are any.

        Their only solution is the empty one. `is_listed` says that a listed solution accounts for
        it.
        """
        covered = np.concatenate([component.subproblem.rows for component in self._ranked])
        rows = np.setdiff1d(self._whole.rows, covered)
        return (
            [PartProof(rows, scale=1, rounded_bound=None if is_listed else 0)] if len(rows) else []
        )

    def _solution(self, ranks: dict[int, int]) -> Array:
        """Return the tuples of a combination, in the indices of the problem."""
        found = []
        for place, component in enumerate(self._ranked):
            tuples = component.entries[ranks.get(place, 0)].tuples
            found.append(component.subproblem.in_problem(self._task.problem, tuples))
        return np.concatenate(found)

    def _outcome(self, common: Outcome, combined: Combined, unlisted: Fraction | None) -> Outcome:
        """Return the outcome for one rank. Its bound covers all solutions but those before it."""
        tuples = self._solution(combined.ranks)
        bound = Fraction(combined.cost, self._scale)
        if unlisted is not None:
            bound = min(bound, unlisted)
        tuple_bound = self._in_costs(bound, len(tuples)).tuple_bound
        bound = self._in_costs(bound, len(tuples)).cost
        return common._replace(tuples=tuples, bound=bound, tuple_bound=tuple_bound)


def _is_one_tree(whole: Subproblem, parameters: Parameters) -> bool:
    """Return whether the problem is searched as a whole, without splitting it into components."""
    has_few_rows = whole.row_count <= parameters.k_best_one_tree_rows
    return has_few_rows and not isinstance(whole.costs, BlockCosts)


def _components(whole: Subproblem, effort: Effort) -> list[Subproblem]:
    if _is_one_tree(whole, effort.parameters):
        return [whole]
    decomposition = decompose(whole.exhaustive(), effort)
    if decomposition.has_uncoverable_row:  # There is nothing to rank.
        return []
    return [decomposition.build(number) for number in range(len(decomposition.hard))]


def _least_unlisted(
    components: Sequence[RankedComponent], further: Sequence[Combined]
) -> Fraction | None:
    """Return a bound on the scaled cost of all unlisted solutions, or None if there are none.

    An unlisted solution either goes beyond the list of some component, or is a new combination of
    listed ones. `further` has the cheapest such combination, if there is one.
    """
    lowest = []
    increases = []
    for component in components:
        bound = component.bound
        own = [Fraction(cost) for cost in component.costs[:1]]
        if bound is None and not own:
            return None
        lowest.append(min(own if bound is None else [*own, bound]))
        if bound is not None:
            increases.append(bound - lowest[-1])
    bounds = [sum(lowest) + increase for increase in increases]
    return min([*bounds, *(Fraction(own.cost) for own in further)], default=None)
