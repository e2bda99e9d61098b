"""Huang and Lim's local search from many starts at once, for small cubes of integers."""

import numpy as np

from ...instances._costs.base import Costs
from ...support._arrays import Array
from ...support._integers import fixed_width
from .._kernels.combining import LARGEST_CUBE, LARGEST_CUBE_COST, CubeDescent

_AXES = 3


class CubeSearch:
    """It lays out the costs once, for any number of searches."""

    def __init__(self, cube: Array) -> None:
        turned = [np.moveaxis(cube, axis, -1) for axis in range(_AXES)]
        cubes = fixed_width(np.array(turned), np.int32).reshape(_AXES, -1)
        self._descent = CubeDescent(cubes, len(cube))

    def optima(self, starts: Array) -> Array:
        """The local optimum from each start, sorted."""
        optima = starts.copy()
        self._descent.descend(optima)
        return _sorted_by_first_index(optima)


def local_optima(cube: Array, starts: Array) -> tuple[Array, Array]:
    """The local optimum from each start, sorted, and the costs of its tuples."""
    solutions = CubeSearch(cube).optima(starts)
    i, j, k = solutions.transpose(2, 0, 1)
    return solutions, fixed_width(cube[i, j, k])


def is_small_cube(costs: Costs) -> bool:
    """Whether the kernel can take these costs with no overflow."""
    n = costs.shape[0]
    if costs.shape != (n,) * _AXES or not 0 < n <= LARGEST_CUBE:
        return False
    if costs.binary or not costs.allows_all:
        return False
    return sum(costs.magnitudes) <= LARGEST_CUBE_COST


def _sorted_by_first_index(solutions: Array) -> Array:
    ordered = np.empty_like(solutions)
    numbers = np.arange(len(solutions))[:, None]
    ordered[numbers, solutions[:, :, 0]] = solutions
    return ordered
