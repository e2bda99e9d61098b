"""A search for a solution by simple backtracking (Golomb and Baumert, 1965).

When very many tuples tie, this finds a solution sooner than any relaxation does.
"""

import numpy as np

from ...support._arrays import Array
from .._kernels.tree import Backtracker
from .._parameters import Parameters


def backtracking_solution(
    rows: Array, reduced: Array, row_count: int, gap: int, parameters: Parameters
) -> Array:
    """Return the rows of disjoint tuples, one per lead row, or an empty array if none are found.

    The reduced costs of the tuples add up to at most `gap`.
    """
    order = np.argsort(rows[:, 0], kind="stable")
    rows = rows[order]
    reduced = reduced[order]
    _, firsts = np.unique(rows[:, 0], return_index=True)
    starts = np.append(firsts, len(rows))
    backtracker = Backtracker(rows, reduced, starts, row_count)
    if not backtracker.search(gap, parameters.backtracking_steps_per_tuple * len(rows)):
        return np.asarray(rows[:0])
    return np.asarray(rows[np.asarray(backtracker.chosen)])
