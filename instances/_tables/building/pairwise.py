"""Pairwise costs from pairs of names."""

import math

import numpy as np

from ....support._arrays import Array
from ....support._limits import check_cost_count
from ..._costs.base import Costs
from ..._costs.listed import listed_costs
from ..._costs.pair_table import axis_pairs
from ..._costs.pairwise import pairwise_costs
from ..._numbers import Numbers
from ..cells.columns import Place
from ..cells.names import numbering
from ..rule.pairs import Pairs


def costs_of_pairs(
    pairs: Pairs, numbers: Numbers, place: Place
) -> tuple[Costs, list[tuple[str, ...]]]:
    """A pair that is not listed is forbidden."""
    labels, indices = _numbered(pairs)
    order = np.argsort(pairs.sets, axis=1)
    sets = np.take_along_axis(pairs.sets, order, axis=1)
    indices = np.take_along_axis(indices, order, axis=1)
    shape = tuple(map(len, labels))
    matrices = []
    for first, second in axis_pairs(len(shape)):
        rows = np.flatnonzero((sets == (first, second)).all(axis=1))
        matrices.append(_matrix((shape[first], shape[second]), rows, indices, numbers, place))
    return pairwise_costs(shape, matrices), labels


def _numbered(pairs: Pairs) -> tuple[list[tuple[str, ...]], Array]:
    """The labels of each axis, and the index of each end."""
    labels = []
    indices = np.zeros(pairs.members.shape, np.int64)
    for axis in range(len(pairs.axes)):
        is_own = pairs.sets == axis
        members, codes = np.unique(pairs.members[is_own], return_inverse=True)
        names, own_indices = numbering([pairs.names[member] for member in members.tolist()])
        labels.append(tuple(names))
        indices[is_own] = own_indices[codes]
    return labels, indices


def _matrix(
    shape: tuple[int, int], rows: Array, indices: Array, numbers: Numbers, place: Place
) -> Numbers:
    check_cost_count(shape)
    listed = listed_costs(shape, indices[rows], numbers.at(rows), lambda row: place(rows[row]))
    term = listed.as_one_array()
    infinities = numbers.infinities if listed.size < math.prod(shape) else frozenset()
    return Numbers(term.values, numbers.decimals, term.allowed, infinities)
