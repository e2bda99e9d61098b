"""The k best solutions. Each component lists its own best, and their combinations are merged.

A component's tree goes on to a cutoff that only its k-th best solution lowers. It needs fewer where
its second best already lies beyond the k best of the whole.
"""

import heapq
import itertools
import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from ...instances._certificate import PartProof
from ...instances._problem import Problem
from ...instances._status import FLOAT_GAP, gap_is_closed
from ...instances._tuples import no_tuples
from ...support._arrays import Array
from ...support._deadline import TimeIsUp
from .._decomposition import decompose
from .._effort import Effort
from .._outcome import Outcome, Ranked, Task
from .._relaxation._root import MAX_ROWS
from .._search import Conditions, evident_proof, strongest
from .._shortlist import Entry, Shortlist
from .._subproblem import Subproblem, occupied
from .._tree._search import TreeSearch
from ._evident import evident_outcome
from ._reward import Reward, solve_for_most
from ._solver import solve_native

_ONE_TREE_ROWS = 100  # A problem this small is not split, which keeps its proof fit for VIPR.
_FIRST_SHARE = 0.5  # Of a time limit, for finding the best solution.


def rank_natively(task: Task, k: int) -> Ranked:
    evident = evident_outcome(task.problem)
    if evident is not None or not task.problem.costs.size:
        return Ranked([_best(task)])
    first = None
    if task.deadline.limited or sum(task.problem.shape) > _ONE_TREE_ROWS:
        deadline = task.deadline.share(_FIRST_SHARE)
        first = _best(replace(task, deadline=deadline))
        if first.infeasible:
            return Ranked([first])
    start = task.start if first is None else first.tuples
    ranked = _Ranker(task, k, start, FLOAT_GAP / 2).ranked()
    if task.problem.costs.inexact and task.deadline.left() > 0 and not _is_proved(task, ranked):
        ranked = _Ranker(task, k, start, Fraction(0)).ranked()
    return ranked if first is None else _with_better_proof(task.problem, ranked, first)


def _best(task: Task) -> Outcome:
    if task.problem.rules.most_tuples:
        return solve_for_most(task, solve_native)
    return solve_native(task)


def _with_better_proof(problem: Problem, ranked: Ranked, first: Outcome) -> Ranked:
    """Where the lists were cut short, the search for the best alone may have proved more."""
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
        outcomes.append(
            replace(
                first, tuples=outcome.tuples, bound=bound, may_grow=first.may_grow or lacking > 0
            )
        )
    return Ranked(outcomes)


def _is_proved(task: Task, ranked: Ranked) -> bool:
    for outcome in ranked.outcomes:
        if outcome.tuples is not None and outcome.bound is not None:
            cost = task.problem.costs.total(outcome.tuples)
            if not gap_is_closed(cost, outcome.bound, inexact=True):
                return False
    return True


@dataclass
class _Member:
    """A component. Its proof says nothing of the solutions among its entries."""

    subproblem: Subproblem
    entries: list[Entry]
    proof: PartProof

    @property
    def rise(self) -> float:
        """From its best solution to its second best."""
        return self.entries[1].cost - self.entries[0].cost if len(self.entries) > 1 else math.inf


class _Ranker:
    def __init__(self, task: Task, k: int, start: Array | None, tolerance: Fraction) -> None:
        self._task = task
        self._k = k
        self._reward = (
            Reward(task.problem, exactly=True) if task.problem.rules.most_tuples else None
        )
        self._problem = task.problem if self._reward is None else self._reward.problem
        if not self._problem.costs.inexact:
            tolerance = Fraction(0)
        self._effort = Effort(task.deadline, task.threads, task.seed)
        self._conditions = Conditions(self._effort, tolerance, task.record)
        self._whole = occupied(self._problem)
        self._members = [self._new_member(part, start) for part in _components(self._whole)]

    def _new_member(self, subproblem: Subproblem, start: Array | None) -> _Member:
        shortlist = Shortlist(subproblem, self._k)
        if start is not None:
            links = self._problem.uses.linking_rows(start)
            own = start[np.isin(links[:, 0], subproblem.rows)]
            shortlist.offer(subproblem.from_problem(self._problem, own))
        return _Member(subproblem, shortlist.entries, evident_proof(subproblem))

    def ranked(self) -> Ranked:
        with suppress(TimeIsUp):
            self._search()
        combinations = list(itertools.islice(_combinations(self._members), self._k + 1))
        return self._as_ranked(combinations)

    def _search(self) -> None:
        members = self._members
        if len(members) == 1:
            self._list(members[0], self._k, None)
            return
        for member in members:
            self._list(member, min(self._k, 2), None)
        if self._k <= 2 or not all(member.entries for member in members):
            return
        widest = self._widest_rise()
        for member in sorted(members, key=lambda member: member.rise):
            if member.rise < widest:
                ceiling = None if widest == math.inf else member.entries[0].cost + int(widest)
                self._list(member, self._k, ceiling)
                widest = self._widest_rise()

    def _widest_rise(self) -> float:
        """From the best combination so far to the k-th best."""
        costs = [cost for cost, _ in itertools.islice(_combinations(self._members), self._k)]
        return costs[-1] - costs[0] if len(costs) == self._k else math.inf

    def _list(self, member: _Member, length: int, ceiling: int | None) -> None:
        """A proof with leaves that rest on listed solutions holds only for this search's list."""
        subproblem = member.subproblem
        if subproblem.row_count > MAX_ROWS:
            return
        shortlist = Shortlist(subproblem, length, ceiling)
        for entry in member.entries:
            shortlist.offer(entry.tuples)
        search = TreeSearch(subproblem.exhaustive(), shortlist, self._conditions)
        try:
            while not search.finished and not search.is_stuck:
                search.advance()
        finally:
            member.entries = shortlist.entries
            member.proof = strongest([search.proof, member.proof])

    def _as_ranked(self, combinations: list[tuple[int, dict[int, int]]]) -> Ranked:
        listed = combinations[: self._k]
        members = [
            self._within(member, listed, place) for place, member in enumerate(self._members)
        ]
        unlisted = _least_unlisted(members, combinations[self._k :])
        parts = [member.proof for member in members] + self._bare_part(bool(listed))
        common = Outcome(parts=parts, nodes=self._effort.nodes)
        if self._reward is not None:
            common = replace(common, parts=self._reward.proofs(parts), reward=self._reward.amount)
        if not listed:
            if unlisted is None:
                return Ranked([replace(common, infeasible=True)])
            return Ranked([self._placed(common, None, unlisted)])
        solutions = [self._solution(ranks) for _, ranks in listed]
        outcomes = [self._placed(common, tuples, unlisted) for tuples in solutions]
        return Ranked(outcomes, is_all=unlisted is None)

    def _within(
        self, member: _Member, listed: Sequence[tuple[int, dict[int, int]]], place: int
    ) -> _Member:
        """The member, with a proof that stops short of its entries that no listed solution has."""
        used = 1 + max((ranks.get(place, 0) for _, ranks in listed), default=-1)
        if used >= len(member.entries):
            return member
        proof = member.proof
        first_unused = Fraction(member.entries[used].cost, member.subproblem.costs.scale)
        level = math.floor((first_unused * proof.scale - sum(proof.offsets)) / proof.unit)
        if proof.level is None or level < proof.level:
            proof = replace(proof, level=level)
        return _Member(member.subproblem, member.entries[:used], proof)

    def _bare_part(self, is_listed: bool) -> list[PartProof]:
        """The rows with no tuple. Their one solution is the empty one."""
        rows = np.setdiff1d(
            self._whole.rows, np.concatenate([m.subproblem.rows for m in self._members])
        )
        return [PartProof(rows, scale=1, level=None if is_listed else 0)] if len(rows) else []

    def _solution(self, ranks: dict[int, int]) -> Array:
        found = [no_tuples(len(self._problem.shape))]
        for place, member in enumerate(self._members):
            tuples = member.entries[ranks.get(place, 0)].tuples
            found.append(member.subproblem.in_problem(self._problem, tuples))
        return np.concatenate(found)

    def _placed(self, common: Outcome, tuples: Array | None, unlisted: Fraction | None) -> Outcome:
        """A place's bound is on all solutions but those before it."""
        count = 0 if tuples is None else len(tuples)
        bounds = [] if tuples is None else [self._task.problem.costs.total(tuples)]
        may_grow = False
        if unlisted is not None and self._reward is not None:
            bounds.append(self._reward.cost_bound(unlisted, count))
            may_grow = self._reward.allows_more_than(count, unlisted)
        elif unlisted is not None:
            bounds.append(unlisted)
        return replace(common, tuples=tuples, bound=min(bounds), may_grow=may_grow)


def _components(whole: Subproblem) -> list[Subproblem]:
    if whole.row_count <= _ONE_TREE_ROWS:
        return [whole]
    decomposition = decompose(whole.exhaustive())
    parts = [decomposition.build(number) for number in range(len(decomposition.hard))]
    return parts or [whole]


def _combinations(members: Sequence[_Member]) -> Iterator[tuple[int, dict[int, int]]]:
    """By ascending cost, each as the ranks of the members that do not give their best."""
    if not all(member.entries for member in members):
        return
    varying = [place for place, member in enumerate(members) if len(member.entries) > 1]
    varying.sort(key=lambda place: members[place].rise)
    serials = itertools.count()
    waiting: list[tuple[int, int, dict[int, int], int]] = []
    waiting.append((sum(member.entries[0].cost for member in members), next(serials), {}, -1))
    while waiting:
        cost, _, ranks, last = heapq.heappop(waiting)
        yield cost, ranks
        for turn, changes in _successors(members, varying, ranks, last):
            following = ranks | changes
            rise = sum(
                _cost_at(members[place], rank) - _cost_at(members[place], ranks.get(place, 0))
                for place, rank in changes.items()
            )
            heapq.heappush(waiting, (cost + rise, next(serials), following, turn))


def _cost_at(member: _Member, rank: int) -> int:
    return member.entries[rank].cost


def _successors(
    members: Sequence[_Member], varying: list[int], ranks: dict[int, int], last: int
) -> Iterator[tuple[int, dict[int, int]]]:
    """The member that changed last goes on; the next one joins it; or that one takes its place."""
    rank = ranks[varying[last]] if last >= 0 else 0
    if last >= 0 and rank + 1 < len(members[varying[last]].entries):
        yield last, {varying[last]: rank + 1}
    if last + 1 < len(varying):
        yield last + 1, {varying[last + 1]: 1}
        if rank == 1:
            yield last + 1, {varying[last]: 0, varying[last + 1]: 1}


def _least_unlisted(
    members: Sequence[_Member], further: Sequence[tuple[int, dict[int, int]]]
) -> Fraction | None:
    """A bound on the solutions that are not listed, or None if there are none."""
    bounds = [None if member.proof.level is None else member.proof.bound for member in members]
    lowest = []
    for member, bound in zip(members, bounds, strict=True):
        own = [Fraction(entry.cost, member.subproblem.costs.scale) for entry in member.entries[:1]]
        if bound is None and not own:
            return None
        lowest.append(min(own if bound is None else [*own, bound]))
    total = sum(lowest, Fraction(0))
    found = [
        total - own + bound for own, bound in zip(lowest, bounds, strict=True) if bound is not None
    ]
    found += [Fraction(cost, members[0].subproblem.costs.scale) for cost, _ in further]
    return min(found, default=None)
