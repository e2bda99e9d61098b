"""The presolve step for the most tuples: each gets a reward that outweighs all costs."""

import math
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import NamedTuple

import numpy as np

from ...instances._certificate import PartProof
from ...instances._costs.base import Costs
from ...instances._numbers import INT64_LIMIT
from ...support._integers import scaled_down
from .._base.search import Job, Proof
from .._base.subproblem import Subproblem
from .reduction import Restatement, TooCoarse


def reward_each_tuple(job: Job) -> Restatement | None:
    if not job.subproblem.wants_most_tuples:
        return None
    return Reward(job, may_round=job.conditions.tolerance > 0)


class Reward(Restatement):
    """The restated costs are integers: the costs less the `amount`, times `per_cost`.

    With `may_round`, floats are rounded down to fit 64 bits, so that a bound still holds for them.
    """

    def __init__(self, job: Job, may_round: bool) -> None:
        stated = job.subproblem
        low, high = _cost_range(stated.costs)
        enough = 2 * max(stated.uses.stated_most_tuples, 1) * (high - low)
        integers, self.per_cost = _as_integers(stated.costs, enough, exactly=not may_round)
        in_integers = math.ceil(enough * self.per_cost) + 1
        self.amount = Fraction(in_integers, self.per_cost)
        self._may_round = may_round
        restated = stated._replace(costs=integers.less(in_integers), wants_most_tuples=False)
        # The tolerance is a share of the total, which the reward now makes far larger.
        tolerance = job.conditions.tolerance
        if tolerance:
            tolerance *= _usual_cost(job, high - low) / self.amount
        super().__init__(job, restated, job.conditions._replace(tolerance=tolerance))

    def restore_part(self, part: PartProof) -> PartProof:
        return part._replace(scale=part.scale * self.per_cost)

    def proof(self, proofs: Sequence[Proof]) -> Proof:
        proof = super().proof(proofs)
        if proof.shows_infeasible and self._may_round:
            raise TooCoarse  # Such a proof must outdo the costs as they are.
        return proof._replace(reward=self.amount)


class CostBound(NamedTuple):
    """What a bound on the costs less a reward says of the solutions with some number of tuples."""

    cost: Fraction  # No solution with so many tuples or more costs less.
    tuple_bound: int | None  # With the most tuples, no solution has more than this.


def cost_bound(stated: Subproblem, bound: Fraction, reward: Fraction, count: int) -> CostBound:
    if not stated.wants_most_tuples:
        return CostBound(bound, None)
    low, high = _cost_range(stated.costs)
    most_tuples = stated.uses.stated_most_tuples
    tuple_bound = most_tuples
    if reward:
        tuple_bound = min(math.floor((most_tuples * high - bound) / reward), most_tuples)
    return CostBound(max(bound + count * reward, most_tuples * low), max(tuple_bound, count))


def _cost_range(costs: Costs) -> tuple[Fraction, Fraction]:
    """Return a range that holds 0 and the cost of every tuple."""
    low, high = costs.entry_sum_range if costs.size else (Fraction(0), Fraction(0))
    unit = 1 if costs.binary else costs.scale
    return min(low, Fraction(0)) / unit, max(high, Fraction(0)) / unit


def _usual_cost(job: Job, cost_range: Fraction) -> Fraction:
    """Return the mean size of a chosen tuple's cost, going by the start if there is one."""
    if job.start is None or not len(job.start):
        return cost_range * Fraction(job.conditions.effort.parameters.usual_cost_share)
    costs = job.subproblem.costs
    return Fraction(sum(map(abs, costs.exact(job.start).tolist())), costs.scale * len(job.start))


def _as_integers(costs: Costs, largest: Fraction, exactly: bool) -> tuple[Costs, int]:
    """The costs times a whole number, and that number."""
    if not costs.binary:
        return replace(costs, decimals=0), costs.scale
    if costs.size:  # Entries that cancel one another are larger than any sum of them.
        largest = max(largest, costs.largest_entry)
    power = INT64_LIMIT.bit_length() - 3 - math.ceil(largest).bit_length()
    if 0 < largest < 1:
        power += (largest.denominator // largest.numerator).bit_length() - 1
    if exactly or power < 0:
        return replace(costs.mapped(costs.scaled), whole=False), costs.scale
    integers = costs.mapped(partial(scaled_down, power=power, limit=INT64_LIMIT))
    bits = 1 << power
    for term in integers.stored:
        bits |= int(np.bitwise_or.reduce(term.values, axis=None))
    common = bits & -bits  # Without it, halves are small integers, and are proved with no gap.
    if 1 < common < INT64_LIMIT:
        return integers.mapped(lambda values: values // common), (1 << power) // common
    return integers, 1 << power
