"""Cases just past the sizes at which buffers, narrow integers and recursions break.

Each is built from its components, so its optimum is known with no combiner and no solver.
"""

from collections.abc import Iterator

import numpy as np

from ...combiner._heuristics.random_solutions import random_solutions
from ...support._arrays import Array
from ...support._random import RandomGenerator
from .._parents import AXIS_J, AXIS_K
from .cases import CombinerCase

_POWERS_FOR_ARRAYS = (5, 6, 7, 8)
_POWERS_FOR_TUPLES = (*_POWERS_FOR_ARRAYS, 10, 12, 14, 16)
_LARGEST_N = 10**6
_HIGHEST_COST = 100


def large_sizes(takes_array: bool) -> list[int]:
    """Each is an eighth above a power of two. That leaves room for so many components too."""
    powers = _POWERS_FOR_ARRAYS if takes_array else _POWERS_FOR_TUPLES
    sizes = [2**power * 9 // 8 for power in powers]
    return sizes if takes_array else [*sizes, _LARGEST_N]


def large_cases(n: int, seed: int) -> Iterator[CombinerCase]:
    yield _many_components(RandomGenerator("many components", seed, n), n)
    for winner in (0, 1):
        yield _long_component(RandomGenerator("long component", seed, n), n, winner)


def _many_components(generator: RandomGenerator, n: int) -> CombinerCase:
    """Pairs of rows come first and last, with shared triples between them.

    The first parent wins the early pairs, and the second the late ones. So a combiner goes wrong
    if its numbers for components wrap round, or if it has room for too few.
    """
    early, late = 2 * (n // 18), 2 * (n // 36)
    rows = np.arange(n)
    partners = np.where((rows < early) | (rows >= n - late), rows ^ 1, rows)
    first = random_solutions(generator, 1, n)[0]
    second = first.copy()
    second[:, AXIS_J] = first[partners, AXIS_J]
    values = np.tile(2 + generator.below(_HIGHEST_COST, n), (2, 1))
    values[1, :early] += 1
    values[1, n - late :] -= 1
    kind = f"{n - (early + late) // 2:,} components"
    return _case(kind, first, second, values, optimum=int(values.min(axis=0).sum()))


def _long_component(generator: RandomGenerator, n: int, winner: int) -> CombinerCase:
    """One cycle runs through all rows in a random order, and one parent wins it by 1.

    A combiner that adds up only some of the cycle gets one of the two winners wrong.
    """
    first = random_solutions(generator, 1, n)[0]
    order = generator.permutations(n)
    second = first.copy()
    second[order, AXIS_K] = first[np.roll(order, 1), AXIS_K]
    costs = 1 + generator.below(_HIGHEST_COST, n)
    values = np.stack([costs, costs[generator.permutations(n)]])
    values[1 - winner, order[-1]] += 1
    return _case("one component", first, second, values, optimum=int(costs.sum()))


def _case(kind: str, first: Array, second: Array, values: Array, optimum: int) -> CombinerCase:
    return CombinerCase(kind, np.stack([first, second]), values, other=0, optimum=optimum)
