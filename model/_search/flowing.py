"""The search of a problem with two axes. It takes the place of presolve and of all methods."""

from fractions import Fraction
from functools import partial

from ...instances._certificate import PartProof
from ...support._arrays import Array
from .._base.search import Job, JobSearch, Proof
from .._presolve.blocks import split_into_blocks
from .._presolve.steps import presolved
from .._relaxation.row_minima import row_minima_proof
from .._relaxation.two_axes import FlowReward, TwoAxes


def flow_search(job: Job) -> JobSearch:
    """Blocks are solved apart, with one reward for all."""
    subproblem = job.subproblem
    reward = FlowReward.outweighing(subproblem) if subproblem.wants_most_tuples else None
    return presolved(job, [split_into_blocks], partial(FlowSearch, reward=reward))


class FlowSearch(JobSearch):
    """Each step is a pass of the flow. It ends once the gap is within the tolerance."""

    finished = False

    def __init__(self, job: Job, reward: FlowReward | None) -> None:
        self._job = job
        self._reward = Fraction(0) if reward is None else reward.in_entries
        self._passes = TwoAxes(job.subproblem, reward, job.conditions.effort).passes()
        self._tuples = job.start
        self._part: PartProof | None = None

    def advance(self) -> None:
        found = next(self._passes, None)
        if found is None:
            self.finished = True
            return
        if found.proof is None:
            start = self._tuples
            is_larger = start is None or (
                found.tuples is not None and len(found.tuples) > len(start)
            )
            self._tuples = found.tuples if is_larger else start
            return
        self._tuples, self._part = found
        self.is_infeasible = found.tuples is None
        self.finished = found.tuples is None or self._is_closed(found.tuples, found.proof)

    def _is_closed(self, tuples: Array, part: PartProof) -> bool:
        cost = self._job.subproblem.costs.total(tuples)
        gap = cost - len(tuples) * self._reward_in_costs - part.bound
        return gap <= self._job.conditions.tolerance * abs(cost)

    @property
    def _reward_in_costs(self) -> Fraction:
        costs = self._job.subproblem.costs
        return self._reward * costs.entry_scale / costs.scale

    def solution(self) -> Array | None:
        return self._tuples

    def proof(self) -> Proof:
        if self._part is None:
            self._part = row_minima_proof(self._job.subproblem, self._reward)
        return Proof([self._part], self._reward_in_costs)

    def work_to_finish(self) -> float:
        return 0.0
