"""Sums: further rows of a relaxation, which a cut adds or a branch divides on.

docs/certificates.md gives their rule. Each is made from integer weights, in integers.
"""

from typing import NamedTuple

import numpy as np

from ...instances._certificate import BRANCH, CUT
from ...support._arrays import Array
from .._relaxation._inverse import matrix_of
from .._relaxation._simplex import Basis, Columns, new_columns, new_tree_basis


class Sum(NamedTuple):
    """The chosen tuples' coefficients add up to `most` at most, or after a branch also to more."""

    kind: int
    denominator: int
    weights: Array  # By row, the earlier sums included.
    most: int

    def node(self) -> Array:
        """Its block in a log."""
        return np.array([[self.kind, self.denominator, self.most, *self.weights.tolist()]])


class Relaxation:
    """The live columns of a node with no taken tuple, and their solution `x`."""

    def __init__(self, basis: Basis, columns: Columns, count: int) -> None:
        self._basis = basis
        self.room = basis.room.astype(np.int64)
        self.rows = columns.rows[:count]
        self.sums = columns.sums[:, :count]
        self.reduced = columns.reduced[:count]
        self.is_tuple = self.rows[:, 1] != len(self.room)
        self._cost = columns.cost[:count]
        self._upper = columns.upper
        self.x = np.zeros(count)
        if len(columns.upper):
            identities = columns.identity[:count]
            self._upper = columns.upper[identities]
            self.x = np.where(columns.sign[identities] < 0, self._upper, 0.0)
        self._at_upper = self.x > 0
        heads = columns.position[basis.head.astype(np.int64)]
        self._heads = np.where((basis.head >= 0) & (heads < count), heads, -1)
        self.x[self._heads[self._heads >= 0]] = basis.x[self._heads >= 0]

    def cut(self, weights: Array, denominator: int) -> Sum:
        """Chvátal and Gomory's cut, from weights of 0 or more."""
        return Sum(CUT, denominator, weights, int(weights @ self.room) // denominator)

    def branch(self, rows: Array, denominator: int, most: int) -> Sum:
        """On the number of tuples that have so many of these rows."""
        weights = np.zeros_like(self.room)
        weights[rows] = 1
        return Sum(BRANCH, denominator, weights, most)

    def weighted(self, weights: Array) -> Array:
        """Each column's total under these weights of the rows."""
        on_rows = np.append(weights, 0)[self.rows].sum(axis=1)
        return np.asarray(on_rows + weights[len(self.room) - len(self.sums) :] @ self.sums)

    def coefficients(self, new: Sum) -> Array:
        return np.where(self.is_tuple, self.weighted(new.weights) // new.denominator, 0)

    def children(self, new: Sum) -> list[tuple[Basis, Columns]]:
        """In the order of a certificate."""
        coefficients = self.coefficients(new)
        within = self._with_row(coefficients, new.most)
        if new.kind == CUT:
            return [within]
        return [self._with_row(-coefficients, -new.most - 1), within]

    def _with_row(self, coefficients: Array, most: int) -> tuple[Basis, Columns]:
        """The row's slack comes last among the columns, and is basic."""
        row = len(self.room)
        slack = np.full((1, self.rows.shape[1]), row + 1, self.rows.dtype)
        slack[0, 0] = row
        rows = np.concatenate([self.rows + (self.rows == row), slack])
        sums = np.zeros((len(self.sums) + 1, len(rows)), np.int32)
        sums[:-1, :-1] = self.sums
        sums[-1, :-1] = coefficients
        upper = np.append(self._upper, np.inf) if len(self._upper) else self._upper
        columns = new_columns(rows, np.append(self._cost, 0), upper, sums)
        columns.sign[np.flatnonzero(self._at_upper)] = -1
        return self._basis_with_row(coefficients, most), columns

    def _basis_with_row(self, coefficients: Array, most: int) -> Basis:
        old = self._basis
        row = len(self.room)
        inverse = matrix_of(old.inverse)
        of_basic = np.where(self._heads >= 0, coefficients[self._heads], 0)
        line = -(of_basic[:, None] * inverse).sum(axis=0)
        basis = new_tree_basis(np.append(self.room, most))
        basis.inverse.slots[0, :row, :row] = inverse.T
        basis.inverse.slots[0, :row, row] = line
        basis.sketch[:, :row] = old.sketch[:, :row]
        basis.sketch[:, row] -= (of_basic * old.sketch[:, :row]).sum(axis=1)
        basis.y[:row] = old.y[:row]
        basis.x[:] = np.append(old.x, most - coefficients @ self.x)
        basis.weight[:] = np.append(old.weight, 1 + line @ line)
        basis.head[:] = np.append(self._heads, len(self.rows))
        return basis
