"""The search of one component, in which some methods take turns."""

import math
from collections.abc import Sequence
from functools import partial

from ...instances._certificate import PartProof
from ...support._arrays import Array
from .._base.scheduler import URGENT, Scheduler
from .._base.search import Job, JobSearch, Proof, evident_proof, strongest
from .method import Component, NewMethod

# The logarithm of a gap is clipped to this, so that a share fits a float. A component with no
# solution yet counts as having twice as much.
_LARGEST_LOGARITHM = 300.0


class ComponentSearch(JobSearch):
    """It ends when a method has closed the gap."""

    def __init__(self, job: Job, methods: Sequence[NewMethod]) -> None:
        component = Component(job, new_search=partial(ComponentSearch, methods=methods))
        self._component = component
        self._scheduler = Scheduler((partial(new, component) for new in methods), component.effort)
        self._final_proof: PartProof | None = None
        self._share: float | None = URGENT  # Each component gets a first step before any a second.

    @property
    def finished(self) -> bool:
        return self._final_proof is not None

    @property
    def share(self) -> float:
        """Components share the work by the square roots of their gaps."""
        if self._share is None:
            self._share = math.exp(self._logarithm_of_gap() / 2)
        return self._share

    def advance(self) -> None:
        scheduler = self._scheduler
        scheduler.advance()
        self._share = None
        if scheduler.finished or any(method.closes_gap for method in scheduler.started):
            self._finish()

    def solution(self) -> Array | None:
        return self._component.incumbent.tuples

    def proof(self) -> Proof:
        return Proof([self._strongest_proof()])

    def work_to_finish(self) -> float:
        if self._scheduler.started:
            return min(method.work_to_finish() for method in self._scheduler.started)
        return 0.0

    def _strongest_proof(self) -> PartProof:
        proof = self._final_proof or strongest(method.proof for method in self._scheduler.started)
        return proof or evident_proof(self._component.subproblem)

    def _finish(self) -> None:
        """Keep the proof, and free the memory of the methods."""
        self._final_proof = self._strongest_proof()
        self.is_infeasible = self._final_proof.rounded_bound is None
        self._scheduler = Scheduler([], self._component.effort)
        self._component.workspace = None
        self._component.guide = None

    def _logarithm_of_gap(self) -> float:
        cost = self._component.incumbent.cost
        if cost is None:
            return 2 * _LARGEST_LOGARITHM
        scale = self._component.subproblem.costs.scale
        gap = max(cost - math.floor(self._strongest_proof().bound * scale), 1)
        logarithm = math.log(gap) - math.log(scale)
        return min(max(logarithm, -_LARGEST_LOGARITHM), _LARGEST_LOGARITHM)
