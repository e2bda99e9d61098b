"""The columns of a relaxation: a slack for each row whose uses may vary, and then the tuples."""

import numpy as np

from ...instances._uses import Uses
from ...support._arrays import Array
from .._kernels.tree import Columns
from .scaling import Scaling


def columns_of(scaling: Scaling, rows: Array, cost: Array) -> Columns:
    """Return the slack columns, followed by a column for each of these tuples.

    `rows` has each tuple's rows, with the lead row first. `cost` has their fixed-point costs.
    """
    uses = scaling.subproblem.uses
    slacks = uses.loose_rows
    slack_rows = np.full((len(slacks), rows.shape[1]), scaling.subproblem.row_count, np.uint16)
    slack_rows[:, 0] = slacks
    all_costs = np.concatenate([scaling.kinks[slacks], cost])
    all_rows = np.concatenate([slack_rows, rows])
    return Columns(scaling.subproblem.row_count, all_rows, all_costs, _upper_bounds(uses, rows))


def _upper_bounds(uses: Uses, rows: Array) -> Array:
    """Return the upper bound of each column, or infinity where the rows imply the bound.

    The result is empty if the rows imply all the bounds.
    """
    least = uses.least_by_row[uses.loose_rows]
    if uses.has_unit_in_each_tuple and not least.any():
        return np.zeros(0)
    spare_uses = uses.most_by_row[uses.loose_rows] - least
    has_unit_row = (uses.most_by_row[rows] == 1).any(axis=1)
    of_slacks = np.where(least > 0, spare_uses, np.inf)
    return np.concatenate([of_slacks, np.where(has_unit_row, np.inf, 1.0)])
