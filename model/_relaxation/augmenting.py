"""Linear assignment by shortest augmenting paths (Jonker and Volgenant, 1987), in integers.

Each line of the matrix is assigned to a different column, and multipliers prove the optimum.
"""

from typing import NamedTuple

import numpy as np

from ...support._arrays import Array
from .._base.effort import Effort
from .._kernels.pricing import Augmenter

FORBIDDEN_ENTRY = 2**60  # The value of a forbidden entry.
# The range of the allowed entries, times the number of lines, must not exceed this.
LONGEST_PATH = 2**56
_SLICE_ENTRIES = 2**24  # After this many entries, Python looks at the clock.
_WORK_PER_ENTRY = 5e-10


class Assignment(NamedTuple):
    """The column of each line, and the multipliers of the lines and the columns.

    If some lines have too few allowed columns between them, `column_of` is None. The multipliers
    are then 1 on those lines and -1 on their columns.
    """

    column_of: Array | None
    line_y: Array
    column_y: Array


def assign(costs: Array, effort: Effort) -> Assignment:
    """Return a cheapest assignment of each line to a column, or a proof that there is none."""
    line_count, column_count = costs.shape
    augmenter = Augmenter(costs)
    while augmenter.assigned < line_count:
        scans = augmenter.go_on(1 + _SLICE_ENTRIES // column_count)
        if augmenter.is_stuck:
            return _infeasible(costs, *augmenter.hall_violator())
        effort.spend(scans * column_count * _WORK_PER_ENTRY)
    line_y = np.asarray(augmenter.line_y)
    column_y = np.asarray(augmenter.column_y)
    highest = column_y.max()
    return Assignment(np.asarray(augmenter.column_of), line_y + highest, column_y - highest)


def _infeasible(costs: Array, lines: Array, columns: Array) -> Assignment:
    """Return the proof that these lines allow only these columns, which are too few."""
    line_y = np.zeros(costs.shape[0], np.int64)
    column_y = np.zeros(costs.shape[1], np.int64)
    line_y[lines] = 1
    column_y[columns] = -1
    return Assignment(None, line_y, column_y)
