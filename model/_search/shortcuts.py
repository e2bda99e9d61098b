"""Methods that take one step, before all others, and mostly settle a component that they suit."""

from collections.abc import Callable

import numpy as np

from ...instances._certificate import PartProof
from ...instances._costs.pairwise import PairwiseCosts
from ...instances._status import gap_is_closed
from ...support._arrays import Array
from .._base.effort import Effort
from .._base.scheduler import URGENT
from .._base.subproblem import Subproblem
from .._heuristics.joining import Joiner
from .._relaxation.pair_sums import Moved, PairSums
from .._tree.direct import is_tiny, solve_directly
from .method import Component, Method


class Shortcut(Method):
    finished = False
    share = URGENT

    def __init__(
        self, component: Component, solve: Callable[[Component], PartProof | None]
    ) -> None:
        super().__init__(component)
        self._solve = solve

    def advance(self) -> None:
        self.finished = True
        self.component.effort.spend(0)
        self.keep(self._solve(self.component))


def direct_tree(component: Component) -> Method | None:
    if not is_tiny(component.subproblem.costs, component.parameters):
        return None
    return Shortcut(component, _solve_directly)


def _solve_directly(component: Component) -> PartProof | None:
    return solve_directly(component.subproblem, component.incumbent, component.conditions)


def agreeing_pairs(component: Component) -> Method | None:
    """The best assignments of all pairs of axes may agree, as they do for distances on one score.

    Such costs have so many ties that other methods take seconds. A small sample shows this case.
    """
    subproblem = component.subproblem
    costs = subproblem.costs
    parameters = component.parameters
    if not isinstance(costs, PairwiseCosts) or not costs.allows_all or not component.can_price:
        return None
    if costs.size <= parameters.agreeing_pairs_least_tuples:
        return None
    if len(subproblem.uses.required_axes) < len(costs.shape):
        return None
    size = min(parameters.agreeing_pairs_sample_indices, costs.shape[0])
    some = np.arange(size) * (costs.shape[0] // size)
    rows = (subproblem.starts[:, None] + some).ravel()
    sample = subproblem.part(costs.of_indices([some] * len(costs.shape)), rows)
    tuples, proof = _solve_by_pairs(sample, component.effort)
    if not gap_is_closed(sample.costs.total(tuples), proof.bound, inexact=True):
        return None
    return Shortcut(component, _try_pairs)


def _try_pairs(component: Component) -> PartProof | None:
    """A flow has nothing to show until it ends, so this leaves time for the heuristics."""
    effort = component.effort
    with effort.at_most(component.parameters.flow_share * effort.work_left() / effort.threads):
        tuples, proof = _solve_by_pairs(component.subproblem, effort)
        component.incumbent.offer(tuples)
        return proof
    return None


def _solve_by_pairs(subproblem: Subproblem, effort: Effort) -> tuple[Array, PartProof]:
    """Large entries weigh a little more in the joins, which then favour the sorted assignment."""
    sums = PairSums(subproblem, None, effort)
    shares = (sums.entries - sums.entries.min()) / max(np.ptp(sums.entries), 1)
    guide = shares + effort.parameters.agreeing_pairs_convexity * shares**2
    shape = subproblem.uses.shape
    tuples = Joiner(subproblem, effort).built(range(len(shape)), shape[0], guide)
    return tuples, sums.bound(sums.entries, Moved()).proof
