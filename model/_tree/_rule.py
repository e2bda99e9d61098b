"""The integer rule, which alone closes nodes and drops tuples, and the two sides of a split."""

from typing import NamedTuple

from ...support._arrays import Array
from ...support._jit import inner
from .._relaxation._pricing import NONE
from .._relaxation._simplex import Columns

TOGETHER, APART = 0, 1
_ABOVE_ALL = 2**62


class Rule(NamedTuple):
    """The scaling keeps costs, and `reach` keeps multipliers, so small that no sum overflows."""

    reach: int
    ceiling: Array  # The largest multiplier of each row.
    idle: Array  # m(i) of a row with no live tuple: NONE if it is a required lead row, else 0.
    y: Array
    least: Array  # m(i)
    reduced: Array  # r(t), by position


@inner
def is_slack(rows: Array, j: int, row_count: int) -> bool:
    return bool(rows[j, 1] == row_count)


@inner
def dual_bound(rule: Rule, suggested: Array, columns: Columns, count: int) -> int:
    """Round the suggested multipliers, and return the bound L that they prove."""
    y, least, rows, row_count = rule.y, rule.least, columns.rows, len(rule.y)
    for i in range(row_count):
        value = suggested[i]
        y[i] = min(round(value) if abs(value) < rule.reach else 0, rule.ceiling[i])
        least[i] = rule.idle[i]
    for j in range(count):
        if not is_slack(rows, j, row_count):
            reduced = columns.cost[j]
            for axis in range(rows.shape[1]):
                reduced -= y[rows[j, axis]]
            rule.reduced[j] = reduced
            least[rows[j, 0]] = min(least[rows[j, 0]], reduced)
    bound = 0
    for i in range(row_count):
        if least[i] == NONE:
            return _ABOVE_ALL
        bound += y[i] + least[i]
    return bound


@inner
def _swap(columns: Columns, j: int, k: int) -> None:
    rows, cost, identity = columns.rows, columns.cost, columns.identity
    for axis in range(rows.shape[1]):
        rows[j, axis], rows[k, axis] = rows[k, axis], rows[j, axis]
    cost[j], cost[k] = cost[k], cost[j]
    identity[j], identity[k] = identity[k], identity[j]
    columns.reduced[j] = columns.reduced[k]
    columns.position[identity[j]], columns.position[identity[k]] = j, k


@inner
def fix_by_reduced_cost(rule: Rule, columns: Columns, count: int, room: int) -> int:
    """Drop the tuples that would raise the last weighed bound by more than `room`."""
    rows = columns.rows
    for j in range(count - 1, -1, -1):
        if rule.reduced[j] - rule.least[rows[j, 0]] > room and not is_slack(rows, j, len(rule.y)):
            count -= 1
            _swap(columns, j, count)
    return count


@inner
def take_side(columns: Columns, count: int, a: int, b: int, side: int, row_count: int) -> int:
    """Drop the tuples with just one of the rows (TOGETHER), or those with both (APART)."""
    rows = columns.rows
    for j in range(count - 1, -1, -1):
        hits = 0
        for axis in range(rows.shape[1]):
            hits += (rows[j, axis] == a) | (rows[j, axis] == b)
        if hits == side + 1 and not is_slack(rows, j, row_count):
            count -= 1
            _swap(columns, j, count)
    return count
