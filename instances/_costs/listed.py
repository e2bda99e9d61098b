"""Costs as a list of the allowed tuples."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from ...support._arrays import Array
from ...support._errors import InputError
from ...support._limits import MAX_COSTS, check_cost_count
from .._numbers import Numbers
from .._tuples import no_tuples, repeats, sort_keys, sorted_tuples
from .base import Costs, Fields, Term, lowered

_BLOCK_TUPLES = 2**16


@dataclass(frozen=True, kw_only=True)
class ListedCosts(Costs):
    """`tuples` is sorted and has no repeats. Each term has a value for each of them.

    There are several terms only where floats were to be added, which would have rounded them.
    """

    kind = "sparse"
    tuples: Array

    @property
    def size(self) -> int:
        return len(self.tuples)

    @property
    def worth_listing(self) -> bool:
        return True

    def allows(self, tuples: Array) -> Array:
        return self.positions(tuples) >= 0

    def entries(self, tuples: Array) -> list[Array]:
        if tuples is self.tuples:
            return self.arrays
        positions = self.positions(tuples)
        return [array[positions] for array in self.arrays]

    def blocks(self) -> Iterator[Array]:
        yield from np.split(self.tuples, range(_BLOCK_TUPLES, self.size, _BLOCK_TUPLES))

    def less_minima(self, axes: Sequence[int]) -> tuple[Self, Array]:
        minima = [np.zeros(size, object) for size in self.shape]
        terms = []
        for values in self.arrays:
            for axis in axes:
                least = np.full(self.shape[axis], values.max(), values.dtype)
                np.minimum.at(least, self.tuples[:, axis], values)
                values = values - least[self.tuples[:, axis]]
                minima[axis] += least.astype(object)
            terms.append(Term(values))
        return replace(self, terms=tuple(terms)), np.concatenate(minima)

    def only_indices(self, usable: Sequence[Array]) -> Self:
        marks = [mask[indices] for mask, indices in zip(usable, self.tuples.T, strict=True)]
        return self._where(np.all(marks, axis=0))

    def of_indices(self, indices: Sequence[Array]) -> Self:
        marks = list(map(np.isin, self.tuples.T, indices))
        positions = np.flatnonzero(np.all(marks, axis=0))
        tuples = np.column_stack(list(map(np.searchsorted, indices, self.tuples[positions].T)))
        return self.renumbered(positions, tuples, tuple(map(len, indices)))

    def without(self, indices: tuple[int, ...]) -> Self:
        return self._where((self.tuples != indices).any(axis=1))

    def _where(self, keep: Array) -> Self:
        return self.renumbered(np.flatnonzero(keep), self.tuples[keep], self.shape)

    def less(self, amount: int) -> Self:
        return replace(self, terms=(lowered(self.terms[0], amount), *self.terms[1:]))

    def as_one_array(self) -> Term:
        check_cost_count(self.shape)
        places = tuple(self.tuples.T)
        values = np.zeros(self.shape, np.result_type(*self.arrays))
        for array in self.arrays:
            values[places] += array
        allowed = np.zeros(self.shape, bool)
        allowed[places] = True
        return Term(values, None if allowed.all() else allowed)

    def fields(self) -> Fields:
        return {"tuples": self.tuples, "costs": Term(self.merged().arrays[0])}

    def merged(self) -> Self:
        """The costs with one number for each tuple. A sum of floats is rounded."""
        return replace(self, terms=(Term(np.sum(self.arrays, axis=0)),))

    def renumbered(self, positions: Array, tuples: Array, shape: tuple[int, ...]) -> Self:
        """The costs at some ascending positions, as those of sorted tuples in another shape."""
        some = self.mapped(lambda values: values[positions])
        return replace(some, shape=shape, tuples=tuples)

    def positions(self, tuples: Array) -> Array:
        """The position of each tuple in the list, or -1."""
        if not self.size:
            return np.full(len(tuples), -1)
        keys = sort_keys(tuples, self.shape)
        found = np.searchsorted(self._keys, keys).clip(max=self.size - 1)
        return np.where(self._keys[found] == keys, found, -1)

    @cached_property
    def _keys(self) -> Array:
        return sort_keys(self.tuples, self.shape)


def listed_costs(
    shape: tuple[int, ...], tuples: Array, numbers: Numbers, place: Callable[[int], str]
) -> ListedCosts:
    """Sort the user's tuples and merge repeats. `place` says where a row came from."""
    if numbers.values.shape != (len(tuples),):
        raise InputError(
            f"{len(tuples)} tuples need {len(tuples)} costs, not shape {numbers.values.shape}"
        )
    order = np.argsort(sort_keys(tuples, shape), kind="stable")
    tuples = tuples[order]
    values = numbers.values[order]
    allowed = np.ones(len(order), bool) if numbers.allowed is None else numbers.allowed[order]
    is_repeat = repeats(tuples)
    differs = (values[1:] != values[:-1]) | (allowed[1:] != allowed[:-1])
    clashes = is_repeat[1:] & differs
    if clashes.any():
        at = int(clashes.argmax())
        raise InputError(
            f"{place(order[at + 1])} repeats the tuple of {place(order[at])} with a different cost"
        )
    keep = allowed & ~is_repeat
    return ListedCosts(
        shape=shape,
        tuples=tuples[keep],
        terms=(Term(values[keep]),),
        decimals=numbers.decimals,
        infinities=numbers.infinities,
        whole=numbers.are_whole_floats,
    )


def restricted(costs: Costs, tuples: Array) -> ListedCosts:
    """The costs of just those of these tuples that are allowed."""
    tuples = sorted_tuples(tuples[costs.allows(tuples)])
    return listing(costs, tuples[~repeats(tuples)])


def as_listed(costs: Costs) -> ListedCosts:
    """List the allowed tuples."""
    if isinstance(costs, ListedCosts):
        return costs
    blocks = []
    count = 0
    for block in costs.blocks():
        count += block.size
        if count > MAX_COSTS:
            raise InputError(f"shape {costs.shape} has too many allowed tuples to list them")
        blocks.append(block)
    return listing(costs, np.concatenate([no_tuples(len(costs.shape)), *blocks]))


def listing(costs: Costs, tuples: Array) -> ListedCosts:
    """The costs of these allowed tuples, which are sorted and distinct."""
    return ListedCosts(
        shape=costs.shape,
        tuples=tuples,
        terms=tuple(map(Term, costs.listed_entries(tuples))),
        decimals=costs.decimals,
        infinities=costs.infinities,
        whole=costs.whole,
    )
