"""The choice of the pair of rows on which a node splits. Any choice is sound."""

from typing import NamedTuple

import numpy as np

from ...instances._jit import inner
from ...instances._numbers import Array
from ._rule import APART, TOGETHER, is_slack, take_side
from ._simplex import RAY, Basis, Columns, copy, live_position, objective, optimise, refresh

_WHOLE = 1e-6


class Experience(NamedTuple):
    """What splits have gained per unit of flow moved. Rounds and threads share it."""

    gain: Array  # By row, row and side. The entry [0, 0], which is no pair, sums all others.
    tries: Array
    knobs: Array


class Chooser(NamedTuple):
    """Scratch space."""

    flow: Array  # By two rows: the x of the tuples with both. On the diagonal, with that row.
    pairs: Array
    shares: Array
    scores: Array
    saved: Array


def new_experience(rows: int) -> Experience:
    import os

    knobs = np.array(eval(os.environ.get("KNOBS", "[2,6,20,1e9]")), float)
    return Experience(np.zeros((rows, rows, 2)), np.zeros((rows, rows, 2)), knobs)


def new_chooser(basis: Basis) -> Chooser:
    rows = len(basis.x)
    pairs = np.empty((rows, 2), np.int64)
    saved = np.empty_like(basis.state)
    return Chooser(np.zeros((rows, rows)), pairs, np.empty(rows), np.empty(rows), saved)


@inner
def learn(known: Experience, a: int, b: int, side: int, share: float, gain: float) -> None:
    rate = max(gain, 0.0) / (share if side == APART else 1 - share)
    known.gain[a, b, side] += rate
    known.tries[a, b, side] += 1
    known.gain[0, 0, side] += rate
    known.tries[0, 0, side] += 1


@inner
def _expected(known: Experience, a: int, b: int, side: int) -> float:
    usual = (known.gain[0, 0, side] + 1) / (known.tries[0, 0, side] + 1)
    return float((known.gain[a, b, side] + usual / 2) / (known.tries[a, b, side] + 0.5))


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
def nominate(
    chooser: Chooser, known: Experience, basis: Basis, columns: Columns, count: int
) -> int:
    """List the best pair of each fractional tuple, and return how many there are.

    Both sides of a listed pair drop a tuple that the relaxation uses.
    """
    flow, rows, found = chooser.flow, columns.rows, 0
    _spread(flow, basis, columns, count, False)
    for i in range(len(basis.x)):
        j = live_position(basis.head[i], columns.position, count)
        if j < 0 or basis.x[i] <= _WHOLE or is_slack(rows, j, len(flow)):
            continue
        best = 0.0
        for one in range(rows.shape[1]):
            for other in range(one + 1, rows.shape[1]):
                a, b = int(rows[j, one]), int(rows[j, other])
                share = flow[a, b]
                if 0 < share < min(max(flow[a, a], flow[b, b]), 1.0) - _WHOLE:
                    score = share * _expected(known, a, b, APART)
                    score *= (1 - share) * _expected(known, a, b, TOGETHER)
                    if score > best:
                        best, chooser.scores[found], chooser.shares[found] = score, score, share
                        chooser.pairs[found, 0], chooser.pairs[found, 1] = a, b
        if best > 0:
            flow[chooser.pairs[found, 0], chooser.pairs[found, 1]] = 0.0  # List it once.
            found += 1
    _spread(flow, basis, columns, count, True)
    return found


@inner
def choose(
    chooser: Chooser,
    known: Experience,
    basis: Basis,
    columns: Columns,
    count: int,
    found: int,
    goal: float,
    trials: int,
) -> tuple[int, int]:
    """Pick among the nominees, trying out those with little record. Returns it and the pivots."""
    bound = objective(basis.y)
    room, chosen, best, pivots, saved = goal - bound, 0, -1.0, 0, False
    for _ in range(min(found, max(trials, 1))):
        nominee = 0
        for other in range(found):
            if chooser.scores[other] > chooser.scores[nominee]:
                nominee = other
        a, b = chooser.pairs[nominee, 0], chooser.pairs[nominee, 1]
        score, chooser.scores[nominee] = chooser.scores[nominee], -1.0
        if trials and (
            min(known.tries[a, b, TOGETHER], known.tries[a, b, APART]) < known.knobs[0]
            or count > known.knobs[3] * len(basis.x)
        ):
            if not saved:
                copy(basis.state, chooser.saved)
            score, saved = 1.0, True
            for side in range(2):
                left = take_side(columns, count, a, b, side, len(basis.x))
                refresh(basis.y, columns, left)
                outcome, done = optimise(basis, columns, left, goal, int(known.knobs[2]))
                gain = room if outcome == RAY else min(objective(basis.y) - bound, room)
                learn(known, a, b, side, chooser.shares[nominee], gain)
                score *= max(gain, 1e-6 * room)
                pivots += done + 2
                copy(chooser.saved, basis.state)
        if score > best:
            chosen, best = nominee, score
    return chosen, pivots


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
