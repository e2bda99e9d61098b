"""A *method* is one way to work on a component. This is what the methods of a component share."""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import TypeAlias

from ...instances._certificate import PartProof
from ...instances._costs.pairwise import PairwiseCosts
from ...support._arrays import Array
from .._base.incumbent import Incumbent
from .._base.scheduler import Search
from .._base.search import Job, NewSearch, strongest
from .._heuristics.workspace import Workspace


class Component:
    """A subproblem that presolve has left, and what is known of it so far.

    `new_search` searches a part of it with the same methods.
    """

    def __init__(self, job: Job, new_search: NewSearch) -> None:
        self.subproblem = job.subproblem
        self.conditions = job.conditions
        self.effort = job.conditions.effort
        self.parameters = self.effort.parameters
        self.new_search = new_search
        self.incumbent = Incumbent(job.subproblem)
        self.incumbent.offer(job.start)
        self.workspace: Workspace | None = None  # That of the heuristics, once they have begun.
        self.heuristic_work = 0.0
        self.is_narrowed = False  # Whether the exact search has moved on to its core.
        # A flat table of pairs, which is low where the triangles expect a tuple.
        self.guide: Array | None = None
        self.is_led_by_sums = False  # Whether a sum has the best of the reported bounds.
        self._best_bound: Fraction | None = None

    @property
    def can_price(self) -> bool:
        """Whether the cheapest tuples can be looked for. Pairwise costs need a search for that."""
        costs = self.subproblem.costs
        return costs.kind != "pairwise" or len(costs.shape) <= self.parameters.pricing_most_axes

    @property
    def has_slow_pricing(self) -> bool:
        """Whether one pass of pricing may take any time, as with pairwise costs on many axes."""
        costs = self.subproblem.costs
        return isinstance(costs, PairwiseCosts) and len(costs.shape) > 3

    def report_bound(self, proof: PartProof | None, is_sum: bool = False) -> None:
        if proof is None or proof.rounded_bound is None:
            return
        if self._best_bound is None or proof.bound > self._best_bound:
            self._best_bound = proof.bound
            self.is_led_by_sums = is_sum

    @property
    def is_small(self) -> bool:
        has_few_rows = self.subproblem.row_count <= self.parameters.small_rows
        return has_few_rows and self.subproblem.costs.size <= self.parameters.small_tuples

    def job(self) -> Job:
        """Return the component as a job that starts from its incumbent."""
        return Job(self.subproblem, self.incumbent.tuples, self.conditions)

    def work_left(self) -> float:
        if self.effort.deadline.limited:
            return self.effort.work_left()
        return self.parameters.horizon_work

    def is_closed_by(self, proof: PartProof) -> bool:
        """Whether the proof leaves no gap beyond the tolerance, or shows there is no solution."""
        cost = self.incumbent.cost
        if proof.rounded_bound is None or cost is None:
            return proof.rounded_bound is None
        # Both are counted in units of 1 / (both scales), as integers are quicker than fractions.
        cost *= proof.scale
        gap = cost - proof.scaled_bound * self.subproblem.costs.scale
        tolerance = self.conditions.tolerance
        return gap * tolerance.denominator <= tolerance.numerator * abs(cost)


class Method(Search):
    """It offers its solutions to the component's incumbent, and may have a proof of its own.

    Its `share` stands beside a share of 1 for the heuristics.
    """

    def __init__(self, component: Component) -> None:
        self.component = component
        self._kept_proof: PartProof | None = None

    @property
    def proof(self) -> PartProof | None:
        return self._kept_proof

    @property
    def closes_gap(self) -> bool:
        """Whether its proof leaves nothing to search for."""
        return self._kept_proof is not None and self.component.is_closed_by(self._kept_proof)

    def work_to_finish(self) -> float:
        """Return a guess at the work that it still needs to close the gap."""
        return math.inf

    def keep(self, proof: PartProof | None) -> None:
        """Keep a proof that no further step will improve, if it is the strongest such."""
        self._kept_proof = strongest([self._kept_proof, proof])


NewMethod: TypeAlias = Callable[[Component], Method | None]
"""It returns None for a component that the method does not suit."""
