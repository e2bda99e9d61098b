"""The pieces into which a sparse W falls. Each is searched by itself."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..instances._costs import Costs, Term
from ..instances._problem import Problem
from ..instances._uses import Uses, row_starts
from ..support._arrays import Array

MAX_ROWS = 4096  # The search keeps a dense inverse of this order.


class TooLargeError(Exception):
    """A piece is beyond the search. The message says in what way."""


@dataclass(frozen=True)
class Piece:
    """Rows that share no allowed tuple with the others, numbered afresh."""

    problem: Problem
    costs: Costs
    uses: Uses
    rows: Array  # Their numbers in the problem.

    @property
    def row_count(self) -> int:
        return len(self.rows)

    @cached_property
    def starts(self) -> Array:
        return row_starts(self.costs.shape)

    @cached_property
    def axis_order(self) -> Array:
        """The lead axis, then the others."""
        return np.argsort(np.arange(len(self.starts)) != self.problem.uses.lead, kind="stable")

    def solved_by(self, tuples: Array) -> bool:
        return self.uses.are_met_by(tuples) and bool(self.costs.allows(tuples).all())

    def lift(self, tuples: Array) -> Array:
        """The piece's tuples as the problem's."""
        return np.asarray(self.rows[tuples + self.starts] - row_starts(self.problem.shape))

    def share_of(self, tuples: Array) -> Array:
        """The tuples of a sorted solution that lie in this piece, as its own."""
        own = self.rows[: self.costs.shape[0]]
        first, stop = np.searchsorted(tuples[:, 0], [own, own + 1])
        inside = tuples[first[first < stop]] + row_starts(self.problem.shape)
        return np.asarray(np.searchsorted(self.rows, inside) - self.starts)


def row_components(rows: Array, size: int) -> tuple[int, Array]:
    """The number of components that tuples, given as rows, form, and the component of each row."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    links = (np.repeat(rows[:, 0], rows.shape[1] - 1), rows[:, 1:].ravel())
    graph = coo_array((np.ones(len(links[0]), bool), links), shape=(size, size))
    return connected_components(graph, directed=False)


def is_sparse(costs: Costs) -> bool:
    """Whether so few tuples are allowed that listing them is worth it."""
    share = math.prod(float(t.allowed.mean()) for t in costs.terms if t.allowed is not None)
    return costs.listed is not None or (
        share <= (0.03 if costs.pairwise else 0.3) and share * costs.size <= 2**24
    )


class Components:
    """The components of listed costs. A *simple* one has no tuple, or one row per required axis
    and on the lead axis, so that its best solution is its cheapest tuple or none."""

    def __init__(self, problem: Problem, costs: Costs) -> None:
        assert costs.listed is not None
        self._problem, self._costs, self._starts = problem, costs, row_starts(costs.shape)
        self._rows = rows = costs.listed + self._starts
        count, self._of_row = row_components(rows, sum(costs.shape))
        self._sizes = np.column_stack(
            [np.bincount(own, minlength=count) for own in np.split(self._of_row, self._starts[1:])]
        )
        self._tuple_counts = np.bincount(self._of_row[rows[:, 0]], minlength=count)
        single = [*problem.uses.required_axes, problem.uses.lead]
        self._simple = (self._tuple_counts == 0) | (self._sizes[:, single] == 1).all(axis=1)
        self.starved = bool(
            self._sizes[self._tuple_counts == 0][:, list(problem.uses.required_axes)].any()
        )

    def pieces(self) -> Iterator[Piece]:
        """The components that are not simple, smallest first."""
        costs, row_counts = self._costs, self._sizes.sum(axis=1)
        row_order = np.argsort(self._of_row, kind="stable")
        tuple_order = np.argsort(self._of_row[self._rows[:, 0]], kind="stable")
        row_ends, tuple_ends = np.cumsum(row_counts), np.cumsum(self._tuple_counts)
        hard = np.flatnonzero(~self._simple)
        for one in hard[np.argsort(row_counts[hard], kind="stable")]:
            rows = row_order[row_ends[one] - row_counts[one] : row_ends[one]]
            which = tuple_order[tuple_ends[one] - self._tuple_counts[one] : tuple_ends[one]]
            shape = tuple(self._sizes[one].tolist())
            listed = np.searchsorted(rows, self._rows[which]) - row_starts(shape)
            terms = tuple(Term((), term.values[which]) for term in costs.terms)
            yield Piece(
                self._problem,
                Costs(shape, terms, costs.decimals, listed),
                self._problem.uses.of_rows(rows, shape),
                rows,
            )

    def cheapest(self, open_rows: Array) -> Array:
        """The cheapest tuple of each marked lead row, where one must or should be taken."""
        assert self._costs.listed is not None
        lead = self._problem.uses.lead
        tuples = self._costs.listed[open_rows[self._rows[:, lead]]]
        values = self._costs.exact(tuples)
        order = np.argsort(values, kind="stable")
        if self._problem.uses.all_optional:
            order = order[values[order] < 0]
        return np.asarray(tuples[order[np.unique(tuples[order, lead], return_index=True)[1]]])
