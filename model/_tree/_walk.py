"""The depth-first walk over a tree, as a kernel that can stop after any pivot and go on later."""

from typing import NamedTuple

import numpy as np

from ...instances._certificate import CLOSE, EVIDENT, NARROW, SPLIT
from ...support._arrays import Array
from ...support._jit import inner, kernel
from .._relaxation._simplex import (
    PAUSED,
    RAY,
    REACHED,
    SOLVED,
    Basis,
    Columns,
    admit,
    copy,
    forget,
    live_position,
    objective,
    optimise,
    refresh,
)
from ._branching import PseudoCosts, any_pair, best_pair, learn
from ._rule import APART, TOGETHER, Rule, dual_bound, fix_by_reduced_cost, is_slack, take_side

DONE, FOUND, YIELDED = range(3)
_REPAIRS = 4
ELSEWHERE = -1  # In the log: another thread walks the subtree that belongs here.

# Where the walk stands. `offered` is set once this node's solution has been handed out.
CURSOR = np.dtype(
    [
        *((name, np.int64) for name in ("count", "depth", "side", "pivots", "offered", "closed")),
        *((name, np.int64) for name in ("logged", "chosen", "nodes", "work", "repairs")),
    ]
)
# A split whose APART side is still to come. At most one per row can wait, since each TOGETHER
# side ties two rows to each other for good.
LEVEL = np.dtype(
    [
        *((name, np.int64) for name in ("count", "a", "b", "given")),
        *((name, np.float64) for name in ("share", "bound")),
    ]
)


class Path(NamedTuple):
    cursor: Array
    levels: Array
    y: Array  # By level.
    states: Array  # The bases of the deepest levels, in a ring.
    holder: Array  # The level that each place in the ring holds.
    log: Array  # One line per node: its kind, the pair, the multipliers.
    entry: Array  # The multipliers with which this node began.
    flow: Array  # Scratch for `best_pair`.
    chosen: Array  # The positions of the tuples of a solution.


@inner
def _record(path: Path, kind: int | np.int64, a: int, b: int, y: Array) -> None:
    cursor = path.cursor[0]
    line = path.log[cursor.logged]
    line[0], line[1], line[2] = kind, a, b
    for i in range(len(y)):
        line[3 + i] = y[i]
    cursor.logged += 1


@inner
def _push(path: Path, basis: Basis, a: int, b: int, share: float) -> None:
    cursor = path.cursor[0]
    level, place = path.levels[cursor.depth], cursor.depth % len(path.holder)
    level.count, level.a, level.b, level.given = cursor.count, a, b, 0
    level.share, level.bound = share, objective(basis.y)
    copy(basis.y, path.y[cursor.depth])
    copy(basis.state, path.states[place])
    path.holder[place] = cursor.depth
    cursor.depth += 1


@inner
def _restore(path: Path, basis: Basis) -> None:
    depth = path.cursor[0].depth
    place = depth % len(path.holder)
    if path.holder[place] == depth:
        copy(path.states[place], basis.state)
    else:
        forget(basis)
        copy(path.y[depth], basis.y)


@inner
def _list_solution(path: Path, basis: Basis, columns: Columns, everything: bool) -> None:
    """List the tuples that the relaxation uses, or all the live ones."""
    cursor = path.cursor[0]
    cursor.chosen = 0
    for i in range(cursor.count if everything else len(basis.x)):
        j = i if everything else live_position(basis.head[i], columns.position, cursor.count)
        used = j >= 0 and (everything or basis.x[i] > 0.5)
        if used and not is_slack(columns.rows, j, len(basis.x)):
            path.chosen[cursor.chosen] = j
            cursor.chosen += 1


@inner
def _follow_ray(basis: Basis, goal: float) -> None:
    step = (goal - objective(basis.y)) / objective(basis.ray) * 1.01
    for i in range(len(basis.y)):
        basis.y[i] += step * basis.ray[i]


@kernel
def walk(
    path: Path,
    basis: Basis,
    columns: Columns,
    rule: Rule,
    pseudo_costs: PseudoCosts,
    limit: int,
    budget: int,
) -> int:
    """Close every node that holds no solution of cost `limit` or less.

    Returns DONE, FOUND with a candidate in `path.chosen`, or YIELDED once the budget of pivots is
    spent or the log is full. The caller may lower the limit before it goes on.
    """
    cursor, row_count = path.cursor[0], len(basis.x)
    stop = cursor.work + budget
    while cursor.work < stop and cursor.logged + 2 <= len(path.log):
        if cursor.closed:
            if cursor.depth == 0:
                return DONE
            cursor.depth -= 1
            level = path.levels[cursor.depth]
            if level.given:
                _record(path, np.int64(ELSEWHERE), level.given, level.given, rule.y)
                continue
            _restore(path, basis)
            cursor.side, cursor.closed, cursor.offered, cursor.pivots = APART, 0, 0, 0
            cursor.count = take_side(columns, level.count, level.a, level.b, cursor.side, row_count)

        if cursor.pivots == cursor.repairs == 0:
            copy(basis.y, path.entry)
        # The margin must survive the rounding of the multipliers, and the errors in them.
        goal = limit + 2.0 * row_count * (1 << 3 * cursor.repairs)
        refresh(basis.y, columns, cursor.count)
        outcome, pivots = optimise(basis, columns, cursor.count, goal, stop - cursor.work)
        cursor.work += pivots + 1
        cursor.pivots += pivots
        if outcome == PAUSED and cursor.pivots < 50 * row_count:
            return YIELDED
        if outcome == RAY:
            _follow_ray(basis, goal)
        if cursor.side >= 0:
            level = path.levels[cursor.depth - (cursor.side == TOGETHER)]
            gain = min(objective(basis.y), goal) - level.bound
            learn(pseudo_costs, level.a, level.b, cursor.side, level.share, gain)
            cursor.side = -1

        bound = dual_bound(rule, basis.y, columns, cursor.count)
        kind, a, b, share = CLOSE, 0, 0, 0.5
        drift = abs(objective(basis.y) - bound)
        if bound <= limit and not (outcome == SOLVED and drift < 4 * row_count):
            # Rounding errors have built up. Mend small ones; else start this node afresh.
            if cursor.repairs or outcome != REACHED or not drift < 256 * row_count:
                forget(basis)
                copy(path.entry, basis.y)
            admit(basis, columns, cursor.count)
            cursor.repairs, cursor.pivots = cursor.repairs + 1, 0
            if cursor.repairs < _REPAIRS:
                continue
            outcome, bound = PAUSED, dual_bound(rule, basis.y, columns, cursor.count)
        if bound <= limit:
            # Nothing is dropped before a solution is handed out, as this node is weighed again.
            a, b, share = best_pair(path.flow, pseudo_costs, basis, columns, cursor.count)
            if outcome == SOLVED and a < 0 and not cursor.offered:
                cursor.offered = 1
                _list_solution(path, basis, columns, outcome != SOLVED)
                return FOUND
            cursor.count = fix_by_reduced_cost(rule, columns, cursor.count, limit - bound)
            if a < 0 or cursor.depth >= row_count:
                a, b = any_pair(rule.least, columns.rows, cursor.count)
            kind = SPLIT if a >= 0 else NARROW

        _record(path, kind, a, b, rule.y)
        cursor.nodes, cursor.repairs = cursor.nodes + 1, 0
        cursor.closed = kind != SPLIT
        if kind == SPLIT:
            _push(path, basis, a, b, share)
            cursor.side, cursor.offered, cursor.pivots = TOGETHER, 0, 0
            cursor.count = take_side(columns, cursor.count, a, b, cursor.side, row_count)
        elif kind == NARROW:
            # The live tuples are disjoint: they hold one best solution at most, which the caller
            # weighs exactly. After that the rule closes this node with no multipliers.
            _record(path, np.int64(EVIDENT), a, b, rule.y)
            _list_solution(path, basis, columns, kind == NARROW)
            return FOUND
    return YIELDED
