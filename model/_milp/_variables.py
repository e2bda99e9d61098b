"""The tuples that a MILP still has to choose from, with costs as small as can be."""

import math
from fractions import Fraction

import numpy as np

from ...instances._numbers import compact
from ...instances._problem import Problem
from ...support._arrays import Array


class Variables:
    """A variable for each of `tuples`. `offset` plus a solution's reduced costs is its total.

    All are exact, scaled costs.
    """

    def __init__(self, problem: Problem, tuples: Array) -> None:
        self._uses = problem.uses
        self.tuples = tuples
        self.offset = 0
        self._reduced_costs = problem.costs.exact(tuples)
        self._reduce_rows()

    def dual_bound(self) -> int:
        """No solution costs less: each lead row takes its cheapest tuple, or none."""
        least = self._least_by_index(self._uses.lead)
        return self.offset + int(sum(np.minimum(least, 0).tolist()))

    def fix_by_reduced_cost(self, best: Array, best_cost: int) -> None:
        """Drop the tuples that no solution needs in order to be as good as the best."""
        keep = self._reduced_costs <= best_cost - self.dual_bound()
        if self._uses.all_optional:  # Only negative tuples can make a solution better.
            keep &= (self._reduced_costs < 0) | self._is_in(best)
        self.tuples = self.tuples[keep]
        self._reduced_costs = self._reduced_costs[keep]
        self._reduce_rows()

    def coefficients(self, widest: int) -> tuple[int, Array]:
        """A unit, and the reduced costs in that unit: rounded down if they would pass `widest`."""
        counted = self._reduced_costs
        if self._uses.all_optional:  # No optimum has a tuple of positive cost.
            counted = np.minimum(counted, 0)
        common_divisor = abs(int(np.gcd.reduce(counted)))
        largest = max(int(counted.max()), -int(counted.min()))
        finest_that_fits = math.ceil(Fraction(largest, widest))
        unit = max(common_divisor, finest_that_fits, 1)
        return unit, np.minimum(self._reduced_costs // unit, widest).astype(np.int64)

    def of_solution(self, solution: Array) -> list[int]:
        """The variables of those of its tuples that have not been dropped."""
        numbers: list[int] = np.flatnonzero(self._is_in(solution)).tolist()
        return numbers

    def _is_in(self, solution: Array) -> Array:
        shape = self._uses.shape
        by_first_index = np.full((shape[0], len(shape)), -1)
        by_first_index[solution[:, 0]] = solution
        return np.asarray((by_first_index[self.tuples[:, 0]] == self.tuples).all(axis=1))

    def _reduce_rows(self) -> None:
        """Move each required row's least cost to the offset, as every solution pays it once."""
        for axis in self._uses.required_axes:
            least = self._least_by_index(axis)
            self._reduced_costs = compact(self._reduced_costs - least[self.tuples[:, axis]])
            self.offset += sum(least.tolist())

    def _least_by_index(self, axis: int) -> Array:
        costs = self._reduced_costs
        least = np.full(self._uses.shape[axis], costs.max(initial=0), costs.dtype)
        np.minimum.at(least, self.tuples[:, axis], costs)
        return least
