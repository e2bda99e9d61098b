"""One component's best solutions, and the proof that it has no others below some cost."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

from ...instances._certificate import PartProof
from ...support._deadline import Deadline
from ...support._errors import SolverError
from ...support._spool import Spool
from .._base.effort import Effort
from .._base.search import Conditions, evident_proof
from .._base.subproblem import Subproblem
from .._presolve.reward import Reward
from .._tree.tree_search import TreeSearch
from .flow_ranking import FlowRanking
from .shortlist import Entry, Shortlist


def _is_flow(subproblem: Subproblem, conditions: Conditions) -> bool:
    return len(subproblem.starts) == 2 and "flow" not in conditions.effort.parameters.without


@dataclass
class RankedComponent:
    """A component's best solutions so far, as `entries`, and a bound on its other solutions.

    The proof does not cover the entries. If `has_tree` is false, only the bound of the proof was
    kept.

    Float costs have a different scale in each component, and the entries' costs are in that scale.
    All other costs here are in `common_scale`, which is a multiple of it. So the costs of different
    components can be added and compared.
    """

    subproblem: Subproblem
    common_scale: int
    entries: list[Entry]
    proof: PartProof
    has_tree: bool = True
    nodes: int = 0  # The number of nodes of the search that proved the bound.

    @property
    def _factor(self) -> int:
        return self.common_scale // self.subproblem.costs.scale

    @property
    def costs(self) -> list[int]:
        """The costs of the entries, in the common scale."""
        factor = self._factor
        return [entry.cost * factor for entry in self.entries]

    @property
    def bound(self) -> Fraction | None:
        """A bound on the solutions that are not among the entries, or None if there are none."""
        return None if self.proof.rounded_bound is None else self.proof.bound * self.common_scale

    @property
    def proof_size(self) -> int:
        """The size of the proof. If the tree was not kept, this is estimated from its nodes."""
        return self.proof.size if self.has_tree else self.nodes * self.subproblem.row_count

    @property
    def gap_to_second(self) -> float:
        """How much more the second entry costs than the first. It is infinite with no second."""
        if len(self.entries) < 2:
            return math.inf
        return (self.entries[1].cost - self.entries[0].cost) * self._factor

    def extend(self, length: int, ceiling: int | None, conditions: Conditions) -> None:
        """List up to `length` best solutions that cost less than the ceiling.

        A component that is too large for a tree keeps the list that it has.
        """
        is_flow = _is_flow(self.subproblem, conditions)
        if (
            self.subproblem.row_count > conditions.effort.parameters.simplex_most_rows
            and not is_flow
        ):
            return
        if (
            is_flow or self.subproblem.exhaustive().uses.is_plain
        ):  # Finding is quicker than proving.
            conditions = conditions._replace(spool=None)
        self._search(length, ceiling, conditions)

    def _search(self, length: int, ceiling: int | None, conditions: Conditions) -> None:
        """Run a tree search, and keep its solutions and its bound even if it is cut short."""
        own_ceiling = None if ceiling is None else math.ceil(Fraction(ceiling, self._factor))
        shortlist = Shortlist(self.subproblem, length, own_ceiling)
        for entry in self.entries:
            shortlist.offer(entry.tuples)
        nodes_before = conditions.effort.nodes
        kind = FlowRanking if _is_flow(self.subproblem, conditions) else TreeSearch
        search = kind(self.subproblem.exhaustive(), shortlist, conditions)
        try:
            while not search.finished and not search.is_stuck:
                search.advance()
        finally:
            self.entries = shortlist.entries
            proof = search.proof
            if self.proof.rounded_bound is not None and (
                proof.rounded_bound is None or proof.bound > self.proof.bound
            ):
                self.proof = proof
                self.nodes = conditions.effort.nodes - nodes_before
                self.has_tree = conditions.spool is not None

    def truncated(self, length: int) -> "RankedComponent":
        """Return the component with only its first `length` entries.

        The bound is lowered where needed, so that it also holds for the dropped entries.
        """
        if length >= len(self.entries):
            return self
        proof = self.proof
        next_cost = Fraction(self.entries[length].cost, self.subproblem.costs.scale)
        rounded_bound = math.floor((next_cost * proof.scale - sum(proof.offsets)) / proof.unit)
        if proof.rounded_bound is None or rounded_bound < proof.rounded_bound:
            proof = proof._replace(rounded_bound=rounded_bound)
        return replace(self, entries=self.entries[:length], proof=proof)

    def whole_proof(self, first_effort: Effort) -> PartProof:
        """Return the proof with its tree.

        If the tree was not kept, a second search up to the known bound builds it, with no time
        limit.
        """
        if self.has_tree:
            return self.proof
        bound = self.bound
        again = replace(self, proof=evident_proof(self.subproblem))
        effort = Effort(Deadline(None), first_effort.threads, parameters=first_effort.parameters)
        conditions = Conditions(effort, Fraction(0), Spool())
        again._search(
            len(self.entries) + 1, None if bound is None else math.ceil(bound), conditions
        )
        if again.bound is not None and (bound is None or again.bound < bound):
            raise SolverError("the proof of the k best falls short of what their search showed")
        return again.proof


@dataclass
class RankingProof:
    """The parts of a certificate for the k best. They are computed when they are first read."""

    components: Sequence[RankedComponent]
    further: Sequence[PartProof]  # The parts for rows that are in no component.
    reward: Reward | None
    effort: Effort  # The effort of the first search, whose settings a second one takes over.
    size: int

    @cached_property
    def _parts(self) -> list[PartProof]:
        parts = [
            *(component.whole_proof(self.effort) for component in self.components),
            *self.further,
        ]
        return parts if self.reward is None else list(map(self.reward.restore_part, parts))

    def __iter__(self) -> Iterator[PartProof]:
        return iter(self._parts)
