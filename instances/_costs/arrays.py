"""Costs in arrays over some of the axes, and their simplest kind: one array over all axes."""

import itertools
import math
from abc import abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from typing import ClassVar, Self

import numpy as np

from ...support._arrays import Array
from ...support._limits import MAX_AXES, check_cost_count, check_shape
from .._numbers import Numbers, compact
from .._tuples import no_tuples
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
        share = self._logarithm_of_allowed_share
        is_sparse = share <= math.log(self._LISTED_SHARE)
        return is_sparse and share + math.log(self.size) <= math.log(_MOST_TO_LIST)

    @property
    @abstractmethod
    def _logarithm_of_allowed_share(self) -> float:
        """Of the tuples, if the terms were independent. The share may be too small for a float."""

    @property
    def allows_all(self) -> bool:
        return self.barred is None and self.stored[0].allowed is None

    def allows(self, tuples: Array) -> Array:
        allowed = self._allows_entries(tuples)
        if self.barred is not None:
            allowed &= (tuples != self.barred).any(axis=1)
        return allowed

    @abstractmethod
    def _allows_entries(self, tuples: Array) -> Array:
        """Whether each tuple has only allowed entries."""

    @abstractmethod
    def _allowed_after(self, prefixes: Array) -> Array:
        """For the first indices of some tuples, mark the indices that may come next."""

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
        blocks = self._completions()
        if self.barred is None:
            return blocks
        return (block[(block != self.barred).any(axis=1)] for block in blocks)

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

    def _completions(self) -> Iterator[Array]:
        """Yield the allowed tuples, depth first, and an empty block after each step before them.

        So a caller can look at the clock even where nearly all beginnings lead nowhere.
        """
        waiting = [np.zeros((1, 0), np.int64)]
        while waiting:
            prefixes = waiting.pop()
            axis = prefixes.shape[1]
            step = max(1, _BLOCK_ENTRIES // (self.shape[axis] * (1 + axis // MAX_AXES)))
            if len(prefixes) > step:
                waiting.append(prefixes[step:])
            prefix, index = np.nonzero(self._allowed_after(prefixes[:step]))
            longer = np.column_stack([prefixes[prefix], index])
            if axis + 1 == len(self.shape):
                yield longer
                continue
            if len(longer):
                waiting.append(longer)
            yield no_tuples(len(self.shape))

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
        check_shape(self.shape)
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
    def _logarithm_of_allowed_share(self) -> float:
        if self.array.allowed is None:
            return 0.0
        count = np.count_nonzero(self.array.allowed)
        return math.log(count / self.size) if count else -math.inf

    def _allows_entries(self, tuples: Array) -> Array:
        if self.array.allowed is None:
            return np.ones(len(tuples), bool)
        return np.asarray(self.array.allowed[tuple(tuples.T)])

    def _allowed_after(self, prefixes: Array) -> Array:
        axis = prefixes.shape[1]
        if self.array.allowed is None or axis + 1 < len(self.shape):
            return np.ones((len(prefixes), self.shape[axis]), bool)
        return np.asarray(self.array.allowed[tuple(prefixes.T)])

    def only_indices(self, usable: Sequence[Array]) -> Self:
        allowed = reduce(np.logical_and.outer, usable)
        if self.array.allowed is not None:
            allowed &= self.array.allowed
        return replace(self, terms=(Term(np.where(allowed, self.array.values, 0), allowed),))

    def less(self, amount: int) -> Self:
        return replace(self, terms=(lowered(self.array, amount),))

    def entries(self, tuples: Array) -> list[Array]:
        return [self.array.values[tuple(tuples.T)]]

    def _summands(self, tuples: Array) -> list[float]:
        return list(itertools.starmap(self.array.values.item, tuples.tolist()))

    def fields(self) -> Fields:
        return {"costs": self.array}


def dense_costs(numbers: Numbers) -> DenseCosts:
    check_shape(numbers.values.shape)
    return DenseCosts(
        shape=numbers.values.shape,
        terms=(Term(numbers.values, numbers.allowed),),
        decimals=numbers.decimals,
        infinities=numbers.infinities,
        whole=numbers.are_whole_floats,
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
