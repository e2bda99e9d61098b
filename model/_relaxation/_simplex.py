"""A dual simplex with a dense inverse. It only suggests multipliers; nothing here is trusted.

The relaxation is min c x, A x = b, x >= 0, with a slack column for each row whose use is not fixed.
The first `count` columns are live and the others are fixed at 0. In a plain problem b is all ones.
In any other, columns may have upper bounds, and one that rests there counts with its sign turned.

Invariant: every live column has a reduced cost of at least 0, and exactly 0 if it is basic. A basic
column that is fixed may have any reduced cost. So any basic column can be disowned, and the whole
basis forgotten, while the multipliers stay as they are.
"""

from typing import NamedTuple

import numpy as np

from ...support._arrays import Array
from ...support._jit import inlined, inner, kernel

SOLVED, REACHED, RAY, PAUSED = range(4)
SPENT, SLOPE = range(2)
FEASIBILITY = 1e-6
_LEAST_PIVOT = 1e-7
_ZERO = 1e-11
_COST_TOLERANCE = 0.25  # How far below 0 a reduced cost may fall. Costs are large integers.


class Basis(NamedTuple):
    """`state` is the one buffer behind the arrays that follow it, so one copy saves them all."""

    state: Array
    y: Array  # One more entry than there are rows: slack columns are padded with that row.
    x: Array
    weight: Array  # The squared norm of each row of the inverse.
    head: Array  # The identity of each basic column; -1 for a disowned or artificial one.
    inverse: Array
    ray: Array  # Scratch: the direction in which y moves.
    room: Array  # b
    numbers: Array  # At SPENT, the cost of tuples taken for good. At SLOPE, the ray's gain.


class Columns(NamedTuple):
    """Columns by position. Dropping one swaps it behind the live ones."""

    rows: Array  # The row on the lead axis comes first.
    cost: Array
    identity: Array
    position: Array  # By identity.
    reduced: Array
    alpha: Array  # Scratch: each column times the ray.
    upper: Array  # By identity, like the next. Both are empty in a plain problem.
    sign: Array  # -1 for a column that rests at its upper bound, and otherwise 1.


def new_basis(room: Array) -> Basis:
    rows = len(room)
    width = (rows + 4) // 4 * 4  # Room for the padding row, in whole vectors.
    table = np.zeros((rows + 4, width))
    basis = Basis(
        state=table.ravel(),
        y=table[0, : rows + 1],
        x=table[1, :rows],
        weight=table[2, :rows],
        head=table[3, :rows],
        inverse=table[4:],
        ray=np.zeros(width),
        room=room.astype(np.float64),
        numbers=np.zeros(2),
    )
    forget(basis)
    return basis


def new_columns(rows: Array, cost: Array, upper: Array) -> Columns:
    identity = np.arange(len(cost), dtype=np.int32)
    scratch = np.empty((2, len(cost)))
    return Columns(
        rows, cost, identity, identity.copy(), scratch[0], scratch[1], upper, np.ones(len(upper))
    )


@kernel
def forget(basis: Basis) -> None:
    """Go back to the basis of artificial columns."""
    for i in range(len(basis.x)):
        for j in range(basis.inverse.shape[1]):
            basis.inverse[i, j] = 0.0
        basis.inverse[i, i] = 1.0
        basis.x[i] = 1.0
        basis.weight[i] = 1.0
        basis.head[i] = -1.0


@inner
def copy(source: Array, target: Array) -> None:
    for i in range(len(source)):
        target[i] = source[i]


@inlined
def is_bounded(columns: Columns) -> bool:
    return len(columns.upper) > 0


@kernel
def objective(basis: Basis, columns: Columns, count: int) -> float:
    """The bound that the multipliers give, if the reduced costs are up to date."""
    total = basis.numbers[SPENT]
    for i in range(len(basis.room)):
        total += basis.room[i] * basis.y[i]
    if is_bounded(columns):
        for j in range(count):
            identity = columns.identity[j]
            if columns.sign[identity] < 0:
                total -= columns.upper[identity] * columns.reduced[j]
    return float(total)


@inner
def _column_sums(rows: Array, count: int, vector: Array, sums: Array) -> None:
    if rows.shape[1] == 3:  # Unrolled: this is the hottest loop over columns.
        for j in range(count):
            sums[j] = vector[rows[j, 0]] + vector[rows[j, 1]] + vector[rows[j, 2]]
        return
    for j in range(count):
        total = 0.0
        for axis in range(rows.shape[1]):
            total += vector[rows[j, axis]]
        sums[j] = total


@inner
def refresh(basis: Basis, columns: Columns, count: int) -> None:
    """Compute the live columns' reduced costs afresh, and with bounds also x."""
    _column_sums(columns.rows, count, basis.y, columns.reduced)
    for j in range(count):
        columns.reduced[j] = columns.cost[j] - columns.reduced[j]
    if is_bounded(columns):
        _choose_bounds(basis, columns, count)
        _solve_for_x(basis, columns, count)


@inner
def _choose_bounds(basis: Basis, columns: Columns, count: int) -> None:
    """A column rests at the bound that its reduced cost favours. In a near tie it stays put."""
    for j in range(count):
        identity = columns.identity[j]
        if columns.reduced[j] < -_COST_TOLERANCE and columns.upper[identity] < np.inf:
            columns.sign[identity] = -1.0
        elif columns.reduced[j] > _COST_TOLERANCE:
            columns.sign[identity] = 1.0
    for head in basis.head:
        if head >= 0:
            columns.sign[int(head)] = 1.0
    for j in range(count):
        columns.reduced[j] *= columns.sign[columns.identity[j]]


@inner
def _solve_for_x(basis: Basis, columns: Columns, count: int) -> None:
    """The basic columns make up what those at their upper bounds leave of b."""
    left = basis.ray
    for i in range(len(basis.room)):
        left[i] = basis.room[i]
    for j in range(count):
        identity = columns.identity[j]
        if columns.sign[identity] < 0:
            for row in columns.rows[j]:
                left[row] -= columns.upper[identity]
    for i in range(len(basis.x)):
        total = 0.0
        for j in range(len(basis.room)):
            total += basis.inverse[i, j] * left[j]
        basis.x[i] = total


@kernel
def admit(basis: Basis, columns: Columns, count: int) -> None:
    """Restore the invariant after columns were added, by lowering multipliers."""
    refresh(basis, columns, count)
    lowest = basis.ray
    for i in range(len(lowest)):
        lowest[i] = 0.0
    for j in range(count):
        row = columns.rows[j, 0]
        if columns.reduced[j] < min(lowest[row], -4 * _COST_TOLERANCE):
            lowest[row] = columns.reduced[j]
    for i in range(len(basis.x)):
        basis.y[i] += lowest[i]
    refresh(basis, columns, count)
    for i in range(len(basis.x)):
        j = live_position(basis.head[i], columns.position, count)
        if j >= 0 and abs(columns.reduced[j]) > 4 * _COST_TOLERANCE:
            basis.head[i] = -1.0
    if is_bounded(columns):
        refresh(basis, columns, count)


@inner
def live_position(head: float, position: Array, count: int) -> int:
    """Where a basic column stands, or -1 if it is fixed."""
    if head < 0 or position[int(head)] >= count:
        return -1
    return int(position[int(head)])


@inner
def _leaving(basis: Basis, position: Array, count: int) -> int:
    """The steepest edge among the basic columns outside their bounds, or -1."""
    row = -1
    steepest = 0.0
    for i in range(len(basis.x)):
        x = basis.x[i]
        is_steeper = x * x > max(steepest * basis.weight[i], FEASIBILITY**2)
        if is_steeper and (x < 0 or live_position(basis.head[i], position, count) < 0):
            row = i
            steepest = x * x / basis.weight[i]
    return row


@inlined
def _excess(basis: Basis, columns: Columns, count: int, row: int) -> float:
    """How far a basic column lies above its upper bound, or if negative, below 0."""
    x: float = basis.x[row]
    if x < 0 or live_position(basis.head[row], columns.position, count) < 0:
        return x
    return max(x - float(columns.upper[int(basis.head[row])]), 0.0)


@inner
def _leaving_with_bounds(basis: Basis, columns: Columns, count: int) -> int:
    row = -1
    steepest = 0.0
    for i in range(len(basis.x)):
        excess = _excess(basis, columns, count, i)
        if excess * excess > max(steepest * basis.weight[i], FEASIBILITY**2):
            row = i
            steepest = excess * excess / basis.weight[i]
    return row


@inner
def _pivot_with_bounds(basis: Basis, columns: Columns, count: int, row: int, column: int) -> None:
    """The leaving column may go to its upper bound, and the entering one come from there."""
    excess = _excess(basis, columns, count, row)
    direction = 1.0 if excess > 0 else -1.0
    leaving = live_position(basis.head[row], columns.position, count)
    if leaving >= 0 and excess > 0:
        basis.x[row] = excess
        columns.sign[columns.identity[leaving]] = -1.0
    entering = columns.identity[column]
    sign = columns.sign[entering]
    _pivot(basis, row, columns.rows[column], direction * sign * columns.alpha[column])
    if sign < 0:
        basis.x[row] += columns.upper[entering]
        columns.sign[entering] = 1.0


@inner
def _signed(basis: Basis, columns: Columns, count: int, row: int) -> None:
    """Turn alpha for the columns at their upper bounds. The leaving one must not enter again."""
    for j in range(count):
        columns.alpha[j] *= columns.sign[columns.identity[j]]
    leaving = live_position(basis.head[row], columns.position, count)
    if leaving >= 0:
        columns.alpha[leaving] = -1.0


@inner
def _entering(alpha: Array, reduced: Array, count: int) -> int:
    """The ratio test, or -1. The allowance in each cost favours large pivots among near ties."""
    column = -1
    best = 0.0
    for j in range(count):
        room = max(reduced[j], 0.0) + _COST_TOLERANCE
        if alpha[j] > best * room + _LEAST_PIVOT:
            column = j
            best = alpha[j] / room
    return column


@inner
def _pivot(basis: Basis, row: int, rows: Array, pivot: float) -> None:
    """Bring the column with these rows into the basis. `basis.ray` is scaled on the way."""
    inverse = basis.inverse
    scaled = basis.ray
    x = basis.x
    for j in range(len(scaled)):
        scaled[j] = inverse[row, j] / pivot
    value = x[row] / pivot
    for i in range(len(x)):
        target = inverse[i]
        factor = 0.0
        for axis in range(len(rows)):
            factor += target[rows[axis]]
        if i == row:
            factor = pivot - 1.0
        if abs(factor) > _ZERO:
            norm = 0.0
            for j in range(len(scaled)):
                entry = target[j] - factor * scaled[j]
                target[j] = entry
                norm += entry * entry
            basis.weight[i] = norm
            x[i] -= factor * value


@kernel
def optimise(
    basis: Basis, columns: Columns, count: int, goal: float, pivots: int
) -> tuple[int, int]:
    """Raise the bound until it is SOLVED, has REACHED the goal, or has no end along the RAY.

    Returns which, or PAUSED after that many pivots, and the number of pivots made.
    """
    y = basis.y
    ray = basis.ray
    alpha = columns.alpha
    reduced = columns.reduced
    bound = objective(basis, columns, count)
    has_bounds = is_bounded(columns)
    for done in range(pivots):
        if bound > goal:
            return REACHED, done
        if has_bounds:
            row = _leaving_with_bounds(basis, columns, count)
        else:
            row = _leaving(basis, columns.position, count)
        if row < 0:
            return SOLVED, done
        excess = _excess(basis, columns, count, row) if has_bounds else basis.x[row]
        sign = 1.0 if excess > 0 else -1.0
        for j in range(len(ray)):
            ray[j] = sign * basis.inverse[row, j]
        _column_sums(columns.rows, count, ray, alpha)
        if has_bounds:
            _signed(basis, columns, count, row)
        column = _entering(alpha, reduced, count)
        if column < 0:
            basis.numbers[SLOPE] = abs(excess)
            return RAY, done
        step = max(reduced[column], 0.0) / alpha[column]
        for j in range(count):
            reduced[j] -= step * alpha[j]
        for i in range(len(y)):
            y[i] += step * ray[i]
        bound += step * abs(excess)
        if has_bounds:
            _pivot_with_bounds(basis, columns, count, row, column)
        else:
            _pivot(basis, row, columns.rows[column], sign * alpha[column])
        basis.head[row] = columns.identity[column]
    return PAUSED, pivots
