"""The method that runs the heuristics which price tuples. It never runs out of steps."""

import math

from ...instances._certificate import PartProof
from .._base.scheduler import URGENT
from .._heuristics.approximation import Approximation
from .method import Component, Method


def approximating(component: Component) -> Method | None:
    return Approximating(component) if component.can_price else None


class Approximating(Method):
    """Pricing pairwise costs on many axes may take any time, so there it has rivals from the start.

    A step is then given up once it has doubled the method's work so far.
    """

    _approximation: Approximation | None = None

    @property
    def proof(self) -> PartProof | None:
        return None if self._approximation is None else self._approximation.proof

    @property
    def closes_gap(self) -> bool:
        return self._approximation is not None and self._approximation.closes_gap

    @property
    def share(self) -> float:
        """With no rivals, it runs alone up to its first children."""
        component = self.component
        has_children = component.workspace is not None and component.workspace.has_children
        if not component.has_slow_pricing:
            return 1.0 if has_children else URGENT
        is_young = self.work < component.parameters.pricing_trial_work
        return (
            component.parameters.trailing_share
            if component.is_led_by_sums and not is_young
            else 1.0
        )

    def advance(self) -> None:
        component = self.component
        effort = component.effort
        if self._approximation is None:
            self._approximation = Approximation(
                component.subproblem, component.incumbent, component.conditions, component.is_small
            )
        before = effort.work
        most_work = component.parameters.pricing_first_work + self.work
        with effort.at_most(most_work if component.has_slow_pricing else math.inf):
            self._approximation.advance()
        component.workspace = self._approximation.workspace
        component.heuristic_work += effort.work - before
        if component.has_slow_pricing:
            component.report_bound(self._approximation.proof)
