"""Seeded cases that are made to break combiners."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import cycle
from typing import NamedTuple

import numpy as np

from ...combiner._heuristics.random_solutions import random_solutions
from ...support._arrays import Array
from ...support._random import RandomGenerator
from .._parents import AXIS_J, AXIS_K, BOTH_AXES, GROUP_SIZE, random_groups, shuffled_within


@dataclass(frozen=True)
class CombinerCase:
    """Two parents, the costs of their triples by parent and row, and the cost of all others.

    A triple that both parents have costs what the second says. `optimum` is set where the recipe
    gives it.
    """

    kind: str
    parents: Array
    values: Array
    other: int
    optimum: int | None = None

    @property
    def n(self) -> int:
        return int(self.parents.shape[1])

    def costs(self) -> Array:
        costs = np.full((self.n, self.n, self.n), self.other, np.int64)
        for parent, values in zip(self.parents, self.values, strict=True):
            costs[tuple(parent.T)] = values
        return costs

    def true_values(self) -> Array:
        """Return `values`, with one cost for each shared triple."""
        first, second = self.parents
        twins = np.argsort(second[:, 0])[first[:, 0]]
        is_shared = (first == second[twins]).all(axis=1)
        own, other = self.values
        return np.stack([np.where(is_shared, other[twins], own), other])

    def arguments(self, takes_array: bool) -> dict[str, Array]:
        """Return what a combiner gets, in order and by name. It may change these arrays."""
        first, second = self.parents.copy()
        if takes_array:
            return {"costs": self.costs(), "first": first, "second": second}
        own, other = self.true_values()
        return {"first": first, "first_costs": own, "second": second, "second_costs": other}

    def source(self, takes_array: bool) -> str:
        """Python that builds the case and asserts on `combiner`."""
        shape = (self.n,) * 3
        lines = ["import numpy as np", "import axial.testing"]
        for name, array in self.arguments(takes_array=False).items():
            lines.append(f"{name} = np.array({array.tolist()})")
        if takes_array:
            lines.append(f"costs = np.full({shape}, {self.other}, dtype=np.int64)")
            lines.append("costs[tuple(first.T)] = first_costs")
            lines.append("costs[tuple(second.T)] = second_costs")
            lines.append("result = combiner(costs.copy(), first.copy(), second.copy())")
        else:
            lines.append("triples = np.concatenate([first, second])")
            lines.append("values = np.concatenate([first_costs, second_costs])")
            lines.append(f"costs = axial.Instance.from_tuples(triples, values, {shape})")
            lines.append(
                "result = combiner(first.copy(), first_costs, second.copy(), second_costs)"
            )
        lines.append("axial.testing.assert_optimal_combination(costs, first, second, result)")
        return "\n".join(lines)


def _in_groups(first: Array, generator: RandomGenerator, axes: tuple[int, ...]) -> Array:
    groups = random_groups(generator, len(first), GROUP_SIZE)
    return shuffled_within(first, groups, generator, axes)


def _cycle(first: Array, generator: RandomGenerator) -> Array:
    axis = AXIS_K if _coin(generator) else AXIS_J
    second = first.copy()
    second[:, axis] = np.roll(first[:, axis], 1)
    return second


def _alternating(first: Array, generator: RandomGenerator) -> Array:
    """A path whose links run through J and K in turn."""
    rows = np.arange(len(first))
    along_j = shuffled_within(first, rows // 2 + 1, generator, (AXIS_J,))
    return shuffled_within(along_j, (rows + 1) // 2 + 1, generator, (AXIS_K,))


def _sharing(first: Array, generator: RandomGenerator) -> Array:
    """About a third of the triples fall in group 0, and so stay."""
    groups = generator.below(3, len(first))
    return shuffled_within(first, groups, generator, BOTH_AXES)


def _unrelated(first: Array, generator: RandomGenerator) -> Array:
    return _random_parent(generator, len(first))


def _random_parent(generator: RandomGenerator, n: int) -> Array:
    parent: Array = random_solutions(generator, 1, n)[0]
    return parent


def _coin(generator: RandomGenerator) -> bool:
    return bool(generator.below(2, 1)[0])


class _CostRange(NamedTuple):
    """The costs `offset + step * s`, for s from 0 to `steps - 1`."""

    offset: int
    step: int
    steps: int


_SECOND_PARENTS: dict[str, Callable[[Array, RandomGenerator], Array]] = {
    "many components": partial(_in_groups, axes=BOTH_AXES),
    "one long cycle": _cycle,
    "links through J only": partial(_in_groups, axes=(AXIS_J,)),
    "links through K only": partial(_in_groups, axes=(AXIS_K,)),
    "links through J and K in turn": _alternating,
    "shared triples": _sharing,
    "unrelated parents": _unrelated,
}
_COST_RANGES = {
    "small costs": _CostRange(offset=0, step=1, steps=100),
    "ties": _CostRange(offset=0, step=1, steps=2),
    "negative costs": _CostRange(offset=-60, step=1, steps=100),
    "sums beyond int32": _CostRange(offset=0, step=2**27, steps=16),
    "costs beyond int32": _CostRange(offset=-(2**43), step=2**38 + 1, steps=64),
    "costs beyond float64": _CostRange(offset=2**55, step=1, steps=8),
}
_SIZES = (6, 1, 9, 2, 12, 3, 8, 4, 30, 5, 7)


def cases(count: int, seed: int, max_n: float) -> Iterator[CombinerCase]:
    """The three lists have lengths with no common factor, so all their combinations come up."""
    recipes = zip(range(count), cycle(_SECOND_PARENTS), cycle(_COST_RANGES), cycle(_SIZES))
    for number, links, range_name, n in recipes:
        yield _case(
            RandomGenerator("combiner", seed, number), links, range_name, int(min(n, max_n))
        )


def _case(generator: RandomGenerator, links: str, range_name: str, n: int) -> CombinerCase:
    kind = f"{links}, {range_name}"
    first = _random_parent(generator, n)
    second = _SECOND_PARENTS[links](first, generator)
    parents = np.stack([first, second])
    if _coin(generator):
        kind += ", shuffled rows"
        order = generator.permutations(2, n)
        parents = np.take_along_axis(parents, order[:, :, None], axis=1)
    offset, step, steps = _COST_RANGES[range_name]
    values = offset + step * generator.below(steps, 2, n)
    bait = offset - step  # Triples outside W are the cheapest.
    return CombinerCase(kind, parents, values, other=bait)
