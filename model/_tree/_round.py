"""One round of the search: a tree over a core, walked by one thread or shared among several."""

import queue
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ...instances._certificate import PICK
from ...instances._numbers import magnitude
from ...support._arrays import Array
from ...support._waiting import next_in
from .._effort import Effort
from .._relaxation._root import pivot_work, pivots_per_slice
from .._relaxation._scaling import Scaling
from .._relaxation._simplex import SPENT, Basis, Columns, new_columns, new_tree_basis
from ._branching import PseudoCosts
from ._enumeration import Enumeration, new_enumeration
from ._path import ELSEWHERE, PICKED, Path, new_path
from ._rule import IntegerRule, new_rule
from ._separation import Separator
from ._sums import Relaxation
from ._walk import DONE, FOUND, UNDECIDED, walk

_WORK_PER_SUM = 5e-4
_WORK_PER_COEFFICIENT = 3e-8
_NODES_ALONE = 500  # Smaller trees are not worth a second thread.


class _Walker(NamedTuple):
    path: Path
    basis: Basis
    columns: Columns
    rule: IntegerRule
    enumeration: Enumeration


class Taken(NamedTuple):
    rows: Array
    cost: int


@dataclass
class Subtree:
    """Its log refers to the subtrees given away from it by their number in the round."""

    start: tuple[Basis, Columns] | None
    taken: Taken | None = None  # By the splits above it.
    may_add_sum: bool = False  # At its first node.
    walker: _Walker | None = None  # From its first node to its last.
    log: list[Array] = field(default_factory=list)


class Round:
    """Proves that the core holds no solution up to `limit`, which falls as solutions are found.

    `offer` gets each candidate's rows, or a stack of solutions' rows. It returns the new limit, or
    None to abandon the round. With a separator, the tree begins with the sums that it chooses.
    """

    def __init__(
        self,
        scaling: Scaling,
        pseudo_costs: PseudoCosts,
        limit: int,
        offer: Callable[[Array], int | None],
        effort: Effort,
        record: bool,
        separator: Separator | None = None,
    ) -> None:
        self.nodes = 0
        self.is_stuck = False  # Among merged rows, which have no splits, no sum was left to add.
        self.picks: list[list[int]] = []  # The rows of the tuples that the log refers to.
        self._scaling = scaling
        self._pseudo_costs = pseudo_costs
        self._limit = limit
        self._offer = offer
        self._effort = effort
        self._record = record
        self._separator = separator
        self._subtrees: list[Subtree] = []
        self._queue: queue.LifoQueue[Subtree | None] = queue.LifoQueue()
        self._lock = threading.Lock()
        self._unfinished = 0
        self._stopped = False
        self._abandoned = False

    def probe(self, start: tuple[Basis, Columns], nodes: int) -> None:
        """Only look for solutions, for about so many nodes."""
        for _ in self._walk(Subtree(start)):
            if self.nodes >= nodes or self._abandoned:
                return

    def begin(self, start: tuple[Basis, Columns]) -> None:
        self._add(Subtree(start, may_add_sum=self._separator is not None))

    def begins_with_sum(self) -> bool:
        """Take its first node, and say whether that adds a sum."""
        first = self._subtrees[0]
        for _ in self._serve(threads=1):
            if len(self._subtrees) > 1 or not first.may_add_sum:
                break
        self._queue_again()
        return len(self._subtrees) > 1

    @property
    def is_complete(self) -> bool:
        return not self._unfinished and not self._abandoned

    @property
    def has_ended(self) -> bool:
        return self.is_complete or self._abandoned

    def go_on(self, limit: int, work: float) -> None:
        """Walk on, on all threads, until the round has ended or this work is done."""
        threads = self._effort.threads
        end = self._effort.work + work
        self._limit = min(self._limit, limit)
        helpers: list[Future[None]] = []
        with ThreadPoolExecutor(threads) as pool:
            try:
                for _ in self._serve(threads):
                    if self._effort.work > end:
                        self._stop()
                    elif self.nodes > _NODES_ALONE and len(helpers) + 1 < threads:
                        helpers.append(pool.submit(self._help, threads))
            finally:
                self._stop()
        for helper in helpers:
            helper.result()
        self._queue_again()

    def _queue_again(self) -> None:
        """Make ready to go on, with every subtree that is not done."""
        self._stopped = False
        self._queue = queue.LifoQueue()
        for subtree in self._subtrees:
            if subtree.start is not None or subtree.walker is not None:
                self._queue.put(subtree)

    def log(self) -> Iterator[Array]:
        """The nodes in depth-first order."""
        waiting = [iter(self._subtrees[0].log)]
        while waiting:
            block = next(waiting[-1], None)
            if block is None:
                waiting.pop()
            elif block[0, 0] == ELSEWHERE:
                given_away = self._subtrees[block[0, 1]]
                waiting.append(iter(given_away.log))
            else:
                yield block

    def _add(self, subtree: Subtree) -> int:
        with self._lock:
            self._subtrees.append(subtree)
            self._unfinished += 1
            self._queue.put(subtree)
            return len(self._subtrees) - 1

    def _stop(self) -> None:
        self._stopped = True
        self._queue.put(None)

    def _help(self, threads: int) -> None:
        try:
            for _ in self._serve(threads):
                pass
        finally:
            self._stop()

    def _serve(self, threads: int) -> Iterator[None]:
        """Walk subtrees until all are done, giving one away while a thread has none."""
        while (subtree := next_in(self._queue)) is not None:
            for _ in self._walk(subtree):
                yield
                if self._stopped or self._abandoned:
                    return
                if self.nodes > _NODES_ALONE and self._unfinished < threads:
                    self._give_away(subtree)
            with self._lock:
                self._unfinished -= 1
                if not self._unfinished:
                    break
            self._effort.spend(0)
            yield
            if self._stopped or self._abandoned:
                return
        self._stop()  # Pass the word on.

    def _give_away(self, subtree: Subtree) -> None:
        """Make a subtree of the APART side that has waited longest."""
        assert subtree.walker is not None
        path, _, columns, rule, _ = subtree.walker
        waiting = path.splits[: path.cursor["depth"][0]]
        still_ours = np.flatnonzero(waiting["given"] == 0)
        if not len(still_ours):
            return
        depth = still_ours[0]
        split = waiting[depth]
        rows = columns.rows[: split["count"]]
        cost = columns.cost[: split["count"]]
        identities = columns.identity[: split["count"]]
        if split["b"] == PICKED:
            is_apart = identities != split["a"]
        else:
            is_apart = ~((rows == split["a"]).any(axis=1) & (rows == split["b"]).any(axis=1))
        upper = columns.upper
        if len(upper):
            upper = upper[identities[is_apart]]
        taken = path.taken[: split["taken"]]
        sums = columns.sums[:, : split["count"]]
        room = rule.most.copy()
        room[len(room) - len(sums) :] -= columns.sums[:, columns.position[taken]].sum(axis=1)
        basis = new_tree_basis(room)
        basis.y[:] = path.y[depth]
        apart = new_columns(rows[is_apart], cost[is_apart], upper, sums.compress(is_apart, axis=1))
        split["given"] = self._add(Subtree((basis, apart), _taken(subtree, columns, taken)))

    def _new_walker(self, basis: Basis, columns: Columns, taken: Taken | None) -> _Walker:
        rule = new_rule(self._scaling, columns, basis.room)
        path = new_path(basis, columns, may_pick=not rule.is_plain)
        if taken is not None:
            rule.used[:] = np.bincount(taken.rows.ravel(), minlength=len(rule.used))
            rule.spent[0] = taken.cost
            basis.room[:] -= rule.used
            basis.x[:] = basis.room
            basis.numbers[SPENT] = taken.cost
        uses = self._scaling.subproblem.uses
        has_sums = len(columns.sums) > 0
        may_enumerate = uses.keeps_all and uses.is_plain and not self._record and not has_sums
        enumeration = new_enumeration(uses.shape, uses.most_tuples, may_enumerate)
        return _Walker(path, basis, columns, rule, enumeration)

    def _add_sum(self, subtree: Subtree, relaxation: Relaxation) -> bool:
        """End the subtree with a sum whose sides are new subtrees, if the separator has one."""
        assert self._separator is not None
        new = self._separator.sum_for(relaxation)
        if new is None:
            return False
        sides = [Subtree(start, may_add_sum=True) for start in relaxation.children(new)]
        numbers = [self._add(side) for side in reversed(sides)]
        if self._record:
            subtree.log.append(new.node())
            subtree.log += [np.array([[ELSEWHERE, number]]) for number in reversed(numbers)]
        return True

    def _hand_out_merged(self, relaxation: Relaxation, limit: int) -> None:
        """The relaxation's solution is whole. If it lowers the limit, the node will close."""
        copies = np.where(relaxation.is_tuple, np.rint(relaxation.x), 0)
        copies = np.clip(copies, 0, relaxation.room[relaxation.rows[:, 0]].clip(min=0))
        with self._lock:
            self._hand_out(np.repeat(relaxation.rows, copies.astype(np.int64), axis=0))
        if self._limit == limit and not self._abandoned:
            self.is_stuck = True
            self._abandoned = True

    def _name_picks(self, log: Array, columns: Columns) -> None:
        """Put the number of each picked tuple in place of its identity."""
        axes = np.argsort(self._scaling.subproblem.axis_order)
        for line in np.flatnonzero(log[:, 0] == PICK).tolist():
            self.picks.append(columns.rows[columns.position[log[line, 1]], axes].tolist())
            log[line, 1] = len(self.picks) - 1

    def _walk(self, subtree: Subtree) -> Iterator[None]:
        """Walk one subtree, yielding whenever the kernel stops short of the end."""
        if subtree.start is not None:
            subtree.walker = self._new_walker(*subtree.start, subtree.taken)
            subtree.start = None
        assert subtree.walker is not None
        path, basis, columns, rule, enumeration = subtree.walker
        count = len(columns.cost)
        cursor = path.cursor[0]
        budget = pivots_per_slice(len(basis.x), count) // 4 + 2
        while True:
            pivots_before = int(cursor["work"])
            limit = self._limit
            cursor["asks"] = subtree.may_add_sum
            stop = walk(path, basis, columns, rule, self._pseudo_costs, enumeration, limit, budget)
            with self._lock:
                self.nodes += int(cursor["nodes"])
                self._effort.nodes += int(cursor["nodes"])
                if stop == FOUND:
                    chosen = columns.rows[path.chosen[: cursor["chosen"]]]
                    taken = _taken(subtree, columns, path.taken[: cursor["taken"]])
                    self._hand_out(chosen if taken is None else np.vstack([chosen, taken.rows]))
                if enumeration.found[0]:
                    self._hand_out(enumeration.solutions[: enumeration.found[0]])
                    enumeration.found[0] = 0
                if self._record and not rule.is_plain:
                    self._name_picks(path.log[: cursor["logged"]], columns)
            if self._record and cursor["logged"]:
                subtree.log += _blocks(path.log[: cursor["logged"]])
            cursor["nodes"] = 0
            cursor["logged"] = 0
            work = (int(cursor["work"]) - pivots_before) * pivot_work(len(basis.x), count)
            if stop == UNDECIDED:
                work += _WORK_PER_SUM + _WORK_PER_COEFFICIENT * count * (3 + len(columns.sums))
                relaxation = Relaxation(basis, columns, int(cursor["count"]))
                if self._add_sum(subtree, relaxation):
                    stop = DONE
                elif self._scaling.subproblem.uses.repeats:
                    self._hand_out_merged(relaxation, limit)
                else:
                    subtree.may_add_sum = False
            if stop == DONE:
                subtree.walker = None
                self._effort.work += work  # A complete tree is not given up for the clock.
                return
            self._effort.spend(work)
            yield

    def _hand_out(self, rows: Array) -> None:
        limit = self._offer(rows)
        if limit is None:
            self._abandoned = True
        else:
            self._limit = min(self._limit, limit)


def _taken(subtree: Subtree, columns: Columns, identities: Array) -> Taken | None:
    """These tuples, and those that were taken above the subtree."""
    above = subtree.taken
    if not len(identities):
        return above
    positions = columns.position[identities]
    own = Taken(columns.rows[positions], int(columns.cost[positions].sum()))
    return own if above is None else Taken(np.vstack([above.rows, own.rows]), above.cost + own.cost)


def _blocks(log: Array) -> list[Array]:
    """Copy a log to the smallest type that holds it, with each ELSEWHERE line as its own block."""
    log = log.astype(np.int32 if magnitude(log) < 2**31 else np.int64)
    away = np.flatnonzero(log[:, 0] == ELSEWHERE)
    if not len(away):
        return [log]
    return [block for block in np.split(log, np.union1d(away, away + 1)) if len(block)]
