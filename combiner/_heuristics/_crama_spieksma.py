"""Crama and Spieksma's heuristic: two linear assignments in turn."""

import numpy as np

from ...instances._costs._arrays import PairwiseCosts, axis_pairs
from ...instances._costs._base import Costs, as_floats
from ...instances._tuples import sorted_tuples
from ...support._arrays import Array
from ...support._errors import InputError
from ...support._random import RandomGenerator
from ._reassign import assign, reassignment_costs


def three_solutions(costs: Costs, seed: int | None = None) -> tuple[Array, Array, Array]:
    """x_IJ, x_IK and x_JK. A seed breaks ties in a random order."""
    cubic = len(costs.shape) == 3 and len(set(costs.shape)) == 1
    matrices = costs.matrices if isinstance(costs, PairwiseCosts) else []
    if not (cubic and matrices and all(matrix.allowed is None for matrix in matrices)):
        raise InputError(
            "the Crama–Spieksma heuristic needs pairwise costs (Instance.from_pairwise) "
            "on three equal sets, with nothing forbidden"
        )
    generator = None if seed is None else RandomGenerator("ties", seed)
    solutions = []
    for (a, b), term in zip(axis_pairs(3), matrices, strict=True):
        tuples = np.zeros((costs.shape[0], 3), np.int64)
        tuples[:, a] = np.arange(len(tuples))
        tuples[:, b] = assign(as_floats(term.values), generator)
        tuples[:, 3 - a - b] = assign(reassignment_costs(costs, tuples, 3 - a - b), generator)
        solutions.append(sorted_tuples(tuples))
    return solutions[0], solutions[1], solutions[2]
