"""The components that any tuples form, and Algorithm 1's choice among them for any two parents."""

import numpy as np

from ..support._arrays import Array


def row_components(rows: Array, size: int) -> tuple[int, Array]:
    """The number of components that tuples, given as rows, form, and the component of each row."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    sources = np.repeat(rows[:, 0], rows.shape[1] - 1)
    targets = rows[:, 1:].ravel()
    graph = coo_array((np.ones(len(sources), bool), (sources, targets)), shape=(size, size))
    return connected_components(graph, directed=False)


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
