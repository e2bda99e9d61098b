"""The components into which a sparse W falls. Each is a subproblem, and is searched by itself."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from ..instances._costs._base import Costs
from ..instances._costs._listed import ListedCosts
from ..instances._problem import Problem
from ..instances._uses import Uses, row_starts
from ..support._arrays import Array


@dataclass(frozen=True)
class Subproblem:
    """Rows that share no allowed tuple with the others, numbered afresh."""

    problem: Problem
    costs: Costs
    uses: Uses
    rows: Array  # Their numbers in the problem.

    @classmethod
    def whole(cls, problem: Problem) -> Self:
        return cls(problem, problem.costs, problem.uses, np.arange(sum(problem.shape)))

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

    def lift(self, tuples: Array) -> Array:
        """The subproblem's tuples as the problem's."""
        return np.asarray(self.rows[tuples + self.starts] - self.problem.uses.starts)

    def share_of(self, tuples: Array) -> Array:
        """The tuples of a sorted solution that lie in this subproblem, as its own."""
        own_first_indices = self.rows[: self.costs.shape[0]]
        first = np.searchsorted(tuples[:, 0], own_first_indices, side="left")
        stop = np.searchsorted(tuples[:, 0], own_first_indices, side="right")
        inside = tuples[first[first < stop]] + self.problem.uses.starts
        return np.asarray(np.searchsorted(self.rows, inside) - self.starts)


def row_components(rows: Array, size: int) -> tuple[int, Array]:
    """The number of components that tuples, given as rows, form, and the component of each row."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    sources = np.repeat(rows[:, 0], rows.shape[1] - 1)
    targets = rows[:, 1:].ravel()
    graph = coo_array((np.ones(len(sources), bool), (sources, targets)), shape=(size, size))
    return connected_components(graph, directed=False)


class Decomposition:
    """The components of listed costs.

    A *simple* one has no tuple, or one row on the lead axis and on each required axis. Its best
    solution is its cheapest tuple or none, so it needs no search.
    """

    def __init__(self, problem: Problem, costs: ListedCosts) -> None:
        uses = problem.uses
        self._problem = problem
        self._costs = costs
        self._rows = costs.tuples + uses.starts
        count, self._of_row = row_components(self._rows, sum(costs.shape))
        self._of_tuple = self._of_row[self._rows[:, 0]]
        self._tuple_counts = np.bincount(self._of_tuple, minlength=count)
        by_axis = np.split(self._of_row, uses.starts[1:])
        self._shapes = np.column_stack([np.bincount(own, minlength=count) for own in by_axis])

    def has_bare_required_row(self) -> bool:
        """Whether a row that must be used has no tuple."""
        is_bare = self._tuple_counts[self._of_row] == 0
        return bool(self._problem.uses.least_by_row[is_bare].any())

    def subproblems(self) -> Iterator[Subproblem]:
        """The components that are not simple, smallest first."""
        uses = self._problem.uses
        takes_one_tuple = (self._shapes[:, [*uses.required_axes, uses.lead]] == 1).all(axis=1)
        hard = np.flatnonzero((self._tuple_counts > 0) & ~takes_one_tuple)
        row_counts = self._shapes.sum(axis=1)
        rows_of = _members(self._of_row, row_counts)
        positions_of = _members(self._of_tuple, self._tuple_counts)
        for component in hard[np.argsort(row_counts[hard], kind="stable")]:
            rows = rows_of(component)
            positions = positions_of(component)
            shape = tuple(self._shapes[component].tolist())
            tuples = np.searchsorted(rows, self._rows[positions]) - row_starts(shape)
            costs = self._costs.renumbered(positions, tuples, shape)
            yield Subproblem(self._problem, costs, uses.of_rows(rows, shape), rows)

    def cheapest(self, is_open: Array) -> Array:
        """The cheapest tuple of each open lead row, where one must or should be taken."""
        uses = self._problem.uses
        tuples = self._costs.tuples[is_open[self._rows[:, uses.lead]]]
        values = self._costs.exact(tuples)
        order = np.argsort(values, kind="stable")
        if uses.all_optional:
            order = order[values[order] < 0]
        _, first_of_each = np.unique(tuples[order, uses.lead], return_index=True)
        return np.asarray(tuples[order[first_of_each]])


def _members(labels: Array, counts: Array) -> Callable[[int], Array]:
    """From a label to the ascending positions that have it."""
    order = np.argsort(labels, kind="stable")
    ends = np.cumsum(counts)
    return lambda label: order[ends[label] - counts[label] : ends[label]]
