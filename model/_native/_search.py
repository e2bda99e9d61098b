"""The search of a subproblem: a root, then rounds with a rising target until the gap is closed."""

import math
from collections.abc import Iterable
from contextlib import suppress
from fractions import Fraction

import numpy as np

from ...instances._certificate import BARE_CLOSE, CLOSE, NARROW, Nodes, PartProof, one_node
from ...instances._tuples import no_tuples
from ...support._arrays import Array
from ...support._deadline import TimeIsUp
from .._outcome import Task
from .._primal._backtracking import backtracking_solution
from .._relaxation._levels import divide_up, levels_of, zoomed
from .._relaxation._root import Core, Root
from .._relaxation._scaling import Scaling
from .._subproblem import Subproblem
from .._tree._branching import new_pseudo_costs
from .._tree._round import Round
from ._pace import Pace

_CROWDED = 40  # Tuples per row.
_ZOOM = 16  # A new scaling must be this much finer to be worth starting again.


class Search:
    """`best` is the best solution so far and `proof` the best proof; both hold at any moment.

    A bound may stay below the best cost by the share `tolerance` of it, where the scaling cannot
    tell smaller differences.
    """

    def __init__(self, subproblem: Subproblem, tolerance: Fraction, task: Task) -> None:
        self.subproblem = subproblem
        self.best: Array | None = None
        self._cost: int | None = None  # Scaled.
        self._tolerance = tolerance
        self._task = task
        self._within_reach = False  # Whether a round has aimed as high as the best cost.
        self._above: list[Nodes] = []  # The nodes that left only the tuples of this scaling.

    def run(self, start: Array | None) -> None:
        if start is not None:
            self._consider(start)
        elif self.subproblem.uses.all_optional:
            self._consider(no_tuples(len(self.subproblem.starts)))
        self._start_over(Scaling(self.subproblem, levels_of(self.subproblem, self._cost)))
        with suppress(TimeIsUp):
            while not self._finished():
                self._search_in_scaling()

    def _start_over(self, scaling: Scaling) -> None:
        self._scaling = scaling
        self._keep_proof(scaling.lowest_level - 1, [BARE_CLOSE])

    def _search_in_scaling(self) -> None:
        """Search until finished, or until a finer scaling has been chosen."""
        self._solve_root()
        self._consider(self._root.rounded())
        if self._finished():
            return
        narrow = self._nodes([one_node(NARROW, self._root.y)])
        self._pseudo_costs = new_pseudo_costs(self.subproblem.row_count)
        pace = Pace(self._root.typical_gap())
        while not self._finished():
            if self._too_coarse():
                self._refine(narrow)
                return
            self._rule_out(self._next_target(pace), narrow, pace)

    def _solve_root(self) -> None:
        root = Root(self._scaling, self._task.deadline)
        self._root = root
        try:
            root.solve(self._scaling.limit(self._cutoff()))
        finally:
            closing_node = self._nodes([one_node(CLOSE, root.y)])
            self._prove(self._scaling.level_below(root.bound), [closing_node])

    def _next_target(self, pace: Pace) -> int:
        scaling = self._scaling
        planned = scaling.level_below(self._root.bound + int(pace.gap))
        target = max(planned, self._ruled_out + 1)
        cutoff_is_near = scaling.limit(self._cutoff()) <= scaling.limit(target) + pace.step / 2
        if cutoff_is_near or self._within_reach:
            return self._cutoff()
        return target

    def _rule_out(self, target: int, narrow: Nodes, pace: Pace) -> None:
        """One round: find the best solution up to the target, or prove that there is none."""
        root = self._root
        limit = self._scaling.limit(target)
        core = root.core(limit)
        self._look_ahead(core, limit, pace)
        if self._finished() or self._too_coarse():
            return
        tree = self._round(limit, record=self._task.record)
        complete = tree.prove(root.start(core), self._task.threads)
        self._within_reach = self._cutoff() <= target
        if complete:
            self._prove(min(target, self._cutoff()), [narrow, self._nodes(tree.log())])
            pace.note(limit - root.bound, tree.nodes)

    def _look_ahead(self, core: Core, limit: int, pace: Pace) -> None:
        """Seek solutions alone, where one may spare the round or is wanted at the time limit."""
        root = self._root
        rows = self.subproblem.row_count
        gap = limit - root.bound
        if len(core.cost) > _CROWDED * rows:  # Among so many, a few may well hold a solution.
            found = backtracking_solution(core.rows, core.reduced_costs(root.y), rows, gap)
            goes_on = self._offer(found) is not None
            if goes_on:
                self._round(limit, record=False).probe(root.start(root.cheapest(10)), 4 * rows)
        elif self._task.deadline.limited and pace.nodes > rows:
            open_gap = self._scaling.limit(self._cutoff()) - root.bound
            probe = self._round(root.bound + min(20 * gap, 3 * open_gap // 4), record=False)
            probe.probe(root.start(root.cheapest(60)), max(pace.nodes // 2, 4 * rows))

    def _round(self, limit: int, record: bool) -> Round:
        limit = min(limit, self._scaling.limit(self._cutoff()))
        deadline = self._task.deadline
        return Round(self._scaling, self._pseudo_costs, limit, self._offer, deadline, record)

    def _offer(self, rows: Array) -> int | None:
        """Take a round's candidate. Returns the new limit, or None to end the round."""
        in_axis_order = rows[:, np.argsort(self.subproblem.axis_order)]
        self._consider(in_axis_order - self.subproblem.starts)
        if self._finished() or self._too_coarse():
            return None
        return self._scaling.limit(self._cutoff())

    def _consider(self, tuples: Array) -> None:
        """Keep these tuples if they are a solution, and the best so far."""
        if not self.subproblem.is_solved_by(tuples):
            return
        values = self.subproblem.costs.exact(tuples)
        if self.subproblem.uses.all_optional:
            tuples = tuples[values < 0]
            values = values[values < 0]
        cost = sum(values.tolist())
        if self._cost is None or cost < self._cost:
            self.best = tuples
            self._cost = cost

    def _slack(self) -> int:
        """By how many levels the bound may stay below the best cost."""
        if self._cost is None or self._scaling.exact:
            return 0
        allowed = math.floor(self._tolerance * abs(self._cost) / self._scaling.levels.unit)
        return min(allowed, self._scaling.resolution)

    def _best_level(self) -> int:
        """The least level whose bound reaches the best cost."""
        assert self._cost is not None
        levels = self._scaling.levels
        return divide_up(self._cost - sum(levels.offsets), levels.unit)

    def _cutoff(self) -> int:
        """The highest level that must be ruled out."""
        if self._cost is None:
            return self._scaling.highest_level
        return self._best_level() - self._slack() - 1

    def _finished(self) -> bool:
        return self._ruled_out >= self._cutoff()

    def _too_coarse(self) -> bool:
        """Whether ties may hide differences that matter, and a much finer scaling is to be had."""
        scaling = self._scaling
        if self._cost is None or scaling.exact or self._slack() >= scaling.resolution:
            return False
        gap = scaling.limit(self._best_level()) - self._root.bound + scaling.grain
        return gap * _ZOOM <= scaling.ticks_per(scaling.span)

    def _refine(self, narrow: Nodes) -> None:
        """Cap a big M if that is enough; else zoom in on the tuples that are still in play."""
        old = self._scaling
        if not self._above:
            capped = Scaling(self.subproblem, levels_of(self.subproblem, self._cost))
            if capped.span * capped.levels.unit * _ZOOM <= old.span * old.levels.unit:
                self._start_over(capped)
                return
        core = self._root.core(old.limit(self._best_level()))
        tuples = old.pricer.tuples(core.serials)
        base = old.multipliers(self._root.y)
        levels = zoomed(self.subproblem, old.levels, tuples, base, self._best_level())
        self._above.append(narrow)
        self._scaling = Scaling(self.subproblem, levels)

    def _nodes(self, blocks: Iterable[Array]) -> Nodes:
        return Nodes(list(blocks), self._scaling.exponent, self._scaling.levels.base)

    def _prove(self, level: int, tree: list[Nodes]) -> None:
        """Keep a tree that rules out every level up to this one, if it is the best so far."""
        if level > self._ruled_out:
            self._keep_proof(level, tree)

    def _keep_proof(self, level: int, tree: list[Nodes]) -> None:
        self._ruled_out = level
        least: int | None = level + 1
        if self._cost is not None:
            least = min(level + 1, self._best_level())
        elif level >= self._scaling.highest_level:
            least = None
        self.proof = PartProof(
            rows=self.subproblem.rows,
            scale=self.subproblem.costs.scale,
            level=least,
            tree=[*self._above, *tree],
            unit=self._scaling.levels.unit,
            offsets=self._scaling.levels.offsets,
        )
