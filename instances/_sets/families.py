"""The literature's families of random instances, made by recipe. None is an author's own file.

A name is FAMILY-AXES-N-SEED. The recipes never change, as users' tables refer to these names.
"""

import itertools
import re
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...support._arrays import Array, chunks
from ...support._errors import InputError
from ...support._files import naming
from ...support._limits import (
    MAX_SETS,
    check_axis_count,
    check_cost_count,
    check_pairwise_shape,
    check_shape,
)
from ...support._random import RandomGenerator
from .._costs.pair_table import axis_pairs
from .._instance import Instance, costs_in

KNOWN_VALUES = Path(__file__).with_name("families.csv")  # A baseline table of all the sets.

_HIGHEST_WEIGHT = 100
_HIGHEST_FACTOR = 10
_Shape = tuple[int, ...]


def _uniform(generator: RandomGenerator, shape: _Shape) -> Instance:
    costs = _zeros(shape, np.int8)
    for chunk in chunks(costs.reshape(-1)):
        chunk[:] = _weights(generator, len(chunk))
    return Instance(costs)


def _products(generator: RandomGenerator, shape: _Shape) -> Instance:
    costs = _zeros(shape, np.int64) + 1
    for axis, size in enumerate(shape):
        costs *= _along(1 + generator.below(_HIGHEST_FACTOR, size), (axis,), shape)
    return Instance(costs)


def _clique(generator: RandomGenerator, shape: _Shape) -> Instance:
    check_pairwise_shape(shape)
    pairs = axis_pairs(len(shape))
    return Instance.from_pairwise(*(_weights(generator, shape[a], shape[b]) for a, b in pairs))


def _square_root(generator: RandomGenerator, shape: _Shape) -> Instance:
    squares = _zeros(shape, np.int32)
    for a, b in axis_pairs(len(shape)):
        squares += _along(_weights(generator, shape[a], shape[b]) ** 2, (a, b), shape)
    return Instance(_nearest_roots(squares))


def _geometric(generator: RandomGenerator, shape: _Shape) -> Instance:
    check_pairwise_shape(shape)
    points = [_weights(generator, size, 2) for size in shape]
    pairs = itertools.combinations(points, 2)
    squares = (((these[:, None] - those) ** 2).sum(axis=2) for these, those in pairs)
    return Instance.from_pairwise(*map(_nearest_roots, squares))


def _zeros(shape: _Shape, dtype: type) -> Array:
    check_shape(shape)
    check_cost_count(shape)
    return np.zeros(shape, dtype)


def _weights(generator: RandomGenerator, *shape: int) -> Array:
    return 1 + generator.below(_HIGHEST_WEIGHT, *shape)


def _along(array: Array, axes: tuple[int, ...], shape: _Shape) -> Array:
    return np.expand_dims(array, [axis for axis in range(len(shape)) if axis not in axes])


def _nearest_roots(squares: Array) -> Array:
    """The root of such a small integer is far from any half, so every machine rounds it alike."""
    return np.asarray(np.rint(np.sqrt(squares)).astype(np.int16))


_RECIPES: dict[str, Callable[[RandomGenerator, _Shape], Instance]] = {
    "uniform": _uniform,
    "products": _products,
    "clique": _clique,
    "square-root": _square_root,
    "geometric": _geometric,
}
_NUMBER = "(0|[1-9][0-9]{0,17})"
_NAME = re.compile(f"({'|'.join(_RECIPES)})-{_NUMBER}-{_NUMBER}-{_NUMBER}")


class Member(NamedTuple):
    family: str
    axes: int
    n: int
    seed: int

    @property
    def name(self) -> str:
        return "-".join(map(str, self))

    def instance(self) -> Instance:
        with naming(self.name):
            check_axis_count(self.axes, MAX_SETS)
            if not self.n:
                raise InputError("n must be at least 1")
            made = _RECIPES[self.family](RandomGenerator("family", *self), (self.n,) * self.axes)
        return Instance(costs_in(made), name=self.name)


def member_named(name: str) -> Member | None:
    match = _NAME.fullmatch(name)
    return None if match is None else Member(match[1], *map(int, match.groups()[1:]))


def family_hint(name: str) -> str | None:
    family = next((own for own in _RECIPES if name.lower().startswith(own)), None)
    return None if family is None else f"a name is FAMILY-AXES-N-SEED, such as {family}-3-20-1"


def _members(family: str, sizes: list[tuple[int, int]], seeds: int) -> list[Member]:
    return [Member(family, *size, seed) for size in sizes for seed in range(1, seeds + 1)]


_LARGE_SIZES = [(3, 150), (4, 50), (5, 30), (6, 18), (7, 12), (8, 8)]
FAMILY_SETS = {
    "burkard-rudolf-woeginger": _members("products", [(3, n) for n in range(4, 17, 2)], seeds=10),
    **{family: _members(family, _LARGE_SIZES, seeds=3) for family in _RECIPES},
}
