"""Ryan–Foster branching: the choice of the pair of rows on which a node splits.

Any choice is sound. A pair's *flow* is the sum of x over the tuples that have both rows.
"""

from typing import NamedTuple

import numpy as np

from ...support._arrays import Array
from ...support._jit import inlined, inner
from .._relaxation._simplex import Basis, Columns, is_bounded, live_position
from ._rule import APART, TOGETHER, IntegerRule, is_slack

_WHOLE = 1e-6  # A value this near to 0 or 1 is taken for it.
_FOLD = 127  # Second rows that differ by this share their entries. Few pairs are ever tried.
_UNFOLDED_ROWS = 512
NO_ROW = -1


class PseudoCosts(NamedTuple):
    """What splits have gained per unit of flow moved. Rounds and threads share them."""

    gain: Array  # By row, folded row and side. The last line, which is no row's, sums all others.
    tries: Array


def new_pseudo_costs(rows: int) -> PseudoCosts:
    shape = (rows + 1, rows if rows <= _UNFOLDED_ROWS else _FOLD, 2)
    return PseudoCosts(np.zeros(shape), np.zeros(shape))


@inlined
def _folded(pseudo_costs: PseudoCosts, row: int) -> int:
    width: int = pseudo_costs.gain.shape[1]
    return row if row < width else row % width  # Most tables are not folded, and dividing is slow.


@inner
def learn(pseudo_costs: PseudoCosts, a: int, b: int, side: int, flow: float, gain: float) -> None:
    moved = flow if side == APART else 1 - flow
    rate = max(gain, 0.0) / moved
    b = _folded(pseudo_costs, b)
    pseudo_costs.gain[a, b, side] += rate
    pseudo_costs.tries[a, b, side] += 1
    pseudo_costs.gain[-1, 0, side] += rate
    pseudo_costs.tries[-1, 0, side] += 1


@inner
def _expected_rate(pseudo_costs: PseudoCosts, a: int, b: int, side: int) -> float:
    """The pair's mean gain. The mean of all pairs counts as half a try."""
    gain = pseudo_costs.gain
    tries = pseudo_costs.tries
    b = _folded(pseudo_costs, b)
    usual = (gain[-1, 0, side] + 1) / (tries[-1, 0, side] + 1)
    return float((gain[a, b, side] + usual / 2) / (tries[a, b, side] + 0.5))


@inner
def _add_flows(flows: Array, basis: Basis, columns: Columns, count: int, clear: np.bool_) -> None:
    """Add each basic tuple's x to its pairs of rows; or with `clear`, set those back to 0.

    A literal for `clear` would be compiled once for each value.
    """
    rows = columns.rows
    for i in range(len(basis.x)):
        j = live_position(basis.head[i], columns.position, count)
        if j < 0 or basis.x[i] <= _WHOLE or is_slack(rows, j, len(flows)):
            continue
        for one in range(rows.shape[1]):
            for other in range(one, rows.shape[1]):
                a = rows[j, one]
                b = rows[j, other]
                flows[a, b] = 0.0 if clear else flows[a, b] + basis.x[i]


@inner
def best_pair(
    flows: Array, pseudo_costs: PseudoCosts, basis: Basis, columns: Columns, count: int, most: Array
) -> tuple[int, int, float]:
    """The most promising pair and its flow, or NO_ROW twice if there is none.

    Both sides of the pair drop a tuple that the relaxation uses, so one row must be a unit row.
    `flows` is scratch, all 0.
    """
    rows = columns.rows
    best_score = 0.0
    chosen = (NO_ROW, NO_ROW, 0.5)
    _add_flows(flows, basis, columns, count, np.bool_(False))
    for i in range(len(basis.x)):
        j = live_position(basis.head[i], columns.position, count)
        if j < 0 or basis.x[i] <= _WHOLE or is_slack(rows, j, len(flows)):
            continue
        for one in range(rows.shape[1]):
            for other in range(one + 1, rows.shape[1]):
                a = int(rows[j, one])
                b = int(rows[j, other])
                flow = flows[a, b]
                first_flow = flows[a, a] if most[a] == 1 else 0.0
                second_flow = flows[b, b] if most[b] == 1 else 0.0
                busier_row_flow = min(max(first_flow, second_flow), 1.0)
                if flow >= busier_row_flow - _WHOLE:
                    continue
                apart_gain = flow * _expected_rate(pseudo_costs, a, b, APART)
                together_gain = (1 - flow) * _expected_rate(pseudo_costs, a, b, TOGETHER)
                if apart_gain * together_gain > best_score:
                    best_score = apart_gain * together_gain
                    chosen = (a, b, flow)
    _add_flows(flows, basis, columns, count, np.bool_(True))
    return chosen


@inner
def most_fractional(basis: Basis, columns: Columns, count: int) -> int:
    """The identity of the tuple whose x lies nearest to a half, or NO_ROW if all are whole."""
    chosen = NO_ROW
    farthest = _WHOLE
    for i in range(len(basis.x)):
        j = live_position(basis.head[i], columns.position, count)
        if j >= 0 and not is_slack(columns.rows, j, len(basis.x)):
            distance = min(basis.x[i], 1 - basis.x[i])
            if distance > farthest:
                chosen = columns.identity[j]
                farthest = distance
    return chosen


@inner
def unforced_tuple(rule: IntegerRule, columns: Columns, count: int, is_sure: bool) -> int:
    """The identity of the cheapest live tuple that a solution can do without, or NO_ROW.

    No two live tuples share a unit row. Unless the relaxation `is_sure` to be feasible, all count.
    """
    chosen = NO_ROW
    least_reduced = np.inf
    for j in range(count):
        if is_slack(columns.rows, j, len(rule.y)):
            continue
        is_forced = False
        for row in columns.rows[j]:
            is_forced |= rule.least[row] == 1 and rule.most[row] == 1
        reduced = columns.reduced[j]
        if is_bounded(columns):
            reduced *= columns.sign[columns.identity[j]]
        if not (is_forced and is_sure) and reduced < least_reduced:
            chosen = columns.identity[j]
            least_reduced = reduced
    return chosen


@inner
def any_pair(owner: Array, rows: Array, count: int, most: Array) -> tuple[int, int]:
    """A pair that tells apart two live tuples with a common unit row; NO_ROW if there is none.

    `owner` is scratch, with an entry for each row.
    """
    for row in range(len(owner)):
        owner[row] = -1
    for j in range(count):
        if is_slack(rows, j, len(owner)):
            continue
        for common in range(rows.shape[1]):
            rival = owner[rows[j, common]]
            owner[rows[j, common]] = j
            if rival < 0 or most[rows[j, common]] > 1:
                continue
            for axis in range(rows.shape[1]):
                if rows[j, axis] != rows[rival, axis]:
                    return int(rows[j, min(common, axis)]), int(rows[j, max(common, axis)])
    return NO_ROW, NO_ROW
