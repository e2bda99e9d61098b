"""The best few solutions of a subproblem so far."""

import bisect
from typing import NamedTuple

from ..instances._tuples import sorted_tuples
from ..support._arrays import Array
from ._incumbent import Incumbent
from ._subproblem import Subproblem


class Entry(NamedTuple):
    cost: int
    tuples: Array


class Shortlist(Incumbent):
    """To a search it is an incumbent whose cost is that which a solution must beat to be listed.

    That is the last place's once all are filled, and never more than the ceiling.
    """

    def __init__(self, subproblem: Subproblem, length: int, ceiling: int | None = None) -> None:
        super().__init__(subproblem)
        self.entries: list[Entry] = []
        self._length = length
        self._ceiling = ceiling
        self._seen: set[bytes] = set()
        empty = self.tuples
        self.tuples = None
        self.cost = ceiling
        self.offer(empty)

    def offer(self, tuples: Array | None) -> None:
        if tuples is None:
            return
        tuples = sorted_tuples(tuples)
        key = tuples.tobytes()
        if key in self._seen or not self._subproblem.is_solved_by(tuples):
            return
        self._seen.add(key)
        cost = sum(self._subproblem.costs.exact(tuples).tolist())
        with self._lock:
            bisect.insort(self.entries, Entry(cost, tuples), key=lambda entry: entry.cost)
            del self.entries[self._length :]
            self.tuples = self.entries[0].tuples
            if len(self.entries) == self._length:
                last = self.entries[-1].cost
                self.cost = last if self._ceiling is None else min(last, self._ceiling)
