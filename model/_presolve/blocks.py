"""The presolve step that takes blocks apart, for the floors and for flows.

Unlike the step for components, it needs no reward in the costs, and it begins every piece.
"""

from collections.abc import Sequence

import numpy as np

from ...instances._certificate import PartProof
from ...instances._costs.blocks import BlockCosts
from ...instances._costs.listed import as_listed
from ...instances._tuples import no_tuples
from ...support._arrays import Array
from .._base.search import Job, Proof, evident_proof
from .._base.subproblem import Subproblem
from .reduction import Reduction


def split_into_blocks(job: Job) -> Reduction | None:
    return _Blocks(job) if isinstance(job.subproblem.costs, BlockCosts) else None


class _Blocks(Reduction):
    """The simpler jobs are the blocks, or a list of all tuples if the blocks are tiny."""

    def __init__(self, job: Job) -> None:
        self._whole = whole = job.subproblem
        self._conditions = job.conditions
        costs = whole.costs
        assert isinstance(costs, BlockCosts)
        most_tuples = job.conditions.effort.parameters.joint_list_most_tuples
        listed = as_listed(costs) if costs.size <= most_tuples * len(costs.members) else None
        if listed is not None and listed.size:
            self._pieces = [whole._replace(costs=listed)]
        else:
            blocks = costs.own_blocks()
            self._pieces = [whole.part(block.costs, block.rows(whole.starts)) for block in blocks]
        self.count = len(self._pieces)

    def simpler(self, number: int) -> Job:
        return Job(self._pieces[number], None, self._conditions)

    def solution(self, solutions: Sequence[Array | None]) -> Array | None:
        found = [no_tuples(len(self._whole.starts))]
        for piece, tuples in zip(self._pieces, solutions, strict=False):
            if tuples is not None:
                found.append(self._whole.tuples_from(piece, tuples))
        tuples = np.concatenate(found)
        return tuples if self._whole.uses.are_met_by(tuples) else None

    def proof(self, proofs: Sequence[Proof]) -> Proof:
        reward = proofs[0].reward
        parts = [part for proof in proofs for part in proof.parts]
        parts += [evident_proof(piece, reward) for piece in self._pieces[len(proofs) :]]
        return Proof(parts + self._parts_with_no_tuple(), reward)

    def _parts_with_no_tuple(self) -> list[PartProof]:
        whole: Subproblem = self._whole
        is_left = ~np.isin(whole.rows, np.concatenate([piece.rows for piece in self._pieces]))
        if not is_left.any():
            return []
        bound = None if whole.uses.least_by_row[is_left].any() else 0
        return [PartProof(whole.rows[is_left], scale=1, rounded_bound=bound)]
