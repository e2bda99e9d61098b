"""Costs in arrays: one over all axes, or a matrix for each pair of axes."""

import itertools
import math
from abc import abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import ClassVar, Self

import numpy as np

from ...support._arrays import Array
from ...support._limits import check_cost_count, check_shape
from .._numbers import Numbers, compact
from .base import Costs, Fields, Term, as_floats, lowered

_BLOCK_ENTRIES = 2**18
_MOST_TO_LIST = 2**24


@dataclass(frozen=True, kw_only=True)
class ArrayCosts(Costs):
    """Each term is an array over some of the axes. The tuple `barred` is forbidden besides."""

    barred: tuple[int, ...] | None = None
    _LISTED_SHARE: ClassVar[float]  # Up to this share of allowed tuples, a list is quicker.

    @property
    @abstractmethod
    def term_axes(self) -> list[tuple[int, ...]]:
        """The axes of each term."""

    def placed_terms(self) -> Iterator[tuple[tuple[int, ...], Term]]:
        return zip(self.term_axes, self.terms, strict=True)

    @property
    def size(self) -> int:
        return math.prod(self.shape)

    @property
    def worth_listing(self) -> bool:
        if not self.size:
            return True
        masks = [term.allowed for term in self.terms if term.allowed is not None]
        share = math.prod(int(np.count_nonzero(mask)) / mask.size for mask in masks)
        return share <= self._LISTED_SHARE and share * self.size <= _MOST_TO_LIST

    @property
    def allows_all(self) -> bool:
        return self.barred is None and all(term.allowed is None for term in self.terms)

    def allows(self, tuples: Array) -> Array:
        allowed = np.ones(len(tuples), dtype=bool)
        for axes, term in self.placed_terms():
            if term.allowed is not None:
                allowed &= term.allowed[_indices_on(axes, tuples)]
        if self.barred is not None:
            allowed &= (tuples != self.barred).any(axis=1)
        return allowed

    def entries(self, tuples: Array) -> list[Array]:
        return [term.values[_indices_on(axes, tuples)] for axes, term in self.placed_terms()]

    def reassignments(self, tuples: Array, axis: int, ignored: Sequence[int] = ()) -> Array:
        """A term over one of the `ignored` axes does not count."""
        total = np.zeros((len(tuples), self.shape[axis]))
        for axes, term in self.placed_terms():
            if set(axes).isdisjoint(ignored):
                total += as_floats(_lines_along(axis, axes, term.values, tuples))
                if term.allowed is not None:
                    allowed = _lines_along(axis, axes, term.allowed, tuples)
                    np.copyto(total, np.inf, where=~allowed)
        return total

    def blocks(self) -> Iterator[Array]:
        if not self.size:
            return iter([np.zeros((0, len(self.shape)), np.int64)])
        blocks = self._completions(np.zeros((1, 0), np.int64))
        if self.barred is None:
            return blocks
        return (block[(block != self.barred).any(axis=1)] for block in blocks)

    def only_indices(self, usable: Sequence[Array]) -> Self:
        terms = []
        for axes, term in self.placed_terms():
            allowed = np.ones(term.values.shape, bool) if term.allowed is None else term.allowed
            for place, axis in enumerate(axes):
                others = tuple(other for other in range(len(axes)) if other != place)
                allowed = allowed & np.expand_dims(usable[axis], others)
            terms.append(Term(np.where(allowed, term.values, 0), allowed))
        return replace(self, terms=tuple(terms))

    def of_indices(self, indices: Sequence[Array]) -> Self:
        terms = []
        for axes, term in self.placed_terms():
            places = np.ix_(*(indices[axis] for axis in axes))
            allowed = None if term.allowed is None else term.allowed[places]
            terms.append(Term(term.values[places], allowed))
        barred = None
        if self.barred is not None and all(map(np.isin, self.barred, indices)):
            barred = tuple(
                int(np.searchsorted(own, index))
                for own, index in zip(indices, self.barred, strict=True)
            )
        return replace(self, shape=tuple(map(len, indices)), terms=tuple(terms), barred=barred)

    def without(self, indices: tuple[int, ...]) -> Self:
        return replace(self, barred=indices)

    def less(self, amount: int) -> Self:
        return replace(self, terms=(lowered(self.terms[0], amount), *self.terms[1:]))

    def _completions(self, prefixes: Array) -> Iterator[Array]:
        """The allowed tuples that begin with these indices."""
        axis = prefixes.shape[1]
        if axis == len(self.shape):
            yield prefixes
            return
        step = max(1, _BLOCK_ENTRIES // self.shape[axis])
        for some in np.split(prefixes, range(step, len(prefixes), step)):
            allowed = np.ones((len(some), self.shape[axis]), dtype=bool)
            for axes, term in self.placed_terms():
                if term.allowed is not None and axes[-1] == axis:
                    allowed &= term.allowed[_indices_on(axes[:-1], some)]
            prefix, index = np.nonzero(allowed)
            yield from self._completions(np.column_stack([some[prefix], index]))

    def less_minima(self, axes: Sequence[int]) -> tuple[Self, Array]:
        minima = [np.zeros(size, object) for size in self.shape]
        terms = []
        for own_axes, term in self.placed_terms():
            values = term.values
            for axis in (axis for axis in axes if axis in own_axes):
                others = tuple(place for place, own in enumerate(own_axes) if own != axis)
                least = _least(values, term.allowed, others)
                values = values - least
                minima[axis] += least.ravel().astype(object)
            if term.allowed is not None:
                values = np.where(term.allowed, values, 0)
            terms.append(Term(values, term.allowed))
        return replace(self, terms=tuple(terms)), np.concatenate(minima)

    def as_one_array(self) -> Term:
        check_cost_count(self.shape)
        values = np.zeros(self.shape, np.result_type(*self.arrays))
        allowed = np.ones(self.shape, bool)
        for axes, term in self.placed_terms():
            others = tuple(axis for axis in range(len(self.shape)) if axis not in axes)
            values += np.expand_dims(term.values, others)
            if term.allowed is not None:
                allowed &= np.expand_dims(term.allowed, others)
        values[~allowed] = 0
        return Term(values, None if allowed.all() else allowed)


@dataclass(frozen=True, kw_only=True)
class DenseCosts(ArrayCosts):
    kind = "dense"
    _LISTED_SHARE = 0.3

    @property
    def term_axes(self) -> list[tuple[int, ...]]:
        return [tuple(range(len(self.shape)))]

    @property
    def array(self) -> Term:
        return self.terms[0]

    @property
    def allows_all(self) -> bool:
        return self.barred is None and self.terms[0].allowed is None

    def entries(self, tuples: Array) -> list[Array]:
        return [self.array.values[tuple(tuples.T)]]

    def _summands(self, tuples: Array) -> list[float]:
        return list(itertools.starmap(self.array.values.item, tuples.tolist()))

    def fields(self) -> Fields:
        return {"costs": self.array}


@dataclass(frozen=True, kw_only=True)
class PairwiseCosts(ArrayCosts):
    kind = "pairwise"
    _LISTED_SHARE = 0.03

    @property
    def term_axes(self) -> list[tuple[int, ...]]:
        return list(axis_pairs(len(self.shape)))

    @property
    def matrices(self) -> list[Term]:
        """In the order of `axis_pairs`."""
        return list(self.terms)

    def fields(self) -> Fields:
        return {"pairwise": self.matrices}


def axis_pairs(axes: int) -> list[tuple[int, int]]:
    """The pairs of axes in the order of pairwise costs: for three, IJ, IK, JK."""
    return list(itertools.combinations(range(axes), 2))


def axes_with_pairs(pair_count: int) -> int | None:
    """The number of axes that has this many pairs, if there is one."""
    axes = math.isqrt(2 * pair_count) + 1
    return axes if pair_count > 0 and math.comb(axes, 2) == pair_count else None


def dense_costs(numbers: Numbers) -> DenseCosts:
    check_shape(numbers.values.shape)
    return DenseCosts(
        shape=numbers.values.shape,
        terms=(Term(numbers.values, numbers.allowed),),
        decimals=numbers.decimals,
        infinities=numbers.infinities,
        whole=numbers.are_whole_floats,
    )


def pairwise_costs(shape: tuple[int, ...], matrices: Sequence[Numbers]) -> ArrayCosts:
    """The matrices hold one kind of number. A single one is dense costs on two axes."""
    if len(matrices) == 1:
        return dense_costs(matrices[0])
    return PairwiseCosts(
        shape=shape,
        terms=tuple(Term(matrix.values, matrix.allowed) for matrix in matrices),
        decimals=matrices[0].decimals,
        infinities=frozenset(sign for matrix in matrices for sign in matrix.infinities),
        whole=all(matrix.are_whole_floats for matrix in matrices),
    )


def expanded(costs: Costs) -> DenseCosts:
    """Any costs as one array, for the formats that hold nothing else."""
    if isinstance(costs, DenseCosts):
        return costs
    array = costs.as_one_array()
    values = array.values if costs.binary else compact(array.values)
    return dense_costs(Numbers(values, costs.decimals, array.allowed, costs.infinities))


def _indices_on(axes: Sequence[int], tuples: Array) -> tuple[Array, ...]:
    return tuple(tuples[:, axis] for axis in axes)


def _lines_along(axis: int, axes: tuple[int, ...], array: Array, tuples: Array) -> Array:
    """For each tuple, an array's entries along an axis; just one if the array lacks that axis."""
    if axis not in axes:
        return np.asarray(array[_indices_on(axes, tuples)][:, None])
    others = [own for own in axes if own != axis]
    return np.asarray(np.moveaxis(array, axes.index(axis), -1)[_indices_on(others, tuples)])


def _least(values: Array, allowed: Array | None, axes: tuple[int, ...]) -> Array:
    if allowed is None:
        return np.asarray(values.min(axes, keepdims=True))
    return np.asarray(values.min(axes, keepdims=True, initial=values.max(), where=allowed))
