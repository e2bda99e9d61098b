"""Inequalities: the further rows that a cut or a branch adds to a relaxation.

Each is built from integer weights, in integer arithmetic, as docs/certificates.md describes. The
cuts are Chvátal–Gomory cuts (Chvátal, 1973).
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...instances._certificate import BRANCH, CUT
from ...support._arrays import Array
from ...support._integers import fixed_width
from .._kernels.tree import Basis, Columns, Simplex

INTEGRALITY_TOLERANCE = 1e-5  # A value this near to an integer counts as integral.
_LARGEST_COEFFICIENT = 16  # This keeps the simplex stable, and each coefficient within a byte.


class Inequality(NamedTuple):
    """The statement that the coefficients of a solution's tuples add up to at most `rhs`.

    A cut holds for every solution. A branch holds in one child, and its negation holds in the
    other.
    """

    kind: int  # It is CUT or BRANCH.
    denominator: int
    weights: Array  # There is one for each row and each earlier inequality.
    rhs: int

    def node(self, newer_inequalities: int) -> Array:
        """Return the inequality's block of a log.

        `newer_inequalities` counts those of the same batch that come before it in the log. They did
        not exist when its weights were chosen, so each gets a weight of 0.
        """
        weights = [*self.weights.tolist(), *[0] * newer_inequalities]
        return np.array([[self.kind, self.denominator, self.rhs, *weights]])


class Relaxation:
    """The free columns of a node that has no fixed tuple, and their solution `x`."""

    def __init__(self, simplex: Simplex) -> None:
        basis = self._basis = simplex.basis
        columns = simplex.columns
        count = columns.count
        self.bound = simplex.objective()
        self.rhs = fixed_width(basis.right_hand_side)
        self.rows = np.asarray(columns.rows)[:count]
        self.inequalities = np.asarray(columns.inequalities)[:, :count]
        self.reduced = np.asarray(columns.reduced)[:count]
        self.is_tuple = self.rows[:, 1] != len(self.rhs)
        self._rows_by_axis = fixed_width(self.rows.T, np.intp)
        self._cost = np.asarray(columns.cost)[:count]
        self._upper = np.asarray(columns.upper)
        self.x = np.zeros(count)
        if len(self._upper):
            identities = np.asarray(columns.identity)[:count]
            self._upper = self._upper[identities]
            self.x = np.where(np.asarray(columns.sign)[identities] < 0, self._upper, 0.0)
        self._at_upper = self.x > 0
        heads = np.asarray(columns.position)[basis.heads]
        self._heads = np.where((basis.heads >= 0) & (heads < count), heads, -1)
        self.x[self._heads[self._heads >= 0]] = basis.values[self._heads >= 0]

    def cut(self, weights: Array, denominator: int) -> Inequality:
        """Return the Chvátal–Gomory cut for these weights, none of which may be negative."""
        return Inequality(CUT, denominator, weights, int(weights @ self.rhs) // denominator)

    def branch(self, rows: Array, denominator: int, rhs: int) -> Inequality:
        """Return a branch on the number of tuples that have `denominator` of these rows."""
        weights = np.zeros_like(self.rhs)
        weights[rows] = 1
        return Inequality(BRANCH, denominator, weights, rhs)

    def weighted(self, weights: Array) -> Array:
        """Return each column's coefficient in the weighted sum of the rows and inequalities."""
        totals = np.append(weights, 0).take(self._rows_by_axis).sum(axis=0)
        on_inequalities = weights[len(self.rhs) - len(self.inequalities) :]
        for number in np.flatnonzero(on_inequalities):
            totals += on_inequalities[number] * fixed_width(self.inequalities[number])
        return np.asarray(totals)

    def coefficients(self, new: Inequality) -> Array:
        """Return each column's coefficient in a new inequality. That of a slack is 0."""
        return np.where(self.is_tuple, self.weighted(new.weights) // new.denominator, 0)

    def can_use(self, cut: Inequality) -> bool:
        """Whether x violates the cut, and its coefficients are small enough for the simplex."""
        coefficients = self.coefficients(cut)
        has_small_coefficients = abs(coefficients).max() <= _LARGEST_COEFFICIENT
        return bool(
            has_small_coefficients
            and (coefficients * self.x).sum() > cut.rhs + INTEGRALITY_TOLERANCE
        )

    def odd_entries(self) -> tuple[Array, Array]:
        """Return a mask of the odd entries of the columns with a positive x, and their x.

        Slack columns are included.
        """
        (used,) = (self.x > INTEGRALITY_TOLERANCE).nonzero()
        is_odd = np.zeros((len(self.rhs) + 1, len(used)), bool)
        is_odd[self.rows[used].T, np.arange(len(used))] = True
        is_odd[len(self.rhs) - len(self.inequalities) : -1] |= self.inequalities[:, used] % 2 == 1
        return is_odd[:-1], self.x[used]

    def children(self, inequalities: Sequence[Inequality]) -> list[Simplex]:
        """Return the one child of some cuts, or the two of a branch in a certificate's order."""
        coefficients = np.array(list(map(self.coefficients, inequalities)))
        rhs = np.array([new.rhs for new in inequalities])
        within = self._with_rows(coefficients, rhs)
        if inequalities[0].kind == CUT:
            return [within]
        return [self._with_rows(-coefficients, -rhs - 1), within]

    def _with_rows(self, coefficients: Array, rhs: Array) -> Simplex:
        """Return a copy of the relaxation with further inequalities.

        Their slacks come last among the columns, and are basic.
        """
        first = len(self.rhs)
        added = len(rhs)
        slacks = np.full((added, self.rows.shape[1]), first + added, self.rows.dtype)
        slacks[:, 0] = first + np.arange(added)
        rows = np.concatenate([np.where(self.rows == first, slacks[0, 1], self.rows), slacks])
        inequalities = np.zeros((len(self.inequalities) + added, len(rows)), np.int8)
        inequalities[:-added, :-added] = self.inequalities
        inequalities[-added:, :-added] = fixed_width(coefficients, np.int8)
        upper = np.append(self._upper, [np.inf] * added) if len(self._upper) else self._upper
        cost = np.append(self._cost, [0] * added)
        columns = Columns(first + added, rows, cost, upper, inequalities)
        np.asarray(columns.sign)[np.flatnonzero(self._at_upper)] = -1
        return Simplex(self._basis_with_rows(coefficients, rhs), columns)

    def _basis_with_rows(self, coefficients: Array, rhs: Array) -> Basis:
        """Return the basis extended by the new slacks, with its inverse and sketch updated."""
        old = self._basis
        first = len(self.rhs)
        of_basic = np.where(self._heads >= 0, coefficients[:, self._heads], 0)
        basis = Basis(np.append(self.rhs, rhs), for_tree=True)
        inverse = basis.inverse_columns
        sketch = basis.sketch_vectors
        inverse[:first, :first] = old.inverse_columns
        sketch[:, :first] = old.sketch_vectors
        for row, own in enumerate(of_basic, first):
            (places,) = own.nonzero()
            inverse[:first, row] = -(own[places] * inverse[:first, places]).sum(axis=1)
            sketch[:, row] -= (own[places] * sketch[:, places]).sum(axis=1)
        basis.multipliers[:first] = old.multipliers
        basis.values[:] = np.append(old.values, rhs - (coefficients * self.x).sum(axis=1))
        basis.weights[:] = (sketch**2).sum(axis=0)
        basis.heads[:] = np.append(self._heads, len(self.rows) + np.arange(len(rhs)))
        return basis
