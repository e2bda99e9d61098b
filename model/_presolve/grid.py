"""The presolve step that replaces floats such as tenths by whole multiples of a common step.

The rounding errors of such floats break every tie. They also hide that a bound may be rounded up to
the next multiple. Floating-point arithmetic only suggests the step. How far a cost can lie below
its multiple is then computed exactly, so the proof holds for the floats themselves. The step is our
own.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ...instances._certificate import PartProof, Sum
from ...instances._costs.base import Costs
from ...instances._numbers import INT64_LIMIT
from ...support._arrays import Array, chunks
from ...support._integers import fixed_width
from .._base.search import Job, Proof
from .._parameters import Parameters
from .reduction import Restatement, TooCoarse

_LOW_BITS = 2**32 - 1  # The remainder of a cancellation of floats has none of these bits set.
_TOLERANCE = 1e-13  # An entry may miss the grid by this share of the largest entry.


class Grid(NamedTuple):
    """Costs as multiples of a step.

    No tuple costs less than its cost in `multiples` times `step`, minus `shortfall`.
    """

    multiples: Costs
    step: Fraction
    shortfall: Fraction
    has_big_m: bool  # A big M need not lie on the grid. It is rounded down to a multiple.


def round_to_grid(job: Job) -> Restatement | None:
    """Return the problem with its costs as multiples of a step, or None if no grid suits it.

    The restored bound may fall short of the optimum by the rounding errors of the floats.
    """
    costs = job.subproblem.costs
    uses = job.subproblem.uses
    if not costs.inexact or not job.conditions.may_use_grid:
        return None
    parameters = job.conditions.effort.parameters
    if (
        costs.size <= parameters.grid_least_tuples
        or len(costs.shape) > parameters.pricing_most_axes
    ):
        return None
    grid = grid_of(costs, parameters)
    if grid is None or (grid.shortfall and uses.most[uses.lead].max() > 1):
        return None
    return _OnGrid(job, grid)


class _OnGrid(Restatement):
    """The problem whose costs are the multiples. It is solved with no tolerance."""

    def __init__(self, job: Job, grid: Grid) -> None:
        multiples = job.subproblem._replace(costs=grid.multiples)
        super().__init__(job, multiples, job.conditions._replace(tolerance=Fraction(0)))
        self._grid = grid
        self._lead_rows = multiples.rows[multiples.uses.lead_rows]

    def proof(self, proofs: Sequence[Proof]) -> Proof:
        proof = super().proof(proofs)
        if proof.shows_infeasible and self._grid.has_big_m:
            raise TooCoarse  # A proof of infeasibility must exceed the big M before rounding.
        return proof._replace(reward=proof.reward * self._grid.step)

    def restore_part(self, part: PartProof) -> PartProof:
        """Convert a part of a proof from multiples to the original costs.

        The rounded bound and the tree stay the same. The offset of each lead row is lowered by the
        shortfall, so that no tuple's rounded cost falls.
        """
        per_cost = part.scale / self._grid.step
        per_tuple = per_cost * self._grid.shortfall
        per_term = per_tuple / len(self.restated.costs.terms)
        factor = math.lcm(per_cost.denominator, per_term.denominator)
        offsets = np.array(part.offsets or [0] * len(part.rows), object) * factor
        offsets[np.isin(part.rows, self._lead_rows)] -= int(per_tuple * factor)
        scale = int(per_cost * factor)
        allowance = int(per_term * factor)
        tree = [
            node._replace(allowance=allowance) if isinstance(node, Sum) else node
            for node in part.tree
        ]
        return PartProof(
            part.rows, scale, part.rounded_bound, tree, part.unit * factor, offsets.tolist()
        )


def grid_of(costs: Costs, parameters: Parameters) -> Grid | None:
    """Return a grid on which all entries but a big M nearly lie, or None if none is found."""
    big_m = _big_m(costs, parameters)
    ordinary = costs if big_m is None else costs.mapped(lambda own: np.where(own == big_m, 0, own))
    largest = float(max(ordinary.magnitudes))
    if not largest:
        return None
    count = _step_count(_sample(ordinary, parameters) / largest, parameters)
    if count is None:
        return None
    cheapest = [_cheapest_by_multiple(array, largest, count) for array in ordinary.arrays]
    if any(own is None for own in cheapest):
        return None
    pairs = [pair for own in cheapest if own for pair in own.items() if pair[0]]
    above = [cost / multiple for multiple, cost in pairs if multiple > 0]
    step = min(above) if above else max(cost / multiple for multiple, cost in pairs)
    misses = (multiple * step - cost for own in cheapest if own for multiple, cost in own.items())
    shortfall = max(Fraction(0), *misses) * len(costs.terms)
    big_m_multiple = 0 if big_m is None else Fraction(big_m) // step
    entry_count = sum(array.size for array in costs.arrays)
    if big_m_multiple >= INT64_LIMIT and entry_count > parameters.grid_most_long_integers:
        return None

    def multiples_of(values: Array) -> Array:
        is_big = values == big_m
        multiples = fixed_width(np.rint(np.where(is_big, 0, values) / largest * count))
        multiples = multiples.astype(object) if big_m_multiple >= INT64_LIMIT else multiples
        multiples[is_big] = big_m_multiple
        return multiples

    multiples = replace(costs.mapped(multiples_of), whole=False)
    return Grid(multiples, step, shortfall, has_big_m=big_m is not None)


def _sample(costs: Costs, parameters: Parameters) -> Array:
    """Return evenly spaced entries of each array.

    The stride is odd, because an odd stride seldom keeps to the same few indices.
    """
    strides = [(1 + array.size // parameters.grid_sample_entries) | 1 for array in costs.arrays]
    pairs = zip(costs.arrays, strides, strict=True)
    return np.concatenate([array.ravel()[::stride] for array, stride in pairs])


def _big_m(costs: Costs, parameters: Parameters) -> float | None:
    """Return the highest entry if it dwarfs all other sampled entries, and otherwise None.

    The highest entry is no big M if the others are mere rounding errors around 0.
    """
    highest = float(max(high for _, high in costs.extremes))
    sample = _sample(costs, parameters)
    others = abs(sample[sample != highest])
    if not len(others) or others.max() > highest / parameters.grid_most_steps:
        return None
    are_errors = (
        others.max() <= _TOLERANCE * highest and not (others.view(np.int64) & _LOW_BITS).any()
    )
    return None if are_errors else highest


def _step_count(shares: Array, parameters: Parameters) -> int | None:
    """Return the least number of equal steps from 0 to 1 on which all shares lie, or None."""
    ordered = np.sort(np.append(abs(shares), [0, 1]))
    gaps = np.diff(ordered)
    least_gap = gaps[gaps > 2 * _TOLERANCE].min()
    counts = np.rint(np.arange(1, parameters.grid_most_steps_per_gap + 1) / least_gap)
    for count in counts[counts <= parameters.grid_most_steps].tolist():
        if abs(ordered - np.rint(ordered * count) / count).max() <= _TOLERANCE:
            return int(count)
    return None


def _cheapest_by_multiple(values: Array, largest: float, count: int) -> dict[int, Fraction] | None:
    """Return the least entry near each multiple, or None if some entry is off the grid.

    The grid has `count` steps from 0 to `largest`.
    """
    least = np.full(2 * count + 1, np.inf)
    for chunk in chunks(values):
        steps = chunk / largest * count
        multiples = np.rint(steps)
        if abs(steps - multiples).max() > _TOLERANCE * count:
            return None
        np.minimum.at(least, fixed_width(multiples) + count, chunk)
    places = np.flatnonzero(least < np.inf)
    return dict(zip((places - count).tolist(), map(Fraction, least[places].tolist()), strict=True))
