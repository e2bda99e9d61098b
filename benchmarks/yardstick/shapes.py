"""The number of axes, their sizes and their proportions."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

Shape = tuple[int, ...]
Random = np.random.RandomState

_FEWEST_INDICES = 3
_TINY_SHARE = 1 / 6  # Of the usual size. Below that, nearly every problem is trivial.
_LARGE_FACTOR = 10


class Axes(NamedTuple):
    usual_size: int
    weight: float


class Size(NamedTuple):
    """A part of the logarithmic scale that runs from the smallest size (0) to the largest (1)."""

    low: float
    high: float
    weight: float = 1


class Proportions(NamedTuple):
    least_share: float  # An axis has at least this share of the longest axis's indices.
    weight: float


AXES = {
    2: Axes(200, weight=2),
    3: Axes(50, weight=10),
    4: Axes(25, weight=3),
    5: Axes(15, weight=2),
    6: Axes(12, weight=1),
    7: Axes(10, weight=1),
    8: Axes(10, weight=1),
    9: Axes(10, weight=1),
    10: Axes(10, weight=1),
}
MANY_AXES = {  # Only pairwise costs can have these.
    12: Axes(10, weight=1),
    20: Axes(10, weight=1),
    40: Axes(8, weight=1),
    100: Axes(5, weight=1),
}
SIZES = {
    "tiny": Size(0, 0.25),
    "small": Size(0.25, 0.5),
    "medium": Size(0.5, 0.75),
    "large": Size(0.75, 1),
}
PROPORTIONS = {
    "equal": Proportions(1, weight=3),
    "nearly-equal": Proportions(0.8, weight=1),
    "unequal": Proportions(0.25, weight=1),
}


def log_uniform(random: Random, low: float, high: float) -> float:
    return math.exp(random.uniform(math.log(low), math.log(high)))


def draw_shape(
    axes: int, size: Size, proportions: Proportions, fits: Callable[[Shape], bool], random: Random
) -> Shape:
    """The longest axis is log-uniform from tiny to ten times the usual, or to what fits."""
    shares = [log_uniform(random, proportions.least_share, 1) for _ in range(axes)]
    shares[random.randint(axes)] = 1

    def shape_at(longest: float) -> Shape:
        return tuple(max(round(longest * share), 2) for share in shares)

    usual = (AXES | MANY_AXES)[axes].usual_size
    largest = _LARGE_FACTOR * usual
    while not fits(shape_at(largest)):
        largest -= 1
    smallest = min(max(_TINY_SHARE * usual, _FEWEST_INDICES), largest)
    place = random.uniform(size.low, size.high)
    return shape_at(smallest * (largest / smallest) ** place)
