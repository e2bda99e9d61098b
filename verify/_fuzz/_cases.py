"""Seeded cases that are made to break combiners, and smaller versions of a case."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import cycle, product

import numpy as np

from ...combiner._heuristics._random_solutions import random_solutions
from ...support._arrays import Array
from ...support._random import RandomGenerator
from .._parents import shuffled_within


@dataclass(frozen=True)
class Case:
    """Two parents, the costs of their triples by parent and row, and the cost of all others."""

    kind: str
    parents: Array
    values: Array
    other: int

    def costs(self) -> Array:
        costs = np.full((self.parents.shape[1],) * 3, self.other, np.int64)
        for parent, values in zip(self.parents, self.values, strict=True):
            costs[tuple(parent.T)] = values
        return costs

    def source(self) -> str:
        """Python that builds the case and asserts on `combiner`."""
        costs, lines = self.costs(), ["import numpy as np", "import axial.testing"]
        lines.append(f"costs = np.full({costs.shape}, {self.other}, dtype=np.int64)")
        for name, parent in zip(("first", "second"), self.parents, strict=True):
            lines.append(f"{name} = np.array({parent.tolist()})")
            lines.append(f"costs[tuple({name}.T)] = {costs[tuple(parent.T)].tolist()}")
        lines.append("result = combiner(costs.copy(), first.copy(), second.copy())")
        lines.append("axial.testing.assert_optimal_combination(costs, first, second, result)")
        return "\n".join(lines)


def _blocks(first: Array, generator: RandomGenerator, *axes: int) -> Array:
    return shuffled_within(first, generator.permutations(len(first)) // 3 + 1, generator, axes)


def _cycle(first: Array, generator: RandomGenerator) -> Array:
    second, axis = first.copy(), 1 + int(generator.below(2, 1)[0])
    second[:, axis] = np.roll(first[:, axis], 1)
    return second


def _alternating(first: Array, generator: RandomGenerator) -> Array:
    """A path whose links run through J and K in turn."""
    rows = np.arange(len(first))
    along_j = shuffled_within(first, rows // 2 + 1, generator, (1,))
    return shuffled_within(along_j, (rows + 1) // 2 + 1, generator, (2,))


_SECOND_PARENTS: dict[str, Callable[[Array, RandomGenerator], Array]] = {
    "many components": lambda first, s: _blocks(first, s, 1, 2),
    "one long cycle": _cycle,
    "links through J only": lambda first, s: _blocks(first, s, 1),
    "links through K only": lambda first, s: _blocks(first, s, 2),
    "links through J and K in turn": _alternating,
    "shared triples": lambda first, s: shuffled_within(first, s.below(3, len(first)), s, (1, 2)),
    "unrelated parents": lambda first, s: random_solutions(s, 1, len(first))[0],
}
_COSTS = {  # An offset, a step, and the number of steps.
    "small costs": (0, 1, 100),
    "ties": (0, 1, 2),
    "negative costs": (-60, 1, 100),
    "sums beyond int32": (0, 2**27, 16),
    "costs beyond int32": (-(2**43), 2**38 + 1, 64),
    "costs beyond float64": (2**55, 1, 8),
}
_SIZES = (6, 1, 9, 2, 12, 3, 8, 4, 30, 5, 7)


def cases(count: int, seed: int) -> Iterator[Case]:
    """The three lists have lengths with no common factor, so all their combinations come up."""
    kinds = zip(cycle(_SECOND_PARENTS), cycle(_COSTS), cycle(_SIZES), range(count), strict=False)
    for links, scale, n, number in kinds:
        generator = RandomGenerator("combiner", seed, number)
        first = random_solutions(generator, 1, n)[0]
        parents = np.stack([first, _SECOND_PARENTS[links](first, generator)])
        if shuffle := generator.below(2, 1)[0]:
            parents = np.take_along_axis(parents, generator.permutations(2, n)[:, :, None], axis=1)
        offset, step, steps = _COSTS[scale]
        values = offset + step * generator.below(steps, 2, n)
        # Triples outside W are the cheapest, as bait.
        yield Case(
            f"{links}, {scale}" + ", shuffled rows" * shuffle, parents, values, offset - step
        )


def smaller(case: Case) -> Iterator[Case]:
    """Cases with one index fewer, with sorted rows, or with plainer costs."""
    n = case.parents.shape[1]
    for side, row in product(range(2), range(n if n > 1 else 0)):
        yield _without(case, case.parents[side, row])
    order = np.argsort(case.parents[:, :, 0], axis=1)
    if (order != np.arange(n)).any():
        parents = np.take_along_axis(case.parents, order[:, :, None], axis=1)
        yield replace(case, parents=parents, values=np.take_along_axis(case.values, order, axis=1))
    ranks = np.unique(case.values, return_inverse=True)[1].reshape(2, n)
    if ranks.sum() < abs(case.values.astype(object)).sum():
        yield replace(case, values=ranks, other=-1)
    if case.other:
        yield replace(case, other=0)
    least = min(case.values.min(), 0) if abs(case.values).max() < 2**50 else case.values.min()
    for place in map(tuple, np.argwhere(case.values > max(least, 0))):
        values = case.values.copy()
        values[place] = max(least, 0)
        yield replace(case, values=values)


def _without(case: Case, triple: Array) -> Case:
    """Remove a triple's indices. A tuple that loses one takes that of the tuple that is removed."""
    parents, values = [], []
    for parent, own in zip(case.parents, case.values, strict=True):
        gone = parent[:, 0] == triple[0]
        rest = np.where(parent == triple, parent[gone], parent)[~gone]
        parents.append(rest - (rest > triple))
        values.append(own[~gone])
    return replace(case, parents=np.array(parents), values=np.array(values))
