"""The best solutions of a component with two axes, in rounds of a growing gap above the optimum."""

from fractions import Fraction

import numpy as np

from ...instances._certificate import Nodes, PartProof
from ...instances._costs.base import as_floats
from ...instances._costs.listed import as_listed
from ...instances._numbers import to_float
from ...support._arrays import Array
from .._base.incumbent import Incumbent
from .._base.search import Conditions, evident_proof
from .._base.subproblem import Subproblem
from .._relaxation.two_axes import TwoAxes
from .._tree.flow_tree import Core, FlowTree

_FLOAT_ERROR = 2.0**-48  # A sum of three floats is off by less than this share of their sizes.
_LARGEST_FLOAT_SUM = 2**900


class FlowRanking:
    """Its `proof` bounds the solutions that are not on the shortlist.

    The proof has a tree only if the conditions have a spool. The shortlist must then be complete.
    """

    finished = False
    is_stuck = False

    def __init__(
        self, subproblem: Subproblem, shortlist: Incumbent, conditions: Conditions
    ) -> None:
        self.proof = evident_proof(subproblem)
        self._subproblem = subproblem
        self._shortlist = shortlist
        self._conditions = conditions
        self._listed = as_listed(subproblem.costs)
        self._optimal: Array | None = None
        self._gap = 0

    def advance(self) -> None:
        if self._optimal is None:
            self._find_optimum()
        elif self._conditions.spool is None:
            self._search_round()
        else:
            self._record()

    def _find_optimum(self) -> None:
        if not self._listed.size:
            self._shortlist.offer(self._listed.tuples)
            self.proof = PartProof(self._subproblem.rows, scale=1, rounded_bound=None)
            self.finished = True
            return
        flow = TwoAxes(self._subproblem, None, self._conditions.effort)
        *_, (tuples, proof) = flow.passes()
        assert proof is not None
        self.proof = proof
        if tuples is None:
            self.finished = True
            return
        self._shortlist.offer(tuples)
        self._y = flow.multipliers
        self._optimum = self._listed.scaled_total(tuples)
        self._least_reduced = self._bounds_on_reduced_costs()
        self._optimal = self._listed.positions(tuples)

    def _bounds_on_reduced_costs(self) -> Array:
        """Return a lower bound on each tuple's reduced cost, in entries. Floats only sift here."""
        listed = self._listed
        if (
            max(listed.largest_entry, Fraction(abs(self._y).max(), listed.entry_scale))
            > _LARGEST_FLOAT_SUM
        ):
            return np.full(listed.size, -np.inf)
        y = np.array([value / listed.entry_scale for value in self._y.tolist()])
        of_rows = y[listed.tuples + self._subproblem.starts]
        values = as_floats(listed.arrays[0])
        error = _FLOAT_ERROR * (abs(values) + abs(of_rows).sum(axis=1)) + np.finfo(float).tiny
        return np.asarray(values - of_rows.sum(axis=1) - error)

    def _core(self, gap: int) -> Core:
        """Return the tuples that a solution within this gap of the optimum may have."""
        listed = self._listed
        is_near = self._least_reduced <= to_float(Fraction(gap, listed.entry_scale), towards=1)
        places = np.flatnonzero(is_near)
        tuples = listed.tuples[places]
        of_rows = self._y[tuples + self._subproblem.starts].sum(axis=1)
        reduced = listed.scaled(listed.arrays[0][places]).astype(object) - of_rows
        assert self._optimal is not None
        return Core(tuples, reduced, np.isin(places, self._optimal), self._y, self._optimum)

    def _gap_to_cutoff(self) -> int | None:
        cost = self._shortlist.cost
        return None if cost is None else cost - 1 - self._optimum

    def _search_round(self) -> None:
        """The next gap is twice this one, or as large as it takes to reach anything new."""
        core = self._core(self._gap)
        beyond = [self._least_outside(core)]
        if len(core.tuples):
            tree = FlowTree(
                self._subproblem, core, self._gap, self._shortlist, self._conditions.effort
            )
            tree.walk()
            beyond.append(tree.least_beyond)
        nearest = min((own for own in beyond if own is not None), default=None)
        needed = self._gap_to_cutoff()
        if needed is not None and (needed <= self._gap or nearest is None):
            self.finished = True
            self._set_bound(self._shortlist.cost)
        elif nearest is None:
            self.finished = True
            self._set_bound(None)
        else:
            self._set_bound(self._optimum + self._gap + 1)
            self._gap = max(2 * self._gap + 1, nearest)
            self._gap = self._gap if needed is None else min(self._gap, needed)

    def _least_outside(self, core: Core) -> int | None:
        """Return a guess at the least reduced cost outside the core, or None if it has all."""
        count = len(core.tuples)
        if count == self._listed.size:
            return None
        least = np.partition(self._least_reduced, count)[count]
        return int(Fraction(float(least)) * self._listed.entry_scale) + 1

    def _set_bound(self, bound: int | None, tree: Nodes | None = None) -> None:
        """Without a tree of its own, the proof is only good for its bound."""
        subproblem = self._subproblem
        nodes = self.proof.tree if tree is None else [tree]
        self.proof = PartProof(subproblem.rows, subproblem.costs.scale, bound, nodes)

    def _record(self) -> None:
        listed = self._listed
        largest = int(listed.largest_entry * listed.entry_scale) + 1
        far = 2 * largest * (self._subproblem.uses.most_of_all_rows + 1)
        needed = self._gap_to_cutoff()
        self.finished = True
        if needed is not None and needed < 0:  # The optimum's own proof is enough.
            self._set_bound(self._shortlist.cost)
            return
        gap = far + 2 * abs(self._y).max() if needed is None else needed
        effort = self._conditions.effort
        tree = FlowTree(self._subproblem, self._core(gap), gap, self._shortlist, effort, far)
        tree.walk()
        self._set_bound(self._shortlist.cost, tree.nodes)
