"""What the search of a subproblem is given, and what it can tell at any moment."""

import math
from abc import abstractmethod
from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import NamedTuple, TypeAlias

import numpy as np

from ...instances._certificate import CLOSE, Nodes, PartProof, Sum, closing_on_lead, one_node
from ...instances._costs.base import Costs
from ...support._arrays import Array
from ...support._spool import Spool
from .effort import Effort
from .scheduler import Search
from .subproblem import Subproblem

_MOST_TUPLES_TO_SEARCH = 2**24  # For the checker. Up to here, a proof keeps to the older versions.


class Conditions(NamedTuple):
    """What the searches of one solve share."""

    effort: Effort

    tolerance: Fraction
    """A search may end with a gap of this share of its cost, where it cannot tell less apart."""

    spool: Spool | None
    """The nodes of proofs are kept here. With None, only bounds are kept."""

    may_use_grid: bool = False
    """Whether floats may be rounded down to multiples of a step that they nearly share."""

    cuts_only: bool = False
    """Whether the tree must not branch on a general inequality, but only add cuts."""


class Job(NamedTuple):
    """A subproblem to be solved, with a known solution if there is one."""

    subproblem: Subproblem
    start: Array | None
    conditions: Conditions


class Proof(NamedTuple):
    """The parts have no row in common. They are about each tuple's cost less the reward."""

    parts: list[PartProof]
    reward: Fraction = Fraction(0)

    @property
    def shows_infeasible(self) -> bool:
        return any(part.rounded_bound is None for part in self.parts)

    @property
    def bound(self) -> Fraction | None:
        """The sum of the parts' bounds, or None if there is no solution."""
        if self.shows_infeasible:
            return None
        scale = math.lcm(*(part.scale for part in self.parts))
        return Fraction(sum(own.scaled_bound * (scale // own.scale) for own in self.parts), scale)


class JobSearch(Search):
    """The search for a job's best solution."""

    is_infeasible = False
    """Whether it has finished with a proof that there is no solution."""

    @abstractmethod
    def solution(self) -> Array | None:
        """Return the best solution so far."""

    @abstractmethod
    def proof(self) -> Proof:
        """Return the proof of the best bound so far."""

    @abstractmethod
    def work_to_finish(self) -> float:
        """Return a guess, which may be infinite."""


NewSearch: TypeAlias = Callable[[Job], JobSearch]


def evident_proof(subproblem: Subproblem, reward: Fraction = Fraction(0)) -> PartProof:
    """Prove that no tuple costs less than the least entries of all terms together."""
    costs = subproblem.costs
    least, _ = costs.entry_sum_range
    scaled = math.floor(least * costs.entry_scale - reward * costs.scale)
    uses = subproblem.uses
    tuple_count = uses.most_tuples if scaled < 0 else int(uses.least[uses.lead].sum())
    node: Nodes | Sum = closing_on_lead(uses, scaled)
    if _needs_sum(costs):
        node = Sum(np.zeros(subproblem.row_count, np.int64), costs.shape)
    return PartProof(subproblem.rows, costs.scale, tuple_count * scaled, [node])


def closing(costs: Costs, y: Array, exponent: int = 0, must_sum: bool = False) -> Nodes | Sum:
    """Return the leaf with these multipliers, which count in rounded costs times 2**exponent.

    For pairwise costs they must follow pair by pair. A `Sum` spares the checker a search.
    """
    if must_sum or _needs_sum(costs):
        return Sum(y, costs.shape, exponent)
    return Nodes([one_node(CLOSE, y)], exponent)


def _needs_sum(costs: Costs) -> bool:
    is_large = len(costs.shape) > 3 and costs.size > _MOST_TUPLES_TO_SEARCH
    return is_large and costs.kind == "pairwise"


def strongest(proofs: Iterable[PartProof | None]) -> PartProof | None:
    """Return the proof with the highest bound, among some proofs about the same rows."""
    given = [proof for proof in proofs if proof is not None]
    if len(given) <= 1:
        return next(iter(given), None)
    return max(given, key=lambda proof: math.inf if proof.rounded_bound is None else proof.bound)
