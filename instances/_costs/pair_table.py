"""The matrices of all pairs of axes in one flat array, so that no work loops over the pairs.

Rows are numbered through the axes in turn. Each row has a *line*, with an entry for every row of
the later axes. The lines of one axis form its *slab*, in which its matrices stand side by side.
"""

import itertools
import math
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property, lru_cache
from typing import overload

import numpy as np

from ...support._arrays import Array
from ...support._kernels.arrays import add_lines, count_marked_pairs
from .base import Term


def axis_pairs(axes: int) -> list[tuple[int, int]]:
    """The pairs of axes in the order of pairwise costs: for three, IJ, IK, JK."""
    return list(itertools.combinations(range(axes), 2))


def axes_with_pairs(pair_count: int) -> int | None:
    """The number of axes that has this many pairs, if there is one."""
    axes = math.isqrt(2 * pair_count) + 1
    return axes if pair_count > 0 and math.comb(axes, 2) == pair_count else None


class PairLayout:
    """Where the entries lie. That of a row r and a row s of a later axis is at origins[r] + s."""

    def __init__(self, shape: tuple[int, ...]) -> None:
        sizes = np.array(shape)
        self.shape = shape
        self.starts = np.append(0, np.cumsum(sizes))  # A last entry has the number of rows.
        self.widths = self.starts[-1] - self.starts[1:]
        self.slab_starts = np.append(0, np.cumsum(sizes * self.widths))
        self.largest_pair = tuple(sorted(shape)[-2:])  # The sizes of the two longest axes.
        self.size = int(self.slab_starts[-1])

    @cached_property
    def origins(self) -> Array:
        line_lengths = np.repeat(self.widths, self.shape)
        return np.asarray(
            np.cumsum(line_lengths) - line_lengths - np.repeat(self.starts[1:], self.shape)
        )

    @cached_property
    def pairs(self) -> tuple[Array, Array]:
        """The first and the second axis of each pair."""
        firsts, seconds = np.triu_indices(len(self.shape), 1)
        return firsts, seconds

    def slab(self, flat: Array, axis: int) -> Array:
        own = flat[self.slab_starts[axis] : self.slab_starts[axis + 1]]
        return own.reshape(self.shape[axis], self.widths[axis])

    def slabs(self, flat: Array) -> list[Array]:
        return [self.slab(flat, axis) for axis in range(len(self.shape) - 1)]

    def columns(self, axis: int) -> Array:
        """The first column of each matrix in the slab of this axis."""
        return np.asarray(self.starts[axis + 1 : -1] - self.starts[axis + 1])

    def matrix(self, flat: Array, a: int, b: int) -> Array:
        first = self.starts[b] - self.starts[a + 1]
        return self.slab(flat, a)[:, first : first + self.shape[b]]

    def flattened(self, matrices: Iterable[Array], dtype: np.dtype[np.generic]) -> Array:
        """Return a new flat array of these matrices, which are in the order of their pairs."""
        flat = np.empty(self.size, dtype)
        waiting = iter(matrices)
        for axis, slab in enumerate(self.slabs(flat)):
            own = list(itertools.islice(waiting, len(self.shape) - 1 - axis))
            np.concatenate(own, axis=1, out=slab)
        return flat

    def rows_of(self, tuples: Array) -> Array:
        return np.ascontiguousarray(tuples + self.starts[:-1])

    def marked_pairs(self, marks: Array, tuples: Array) -> Array:
        """Return, for each tuple, how many of its pairs are marked."""
        return count_marked_pairs(marks, self.origins, self.rows_of(tuples))

    def lines(self, flat: Array, tuples: Array, axis: int, counted: Array) -> Array:
        """For each tuple and each index of an axis, add up its entries with the tuple's indices.

        `counted` marks the indices that count, by tuple and axis. It marks none on this axis.
        """
        sums = np.zeros((len(tuples), self.shape[axis]))
        owners, axes = np.nonzero(counted)
        rows = tuples[owners, axes] + self.starts[axes]
        add_lines(flat, self.origins, self.starts[axis], np.ascontiguousarray(owners), rows, sums)
        return sums

    def lines_of_rows(self, flat: Array, axis: int, rows: Array) -> Array:
        """Return the entries of some rows of other axes with each index of this one."""
        lines = np.zeros((len(rows), self.shape[axis]))
        add_lines(flat, self.origins, self.starts[axis], np.arange(len(rows)), rows, lines)
        return lines


layout_of = lru_cache(maxsize=64)(PairLayout)


class PairTable(Sequence[Term]):
    """A flat term, which can also be read as the sequence of its matrices. Those are views."""

    def __init__(self, shape: tuple[int, ...], flat: Term) -> None:
        self.layout = layout_of(shape)
        self.flat = flat
        self._matrices: dict[int, Term] = {}

    @classmethod
    def of(cls, shape: tuple[int, ...], matrices: Sequence[Term]) -> "PairTable":
        layout = layout_of(shape)
        dtype = np.result_type(*{matrix.values.dtype for matrix in matrices})
        values = layout.flattened((matrix.values for matrix in matrices), dtype)
        if all(matrix.allowed is None for matrix in matrices):
            return cls(shape, Term(values))
        masks = (
            np.ones(matrix.values.shape, bool) if matrix.allowed is None else matrix.allowed
            for matrix in matrices
        )
        return cls(shape, Term(values, layout.flattened(masks, np.dtype(bool))))

    def __len__(self) -> int:
        return math.comb(len(self.layout.shape), 2)

    @overload
    def __getitem__(self, number: int) -> Term: ...
    @overload
    def __getitem__(self, number: slice) -> list[Term]: ...
    def __getitem__(self, number: int | slice) -> Term | list[Term]:
        if isinstance(number, slice):
            return [self[own] for own in range(len(self))[number]]
        if number not in self._matrices:
            firsts, seconds = self.layout.pairs
            self._matrices[number] = self._matrix(firsts[number], seconds[number])
        return self._matrices[number]

    def __iter__(self) -> Iterator[Term]:
        return map(self.__getitem__, range(len(self)))

    def __reduce__(self) -> tuple[type["PairTable"], tuple[tuple[int, ...], Term]]:
        return PairTable, (self.layout.shape, self.flat)

    def _matrix(self, a: int, b: int) -> Term:
        values = self.layout.matrix(self.flat.values, a, b)
        if self.flat.allowed is None:
            return Term(values)
        allowed = self.layout.matrix(self.flat.allowed, a, b)
        return Term(values, None if allowed.all() else allowed)
