"""The tree of one round, which one thread walks or several threads share.

While a thread is idle, a busy thread gives away the child that has waited longest. Each subtree has
a log of its own, and the logs are joined in depth-first order at the end.
"""

import queue
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from ...support._arrays import Array
from ...support._integers import fixed_width
from ...support._spool import Spool, StoredArray
from ...support._waiting import next_in, started
from .._base.effort import Effort
from .._kernels.tree import DONE, ELSEWHERE, FOUND, UNDECIDED, PseudoCosts
from .._relaxation.root import pivot_work, pivots_per_slice
from .._relaxation.scaling import Scaling
from .inequalities import Relaxation
from .separation import Separator
from .walker import Start, Walker

_WORK_PER_SEPARATION = 5e-4  # The work of one call of the separator.
_WORK_PER_COEFFICIENT = 3e-8  # Its further work for each coefficient of the node's columns.
_NODES_OF_LONG_ROUND = 2000  # A tree with more nodes returns to Python half as often.


@dataclass
class Subtree:
    """A part of the tree that one thread walks at a time.

    Its log holds blocks of nodes. An integer in the log is the number of another subtree, whose
    nodes belong at that place.
    """

    start: Start | None  # Its first node, until a walker takes that over.
    may_add_inequality: bool = False  # Whether the separator is asked at its first node.
    walker: Walker | None = None  # It is set while the subtree is under way.
    log: list[StoredArray | int] = field(default_factory=list)


class Round:
    """A tree which proves that the core holds no solution that costs `cutoff` or less.

    The cutoff is in fixed-point units, and falls as solutions are found. `offer` gets the rows of
    one candidate solution, or a stack of the rows of several solutions. It returns the new cutoff,
    or None to abandon the round.

    With a separator, the tree begins with the inequalities that the separator chooses. With a
    spool, the nodes are logged there.
    """

    def __init__(
        self,
        scaling: Scaling,
        pseudo_costs: PseudoCosts,
        cutoff: int,
        offer: Callable[[Array], int | None],
        effort: Effort,
        spool: Spool | None,
        separator: Separator | None = None,
    ) -> None:
        self.nodes = 0
        # Merged rows allow no splits, so their tree is stuck if no inequality is left to add.
        self.is_stuck = False
        self.picks: list[list[int]] = []  # The rows of the tuples that the log refers to.
        self.has_inequalities = False
        self.separator = separator
        self._scaling = scaling
        self._pseudo_costs = pseudo_costs
        self._cutoff = cutoff
        self._offer = offer
        self._effort = effort
        self._spool = spool
        self._subtrees: list[Subtree] = []
        self._queue: queue.LifoQueue[Subtree | None] = queue.LifoQueue()
        self._lock = threading.Lock()
        self._unfinished = 0
        self._stopped = False
        self._abandoned = False

    def probe(self, start: Start, nodes: int) -> None:
        """Look for solutions for about this many nodes, without proving anything."""
        for _ in self._walk(Subtree(start)):
            if self.nodes >= nodes or self._abandoned:
                return

    def begin(self, start: Start) -> None:
        """Queue the root of the tree."""
        self._add(Subtree(start, may_add_inequality=self.separator is not None))

    def take_first_nodes(self) -> None:
        """Walk on one thread until the separator has added its last zero-half cut."""
        assert self.separator is not None
        for _ in self._serve(threads=1):
            if not self.separator.is_cutting:
                break
        self._queue_again()

    @property
    def is_complete(self) -> bool:
        return not self._unfinished and not self._abandoned

    @property
    def has_ended(self) -> bool:
        return self.is_complete or self._abandoned

    def go_on(self, cutoff: int, work: float) -> None:
        """Continue on all threads, until the round has ended or has done this much more work."""
        threads = self._effort.threads
        end = self._effort.work + work
        self._cutoff = min(self._cutoff, cutoff)
        helpers: list[Future[None]] = []
        with ThreadPoolExecutor(threads) as pool:
            try:
                for _ in self._serve(threads):
                    if self._effort.work > end:
                        self._stop()
                    elif self._is_worth_sharing() and len(helpers) + 1 < threads:
                        helpers.append(started(pool, partial(self._serve_as_helper, threads)))
            finally:
                self._stop()
        for helper in helpers:
            helper.result()
        self._queue_again()

    def _queue_again(self) -> None:
        """Prepare for the next step, by queueing each subtree that is not finished."""
        self._stopped = False
        self._queue = queue.LifoQueue()
        for subtree in self._subtrees:
            if subtree.start is not None or subtree.walker is not None:
                self._queue.put(subtree)

    def log(self) -> Iterator[StoredArray]:
        """Yield the blocks of nodes in depth-first order."""
        waiting = [iter(self._subtrees[0].log)]
        while waiting:
            block = next(waiting[-1], None)
            if block is None:
                waiting.pop()
            elif isinstance(block, int):
                waiting.append(iter(self._subtrees[block].log))
            else:
                yield block

    def _add(self, subtree: Subtree) -> int:
        """Queue a subtree, and return its number."""
        with self._lock:
            self._subtrees.append(subtree)
            self._unfinished += 1
            self._queue.put(subtree)
            return len(self._subtrees) - 1

    def _is_worth_sharing(self) -> bool:
        return self.nodes > self._effort.parameters.round_single_thread_nodes

    def _stop(self) -> None:
        self._stopped = True
        self._queue.put(None)

    def _serve_as_helper(self, threads: int) -> None:
        try:
            for _ in self._serve(threads):
                pass
        finally:
            self._stop()

    def _serve(self, threads: int) -> Iterator[None]:
        """Walk queued subtrees until all are finished or the round is stopped.

        This yields after each slice of work. It gives a subtree away whenever a thread has none.
        """
        while (subtree := next_in(self._queue)) is not None:
            for _ in self._walk(subtree):
                yield
                if self._stopped or self._abandoned:
                    return
                if self._is_worth_sharing() and self._unfinished < threads:
                    self._give_away(subtree)
            with self._lock:
                self._unfinished -= 1
                if not self._unfinished:
                    break
            self._effort.spend(0)
            yield
            if self._stopped or self._abandoned:
                return
        self._stop()  # This wakes the next thread that waits, so that it stops too.

    def _give_away(self, subtree: Subtree) -> None:
        """Queue the APART child that has waited longest as a subtree of its own."""
        walker = subtree.walker
        assert walker is not None
        depth = walker.walk.longest_waiting()
        if depth is not None:
            walker.give_away(depth, self._add(Subtree(walker.apart_child(depth))))

    def _add_inequalities(self, subtree: Subtree, relaxation: Relaxation) -> bool:
        """End the subtree with the separator's inequalities, and return whether there were any.

        The children that the inequalities give become new subtrees.
        """
        assert self.separator is not None
        inequalities = self.separator.inequalities_for(relaxation, self._cutoff)
        if not inequalities:
            return False
        children = [
            Subtree(Start(child), may_add_inequality=True)
            for child in relaxation.children(inequalities)
        ]
        numbers = [self._add(child) for child in reversed(children)]
        self.has_inequalities = True
        if self._spool is not None:
            subtree.log += [
                self._spool.keep(new.node(place)) for place, new in enumerate(inequalities)
            ]
            subtree.log += reversed(numbers)
        return True

    def _log(self, subtree: Subtree, walker: Walker, spool: Spool) -> None:
        """Move the walker's new nodes to the spool, and list them in the subtree's log."""
        with self._lock:
            blocks = walker.logged(self.picks, self._effort.parameters)
        for block in blocks:
            is_reference = block[0, 0] == ELSEWHERE
            subtree.log.append(int(block[0, 1]) if is_reference else spool.keep(block))

    def _submit_merged(self, relaxation: Relaxation, cutoff: int) -> None:
        """Offer the solution of a relaxation over merged rows, which should be integral.

        If that lowers the cutoff, the node will close. Otherwise the round is stuck.
        """
        copies = np.where(relaxation.is_tuple, np.rint(relaxation.x), 0)
        copies = np.clip(copies, 0, relaxation.rhs[relaxation.rows[:, 0]].clip(min=0))
        with self._lock:
            self._submit(np.repeat(relaxation.rows, fixed_width(copies), axis=0))
        if self._cutoff == cutoff and not self._abandoned:
            self.is_stuck = True
            self._abandoned = True

    def _walk(self, subtree: Subtree) -> Iterator[None]:
        """Walk one subtree, yielding whenever the kernel stops short of the end."""
        if subtree.start is not None:
            record = self._spool is not None
            subtree.walker = Walker(self._scaling, subtree.start, self._pseudo_costs, record)
            subtree.start = None
        walker = subtree.walker
        assert walker is not None
        walk = walker.walk
        rows = walker.simplex.basis.rows
        count = walker.simplex.columns.size
        budget = pivots_per_slice(rows, count) // (4 if self._effort.threads > 1 else 2) + 2
        while True:
            pivots_before = walk.work
            cutoff = self._cutoff
            slices = 2 if self.nodes > _NODES_OF_LONG_ROUND else 1
            stop = walk.go_on(cutoff, slices * budget, pauses=subtree.may_add_inequality)
            self._gather(subtree, walker, stop)
            work = (walk.work - pivots_before) * pivot_work(rows, count)
            if stop == UNDECIDED:
                relaxation = Relaxation(walker.simplex)
                coefficients = count * (3 + len(relaxation.inequalities))
                work += _WORK_PER_SEPARATION + _WORK_PER_COEFFICIENT * coefficients
                if self._add_inequalities(subtree, relaxation):
                    stop = DONE
                elif self._scaling.subproblem.uses.repeats:
                    self._submit_merged(relaxation, cutoff)
                else:
                    subtree.may_add_inequality = False
            if stop == DONE:
                subtree.walker = None
                self._effort.work += work  # A complete tree is not given up for the clock.
                return
            self._effort.spend(work)
            yield

    def _gather(self, subtree: Subtree, walker: Walker, stop: int) -> None:
        """Take the nodes and the solutions that a call of the kernel has left."""
        with self._lock:
            self.nodes += walker.walk.nodes
            self._effort.nodes += walker.walk.nodes
            if stop == FOUND:
                self._submit(walker.candidate())
            solutions = walker.enumerated()
            if solutions is not None:
                self._submit(solutions)
        if self._spool is not None:
            self._log(subtree, walker, self._spool)

    def _submit(self, rows: Array) -> None:
        """Offer candidates, and then lower the cutoff or abandon the round."""
        cutoff = self._offer(rows)
        if cutoff is None:
            self._abandoned = True
        else:
            self._cutoff = min(self._cutoff, cutoff)
