"""What all kinds of costs can do. Other code asks this, and not how the costs are held."""

import math
import sys
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import ClassVar, Self, TypeAlias

import numpy as np

from ...support._arrays import Array
from ...support._floats import FloatSurvey, surveyed
from ...support._integers import binary_digits, extremes_of
from .._numbers import (
    INT64_LIMIT,
    MOST_INT64_TERMS,
    Cost,
    compact,
    magnitude,
    to_decimal,
    to_float_or_whole,
)

_FEW_TUPLES = 64  # So many are quicker to add up one by one.
LARGEST_APPROXIMATION = 1e290  # Sums of these stay finite.


@dataclass(frozen=True)
class Term:
    """One summand of the cost. `values` is 0 where `allowed` is false."""

    values: Array
    allowed: Array | None = None

    @cached_property
    def survey(self) -> FloatSurvey:
        """What is known of the values, which must be floats."""
        return surveyed(self.values)

    @property
    def extremes(self) -> tuple[float, float] | tuple[int, int]:
        """The least and the greatest value. There must be one."""
        if self.values.dtype.kind == "f":
            return self.survey.least, self.survey.greatest
        least, greatest = extremes_of(self.values)
        return int(least), int(greatest)


Fields: TypeAlias = dict[str, Term | list[Term] | Array]


@dataclass(frozen=True, kw_only=True)
class Costs(ABC):
    """A tuple's cost is the exact sum of its entries in all terms, over `10**decimals`.

    Either all terms hold floats, or none does. `infinities` holds the signs of the infinities with
    which the user forbade tuples. `whole` says that the user's floats are all whole numbers.
    """

    kind: ClassVar[str]
    shape: tuple[int, ...]
    terms: Sequence[Term]
    decimals: int = 0
    infinities: frozenset[int] = frozenset()
    whole: bool = False

    @property
    @abstractmethod
    def size(self) -> int:
        """The number of tuples to consider, forbidden ones in an array included."""

    @property
    @abstractmethod
    def worth_listing(self) -> bool:
        """Whether so few tuples are allowed that a list of them is the better form."""

    @abstractmethod
    def allows(self, tuples: Array) -> Array:
        """Whether each tuple, which must lie within the shape, is allowed."""

    @property
    def allows_all(self) -> bool:
        """Whether it is evident that no tuple is forbidden."""
        return False

    def allows_each(self, tuples: Array) -> bool:
        return self.allows_all or bool(self.allows(tuples).all())

    @abstractmethod
    def entries(self, tuples: Array) -> list[Array]:
        """Each term's values at these allowed tuples."""

    @abstractmethod
    def blocks(self) -> Iterator[Array]:
        """Yield the allowed tuples in order, in blocks of bounded size."""

    @abstractmethod
    def less_minima(self, axes: Sequence[int]) -> tuple[Self, Array]:
        """Take each index's least entry out of integer costs, along these axes in turn.

        Returns what is left, and by row what was taken out.
        """

    @abstractmethod
    def only_indices(self, usable: Sequence[Array]) -> Self:
        """The costs with every tuple forbidden that has an index which its axis's mask lacks."""

    @abstractmethod
    def of_indices(self, indices: Sequence[Array]) -> "Costs":
        """The costs of just these ascending indices of each axis, numbered afresh."""

    @abstractmethod
    def without(self, indices: tuple[int, ...]) -> Self:
        """The costs with this one tuple forbidden."""

    @abstractmethod
    def less(self, amount: int) -> Self:
        """Integer costs, with so much taken off each tuple."""

    @abstractmethod
    def as_one_array(self) -> Term:
        """A new array with an entry for every tuple. A sum of floats is rounded."""

    @abstractmethod
    def fields(self) -> Fields:
        """The costs under the names that a JSON or .npz file gives them."""

    @property
    def arrays(self) -> list[Array]:
        """All the numbers that costs are sums of. A cost has one from each array."""
        return [term.values for term in self.terms]

    @property
    def stored(self) -> Sequence[Term]:
        """The same numbers in as few arrays as hold them, for work that treats all alike."""
        return self.terms

    @property
    def largest_entry(self) -> Fraction:
        """The largest absolute value in any of `arrays`, which must not be empty."""
        return Fraction(max(max(map(abs, term.extremes)) for term in self.stored))

    @property
    def entry_sum_range(self) -> tuple[Fraction, Fraction]:
        """The sum of the least entries of `arrays`, and that of the greatest."""
        lows, highs = zip(*self.extremes, strict=True)
        return sum(lows, Fraction(0)), sum(highs, Fraction(0))

    @property
    def entry_scale(self) -> int:
        """A number that turns every entry into an integer, which is then a scaled cost."""
        return self.scale if self.binary else 1

    @cached_property
    def extremes(self) -> list[tuple[Fraction, Fraction]]:
        """The least and the greatest entry of each of `arrays`, which must not be empty."""
        extremes = (term.extremes for term in self.terms)
        return [(Fraction(least), Fraction(greatest)) for least, greatest in extremes]

    @property
    def magnitudes(self) -> list[Fraction]:
        """The largest absolute value in each of `arrays`, which must not be empty."""
        return [max(-least, greatest) for least, greatest in self.extremes]

    def mapped(self, function: Callable[[Array], Array]) -> Self:
        """The costs with a function applied to each of `arrays`."""
        terms = tuple(Term(function(term.values), term.allowed) for term in self.terms)
        return replace(self, terms=terms)

    def negated(self) -> Self:
        return self.mapped(np.negative)

    @property
    def binary(self) -> bool:
        """Whether the costs are binary floats."""
        return self.terms[0].values.dtype.kind == "f"

    @property
    def inexact(self) -> bool:
        """Whether totals come as floats, and an optimum may leave a relative gap."""
        return self.binary and not self.whole

    @cached_property
    def scale(self) -> int:
        """A number that turns every cost into an integer."""
        if not self.binary:
            return int(10**self.decimals)
        least_exponent = min(term.survey.least_exponent for term in self.stored)
        return 1 << max(sys.float_info.mant_dig - least_exponent, 0)

    def exact(self, tuples: Array) -> Array:
        """The costs of allowed tuples times `scale`, as integers."""
        total = np.zeros(1, np.int64 if len(self.terms) <= MOST_INT64_TERMS else object)
        for entries in self.entries(tuples):
            total = total + self.scaled(entries)
        return compact(total)

    def scaled(self, values: Array) -> Array:
        """Entries of a term times `scale`."""
        if not self.binary:
            return values
        digits, exponents = binary_digits(values)
        shift = exponents + self.scale.bit_length() - 1
        return np.asarray(digits.astype(object) << shift.astype(object))

    def total(self, tuples: Array) -> Fraction:
        """The exact cost of allowed tuples together."""
        return Fraction(self.scaled_total(tuples), self.scale)

    def scaled_total(self, tuples: Array) -> int:
        """The same times `scale`."""
        if len(tuples) > _FEW_TUPLES:
            return int(sum(self.exact(tuples).tolist()))
        factor = self.entry_scale
        total = 0
        for value in self._summands(tuples):
            numerator, denominator = value.as_integer_ratio()
            total += numerator * factor // denominator
        return total

    def _summands(self, tuples: Array) -> list[float]:
        """All the numbers whose sum is the cost of these few tuples."""
        return [value for entries in self.entries(tuples) for value in entries.tolist()]

    def approximate(self, tuples: Array) -> Array:
        """Floats in proportion to the costs, and inf where forbidden. For heuristics only."""
        allowed = self.allows(tuples)
        result = np.full(len(tuples), np.inf)
        result[allowed] = self.approximate_entries(tuples[allowed])
        return result

    def approximate_entries(self, tuples: Array) -> Array:
        """Like `approximate`, but a forbidden entry of an array counts as 0."""
        return np.asarray(sum(map(as_floats, self.entries(tuples))))

    def listed_entries(self, tuples: Array) -> list[Array]:
        """Arrays for a list of these allowed tuples. Floats are not added, which would round."""
        return self.entries(tuples) if self.binary else [self.exact(tuples)]

    def reassignments(self, tuples: Array, axis: int) -> Array:
        """Like `approximate`, for each tuple with each index of an axis in place of its own."""
        size = self.shape[axis]
        trials = np.repeat(tuples, size, axis=0)
        trials[:, axis] = np.tile(np.arange(size), len(tuples))
        return self.approximate(trials).reshape(len(tuples), size)

    def report(self, value: Fraction, towards: int = 0) -> Cost:
        """Give a total in the kind of number that the costs came in."""
        if self.inexact:
            return to_float_or_whole(value, towards)
        if self.decimals:
            return to_decimal(value)
        if towards:
            return math.ceil(value) if towards > 0 else math.floor(value)
        return int(value)


def lowered(term: Term, amount: int) -> Term:
    values = term.values
    if magnitude(values) + abs(amount) >= INT64_LIMIT:
        values = values.astype(object)
    values = values - amount
    return Term(values if term.allowed is None else np.where(term.allowed, values, 0), term.allowed)


def as_floats(values: Array) -> Array:
    """Values of a term as floats that can be added without overflow. For heuristics only."""
    if values.dtype != np.int64 and magnitude(values) > LARGEST_APPROXIMATION:
        values = np.clip(values, -LARGEST_APPROXIMATION, LARGEST_APPROXIMATION)
    return values.astype(np.float64, copy=False)
