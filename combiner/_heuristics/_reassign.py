"""Linear assignments that give the indices of one axis to the rest of the tuples."""

import numpy as np

from ...instances._costs._base import Costs
from ...support._arrays import Array
from ...support._random import RandomGenerator


def reassignment_costs(costs: Costs, tuples: Array, axis: int) -> Array:
    """The cost of each tuple with each index of an axis."""
    size = costs.shape[axis]
    trials = np.repeat(tuples, size, axis=0)
    trials[:, axis] = np.tile(np.arange(size), len(tuples))
    return costs.approximate(trials).reshape(len(tuples), size)


def assign(matrix: Array, generator: RandomGenerator | None) -> Array:
    """The column of each row in a least-cost linear assignment."""
    from scipy.optimize import linear_sum_assignment  # It takes longer to load than most solves do.

    if generator is None:
        return np.asarray(linear_sum_assignment(matrix)[1])
    rows, columns = generator.permutations(2, len(matrix))
    chosen = np.empty(len(matrix), np.int64)
    chosen[rows] = columns[linear_sum_assignment(matrix[np.ix_(rows, columns)])[1]]
    return chosen
