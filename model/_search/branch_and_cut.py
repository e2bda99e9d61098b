"""The method that runs the tree, and decides how much of the work that is worth.

The tree of a small component has a head start, as it mostly ends at once. After that, a tree that
may still end in time gets nearly all the work, and any other shares it with the heuristics.

Two presolve steps serve only the tree, as the heuristics do better on the component itself. They
are the merging of identical indices, and the leaving out of a big M.
"""

import math
import time

from ...instances._certificate import PartProof
from .._base.scheduler import URGENT
from .._base.search import strongest
from .._presolve.big_m import leave_out_big_m
from .._presolve.merging import merge_identical_indices
from .._presolve.reduction import RestatedIncumbent, Restatement
from .._relaxation.root import root_work
from .._tree.tree_search import TreeSearch
from .method import Component, Method


def branch_and_cut(component: Component) -> Method | None:
    return BranchAndCut(component) if component.can_price else None


class BranchAndCut(Method):
    def __init__(self, component: Component) -> None:
        super().__init__(component)
        self._effort = component.effort
        self._parameters = component.parameters
        self._tree: TreeSearch | None = None
        self._restatement: Restatement | None = None  # What the tree runs on, if not the component.
        self._seconds = 0.0
        self._crowded_core = self._parameters.crowded_core_per_row * component.subproblem.row_count
        if "merging" not in self._parameters.without:
            self._move_to(merge_identical_indices(component.job()))

    @property
    def proof(self) -> PartProof | None:
        proof = None if self._tree is None else self._tree.proof
        if proof is not None and self._restatement is not None:
            proof = self._restatement.restore_part(proof)
        return strongest([proof, self._kept_proof])

    @property
    def closes_gap(self) -> bool:
        if self._restatement is not None:
            self._restated_incumbent.follow()
        return (self._tree is not None and self._tree.finished) or super().closes_gap

    @property
    def share(self) -> float:
        component = self.component
        if component.is_narrowed:
            return 0.0
        if component.workspace is None:
            return URGENT if self._has_head_start() else 0.0
        if not component.workspace.has_children:
            return 0.0
        if self._tree is None:
            return URGENT if self._is_root_due() else 0.0
        return self._usual_share() if self._tree.has_use_for(self._work_for_round()) else 0.0

    def work_to_finish(self) -> float:
        if self.component.is_narrowed:
            return math.inf
        if self._tree is not None:
            return self._tree.work_to_finish()
        rows = self.component.subproblem.row_count
        if rows > self._parameters.simplex_most_rows:
            return math.inf
        return max(root_work(rows), self._parameters.root_retry_growth * self.work)

    def advance(self) -> None:
        """A root whose pricing is slow is given up when it is overdue, and tried again later."""
        component = self.component
        if self._tree is not None or component.is_small or not component.has_slow_pricing:
            self._advance_tree()
            return
        most_work = self._parameters.root_retry_growth * self.work_to_finish()
        with self._effort.at_most(most_work + self._parameters.pricing_first_work):
            self._advance_tree()
            return
        self._tree = None

    def _advance_tree(self) -> None:
        began = time.monotonic()
        tree = self._tree = self._tree or self._new_tree()
        tree.advance(self._work_for_round() if self._effort.deadline.limited else math.inf)
        if self._restatement is None and tree.core_size > self._crowded_core:
            self._try_without_big_m(tree.core_size)
        elif tree.is_stuck and tree.subproblem.uses.repeats:  # Merged indices allow no branching.
            self.keep(self.proof)
            self._tree = None
            self._restatement = None
        self._seconds += time.monotonic() - began
        if self.component.is_led_by_sums:
            self.component.report_bound(self.proof)

    def _new_tree(self) -> TreeSearch:
        component = self.component
        warm_start = None
        if component.workspace is not None:
            warm_start = (component.workspace.scaling, component.workspace.smoothing.proving)
        return TreeSearch(
            component.subproblem, component.incumbent, component.conditions, warm_start
        )

    def _try_without_big_m(self, core_size: int) -> None:
        """A big M crowds the core if the other tuples are at most half as many as the core's."""
        self._crowded_core = self._parameters.crowded_core_growth * core_size
        if "big_m" not in self._parameters.without:
            self._move_to(leave_out_big_m(self.component.job(), core_size // 2))

    def _move_to(self, restatement: Restatement | None) -> None:
        """If a presolve step applies, begin a new tree on what it leaves."""
        if restatement is None:
            return
        self.keep(self.proof)
        incumbent = RestatedIncumbent(restatement, self.component.incumbent)
        self._tree = TreeSearch(restatement.restated, incumbent, restatement.conditions)
        self._restated_incumbent = incumbent
        self._restatement = restatement

    def _has_head_start(self) -> bool:
        parameters = self._parameters
        if self._tree is None:
            return self.component.is_small
        may_use_clock = self._effort.deadline.limited or self._effort.threads > 1
        if may_use_clock and self._seconds > parameters.head_start_seconds:
            return False
        head_start = parameters.head_start_seconds * self._effort.threads
        head_start = min(head_start, parameters.head_start_share * self.component.work_left())
        if self._tree.is_steady and not may_use_clock:
            head_start = parameters.steady_head_start_work
        return self.work < head_start and not self._tree.is_stuck

    def _is_root_due(self) -> bool:
        """The root runs on one thread, and has nothing to show until it is nearly solved."""
        work = self.work_to_finish()
        ends_in_time = work * self._effort.threads < self.component.work_left()
        most_work = self._parameters.root_work_per_heuristic_work * self.component.heuristic_work
        return ends_in_time and work <= most_work

    def _usual_share(self) -> float:
        """A round is lost whole if the time ends first, so one that is late gets nearly all."""
        is_late = self._tree is not None and self._tree.is_late
        if is_late or self.work_to_finish() < self.component.work_left():
            return self._parameters.promising_share
        if self.component.is_led_by_sums:
            return self._parameters.trailing_share
        return self._parameters.tree_share

    def _work_for_round(self) -> float:
        share = self._usual_share()
        return self._parameters.last_round_share * self._effort.work_left() * share / (share + 1)
