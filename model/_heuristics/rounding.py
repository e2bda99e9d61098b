"""Greedy rounding of the working set. It gives a solution at once if no row is required."""

import numpy as np

from ...instances._uses import Uses
from ...support._arrays import Array
from .._kernels.heuristics import take_what_fits
from .._relaxation.working_set import WorkingSet


def rounded(working: WorkingSet, y: Array, uses: Uses) -> Array:
    """Return a solution that is chosen greedily, in the order of the reduced costs.

    A tuple is chosen if its cost is negative and all of its rows have capacity left.
    """
    negative = working.at(working.cost < 0)
    rows = negative.rows[np.argsort(negative.reduced_costs(y), kind="stable")]
    return np.asarray(rows[take_what_fits(rows, uses.most_by_row)] - uses.starts)
