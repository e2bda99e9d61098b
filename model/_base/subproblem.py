"""A problem, or a piece of one that is searched by itself."""

from dataclasses import replace
from typing import NamedTuple, Self

import numpy as np

from ...instances._costs.base import Costs
from ...instances._costs.listed import ListedCosts, restricted
from ...instances._problem import Problem
from ...instances._uses import Uses, row_starts
from ...support._arrays import Array

_MANY_ROWS = 2**14  # Rows with no tuple are left out only if there are more than this many.


class Subproblem(NamedTuple):
    """Some rows of a problem, and the tuples among them. The rows are renumbered from 0."""

    costs: Costs
    uses: Uses
    rows: Array  # The numbers that its rows have in the problem, in ascending order.
    wants_most_tuples: bool = False  # Presolve turns this goal into costs, so no search sees it.

    @classmethod
    def whole(cls, problem: Problem) -> Self:
        return cls(problem.costs, problem.uses, problem.uses.all_rows, problem.rules.most_tuples)

    @property
    def row_count(self) -> int:
        return len(self.rows)

    @property
    def starts(self) -> Array:
        """The first row of each axis."""
        return self.uses.starts

    def tuples_of(self, rows: Array) -> Array:
        """Return the tuples that have these rows. Each tuple's lead row must be given first."""
        return np.asarray(rows[..., self.uses.places_of_axes] - self.starts)

    def is_solved_by(self, tuples: Array) -> bool:
        return self.uses.are_met_by(tuples) and self.costs.allows_each(tuples)

    def exhaustive(self) -> Self:
        """Return a copy for a search that wants every solution up to a cost, not just the best."""
        return self._replace(uses=replace(self.uses, keeps_all=True))

    def only(self, tuples: Array) -> Self:
        """Return a copy that allows only these tuples."""
        return self._replace(costs=restricted(self.costs, tuples))

    def part(self, costs: Costs, own_rows: Array) -> Self:
        """Return the subproblem that has only `own_rows` of this one's rows, and these costs."""
        return type(self)(costs, self.uses.of_rows(own_rows, costs.shape), self.rows[own_rows])

    def in_problem(self, problem: Problem, tuples: Array) -> Array:
        """Translate tuples from the indices of this subproblem to those of the problem."""
        return np.asarray(self.rows[tuples + self.starts] - problem.uses.starts)

    def from_problem(self, problem: Problem, tuples: Array) -> Array:
        """Translate tuples from the indices of the problem to those of this subproblem."""
        return np.asarray(np.searchsorted(self.rows, tuples + problem.uses.starts) - self.starts)

    def tuples_from(self, other: Self, tuples: Array) -> Array:
        """Translate tuples from the indices of another subproblem. They must lie in this one."""
        return np.asarray(
            np.searchsorted(self.rows, other.rows[tuples + other.starts]) - self.starts
        )


def occupied(problem: Problem) -> Subproblem:
    """Return the problem as a subproblem, without its unused rows if there are very many.

    A row is unused if no listed tuple has it. If an axis has required rows that are unused, one of
    them is kept, to show that there is no solution.
    """
    costs = problem.costs
    uses = problem.uses
    whole = Subproblem.whole(problem)
    if not isinstance(costs, ListedCosts) or 0 in costs.shape:
        return whole
    if whole.row_count <= _MANY_ROWS + costs.tuples.size:
        return whole
    kept = []
    for axis, indices in enumerate(costs.tuples.T):
        is_lacking = uses.least[axis] > 0
        is_lacking[indices] = False
        kept.append(np.union1d(indices, [is_lacking.argmax()]))
    rows = np.concatenate([own + start for own, start in zip(kept, uses.starts, strict=True)])
    shape = tuple(map(len, kept))
    tuples = np.searchsorted(rows, costs.tuples + uses.starts) - row_starts(shape)
    own_costs = costs.renumbered(np.arange(costs.size), tuples, shape)
    own_uses = replace(uses.of_rows(rows, shape), stated_limit=uses.stated_most_tuples)
    return whole._replace(costs=own_costs, uses=own_uses, rows=rows)
