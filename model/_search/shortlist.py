"""The best few solutions of a subproblem so far."""

import bisect
import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ...instances._tuples import sorted_tuples
from ...support._arrays import Array
from .._base.incumbent import Incumbent
from .._base.subproblem import Subproblem
from .._parameters import Parameters


class Entry(NamedTuple):
    """A listed solution, with its scaled cost."""

    cost: int
    tuples: Array


class Shortlist(Incumbent):
    """An incumbent that keeps the best `length` different solutions, the cheapest first.

    `cost` is the cost that a solution must beat to be listed, so a search takes it as its cutoff.
    Once the list is full, this is the cost of the last entry. It is never more than the ceiling.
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

    def likely_end(self, ruled_out: Fraction, parameters: Parameters) -> int | None:
        """Return a guess at the cost of the last entry of the final list, or None if too early.

        The number of solutions grows about exponentially with their cost, at a rate that slowly
        falls. The guess extrapolates from the solutions that cost less than `ruled_out`.
        """
        costs = [entry.cost for entry in self.entries if entry.cost < ruled_out]
        if len(costs) < parameters.k_best_least_for_guess:
            return None
        earlier = len(costs) // 4
        doublings = math.log2(len(costs) / (earlier + 0.5))
        doublings_left = math.log2(parameters.k_best_guess_margin * self._length / len(costs))
        return math.ceil(
            ruled_out + (ruled_out - costs[earlier]) * Fraction(doublings_left / doublings)
        )

    def offer(self, tuples: Array | None) -> None:
        """List these tuples if they are a new solution, and are among the best so far."""
        if tuples is not None and self._subproblem.is_solved_by(tuples):
            self._add(sorted_tuples(tuples), sum(self._subproblem.costs.exact(tuples).tolist()))

    def offer_all(self, solutions: Array) -> None:
        """Offer many solutions at once, without checking that they are solutions.

        Within each solution, no two tuples may have the same first index.
        """
        count, length, axes = solutions.shape
        order = np.argsort(solutions[:, :, 0], axis=1)
        solutions = solutions[np.arange(count)[:, None], order]
        values = self._subproblem.costs.exact(solutions.reshape(-1, axes)).reshape(count, length)
        for tuples, own_values in zip(solutions, values.tolist(), strict=True):
            self._add(tuples, sum(own_values))

    def _add(self, tuples: Array, cost: int) -> None:
        key = tuples.tobytes()
        with self._lock:
            if key in self._seen:
                return
            self._seen.add(key)
            bisect.insort(self.entries, Entry(cost, tuples), key=lambda entry: entry.cost)
            del self.entries[self._length :]
            self.tuples = self.entries[0].tuples
            if len(self.entries) == self._length:
                last = self.entries[-1].cost
                self.cost = last if self._ceiling is None else min(last, self._ceiling)
