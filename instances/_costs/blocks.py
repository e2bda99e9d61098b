"""Pairwise costs that allow tuples only within blocks, such as the strata of a study."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from ...support._arrays import Array
from ...support._limits import check_cost_count
from .._tuples import no_tuples, sorted_tuples
from .arrays import ArrayCosts, DenseCosts
from .base import Costs, Fields, Term, lowered
from .pair_table import axis_pairs
from .pairwise import PairwiseCosts


class Block(NamedTuple):
    """The ascending indices that it has on each axis, and their costs, numbered afresh."""

    indices: Sequence[Array]
    costs: ArrayCosts

    def rows(self, starts: Array) -> Array:
        return np.concatenate(
            [own + start for own, start in zip(self.indices, starts, strict=True)]
        )


@dataclass(frozen=True, kw_only=True)
class BlockCosts(Costs):
    """`members` has each block's indices, and `terms` each block's matrices, one after another.

    A term is flat. So what holds for the entries of one pair of axes, holds for one array.
    """

    kind = "pairwise"
    members: tuple[tuple[Array, ...], ...]
    barred: tuple[int, ...] | None = None

    @property
    def size(self) -> int:
        return sum(math.prod(map(len, indices)) for indices in self.members)

    @property
    def worth_listing(self) -> bool:
        return False

    @cached_property
    def _starts(self) -> Array:
        """By block and pair of axes, where the matrix begins. A last line has the ends."""
        pairs = axis_pairs(len(self.shape))
        sizes = [[len(own[a]) * len(own[b]) for a, b in pairs] for own in self.members]
        return np.cumsum([[0] * len(pairs), *sizes], axis=0)

    @cached_property
    def _homes(self) -> list[tuple[Array, Array]]:
        """By axis: each index's block or -1, and its place there."""
        homes = [(np.full(size, -1), np.zeros(size, np.int64)) for size in self.shape]
        for number, indices in enumerate(self.members):
            for (blocks, places), own in zip(homes, indices, strict=True):
                blocks[own] = number
                places[own] = np.arange(len(own))
        return homes

    def own_blocks(self) -> Iterator[Block]:
        kind = DenseCosts if len(self.shape) == 2 else PairwiseCosts
        for number, indices in enumerate(self.members):
            shape = tuple(map(len, indices))
            terms = []
            for pair, (a, b) in enumerate(axis_pairs(len(shape))):
                run = slice(*self._starts[number : number + 2, pair])
                terms.append(_as_matrix(self.terms[pair], run, (shape[a], shape[b])))
            barred = None
            if self.barred is not None and all(map(np.isin, self.barred, indices)):
                barred = tuple(
                    int(home[1][index])
                    for home, index in zip(self._homes, self.barred, strict=True)
                )
            costs = kind(
                shape=shape,
                terms=tuple(terms),
                decimals=self.decimals,
                whole=self.whole,
                barred=barred,
            )
            yield Block(indices, costs)

    def _positions(self, tuples: Array) -> list[Array]:
        """In each term, of tuples that lie within a block."""
        blocks = self._homes[0][0][tuples[:, 0]]
        widths = np.array([list(map(len, own)) for own in self.members])[blocks]
        places = [home[1][indices] for home, indices in zip(self._homes, tuples.T, strict=True)]
        pairs = enumerate(axis_pairs(len(self.shape)))
        return [
            self._starts[blocks, pair] + places[a] * widths[:, b] + places[b]
            for pair, (a, b) in pairs
        ]

    def allows(self, tuples: Array) -> Array:
        blocks = np.array([home[0][own] for home, own in zip(self._homes, tuples.T, strict=True)])
        allowed = np.asarray((blocks[0] >= 0) & (blocks == blocks[0]).all(axis=0))
        within = np.flatnonzero(allowed)
        for term, positions in zip(self.terms, self._positions(tuples[within]), strict=True):
            if term.allowed is not None:
                allowed[within] &= term.allowed[positions]
        if self.barred is not None:
            allowed &= (tuples != self.barred).any(axis=1)
        return allowed

    def entries(self, tuples: Array) -> list[Array]:
        positions = self._positions(tuples)
        return [array[own] for array, own in zip(self.arrays, positions, strict=True)]

    def blocks(self) -> Iterator[Array]:
        """One for all, as the blocks' indices interleave."""
        found = [no_tuples(len(self.shape))]
        count = 0
        for indices, costs in self.own_blocks():
            for tuples in costs.blocks():
                count += len(tuples)
                check_cost_count((count, len(self.shape)))
                columns = zip(indices, tuples.T, strict=True)
                found.append(np.column_stack([own[places] for own, places in columns]))
        yield sorted_tuples(np.concatenate(found))

    def less(self, amount: int) -> Self:
        return replace(self, terms=(lowered(self.terms[0], amount), *self.terms[1:]))

    def without(self, indices: tuple[int, ...]) -> Self:
        return replace(self, barred=indices)

    def of_indices(self, indices: Sequence[Array]) -> Costs:
        return self.as_matrices().of_indices(indices)

    def only_indices(self, usable: Sequence[Array]) -> Self:
        parts = []
        for indices, costs in self.own_blocks():
            masks = [mask[own] for mask, own in zip(usable, indices, strict=True)]
            parts.append(costs.only_indices(masks).terms)
        return replace(self, terms=flat_terms(parts))

    def less_minima(self, axes: Sequence[int]) -> tuple[Self, Array]:
        """Nothing is taken out here: each block is solved by itself."""
        return self, np.zeros(sum(self.shape), object)

    def as_matrices(self) -> ArrayCosts:
        """The same costs, with a whole matrix for each pair of axes."""
        terms = []
        for a, b in axis_pairs(len(self.shape)):
            shape = (self.shape[a], self.shape[b])
            check_cost_count(shape)
            terms.append(Term(np.zeros(shape, self.arrays[0].dtype), np.zeros(shape, bool)))
        for indices, costs in self.own_blocks():
            for whole, ((a, b), term) in zip(terms, costs.placed_terms(), strict=True):
                assert whole.allowed is not None
                places = np.ix_(indices[a], indices[b])
                whole.values[places] = term.values
                whole.allowed[places] = True if term.allowed is None else term.allowed
        kind = DenseCosts if len(self.shape) == 2 else PairwiseCosts
        return kind(shape=self.shape, terms=tuple(terms), decimals=self.decimals, whole=self.whole)

    def as_one_array(self) -> Term:
        return self.as_matrices().as_one_array()

    def fields(self) -> Fields:
        return self.as_matrices().fields()


def flat_terms(by_block: Sequence[Sequence[Term]]) -> tuple[Term, ...]:
    terms = []
    for matrices in zip(*by_block, strict=True):
        values = np.concatenate([term.values.ravel() for term in matrices])
        masks = [
            np.ones(term.values.size, bool) if term.allowed is None else term.allowed.ravel()
            for term in matrices
        ]
        terms.append(Term(values, np.concatenate(masks)))
    return tuple(terms)


def _as_matrix(term: Term, run: slice, shape: tuple[int, int]) -> Term:
    values = term.values[run].reshape(shape)
    if term.allowed is None or term.allowed[run].all():
        return Term(values)
    return Term(values, term.allowed[run].reshape(shape))
