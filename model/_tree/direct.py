"""Solving a tiny problem as one tree over all its tuples.

Pricing, rounds and scheduling would take many times as long as that tree does.
"""

from fractions import Fraction
from functools import lru_cache, reduce
from typing import NamedTuple

import numpy as np

from ...instances._certificate import Nodes, PartProof
from ...instances._costs.arrays import DenseCosts
from ...instances._costs.base import Costs
from ...instances._costs.listed import ListedCosts
from ...instances._uses import Uses
from ...support._arrays import Array
from ...support._integers import fixed_width
from .._base.incumbent import Incumbent
from .._base.search import Conditions
from .._base.subproblem import Subproblem
from .._kernels.tree import Basis, Descent, PseudoCosts, Simplex
from .._parameters import Parameters
from .._relaxation.columns import columns_of
from .._relaxation.pricing import noise_table
from .._relaxation.root import pivot_work
from .._relaxation.rounded_costs import round_costs, unrounded_costs
from .._relaxation.scaling import Scaling
from .walker import Start, Walker

_LAST_BITS = 0b1111  # A float counts as short if these bits of its mantissa are 0.
_LARGEST_OFFSET = 2**500  # An offset is clipped to this, so that it fits a float.
_WORK_PER_TREE = 2e-4  # The work of a tree, beside its pivots.


class _TreeMemory(NamedTuple):
    """The arrays of a tree. They are reused, as allocating them takes longer than the search."""

    walker: Walker
    descent: Descent


class _Margin(NamedTuple):
    """How far a solution lowers the cutoff below its own fixed-point cost t.

    That is `share` times |t + `offset`|, kept between `least` and `most`.
    """

    share: float
    offset: float
    least: int
    most: int


# An entry is removed while it is in use, so that no two threads share it.
_spare_memory: dict[tuple[Uses, int], _TreeMemory] = {}


def is_tiny(costs: Costs, parameters: Parameters) -> bool:
    has_few_rows = sum(costs.shape) <= parameters.direct_most_rows
    return has_few_rows and 0 < costs.size <= parameters.direct_most_tuples


def solve_directly(
    subproblem: Subproblem, incumbent: Incumbent, conditions: Conditions
) -> PartProof | None:
    """Improve the incumbent, and return the proof that it is then optimal.

    Return None if one tree does not prove that. The tree may need too many pivots, the problem may
    be infeasible, or its fixed-point costs may be too coarse.
    """
    parameters = conditions.effort.parameters
    tuples = _all_tuples(subproblem)
    if not len(tuples):
        return None
    if not _are_short_floats(subproblem.costs):
        scaling = Scaling(subproblem, unrounded_costs(subproblem), parameters)
        proof = _one_tree(scaling, tuples, incumbent, conditions)
        if proof is not None or scaling.exact or incumbent.cost is None:
            return proof
    finer = Scaling(subproblem, round_costs(subproblem, incumbent.cost), parameters)
    return _one_tree(finer, tuples, incumbent, conditions)


def _are_short_floats(costs: Costs) -> bool:
    """Whether the costs are floats with few significant bits, such as halves.

    Such costs are multiples of a common unit, in which an optimum can be proved with no gap at all.
    """
    return costs.binary and not any(term.survey.used_bits & _LAST_BITS for term in costs.terms)


def _one_tree(
    scaling: Scaling, tuples: Array, incumbent: Incumbent, conditions: Conditions
) -> PartProof | None:
    """Search one tree under this scaling, and return its proof if that closes the gap."""
    subproblem = scaling.subproblem
    uses = subproblem.uses
    rows = _rows_of_every_tuple(uses) if subproblem.costs.allows_all else _rows_of(uses, tuples)
    cost = _fixed_point_costs(scaling, tuples)
    key = (uses, len(tuples))
    memory = _spare_memory.pop(key, None) or _new_memory(scaling, rows, cost)
    first_limit = scaling.limit(scaling.cutoff(incumbent.cost, conditions.tolerance))
    memory.descent.begin(rows, cost, first_limit, _margin(scaling, conditions.tolerance))
    nodes = _walk(scaling, memory, conditions)
    limit = memory.descent.cutoff
    if limit < first_limit:
        incumbent.offer(tuples.take(memory.descent.solution(), axis=0))
    if uses.is_plain:  # In other problems, the columns' upper bounds depend on the tuples.
        if len(_spare_memory) >= conditions.effort.parameters.direct_most_spare_trees:
            _spare_memory.clear()
        _spare_memory[key] = memory

    if nodes is None or incumbent.cost is None:
        return None
    ruled_out = scaling.total_ruled_out(limit + 1)
    if ruled_out < scaling.cutoff(incumbent.cost, conditions.tolerance):
        return None
    return scaling.proof(min(ruled_out + 1, scaling.total_reaching(incumbent.cost)), [nodes])


def _walk(scaling: Scaling, memory: _TreeMemory, conditions: Conditions) -> Nodes | None:
    """Run the descent, and return its nodes if the tree is complete."""
    walker = memory.walker
    effort = conditions.effort
    log: list[Array] = []
    picks: list[list[int]] = []
    is_complete = False
    while not is_complete and walker.walk.work < effort.parameters.direct_most_pivots:
        is_complete = memory.descent.go_on(effort.parameters.direct_most_pivots)
        if conditions.spool is not None:
            log += walker.logged(picks, effort.parameters)
    work_per_pivot = pivot_work(scaling.subproblem.row_count, walker.simplex.columns.size)
    effort.work += _WORK_PER_TREE + walker.walk.work * work_per_pivot
    effort.nodes += walker.walk.nodes
    return scaling.nodes(log, picks) if is_complete else None


def _fixed_point_costs(scaling: Scaling, tuples: Array) -> Array:
    costs = scaling.rounded.costs
    if isinstance(costs, DenseCosts) and len(tuples) == costs.size:
        cost = scaling.to_fixed_point(costs.array.values.reshape(-1))
    else:
        cost = reduce(np.add, map(scaling.to_fixed_point, costs.entries(tuples)))
    if scaling.exact:
        cost = cost - _noise(len(cost), scaling.noise_limit)
    return np.ascontiguousarray(cost)


def _margin(scaling: Scaling, tolerance: Fraction) -> _Margin:
    """The margin uses only half of the tolerance. The other half is kept for rounding."""
    rounded = scaling.rounded
    offset = scaling.in_fixed_point(sum(rounded.offsets) // rounded.unit)
    most = scaling.grain * 7 // 8 if scaling.exact else scaling.grain // 2
    return _Margin(
        share=float(tolerance) / 2,
        offset=float(min(max(offset, -_LARGEST_OFFSET), _LARGEST_OFFSET)),
        least=most if scaling.exact else 1,
        most=most,
    )


def _new_memory(scaling: Scaling, rows: Array, cost: Array) -> _TreeMemory:
    uses = scaling.subproblem.uses
    simplex = Simplex(Basis(uses.most_by_row, for_tree=True), columns_of(scaling, rows, cost))
    pseudo_costs = PseudoCosts(scaling.subproblem.row_count)
    walker = Walker(scaling, Start(simplex), pseudo_costs, record=True)
    return _TreeMemory(walker, Descent(walker.walk, len(uses.loose_rows), uses.all_optional))


def _all_tuples(subproblem: Subproblem) -> Array:
    """Return all allowed tuples."""
    costs = subproblem.costs
    if isinstance(costs, ListedCosts):
        return costs.tuples
    tuples = _every_tuple(costs.shape)
    return tuples if costs.allows_all else np.asarray(tuples[costs.allows(tuples)])


@lru_cache(maxsize=256)
def _every_tuple(shape: tuple[int, ...]) -> Array:
    return np.argwhere(np.ones(shape, bool))


@lru_cache(maxsize=256)
def _rows_of_every_tuple(uses: Uses) -> Array:
    return _rows_of(uses, _every_tuple(uses.shape))


def _rows_of(uses: Uses, tuples: Array) -> Array:
    """Return the rows of each tuple, with the lead row first."""
    return fixed_width((tuples + uses.starts).take(uses.lead_first, axis=1), np.uint16)


@lru_cache(maxsize=256)
def _noise(count: int, limit: int) -> Array:
    """Return small perturbations that break ties among `count` costs."""
    return noise_table(count, limit)[:count]
