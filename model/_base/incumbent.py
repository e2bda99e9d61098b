"""The best solution of a subproblem so far."""

import threading
from fractions import Fraction

import numpy as np

from ...combiner._components import cheaper_sides
from ...instances._tuples import no_tuples
from ...support._arrays import Array
from .._parameters import Parameters
from .subproblem import Subproblem


class Incumbent:
    """Keeps the best solution that it is offered. Any thread may offer tuples.

    `cost` is the solution's exact scaled cost. If no row is required, the incumbent starts as the
    empty solution.
    """

    def __init__(self, subproblem: Subproblem) -> None:
        self.tuples: Array | None = None
        self.cost: int | None = None
        self._subproblem = subproblem
        self._lock = threading.Lock()
        if subproblem.uses.all_optional:
            self.tuples = no_tuples(len(subproblem.starts))
            self.cost = 0

    @property
    def has_tuples(self) -> bool:
        """Whether a solution is known, and is not the empty one."""
        return self.tuples is not None and len(self.tuples) > 0

    def likely_end(self, ruled_out: Fraction, parameters: Parameters) -> int | None:
        """Return a guess at the final `cost`, or None if there is no basis for one.

        All solutions that cost less than `ruled_out` must have been offered. Only a list of the k
        best makes a guess.
        """
        return None

    def offer(self, tuples: Array | None) -> None:
        """Keep these tuples if they are a solution, and the best so far.

        If no row is required, the tuples whose cost is not negative are dropped first.
        """
        if tuples is None or not self._subproblem.is_solved_by(tuples):
            return
        costs = self._subproblem.costs
        if self._subproblem.uses.all_optional:
            values = costs.exact(tuples)
            tuples = tuples[values < 0]
            cost = sum(values[values < 0].tolist())
        else:
            cost = costs.scaled_total(tuples)
        with self._lock:
            if self.cost is None or cost < self.cost:
                self.tuples = tuples
                self.cost = cost

    def offer_all(self, solutions: Array) -> None:
        """Offer each solution of an array that is indexed by solution, tuple and axis."""
        for tuples in solutions:
            self.offer(tuples)

    def merge(self, tuples: Array) -> None:
        """Offer these tuples, and then their best combination with the previous incumbent."""
        best = self.tuples
        self.offer(tuples)
        if best is None or not self._subproblem.is_solved_by(tuples):
            return
        both = np.concatenate([best, tuples])
        values = self._subproblem.costs.approximate(both)
        self.offer(both[cheaper_sides(self._subproblem.uses.linking_rows(both), values, len(best))])
