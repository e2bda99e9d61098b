"""The choice of the pair of rows on which a node splits. Any choice is sound."""

from typing import NamedTuple

import numpy as np

from ...support._arrays import Array
from ...support._jit import inner
from .._relaxation._simplex import Basis, Columns, live_position
from ._rule import APART, TOGETHER, is_slack

_WHOLE = 1e-6


class PseudoCosts(NamedTuple):
    """What splits have gained per unit of flow moved. Rounds and threads share it."""

    gain: Array  # By row, row and side. The entry [0, 0], which is no pair, sums all others.
    tries: Array


def new_pseudo_costs(rows: int) -> PseudoCosts:
    return PseudoCosts(np.zeros((rows, rows, 2)), np.zeros((rows, rows, 2)))


@inner
def learn(pseudo_costs: PseudoCosts, a: int, b: int, side: int, share: float, gain: float) -> None:
    rate = max(gain, 0.0) / (share if side == APART else 1 - share)
    pseudo_costs.gain[a, b, side] += rate
    pseudo_costs.tries[a, b, side] += 1
    pseudo_costs.gain[0, 0, side] += rate
    pseudo_costs.tries[0, 0, side] += 1


@inner
def _expected(pseudo_costs: PseudoCosts, a: int, b: int, side: int) -> float:
    usual = (pseudo_costs.gain[0, 0, side] + 1) / (pseudo_costs.tries[0, 0, side] + 1)
    return float(
        (pseudo_costs.gain[a, b, side] + usual / 2) / (pseudo_costs.tries[a, b, side] + 0.5)
    )


@inner
def _spread(flow: Array, basis: Basis, columns: Columns, count: int, clear: bool) -> None:
    rows = columns.rows
    for i in range(len(basis.x)):
        j = live_position(basis.head[i], columns.position, count)
        if j >= 0 and basis.x[i] > _WHOLE and not is_slack(rows, j, len(flow)):
            for one in range(rows.shape[1]):
                for other in range(one, rows.shape[1]):
                    a, b = rows[j, one], rows[j, other]
                    flow[a, b] = 0.0 if clear else flow[a, b] + basis.x[i]


@inner
def best_pair(
    flow: Array, pseudo_costs: PseudoCosts, basis: Basis, columns: Columns, count: int
) -> tuple[int, int, float]:
    """The most promising pair and its share of flow, or (-1, -1) if the relaxation is whole.

    Both sides of the pair drop a tuple that the relaxation uses. `flow` is scratch, all 0: by two
    rows, the x of the tuples with both.
    """
    rows, best, chosen = columns.rows, 0.0, (-1, -1, 0.5)
    _spread(flow, basis, columns, count, False)
    for i in range(len(basis.x)):
        j = live_position(basis.head[i], columns.position, count)
        if j < 0 or basis.x[i] <= _WHOLE or is_slack(rows, j, len(flow)):
            continue
        for one in range(rows.shape[1]):
            for other in range(one + 1, rows.shape[1]):
                a, b = int(rows[j, one]), int(rows[j, other])
                share = flow[a, b]
                if share < min(max(flow[a, a], flow[b, b]), 1.0) - _WHOLE:
                    score = share * _expected(pseudo_costs, a, b, APART)
                    score *= (1 - share) * _expected(pseudo_costs, a, b, TOGETHER)
                    if score > best:
                        best, chosen = score, (a, b, share)
    _spread(flow, basis, columns, count, True)
    return chosen


@inner
def any_pair(owner: Array, rows: Array, count: int) -> tuple[int, int]:
    """A pair that tells apart two live tuples with a common row; (-1, -1) if all are disjoint."""
    for i in range(len(owner)):
        owner[i] = -1
    for j in range(count):
        if is_slack(rows, j, len(owner)):
            continue
        for axis in range(rows.shape[1]):
            other = owner[rows[j, axis]]
            if other >= 0:
                for second in range(rows.shape[1]):
                    if rows[j, second] != rows[other, second]:
                        return int(rows[j, min(axis, second)]), int(rows[j, max(axis, second)])
            owner[rows[j, axis]] = j
    return -1, -1
