"""The components that any tuples form, and Algorithm 1's choice among them for any two parents."""

import numpy as np

from ..support._arrays import Array
from ..support._integers import fixed_width
from ._kernels.combining import label_components


def row_components(rows: Array, size: int) -> tuple[int, Array]:
    """The number of components that tuples, given as rows, form, and the component of each row."""
    labels = np.empty(size, np.int64)
    count = label_components(fixed_width(rows), labels)
    return count, labels


def cheaper_sides(rows: Array, values: Array, first_count: int) -> Array:
    """Mark the cheaper parent's tuples in each component. Ties go to the first parent.

    The tuples, given as rows, are the first parent's and then the second's. Where the parents cover
    the same rows, this is Algorithm 1. Elsewhere it is a solution that is no worse than either.
    """
    if not len(rows):
        return np.zeros(0, bool)
    count, of_row = row_components(rows, int(rows.max()) + 1)
    of_tuple = of_row[rows[:, 0]]
    is_second = np.arange(len(rows)) >= first_count
    saving = np.bincount(of_tuple, np.where(is_second, -values, values), count)
    return np.asarray(is_second == (saving > 0)[of_tuple])
