"""The one form in which dense, pairwise and sparse costs are held."""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

import numpy as np

from ..support._arrays import Array
from ..support._errors import InputError
from ..support._limits import MAX_COSTS
from ._numbers import Cost, compact, to_decimal, to_float


@dataclass(frozen=True)
class Term:
    """One summand of the cost: an array over `axes`, or one value per listed tuple."""

    axes: tuple[int, ...]
    values: Array
    allowed: Array | None = None


@dataclass(frozen=True)
class Costs:
    """A tuple's cost is the exact sum of its entries in all terms, over `10**decimals`.

    Dense costs have one term and pairwise costs one per pair of axes. Sparse costs list their
    tuples, sorted, in `listed`. Either all terms hold floats, or none does.
    """

    shape: tuple[int, ...]
    terms: tuple[Term, ...]
    decimals: int = 0
    listed: Array | None = None

    @property
    def binary(self) -> bool:
        """Whether the costs are binary floats."""
        return self.terms[0].values.dtype.kind == "f"

    @property
    def pairwise(self) -> bool:
        return self.listed is None and len(self.terms) > 1

    @property
    def size(self) -> int:
        """The number of tuples to consider, forbidden ones in an array included."""
        return math.prod(self.shape) if self.listed is None else len(self.listed)

    @cached_property
    def scale(self) -> int:
        """A number that turns every cost into an integer."""
        if not self.binary:
            return int(10**self.decimals)
        least = min(int(np.frexp(term.values)[1].min(initial=53)) for term in self.terms)
        return 1 << (53 - least)

    def report(self, value: Fraction, towards: int = 0) -> Cost:
        """Give a total in the kind of number that the costs came in."""
        if self.binary:
            return to_float(value, towards)
        return to_decimal(value) if self.decimals else int(value)

    def negated(self) -> "Costs":
        return replace(self, terms=tuple(replace(t, values=-t.values) for t in self.terms))

    def allows(self, tuples: Array) -> Array:
        """Whether each tuple, which must lie within the shape, is allowed."""
        if self.listed is not None:
            return self._find(tuples) >= 0
        allowed = np.ones(len(tuples), dtype=bool)
        for term in self.terms:
            if term.allowed is not None:
                allowed &= term.allowed[tuple(tuples[:, axis] for axis in term.axes)]
        return allowed

    def entries(self, tuples: Array) -> list[Array]:
        """Each term's values at these allowed tuples."""
        if self.listed is None:
            return [t.values[tuple(tuples[:, axis] for axis in t.axes)] for t in self.terms]
        where = slice(None) if tuples is self.listed else self._find(tuples)
        return [term.values[where] for term in self.terms]

    def exact(self, tuples: Array) -> Array:
        """The costs of allowed tuples times `scale`, as integers."""
        return compact(sum(map(self.integers, self.entries(tuples)), np.zeros(1, np.int64)))

    def integers(self, values: Array) -> Array:
        """Values of a term times `scale`, as integers."""
        if not self.binary:
            return values
        fraction, exponent = np.frexp(values)
        digits = np.ldexp(fraction, 53).astype(np.int64).astype(object)
        return np.asarray(digits << (exponent + self.scale.bit_length() - 54).astype(object))

    def total(self, tuples: Array) -> Fraction:
        """The exact cost of allowed tuples together."""
        return Fraction(sum(self.exact(tuples).tolist()), self.scale)

    def approximate(self, tuples: Array) -> Array:
        """Floats in proportion to the costs, and inf where forbidden. For heuristics only."""
        allowed = self.allows(tuples)
        result = np.full(len(tuples), np.inf)
        entries = self.entries(tuples[allowed])
        if self.binary or entries[0].dtype == object:
            entries = [np.clip(entry, -1e290, 1e290) for entry in entries]
        result[allowed] = sum(entry.astype(np.float64) for entry in entries)
        return result

    def only(self, tuples: Array) -> "Costs":
        """Restrict to those of these tuples that are allowed."""
        tuples = sorted_tuples(tuples[self.allows(tuples)])
        return self._listing(tuples[~repeats(tuples)])

    def sparse(self) -> "Costs":
        """List the allowed tuples."""
        if self.listed is not None:
            return self
        blocks, count = [], 0
        for block in self.blocks():
            count += block.size
            if count > MAX_COSTS:
                raise InputError(f"shape {self.shape} has too many allowed tuples to list them")
            blocks.append(block)
        return self._listing(np.concatenate(blocks))

    def blocks(self) -> Iterator[Array]:
        """Yield the allowed tuples in order, in blocks of bounded size."""
        if self.listed is not None:
            yield from np.split(self.listed, range(2**16, len(self.listed), 2**16))
        else:
            yield from self._extend(np.zeros((1, 0), np.int64))

    def _extend(self, prefixes: Array) -> Iterator[Array]:
        axis = prefixes.shape[1]
        if axis == len(self.shape):
            yield prefixes
            return
        step = max(1, 2**18 // self.shape[axis])
        for some in np.split(prefixes, range(step, len(prefixes), step)):
            allowed = np.ones((len(some), self.shape[axis]), dtype=bool)
            for term in self.terms:
                if term.allowed is not None and term.axes[-1] == axis:
                    allowed &= term.allowed[tuple(some[:, other] for other in term.axes[:-1])]
            which, index = np.nonzero(allowed)
            yield from self._extend(np.column_stack([some[which], index]))

    def _listing(self, tuples: Array) -> "Costs":
        # Adding floats would round them, so their terms stay apart.
        values = self.entries(tuples) if self.binary else [self.exact(tuples)]
        return Costs(self.shape, tuple(Term((), part) for part in values), self.decimals, tuples)

    @cached_property
    def _keys(self) -> Array:
        assert self.listed is not None
        return _sort_keys(self.listed, self.shape)

    def _find(self, tuples: Array) -> Array:
        """The position of each tuple in the list, or -1."""
        if not len(self._keys):
            return np.full(len(tuples), -1)
        keys = _sort_keys(tuples, self.shape)
        found = np.searchsorted(self._keys, keys).clip(max=len(self._keys) - 1)
        return np.where(self._keys[found] == keys, found, -1)


def _sort_keys(tuples: Array, shape: Sequence[int]) -> Array:
    keys = np.zeros(len(tuples), np.int64 if math.prod(shape) < 2**63 else object)
    for column, size in zip(tuples.T, shape, strict=True):
        keys = keys * size + column
    return keys


def tuple_order(tuples: Array) -> Array:
    """The stable order that sorts tuples."""
    return np.lexsort(tuples.T[::-1])


def sorted_tuples(tuples: Array) -> Array:
    return np.asarray(tuples[tuple_order(tuples)])


def repeats(tuples: Array) -> Array:
    """Mark each of the sorted tuples that equals the one before it."""
    marks = np.zeros(len(tuples), dtype=bool)
    marks[1:] = (tuples[1:] == tuples[:-1]).all(axis=1)
    return marks


def axis_pairs(axes: int) -> list[tuple[int, int]]:
    """The pairs of axes in the order of pairwise costs: for three, IJ, IK, JK."""
    return list(itertools.combinations(range(axes), 2))
