"""One round of the search: a tree over a core, walked by one thread or shared among several."""

import queue
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, field

import numpy as np

from ...support._arrays import Array
from ...support._deadline import Deadline
from .._relaxation._root import pivots_per_slice
from .._relaxation._scaling import Scaling
from .._relaxation._simplex import Basis, Columns, new_basis, new_columns
from ._branching import PseudoCosts
from ._rule import Rule
from ._walk import CURSOR, DONE, ELSEWHERE, FOUND, LEVEL, Path, walk

_RING_BYTES = 2**27
_NODES_ALONE = 500  # Smaller trees are not worth a second thread.


@dataclass
class Subtree:
    """A subtree. Its log refers to the subtrees given away from it by their number in the round."""

    start: tuple[Basis, Columns] | None
    log: list[Array] = field(default_factory=list)


class Round:
    """Proves that the core holds no solution up to `limit`, which falls as solutions are found.

    `offer` gets each candidate's rows, and returns the new limit or None to abandon the round.
    """

    def __init__(
        self,
        scaling: Scaling,
        pseudo_costs: PseudoCosts,
        limit: int,
        offer: Callable[[Array], int | None],
        deadline: Deadline,
        record: bool,
    ) -> None:
        self.scaling, self.pseudo_costs, self.limit, self.nodes = scaling, pseudo_costs, limit, 0
        self._offer, self._deadline, self._record = offer, deadline, record
        self._tasks: list[Subtree] = []
        self._queue: queue.SimpleQueue[Subtree | None] = queue.SimpleQueue()
        self._lock = threading.Lock()
        self._unfinished = 0
        self._stopped = self._abandoned = False

    def probe(self, start: tuple[Basis, Columns], nodes: int) -> None:
        """Only look for solutions, for about so many nodes."""
        for _ in self._walk(Subtree(start)):
            if self.nodes >= nodes or self._abandoned:
                return

    def prove(self, start: tuple[Basis, Columns], threads: int) -> bool:
        """Walk the whole tree. Returns False if the round was abandoned."""
        self._add(Subtree(start))
        with ThreadPoolExecutor(threads) as pool:
            helpers: list[Future[None]] = []
            try:
                for _ in self._serve(threads):
                    if self.nodes > _NODES_ALONE and len(helpers) + 1 < threads:
                        helpers.append(pool.submit(self._help, threads))
            finally:
                self._stop()
        for helper in helpers:
            helper.result()
        return not self._abandoned

    def log(self) -> Iterator[Array]:
        """The nodes in depth-first order."""
        waiting = [iter(self._tasks[0].log)]
        while waiting:
            block = next(waiting[-1], None)
            if block is None:
                waiting.pop()
            elif block[0, 0] == ELSEWHERE:
                waiting.append(iter(self._tasks[block[0, 1]].log))
            else:
                yield block

    def _add(self, task: Subtree) -> int:
        with self._lock:
            self._tasks.append(task)
            self._unfinished += 1
            self._queue.put(task)
            return len(self._tasks) - 1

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
        """Walk tasks until all are done, giving a subtree away while a thread has none."""
        while (task := self._queue.get()) is not None:
            for path, columns in self._walk(task):
                yield
                if self._stopped or self._abandoned:
                    return
                if self.nodes > _NODES_ALONE and self._unfinished < threads:
                    self._give_away(path, columns)
            with self._lock:
                self._unfinished -= 1
                if not self._unfinished:
                    self._stop()
        self._stop()  # Pass the word on.

    def _give_away(self, path: Path, columns: Columns) -> None:
        """Make a task of the APART side that has waited longest."""
        levels = path.levels[: path.cursor["depth"][0]]
        for depth in np.flatnonzero(levels["given"] == 0)[:1]:
            count, a, b = (levels[name][depth] for name in ("count", "a", "b"))
            rows, cost = columns.rows[:count], columns.cost[:count]
            keep = ((rows == a) | (rows == b)).sum(axis=1) < 2
            basis = new_basis(self.scaling.subproblem.row_count)
            basis.y[:] = path.y[depth]
            levels["given"][depth] = self._add(
                Subtree((basis, new_columns(rows[keep], cost[keep])))
            )

    def _walk(self, task: Subtree) -> Iterator[tuple[Path, Columns]]:
        """Walk one task, yielding whenever the kernel stops short of the end."""
        assert task.start is not None
        (basis, columns), task.start = task.start, None
        scaling, rows, count = self.scaling, len(basis.x), len(columns.cost)
        path = _new_path(basis, count)
        scratch = (np.zeros(size, np.int64) for size in (rows, rows, count))
        rule = Rule(scaling.max_multiplier, scaling.ceilings, scaling.empty_minima, *scratch)
        cursor, budget = path.cursor[0], pivots_per_slice(rows, count) // 4 + 2
        while True:
            self._deadline.check()
            stop = walk(path, basis, columns, rule, self.pseudo_costs, self.limit, budget)
            with self._lock:
                self.nodes += int(cursor["nodes"])
                if stop == FOUND:
                    limit = self._offer(columns.rows[path.chosen[: cursor["chosen"]]])
                    if limit is None:
                        self._abandoned = True
                    else:
                        self.limit = min(self.limit, limit)
            if self._record and cursor["logged"]:
                task.log += _blocks(path.log[: cursor["logged"]])
            cursor["nodes"] = cursor["logged"] = 0
            if stop == DONE:
                return
            yield path, columns


def _new_path(basis: Basis, count: int) -> Path:
    rows = len(basis.x)
    cursor = np.zeros(1, CURSOR)
    cursor["count"], cursor["side"] = count, -1
    ring = max(1, min(rows, _RING_BYTES // basis.state.nbytes))
    return Path(
        cursor,
        np.zeros(2 * rows, LEVEL),
        np.empty((2 * rows, rows + 1)),
        np.empty((ring, len(basis.state))),
        np.full(ring, -1),
        np.empty((256, rows + 3), np.int64),
        np.empty(rows + 1),
        np.zeros((rows, rows)),
        np.empty(rows, np.int64),
    )


def _blocks(log: Array) -> list[Array]:
    """Copy a log to the smallest type that holds it, with each ELSEWHERE line as its own block."""
    log = log.astype(np.int32 if max(log.max(), -log.min()) < 2**31 else np.int64)
    away = np.flatnonzero(log[:, 0] == ELSEWHERE)
    if not len(away):
        return [log]
    return [block for block in np.split(log, np.union1d(away, away + 1)) if len(block)]
