"""Crama and Spieksma's heuristic: two linear assignments in turn."""

import numpy as np

from ...instances._costs.base import Costs, as_floats
from ...instances._costs.pair_table import axis_pairs
from ...instances._costs.pairwise import PairwiseCosts
from ...instances._tuples import sorted_tuples
from ...support._arrays import Array
from ...support._errors import InputError
from ...support._random import RandomGenerator
from .reassign import assign


def three_solutions(costs: Costs, seed: int | None = None) -> tuple[Array, Array, Array]:
    """x_IJ, x_IK and x_JK. A seed breaks ties in a random order."""
    matrices = _three_matrices(costs)
    generator = None if seed is None else RandomGenerator("ties", seed)
    x_ij, x_ik, x_jk = (
        _solution_from(costs, pair, matrix, generator)
        for pair, matrix in zip(axis_pairs(3), matrices, strict=True)
    )
    return x_ij, x_ik, x_jk


def _three_matrices(costs: Costs) -> list[Array]:
    is_cube = len(costs.shape) == 3 and len(set(costs.shape)) == 1
    if is_cube and isinstance(costs, PairwiseCosts):
        nothing_forbidden = all(matrix.allowed is None for matrix in costs.matrices)
        if nothing_forbidden:
            return [matrix.values for matrix in costs.matrices]
    raise InputError(
        "the Crama–Spieksma heuristic needs pairwise costs (Instance.from_pairwise) "
        "on three equal sets, with nothing forbidden"
    )


def _solution_from(
    costs: Costs, pair: tuple[int, int], matrix: Array, generator: RandomGenerator | None
) -> Array:
    """Match a pair of axes by their own matrix, then assign the third axis to those matches."""
    first_axis, second_axis = pair
    (third_axis,) = {0, 1, 2}.difference(pair)
    tuples = np.zeros((len(matrix), 3), np.int64)
    tuples[:, first_axis] = np.arange(len(matrix))
    tuples[:, second_axis] = assign(as_floats(matrix), generator)
    tuples[:, third_axis] = assign(costs.reassignments(tuples, third_axis), generator)
    return sorted_tuples(tuples)
