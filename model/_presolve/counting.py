"""The presolve step for problems that a count decides, with no search."""

from collections.abc import Sequence

import numpy as np

from ...instances._certificate import PartProof
from ...instances._tuples import no_tuples
from ...instances._uses import overfull_axes
from ...support._arrays import Array
from .._base.search import Job, Proof, closing
from .._base.subproblem import Subproblem
from .reduction import Reduction

_MOST_TUPLES = 2**100  # No proof goes through more tuples one by one.


def is_decided_by_counting(subproblem: Subproblem) -> bool:
    """Whether there is no tuple at all, or one axis needs more tuples than another can take."""
    return not subproblem.costs.size or overfull_axes(subproblem.uses) is not None


def decide_by_counting(job: Job) -> Reduction | None:
    return _Counted(job.subproblem) if is_decided_by_counting(job.subproblem) else None


class _Counted(Reduction):
    count = 0

    def __init__(self, subproblem: Subproblem) -> None:
        self._subproblem = subproblem

    def simpler(self, number: int) -> Job:
        raise IndexError(number)

    def solution(self, solutions: Sequence[Array | None]) -> Array | None:
        uses = self._subproblem.uses
        return None if uses.least_by_row.any() else no_tuples(len(uses.shape))

    def proof(self, proofs: Sequence[Proof]) -> Proof:
        subproblem = self._subproblem
        axes = overfull_axes(subproblem.uses)
        if subproblem.costs.size and axes is not None:
            return Proof([_overfull_proof(subproblem, *axes)])
        if not subproblem.row_count:
            return Proof([])
        bound = None if subproblem.uses.least_by_row.any() else 0
        return Proof([PartProof(subproblem.rows, scale=1, rounded_bound=bound)])


def _overfull_proof(subproblem: Subproblem, needy: int, short: int) -> PartProof:
    """Opposite multipliers on the two axes cancel in every tuple, and so prove any bound."""
    uses = subproblem.uses
    costs = subproblem.costs
    largest = int(costs.largest_entry * len(costs.terms) * costs.scale) + 1
    price = largest * (min(costs.size, _MOST_TUPLES) + 4 * uses.most_tuples + 1)
    y = [np.zeros(size, object) for size in costs.shape]
    y[needy][uses.least[needy] > 0] = price
    y[short][:] = -price
    return PartProof(subproblem.rows, costs.scale, None, [closing(costs, np.concatenate(y))])
