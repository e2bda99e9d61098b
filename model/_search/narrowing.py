"""The method that closes a gap which is small beside a large component, by way of its core."""

import math

import numpy as np

from ...instances._certificate import PartProof
from ...support._arrays import Array
from .._base.scheduler import URGENT
from .._base.search import strongest
from .._heuristics.workspace import Workspace
from .._relaxation.pricing import all_under
from .core import CoreSearch
from .method import Component, Method

# The measured work of splitting a core into components: a fixed part, and a part for each tuple.
_WORK_PER_CORE = 2e-3
_WORK_PER_TUPLE = 1e-6


def narrowing(component: Component) -> Method | None:
    return None if component.is_small else Narrowing(component)


class Narrowing(Method):
    """A step is either a look at the present core, or a step of the search of one."""

    _core: CoreSearch | None = None
    _gap_at_last_look = math.inf
    _work_at_last_look = 0.0

    @property
    def proof(self) -> PartProof | None:
        return strongest([None if self._core is None else self._core.proof, self._kept_proof])

    @property
    def closes_gap(self) -> bool:
        return (self._core is not None and self._core.finished) or super().closes_gap

    @property
    def share(self) -> float:
        component = self.component
        workspace = component.workspace
        if workspace is None or not workspace.has_children:
            return 0.0
        if self._is_look_due(workspace):
            return URGENT
        if self._core is None:
            return 0.0
        parameters = component.parameters
        return parameters.promising_share if self._is_promising() else parameters.core_share

    def work_to_finish(self) -> float:
        if self._core is not None:
            return self._core.work_to_finish()
        parameters = self.component.parameters
        rows = self.component.subproblem.row_count
        work = parameters.core_first_work + parameters.core_first_work_per_row * rows
        return work if self.component.heuristic_work < work else math.inf

    def advance(self) -> None:
        component = self.component
        workspace = component.workspace
        assert workspace is not None
        if self._core is not None and not self._is_look_due(workspace):
            self._core.advance()
            return
        self._gap_at_last_look = workspace.gap()
        self._work_at_last_look = component.heuristic_work
        core = self._new_core(workspace)
        if core is not None:
            self.keep(self.proof)
            self._core = core
            component.is_narrowed = True

    def _is_promising(self) -> bool:
        return self.work_to_finish() < self.component.work_left()

    def _is_look_due(self, workspace: Workspace) -> bool:
        """Look again when the gap has halved, or the work so far would pay for a larger core."""
        gap_has_halved = workspace.gap() < self._gap_at_last_look / 2
        if self._core is not None:
            return gap_has_halved and not self._is_promising()
        work_for_look = self.component.parameters.core_look_growth * self._work_at_last_look
        return gap_has_halved or self.component.heuristic_work > work_for_look

    def _new_core(self, workspace: Workspace) -> CoreSearch | None:
        """Return None if the core is too large for the work so far, or the tree is better."""
        component = self.component
        parameters = component.parameters
        subproblem = component.subproblem
        smoothing = workspace.smoothing
        tuples = self._core_tuples(workspace)
        if tuples is None:
            return None
        core = CoreSearch(component, smoothing, tuples)
        component.effort.spend(_WORK_PER_CORE + _WORK_PER_TUPLE * len(tuples))
        most_rows = parameters.simplex_most_rows
        if subproblem.row_count <= most_rows:
            most_rows = int(parameters.core_shrinkage * subproblem.row_count)
        return core if core.most_rows <= most_rows else None

    def _core_tuples(self, workspace: Workspace) -> Array | None:
        component = self.component
        parameters = component.parameters
        smoothing = workspace.smoothing
        gap = workspace.gap()
        most = parameters.core_tuples_per_row * component.subproblem.row_count
        most += int(parameters.core_tuples_per_work * component.heuristic_work)
        most = min(most, parameters.core_most_tuples)
        if np.count_nonzero(smoothing.working.reduced_costs(smoothing.proving) <= gap) > most:
            return None
        pricer = workspace.scaling.pricer
        found = all_under(pricer, smoothing.proving, gap, most, component.effort)
        return None if found is None else pricer.tuples(found[0])
