"""The exact search: solve the root, then run rounds with rising targets until the gap is closed.

A *target* is a rounded total. Reduced-cost fixing (Crowder, Johnson and Padberg, 1983) leaves a
*core* of the tuples that a solution up to the target can use. A *round* is branch and bound on that
core. It finds the best solution up to the target, or proves that there is none. This is our
variation of iterative deepening on the cost (Korf, 1985).

In this module a cutoff is a rounded total. A *limit* is a cutoff or a target in fixed-point units.
"""

import math

import numpy as np

from ...instances._certificate import CLOSE, NARROW, Nodes, one_node
from ...support._arrays import Array
from ...support._spool import Spool
from .._base.completion import with_dummies_alone
from .._base.incumbent import Incumbent
from .._base.search import Conditions
from .._base.subproblem import Subproblem
from .._kernels.tree import PseudoCosts
from .._relaxation.root import Root, root_work
from .._relaxation.rounded_costs import round_costs
from .._relaxation.scaling import Scaling
from .._relaxation.working_set import WorkingSet
from .backtracking import backtracking_solution
from .lattice import lattice_work
from .open_round import Aim, OpenRound, ScheduledTree
from .refinement import Refinement
from .rounds import Round
from .separation import Separator
from .similarity import similar_rows
from .targets import TargetSchedule
from .walker import Start

_WORK_PER_ROOT = 0.002  # The work of a root, beside its pivots and its pricing.
_WORK_PER_ROUND = 0.001  # The work of setting up a round.


class TreeSearch:
    """The exact search of one subproblem. It offers its solutions to the incumbent.

    `proof` is the proof of the best bound so far. A `warm_start` gives a scaling, and multipliers
    in its units from which the root starts.
    """

    def __init__(
        self,
        subproblem: Subproblem,
        incumbent: Incumbent,
        conditions: Conditions,
        warm_start: tuple[Scaling, Array] | None = None,
    ) -> None:
        self.subproblem = subproblem
        self.incumbent = incumbent
        # The search is stuck if its next core is too large to list, or if a round was stuck.
        self.is_stuck = False
        self._conditions = conditions
        self._effort = conditions.effort
        self._parameters = conditions.effort.parameters
        self._within_reach = False  # Whether a round has aimed as high as the best cost.
        self._schedule: TargetSchedule | None = None  # None until the root is solved.
        self._first_y: Array | None = None  # The multipliers of a warm start, until they are used.
        self._open: OpenRound | None = None  # The round that is under way.
        self._rounds_work = 0.0
        self._step_work = 0.0
        # The classes of similar rows. They are set while rounds begin with inequalities.
        self._classes: Array | None = None
        searches = self._parameters.stall_congruence_searches
        self._stall_work = self._parameters.stall_work + searches * lattice_work(
            subproblem.row_count
        )
        if subproblem.uses.repeats:
            self._classes = np.arange(subproblem.row_count)
        if warm_start is None:
            rounded = round_costs(subproblem, incumbent.cost)
            scaling = Scaling(subproblem, rounded, conditions.effort.parameters)
        else:
            scaling, self._first_y = warm_start
        self._refinement = Refinement(scaling, incumbent, conditions)
        self._start_proof()

    @property
    def finished(self) -> bool:
        return self._ruled_out >= self._cutoff()

    @property
    def is_late(self) -> bool:
        """Whether the open round has used much of the work that was left when it began."""
        if self._open is None:
            return False
        return self._open.first.work > self._parameters.round_late_share * self._open.aim.work_left

    @property
    def is_steady(self) -> bool:
        """Whether the rounds grow as planned."""
        if self._schedule is None or not self._schedule.is_steady:
            return False
        most_work = self._parameters.round_steady_growth * self._schedule.work
        return self._open is None or self._open.first.work < most_work

    @property
    def core_size(self) -> int:
        """The number of tuples in the core of the open round, or 0 if no round is open."""
        return 0 if self._open is None else len(self._open.aim.core.cost)

    def advance(self, most_work: float = math.inf) -> None:
        """Take one step: solve the root, refine the scaling, or do a part of a round.

        A new round is planned to stay within `most_work`. If no further round would fit, it is
        planned to use all of that work.
        """
        if self._schedule is None:
            self._solve_root()
        elif self._refinement.is_due(self._root):
            self._open = None
            self._refine()
        else:
            if self._open is None:
                self._schedule.fit(most_work)
                self._begin_round(self._next_target(self._schedule), most_work)
            if self._open is not None:
                self._advance_round(self._open, self._schedule)

    def has_use_for(self, work: float) -> bool:
        """Whether a step is worth taking, if this is all the work that is left."""
        if self.is_stuck:
            return False
        if self._schedule is None or self._open is not None:
            return True
        return work >= self._parameters.round_least_growth * self._schedule.work

    def work_to_finish(self) -> float:
        """Return a guess at the work that is still needed to close the gap."""
        if self.is_stuck:
            return math.inf
        if self._schedule is None:
            return root_work(self.subproblem.row_count)
        gap = self._schedule.gap
        if self.incumbent.cost is not None:
            gap_to_incumbent = self._scaling.limit(self._cutoff()) - self._root.bound
            gap = self._parameters.round_expected_gap_share * gap_to_incumbent
        planned = self._schedule.work_for(gap)
        if self._open is None:
            return planned
        # A round that has taken long already may take many times as long again.
        return max(planned, self._parameters.round_overrun * self._open.first.work)

    @property
    def _scaling(self) -> Scaling:
        return self._refinement.scaling

    def _start_proof(self) -> None:
        """Start from the bound that needs no search."""
        self._keep_proof(self._scaling.least_total - 1, [self._scaling.evident_nodes()])

    def _solve_root(self) -> None:
        """Solve the relaxation, keep its bound, and offer its rounded solution."""
        root = Root(self._scaling, self._effort)
        if self._first_y is not None:
            root.begin_at(self._first_y)
            self._first_y = None
        self._root = root
        try:
            root.solve(self._scaling.limit(self._cutoff()))
        finally:
            closing_node = self._scaling.nodes([one_node(CLOSE, root.y)])
            self._prove(self._scaling.total_ruled_out(root.bound), [closing_node])
        self._effort.nodes += 1
        self._effort.work += _WORK_PER_ROOT
        rounded = root.rounded()
        self.incumbent.offer(rounded)
        # Any solution allows a big M to be capped, however poor it is.
        if self.incumbent.cost is None and not self._scaling.exact:
            self.incumbent.offer(with_dummies_alone(self.subproblem.uses, rounded))
        if not self.finished:
            self._narrow = self._scaling.nodes([one_node(NARROW, root.y)])
            self._pseudo_costs = PseudoCosts(self.subproblem.row_count)
            self._schedule = TargetSchedule(root.typical_gap(), self._parameters)

    def _next_target(self, schedule: TargetSchedule) -> int:
        """Return the target of the next round. It is at most the cutoff.

        The target follows the schedule, unless the incumbent can predict its own final cost, as a
        list of the k best does.
        """
        scaling = self._scaling
        planned = scaling.total_ruled_out(self._root.bound + int(schedule.gap))
        if self.proof.rounded_bound is not None:
            likely = self.incumbent.likely_end(
                self.proof.bound * self.proof.scale, self._parameters
            )
            if likely is not None:
                farthest = scaling.total_ruled_out(
                    self._root.bound + int(schedule.gap + schedule.step)
                )
                target = max(min(scaling.total_reaching(likely), farthest), self._ruled_out + 1)
                return min(target, self._cutoff())
        target = max(planned, self._ruled_out + 1)
        margin = self._parameters.target_near_cutoff_steps * schedule.step
        cutoff_is_near = scaling.limit(self._cutoff()) <= scaling.limit(target) + margin
        if cutoff_is_near or self._within_reach:
            return self._cutoff()
        return target

    def _begin_round(self, target: int, work_left: float) -> None:
        """List the core for a target and open a round on it, unless a quick search spares that."""
        root = self._root
        limit = self._scaling.limit(target)
        self._effort.spend(_WORK_PER_ROUND)
        core = root.core(limit)
        if core is None:
            self.is_stuck = True
            return
        self._look_ahead(core, limit)
        if self.finished or self._refinement.is_due(self._root):
            return
        aim = Aim(target, core, gap=limit - root.bound, work_left=work_left)
        self._open = OpenRound(aim, self._new_tree(aim, self._classes), self._effort)

    def _new_tree(self, aim: Aim, classes: Array | None) -> ScheduledTree:
        """Start a tree for a round. It gets inequalities if `classes` of similar rows are given."""
        separator = None
        if classes is not None:
            separator = Separator(self._scaling, classes, self._effort, self._conditions.cuts_only)
        tree = self._round(self._scaling.limit(aim.target), self._conditions.spool, separator)
        tree.begin(Start(self._root.start(aim.core)))
        return ScheduledTree(tree, classes, self._go_on)

    def _second_tree(self, aim: Aim, first: ScheduledTree) -> ScheduledTree:
        """Start a tree with inequalities if the first has none, and otherwise one without them."""
        if first.classes is not None:
            return self._new_tree(aim, None)
        if "similarity" in self._parameters.without:
            return self._new_tree(aim, np.arange(self.subproblem.row_count))
        tuples = self._scaling.pricer.tuples(aim.core.serials)
        return self._new_tree(aim, similar_rows(self.subproblem, tuples, self._parameters))

    def _advance_round(self, open_round: OpenRound, schedule: TargetSchedule) -> None:
        """Give the round one step. If its first tree has stalled, try a second tree beforehand."""
        parameters = self._parameters
        self._open = None  # A round that an error cuts short cannot go on.
        if open_round.first.work >= self._stall_work and not open_round.has_second:
            self._stall_work *= parameters.stall_growth
            if not self.subproblem.uses.repeats and "cuts" not in parameters.without:
                open_round.admit(self._second_tree(open_round.aim, open_round.first))
        # Steps grow with the work so far, but the first tree stops at the work of a stall.
        work = open_round.first.work
        longest = max(
            parameters.least_step_work, parameters.round_step_share_of_all * self._rounds_work
        )
        until_stall = 0.0 if open_round.has_second else self._stall_work - work
        self._step_work = min(longest, max(until_stall, parameters.round_step_share_of_tree * work))
        scheduled = open_round.advance()
        self.is_stuck = scheduled.tree.is_stuck
        if scheduled.tree.has_ended:
            self._end_round(open_round.aim, scheduled, schedule)
        else:
            self._open = open_round

    def _go_on(self, tree: Round) -> None:
        """Give a tree the work of one step, with the latest cutoff."""
        before = self._effort.work
        tree.go_on(self._scaling.limit(self._cutoff()), self._step_work)
        self._rounds_work += self._effort.work - before

    def _end_round(self, aim: Aim, winner: ScheduledTree, schedule: TargetSchedule) -> None:
        """Keep the proof of the tree that has ended, if it is complete, and plan the next round."""
        has_switched_cuts = (winner.classes is None) != (self._classes is None)
        self._classes = winner.classes
        self._within_reach = self._cutoff() <= aim.target
        tree = winner.tree
        if not tree.is_complete:
            return
        nodes = [self._narrow, self._scaling.nodes(tree.log(), tree.picks, tree.has_inequalities)]
        self._prove(min(aim.target, self._cutoff()), nodes)
        if has_switched_cuts:
            self._schedule = schedule = TargetSchedule(aim.gap, self._parameters)
        cuts = 0 if tree.separator is None else tree.separator.zero_half_cuts.count
        schedule.note(aim.gap, tree.nodes, winner.work, cuts)

    def _look_ahead(self, core: WorkingSet, limit: int) -> None:
        """Search a very large core briefly for a solution, which may spare the round.

        Backtracking goes first. A short dive follows, in a tree over each row's cheapest tuples.
        """
        root = self._root
        parameters = self._parameters
        rows = self.subproblem.row_count
        if (
            len(core.cost) <= parameters.look_ahead_tuples_per_row * rows
            or self._classes is not None
        ):
            return
        reduced = core.reduced_costs(root.y)
        goes_on = True
        if self.subproblem.uses.is_plain and "backtracking" not in parameters.without:
            found = backtracking_solution(core.rows, reduced, rows, limit - root.bound, parameters)
            goes_on = self._offer(found) is not None
        if goes_on and "diving" not in parameters.without:
            start = Start(root.start(root.cheapest(parameters.diving_tuples_per_row)))
            self._round(limit, spool=None).probe(start, parameters.diving_nodes_per_row * rows)

    def _round(self, limit: int, spool: Spool | None, separator: Separator | None = None) -> Round:
        scaling = self._scaling
        limit = min(limit, scaling.limit(self._cutoff()))
        return Round(
            scaling, self._pseudo_costs, limit, self._offer, self._effort, spool, separator
        )

    def _offer(self, rows: Array) -> int | None:
        """Offer a tree's candidates to the incumbent. Return the new limit, or None to end it."""
        tuples = self.subproblem.tuples_of(rows)
        if tuples.ndim == 2:
            self.incumbent.offer(tuples)
        else:
            self.incumbent.offer_all(tuples)
        if self.finished or self._refinement.is_due(self._root):
            return None
        return self._scaling.limit(self._cutoff())

    def _cutoff(self) -> int:
        """Return the highest rounded total that must be ruled out to close the gap."""
        return self._scaling.cutoff(self.incumbent.cost, self._conditions.tolerance)

    def _refine(self) -> None:
        """Move to a finer scaling if there is one. The next step then solves its root."""
        if self._refinement.cap_big_m():
            self._start_proof()
            self._schedule = None
            return
        core = self._root.core(self._scaling.limit(self._refinement.best_total()))
        if core is None:
            self.is_stuck = True
        elif self._refinement.restrict_to(core, self._root, self._narrow):
            self._schedule = None

    def _prove(self, total: int, tree: list[Nodes]) -> None:
        """Keep a tree that rules out all rounded totals up to `total`, if that raises the bound."""
        if total > self._ruled_out:
            self._keep_proof(total, tree)

    def _keep_proof(self, total: int, tree: list[Nodes]) -> None:
        self._ruled_out = total
        least: int | None = total + 1
        if self.incumbent.cost is not None:
            least = min(total + 1, self._refinement.best_total())
        elif total >= self._scaling.greatest_total:
            least = None
        self.proof = self._scaling.proof(least, [*self._refinement.nodes_above, *tree])
