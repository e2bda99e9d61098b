"""The search of a *core*: the tuples that reduced-cost fixing leaves for a better solution.

The core of a large problem mostly falls into components, each of which is searched by itself.
"""

import math

import numpy as np

from ...instances._certificate import NARROW, Division, Nodes, PartProof, one_node
from ...support._arrays import Array
from .._presolve.components import Components
from .._presolve.decomposition import decompose
from .._presolve.steps import ReducedSearch
from .._relaxation.scaling import Scaling
from .._relaxation.smoothing import Smoothing
from .method import Component


class CoreSearch:
    """Its part of the certificate counts in scaled costs, with no offsets."""

    def __init__(self, component: Component, smoothing: Smoothing, tuples: Array) -> None:
        """`tuples` holds every tuple that can be in a better solution than the incumbent."""
        self._component = component
        incumbent = component.incumbent
        self._cost_when_fixed = incumbent.cost
        self._multipliers, self._exponent = _in_scaled_costs(smoothing.scaling, smoothing.proving)
        if incumbent.tuples is not None:
            tuples = np.concatenate([tuples, incumbent.tuples])
        job = component.job()._replace(subproblem=component.subproblem.only(tuples))
        decomposition = decompose(job.subproblem, component.effort)
        self.most_rows = max(map(len, decomposition.hard), default=0)  # Of its largest component.
        reduction = Components(job, decomposition)
        self._search = ReducedSearch(reduction, component.new_search, component.effort)
        incumbent.offer(self._search.solution())  # Simple components need no step.

    @property
    def finished(self) -> bool:
        return self._search.finished

    def advance(self) -> None:
        effort = self._component.effort
        end = effort.work + effort.parameters.core_step_work
        try:
            while not self._search.finished and effort.work < end:
                self._search.advance()
        finally:
            self._component.incumbent.offer(self._search.solution())

    def work_to_finish(self) -> float:
        return 0.0 if self.finished else self._search.work_to_finish()

    @property
    def proof(self) -> PartProof:
        subproblem = self._component.subproblem
        scale = subproblem.costs.scale
        proof = self._search.proof()
        totals = [] if proof.bound is None else [math.ceil(proof.bound * scale)]
        if self._cost_when_fixed is not None:
            totals.append(self._cost_when_fixed)
        narrowing = Nodes([one_node(NARROW, self._multipliers)], self._exponent)
        division = Division([_in_rounded_costs(part, scale) for part in proof.parts])
        return PartProof(subproblem.rows, scale, min(totals, default=None), [narrowing, division])


def _in_scaled_costs(scaling: Scaling, y: Array) -> tuple[Array, int]:
    """Return fixed-point multipliers in scaled costs times 2**exponent, and that exponent."""
    rounded = scaling.rounded
    exponent = max(scaling.exponent, 0)
    per_fixed_unit = rounded.unit << (exponent - scaling.exponent)
    offsets = np.array(rounded.offsets, object) << exponent
    return y.astype(object) * per_fixed_unit + offsets, exponent


def _in_rounded_costs(part: PartProof, scale: int) -> PartProof:
    """Return the same proof, about the costs multiplied by this scale."""
    offsets = [offset * scale for offset in part.offsets]
    return part._replace(unit=part.unit * scale, offsets=offsets)
