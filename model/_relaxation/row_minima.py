"""The cheapest bound: each use of a row costs at least that row's cheapest tuple."""

import math
from collections.abc import Iterator
from fractions import Fraction
from functools import reduce

import numpy as np

from ...instances._certificate import PartProof
from ...instances._costs.base import Costs, Term
from ...instances._costs.listed import ListedCosts
from ...instances._costs.pairwise import PairwiseCosts
from ...support._arrays import Array, chunks
from ...support._integers import exponent_above, scaled_down
from .._base.search import closing
from .._base.subproblem import Subproblem
from .row_bounds import best_shifted, dual_objective, signed_for_proof

_BITS = 58  # The multipliers of all axes together stay below this power of two.


def row_minima_proof(subproblem: Subproblem, reward: Fraction) -> PartProof:
    """Prove a bound on the costs less the reward, which is given in entries of the costs."""
    costs = subproblem.costs
    uses = subproblem.uses
    last_power = costs.entry_scale.bit_length() - 1
    exponent = exponent_above(costs.largest_entry * len(costs.terms) + reward)
    power = min(_BITS - exponent - len(costs.shape).bit_length(), last_power)
    beyond_all = 1 << max(exponent + power + 1, 0)
    candidates = []
    for minima, has_tuples in _minima(costs, power):
        y = np.where(has_tuples, minima, beyond_all)
        y[uses.lead_rows] -= math.ceil(reward * Fraction(2) ** power)
        y = signed_for_proof(uses, best_shifted(uses, y))
        candidates.append((dual_objective(uses, y), y))
    total, y = max(candidates, key=lambda candidate: candidate[0])
    unit = 1 << (last_power - power)
    return PartProof(subproblem.rows, costs.scale, total, [closing(costs, y)], unit)


def _minima(costs: Costs, power: int) -> Iterator[tuple[Array, Array]]:
    """Yield multipliers in entries times 2**power, each with a mask of the usable rows."""
    if isinstance(costs, PairwiseCosts):
        yield _minima_of_pairs(costs, power)
        return
    starts = np.cumsum([0, *costs.shape])
    for axis in range(len(costs.shape)):
        y = np.zeros(starts[-1], np.int64)
        has_tuples = np.ones(starts[-1], bool)
        rows = slice(starts[axis], starts[axis + 1])
        if isinstance(costs, ListedCosts):
            y[rows], has_tuples[rows] = _minima_of_list(costs, axis, power)
        else:
            y[rows], has_tuples[rows] = _minima_of_array(costs.terms[0], axis, power)
        yield y, has_tuples


def _minima_of_list(costs: ListedCosts, axis: int, power: int) -> tuple[Array, Array]:
    nothing = np.iinfo(np.int64).max
    minima = np.full(costs.shape[axis], nothing)
    rounded = sum(scaled_down(values, power) for values in costs.arrays)
    np.minimum.at(minima, costs.tuples[:, axis], rounded)
    return minima, minima < nothing


def _minima_of_array(term: Term, axis: int, power: int) -> tuple[Array, Array | bool]:
    others = tuple(other for other in range(term.values.ndim) if other != axis)
    if term.allowed is None:
        return scaled_down(term.values.min(others), power), True
    pieces = (values.min(others) for values in _with_forbidden_raised(term, term.extremes[1]))
    minima = np.concatenate(list(pieces)) if axis == 0 else reduce(np.minimum, pieces)
    return scaled_down(minima, power), np.asarray(term.allowed.any(others))


def _with_forbidden_raised(term: Term, highest: float) -> Iterator[Array]:
    if term.allowed is None:
        yield from chunks(term.values)
        return
    for values, allowed in zip(chunks(term.values), chunks(term.allowed), strict=True):
        yield np.where(allowed, values, np.full(1, highest, values.dtype))


def _minima_of_pairs(costs: PairwiseCosts, power: int) -> tuple[Array, Array]:
    """Each row takes the least entry of its line in each matrix of a later axis."""
    layout = costs.layout
    flat = costs.flat
    y = np.zeros(layout.starts[-1], np.int64)
    has_tuples = np.ones(len(y), bool)
    for axis, values in enumerate(layout.slabs(flat.values)):
        rows = slice(layout.starts[axis], layout.starts[axis + 1])
        columns = layout.columns(axis)
        allowed = None if flat.allowed is None else layout.slab(flat.allowed, axis)
        pieces = _with_forbidden_raised(Term(values, allowed), flat.extremes[1])
        minima = np.concatenate([np.minimum.reduceat(own, columns, axis=1) for own in pieces])
        y[rows] = scaled_down(minima, power).sum(axis=1)
        if allowed is not None:
            has_tuples[rows] = np.logical_or.reduceat(allowed, columns, axis=1).all(axis=1)
    return y, has_tuples
