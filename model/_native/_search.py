"""The search of one piece: a root, then rounds with a rising target until the gap is closed."""

import math
from collections.abc import Iterable
from fractions import Fraction

import numpy as np

from ...instances._certificate import BARE_CLOSE, CLOSE, NARROW, Nodes, Part, one_node
from ...support._arrays import Array
from ...support._deadline import Deadline, TimeIsUp
from .._primal._backtracking import greedy_solution
from .._relaxation._root import Core, Root
from .._relaxation._scaling import Frame, levels_of, zoomed
from .._subproblem import Piece
from .._tree._branching import new_experience
from .._tree._round import Round
from ._pace import Pace

_CROWDED = 40  # Tuples per row.
_ZOOM = 16  # A new frame must be this much finer to be worth starting again.


class Search:
    """`best` is the best solution so far and `part` the best proof; both hold at any moment.

    With `gap`, a bound may stay below the best cost by that share of it, where the frame cannot
    tell smaller differences.
    """

    def __init__(
        self, piece: Piece, gap: Fraction, threads: int, deadline: Deadline, record: bool
    ) -> None:
        self.piece = piece
        self.best: Array | None = None
        self._cost: int | None = None  # Scaled.
        self._gap, self._threads, self._deadline, self._record = gap, threads, deadline, record
        self._within_reach = False  # Whether a round has aimed as high as the best cost.
        self._above: list[Nodes] = []  # The nodes that narrowed the piece to this frame's tuples.

    def run(self, start: Array | None) -> None:
        if start is not None:
            self._consider(start)
        elif self.piece.uses.all_optional:
            self._consider(np.zeros((0, len(self.piece.starts)), np.int64))
        self._start_over(Frame(self.piece, levels_of(self.piece, self._cost)))
        try:
            while not self._finished():
                self._search_frame()
        except TimeIsUp:
            pass

    def _start_over(self, frame: Frame) -> None:
        self._frame, self._proved = frame, frame.floor - 2
        self._prove(frame.floor - 1, [BARE_CLOSE])

    def _search_frame(self) -> None:
        """Search until finished, or until a finer frame has been chosen."""
        frame = self._frame
        self._root = root = Root(frame, self._deadline)
        try:
            root.solve(frame.limit(self._cutoff()))
        finally:
            self._prove(frame.level_below(root.bound), [self._nodes([one_node(CLOSE, root.y)])])
        self._consider(root.rounded())
        if self._finished():
            return
        narrow = self._nodes([one_node(NARROW, root.y)])
        self._known, pace = new_experience(self.piece.row_count), Pace(root.typical_gap())
        while not self._finished():
            if self._too_coarse():
                self._refine(narrow)
                return
            target = max(frame.level_below(root.bound + int(pace.gap)), self._proved + 1)
            near = frame.limit(self._cutoff()) <= frame.limit(target) + pace.step / 2
            self._rule_out(self._cutoff() if near or self._within_reach else target, narrow, pace)

    def _rule_out(self, target: int, narrow: Nodes, pace: Pace) -> None:
        """One round: find the best solution up to the target, or prove that there is none."""
        root, limit = self._root, self._frame.limit(target)
        core = root.core(limit)
        self._look_ahead(core, limit, pace)
        if self._finished() or self._too_coarse():
            return
        tree = self._round(limit, self._record)
        complete = tree.prove(root.start(core), self._threads)
        self._within_reach = self._cutoff() <= target
        if complete:
            self._prove(min(target, self._cutoff()), [narrow, self._nodes(tree.log())])
            pace.note(limit - root.bound, tree.nodes)

    def _look_ahead(self, core: Core, limit: int, pace: Pace) -> None:
        """Seek solutions alone, where one may spare the round or is wanted at the time limit."""
        root, rows = self._root, self.piece.row_count
        if len(core.cost) > _CROWDED * rows:  # Among so many, a few may well hold a solution.
            reduced = core.cost - root.y[core.rows].sum(axis=1)
            if (
                self._offer(greedy_solution(core.rows, reduced, rows, limit - root.bound))
                is not None
            ):
                self._round(limit, False).probe(root.start(root.cheapest(10)), 4 * rows)
        elif self._deadline.limited and pace.nodes > rows:
            gap, room = limit - root.bound, self._frame.limit(self._cutoff()) - root.bound
            probe = self._round(root.bound + min(20 * gap, 3 * room // 4), False)
            probe.probe(root.start(root.cheapest(60)), max(pace.nodes // 2, 4 * rows))

    def _round(self, limit: int, record: bool) -> Round:
        limit = min(limit, self._frame.limit(self._cutoff()))
        return Round(self._frame, self._known, limit, self._offer, self._deadline, record)

    def _offer(self, rows: Array) -> int | None:
        """Weigh a round's candidate. Returns the new limit, or None to end the round."""
        self._consider(rows[:, np.argsort(self.piece.axis_order)] - self.piece.starts)
        if self._finished() or self._too_coarse():
            return None
        return self._frame.limit(self._cutoff())

    def _consider(self, tuples: Array) -> None:
        if self.piece.solved_by(tuples):
            values = self.piece.costs.exact(tuples)
            if self.piece.uses.all_optional:
                tuples, values = tuples[values < 0], values[values < 0]
            cost = sum(values.tolist())
            if self._cost is None or cost < self._cost:
                self.best, self._cost = tuples, cost

    def _slack(self) -> int:
        """By how many levels the bound may stay below the best cost."""
        if self._cost is None or self._frame.exact:
            return 0
        allowed = math.floor(self._gap * abs(self._cost) / self._frame.levels.unit)
        return min(allowed, self._frame.resolution)

    def _level(self) -> int:
        """The least level whose bound reaches the best cost."""
        assert self._cost is not None
        levels = self._frame.levels
        return -((sum(levels.offsets) - self._cost) // levels.unit)

    def _cutoff(self) -> int:
        """The highest level that must be ruled out."""
        return self._frame.top if self._cost is None else self._level() - self._slack() - 1

    def _finished(self) -> bool:
        return self._proved >= self._cutoff()

    def _too_coarse(self) -> bool:
        """Whether ties may hide differences that matter, and a much finer frame is to be had."""
        frame = self._frame
        if self._cost is None or frame.exact or self._slack() >= frame.resolution:
            return False
        gap = frame.limit(self._level()) - self._root.bound + frame.grain
        return gap * _ZOOM <= frame.ticks_per(frame.span)

    def _refine(self, narrow: Nodes) -> None:
        frame, root = self._frame, self._root
        if not self._above:
            capped = Frame(self.piece, levels_of(self.piece, self._cost))
            if capped.span * capped.levels.unit * _ZOOM <= frame.span * frame.levels.unit:
                self._start_over(capped)
                return
        tuples = frame.tuples(root.core(frame.limit(self._level())).serials)
        self._above.append(narrow)
        base = frame.multipliers(root.y)
        self._frame = Frame(
            self.piece, zoomed(self.piece, frame.levels, tuples, base, self._level())
        )

    def _nodes(self, blocks: Iterable[Array]) -> Nodes:
        return Nodes(list(blocks), self._frame.exponent, self._frame.levels.base)

    def _prove(self, level: int, tree: list[Nodes]) -> None:
        """Keep a tree that rules out every level up to this one, if it is the best so far."""
        if level > self._proved:
            self._proved, levels = level, self._frame.levels
            least: int | None = level + 1
            if self._cost is not None:
                least = min(level + 1, self._level())
            elif level >= self._frame.top:
                least = None
            scale, tree = self.piece.costs.scale, [*self._above, *tree]
            self.part = Part(self.piece.rows, scale, least, tree, levels.unit, levels.offsets)
