"""Costs that are a sum over the pairs of a tuple's indices, on up to a thousand axes."""

import math
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Self

import numpy as np

from ...support._arrays import Array
from ...support._integers import times_power_of_two
from ...support._kernels.arrays import LIMB_BITS, add_up_pairs
from .._numbers import INT64_LIMIT, MOST_INT64_TERMS, Numbers, compact, magnitude
from .arrays import ArrayCosts, dense_costs
from .base import LARGEST_APPROXIMATION, Fields, Term, as_floats
from .pair_table import PairLayout, PairTable, axis_pairs

_FEW_ENTRIES = 2**8  # So many are quicker to add up one by one.


@dataclass(frozen=True, kw_only=True)
class PairwiseCosts(ArrayCosts):
    """Any terms that it is given become a `PairTable`.

    Whatever must be quick with hundreds of axes works on that table as a whole.
    """

    kind = "pairwise"
    _LISTED_SHARE = 0.03

    def __post_init__(self) -> None:
        if not isinstance(self.terms, PairTable):
            object.__setattr__(self, "terms", PairTable.of(self.shape, self.terms))

    @property
    def flat(self) -> Term:
        assert isinstance(self.terms, PairTable)
        return self.terms.flat

    @property
    def layout(self) -> PairLayout:
        assert isinstance(self.terms, PairTable)
        return self.terms.layout

    @property
    def stored(self) -> Sequence[Term]:
        return [self.flat]

    @property
    def term_axes(self) -> list[tuple[int, ...]]:
        return list(axis_pairs(len(self.shape)))

    @property
    def matrices(self) -> list[Term]:
        """In the order of `axis_pairs`."""
        return list(self.terms)

    def fields(self) -> Fields:
        return {"pairwise": self.matrices}

    def with_flat(self, flat: Term) -> Self:
        return replace(self, terms=PairTable(self.shape, flat))

    def mapped(self, function: Callable[[Array], Array]) -> Self:
        return self.with_flat(Term(function(self.flat.values), self.flat.allowed))

    def less(self, amount: int) -> Self:
        fits = magnitude(self.flat.values) + abs(amount) < INT64_LIMIT
        values = self.flat.values.copy() if fits else self.flat.values.astype(object)
        first = self.layout.matrix(values, 0, 1)
        allowed = self.terms[0].allowed
        np.subtract(first, amount, out=first, where=True if allowed is None else allowed)
        return self.with_flat(Term(values, self.flat.allowed))

    def only_indices(self, usable: Sequence[Array]) -> Self:
        flat = self.flat
        allowed = np.ones(len(flat.values), bool) if flat.allowed is None else flat.allowed.copy()
        for axis, slab in enumerate(self.layout.slabs(allowed)):
            slab &= usable[axis][:, None] & np.concatenate(usable[axis + 1 :])
        return self.with_flat(Term(np.where(allowed, flat.values, 0), allowed))

    def _by_matrix(self, reduction: np.ufunc, flat: Array) -> Array:
        """Reduce each matrix to one number. No matrix may be empty."""
        pieces = [
            reduction.reduceat(reduction.reduce(slab, axis=0), self.layout.columns(axis))
            for axis, slab in enumerate(self.layout.slabs(flat))
        ]
        return np.concatenate(pieces)

    @cached_property
    def entry_sum_range(self) -> tuple[Fraction, Fraction]:
        sums = []
        for reduction in (np.minimum, np.maximum):
            extremes = self._by_matrix(reduction, self.flat.values)
            sums.append(Fraction(sum(self.scaled(extremes).tolist()), self.entry_scale))
        return sums[0], sums[1]

    @cached_property
    def _logarithm_of_allowed_share(self) -> float:
        if self.flat.allowed is None:
            return 0.0
        firsts, seconds = self.layout.pairs
        sizes = np.array(self.shape)
        shares = self._by_matrix(np.add, self.flat.allowed) / (sizes[firsts] * sizes[seconds])
        return float(np.log(shares).sum()) if shares.all() else -math.inf

    def _allowed_after(self, prefixes: Array) -> Array:
        axis = prefixes.shape[1]
        if self.flat.allowed is None:
            return np.ones((len(prefixes), self.shape[axis]), bool)
        counted = np.ones(prefixes.shape, bool)
        return np.asarray(self.layout.lines(self.flat.allowed, prefixes, axis, counted) == axis)

    def _allows_entries(self, tuples: Array) -> Array:
        if self.flat.allowed is None:
            return np.ones(len(tuples), bool)
        return np.asarray(self.layout.marked_pairs(self.flat.allowed, tuples) == len(self.terms))

    def _limbs(self, tuples: Array) -> Array:
        """Return each tuple's scaled cost in *limbs*, of which limb k counts 2**(32 k) times."""
        power = None
        count = 2
        if self.binary:
            power = self.scale.bit_length() - 1
            count = (math.frexp(self.flat.survey.magnitude)[1] + power) // LIMB_BITS + 3
        limbs = np.zeros((len(tuples), count), np.int64)
        entries = self.flat.values.view(np.int64)
        add_up_pairs(entries, power, self.layout.origins, self.layout.rows_of(tuples), limbs)
        return limbs

    def exact(self, tuples: Array) -> Array:
        if self.flat.values.dtype == object:
            return super().exact(tuples)
        limbs = self._limbs(tuples)
        if not self.binary and magnitude(limbs[:, 1]) << LIMB_BITS < INT64_LIMIT:
            return compact(limbs[:, 0] + (limbs[:, 1] << LIMB_BITS))
        weights = np.array([1 << LIMB_BITS * place for place in range(limbs.shape[1])], object)
        return compact(limbs.astype(object) @ weights)

    def scaled_total(self, tuples: Array) -> int:
        if self.flat.values.dtype == object or len(tuples) * len(self.terms) <= _FEW_ENTRIES:
            return super().scaled_total(tuples)
        by_limb = map(sum, self._limbs(tuples).T.tolist())
        return sum(total << LIMB_BITS * place for place, total in enumerate(by_limb))

    def _limbs_as_floats(self, tuples: Array) -> Array:
        """Return floats that add up to each tuple's entries. They are exact unless one is inf."""
        limbs = self._limbs(tuples)
        power = self.entry_scale.bit_length() - 1
        with np.errstate(over="ignore"):
            floats = [
                times_power_of_two(own.astype(float), LIMB_BITS * place - power)
                for place, own in enumerate(limbs.T)
            ]
        return np.column_stack(floats)

    def approximate_entries(self, tuples: Array) -> Array:
        if self.flat.values.dtype == object or len(self.terms) <= MOST_INT64_TERMS:
            return super().approximate_entries(tuples)
        summands = self._limbs_as_floats(tuples)
        return np.asarray(summands.clip(-LARGEST_APPROXIMATION, LARGEST_APPROXIMATION).sum(axis=1))

    def listed_entries(self, tuples: Array) -> list[Array]:
        """With many pairs, a few floats with the same sum stand for their entries."""
        has_many_floats = self.binary and len(self.terms) > MOST_INT64_TERMS
        if has_many_floats and self.flat.survey.magnitude < sys.float_info.max / 2**64:
            return list(self._limbs_as_floats(tuples).T.copy())
        return super().listed_entries(tuples)

    @cached_property
    def summable(self) -> Array:
        """The flat values in a form that `PairLayout.lines` can add up. For heuristics only."""
        values = self.flat.values
        return values if values.dtype == np.int64 else as_floats(values)

    def reassignments(self, tuples: Array, axis: int, ignored: Sequence[int] = ()) -> Array:
        if ignored or len(self.terms) <= MOST_INT64_TERMS:
            return super().reassignments(tuples, axis, ignored)
        counted = np.ones(tuples.shape, bool)
        counted[:, axis] = False
        own = np.arange(len(tuples)), tuples[:, axis]
        lines = self.layout.lines(self.summable, tuples, axis, counted)
        lines += (self.approximate_entries(tuples) - lines[own])[:, None]
        if self.flat.allowed is not None:
            counts = self.layout.lines(self.flat.allowed, tuples, axis, counted)
            counts += (self.layout.marked_pairs(self.flat.allowed, tuples) - counts[own])[:, None]
            lines[counts < len(self.terms)] = np.inf
        return lines


def pairwise_costs(shape: tuple[int, ...], matrices: Sequence[Numbers]) -> ArrayCosts:
    """The matrices hold one kind of number. A single one is dense costs on two axes."""
    table = PairTable.of(shape, [Term(matrix.values, matrix.allowed) for matrix in matrices])
    infinities = frozenset(sign for matrix in matrices for sign in matrix.infinities)
    flat = Numbers(table.flat.values, matrices[0].decimals, table.flat.allowed, infinities)
    return flat_pairwise_costs(shape, flat)


def flat_pairwise_costs(shape: tuple[int, ...], flat: Numbers) -> ArrayCosts:
    """Take numbers that are already laid out as a `PairTable`."""
    if len(shape) == 2:
        return dense_costs(flat.piece(0, shape))
    return PairwiseCosts(
        shape=shape,
        terms=PairTable(shape, Term(flat.values, flat.allowed)),
        decimals=flat.decimals,
        infinities=flat.infinities,
        whole=flat.are_whole_floats,
    )
