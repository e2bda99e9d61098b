"""A plain backtracking search for a solution. With massive ties it beats any relaxation."""

import numpy as np

from ...support._arrays import Array
from ...support._jit import inlined, kernel


def backtracking_solution(rows: Array, reduced: Array, row_count: int, room: int) -> Array:
    """Disjoint tuples, one per lead row, whose reduced costs fit the room; or none."""
    order = np.argsort(rows[:, 0], kind="stable")
    rows, reduced = rows[order], reduced[order]
    bounds = np.append(np.flatnonzero(np.diff(rows[:, 0].astype(np.int64), prepend=-1)), len(rows))
    chosen, used = np.empty(len(bounds), np.int64), np.zeros(row_count, np.uint8)
    found = _backtrack(rows, reduced, bounds, room, 30 * len(rows), used, chosen)
    return np.asarray(rows[chosen[:-1]] if found else rows[:0])


@inlined
def _mark(used: Array, rows: Array, value: int) -> None:
    for row in rows:
        used[row] = value


@kernel
def _backtrack(
    rows: Array, reduced: Array, bounds: Array, room: int, budget: int, used: Array, chosen: Array
) -> bool:
    depth, j = 0, bounds[0]
    for _ in range(budget):
        if depth == len(bounds) - 1:
            return True
        if j == bounds[depth + 1]:
            if depth == 0:
                break
            depth -= 1
            _mark(used, rows[chosen[depth]], 0)
            j, room = chosen[depth] + 1, room + reduced[chosen[depth]]
            continue
        clashes = 0
        for row in rows[j]:
            clashes += used[row]
        if clashes or reduced[j] > room:
            j += 1
        else:
            _mark(used, rows[j], 1)
            chosen[depth], room = j, room - reduced[j]
            depth += 1
            j = bounds[depth]
    return False
