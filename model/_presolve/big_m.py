"""The presolve step that leaves out a big M which nearly all tuples cost.

Branching moves the relaxation from one such tuple to another at no cost, so the tree would stall.
It therefore runs on the other tuples, less M, with no index required. Any tuples then complete its
solution. Its proof holds for the problem itself: with no positive multiplier, no tuple that costs M
has a negative reduced cost. That rules out branching on a general inequality, whose first side
counts those tuples with a minus sign.
"""

from fractions import Fraction

import numpy as np

from ...instances._certificate import PartProof
from ...instances._costs.arrays import DenseCosts
from ...instances._costs.base import Term
from ...instances._costs.listed import ListedCosts
from ...instances._numbers import compact
from ...instances._uses import Uses
from ...support._arrays import Array
from .._base.completion import filled_up
from .._base.search import Job
from .._base.subproblem import Subproblem
from .reduction import Restatement


def leave_out_big_m(job: Job, most_others: int) -> Restatement | None:
    """It applies if every tuple is allowed, and all but `most_others` have the highest cost."""
    costs = job.subproblem.costs
    uses = job.subproblem.uses
    if not isinstance(costs, DenseCosts) or not costs.allows_all:
        return None
    if not uses.is_plain or uses.all_optional:
        return None
    is_other = costs.array.values < costs.array.values.max()
    if not 0 < np.count_nonzero(is_other) <= most_others:
        return None
    dearest = np.array([np.unravel_index(is_other.argmin(), costs.shape)])
    return _WithoutBigM(job, np.argwhere(is_other), big_m=costs.scaled_total(dearest))


class _WithoutBigM(Restatement):
    def __init__(self, job: Job, others: Array, big_m: int) -> None:
        self._big_m = big_m
        costs = job.subproblem.costs
        uses = job.subproblem.uses
        savings = compact(costs.exact(others).astype(object) - big_m)
        listed = ListedCosts(shape=costs.shape, tuples=others, terms=(Term(savings),))
        optional = Uses(tuple(map(np.zeros_like, uses.least)), uses.most, uses.lead)
        # The savings may dwarf the cost, so no share of them is negligible.
        conditions = job.conditions._replace(tolerance=Fraction(0), cuts_only=True)
        super().__init__(job, Subproblem(listed, optional, job.subproblem.rows), conditions)

    def reduce(self, tuples: Array) -> Array:
        return np.asarray(tuples[self.restated.costs.allows(tuples)])

    def restore(self, tuples: Array) -> Array:
        return filled_up(self.job.subproblem.uses, tuples)

    def restore_part(self, part: PartProof) -> PartProof:
        subproblem = self.job.subproblem
        offsets = np.zeros(subproblem.row_count, object)
        offsets[subproblem.uses.lead_rows] = self._big_m
        return part._replace(scale=subproblem.costs.scale, offsets=offsets.tolist())
