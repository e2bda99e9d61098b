"""A problem, or a piece of one that is searched by itself."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from ..instances._costs._base import Costs
from ..instances._costs._listed import restricted
from ..instances._problem import Problem
from ..instances._uses import Uses
from ..support._arrays import Array


@dataclass(frozen=True)
class Subproblem:
    """Some rows of a problem with tuples among them, numbered afresh."""

    costs: Costs
    uses: Uses
    rows: Array  # Their ascending numbers in the problem.

    @classmethod
    def whole(cls, problem: Problem) -> Self:
        return cls(problem.costs, problem.uses, np.arange(sum(problem.shape)))

    @property
    def row_count(self) -> int:
        return len(self.rows)

    @property
    def starts(self) -> Array:
        return self.uses.starts

    @cached_property
    def axis_order(self) -> Array:
        """The lead axis, then the others."""
        others = [axis for axis in range(len(self.starts)) if axis != self.uses.lead]
        return np.array([self.uses.lead, *others])

    def is_solved_by(self, tuples: Array) -> bool:
        return self.uses.are_met_by(tuples) and bool(self.costs.allows(tuples).all())

    def only(self, tuples: Array) -> Self:
        return replace(self, costs=restricted(self.costs, tuples))

    def part(self, costs: Costs, own_rows: Array) -> Self:
        """The subproblem of some of its own rows, which have these costs."""
        return type(self)(costs, self.uses.of_rows(own_rows, costs.shape), self.rows[own_rows])

    def tuples_from(self, other: Self, tuples: Array) -> Array:
        """Another subproblem's tuples, which lie within this one, as its own."""
        return np.asarray(
            np.searchsorted(self.rows, other.rows[tuples + other.starts]) - self.starts
        )
