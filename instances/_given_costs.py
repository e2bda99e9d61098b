"""Costs as a user gives them, validated where they enter."""

import operator
import sys
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..support._arrays import Array, chunks
from ..support._errors import InputError
from ..support._limits import (
    MAX_SETS,
    check_axis_count,
    check_cost_count,
    check_pairwise_shape,
    check_shape,
)
from ._costs.arrays import dense_costs
from ._costs.base import Costs
from ._costs.listed import listed_costs
from ._costs.pair_table import axes_with_pairs, axis_pairs, layout_of
from ._costs.pairwise import flat_pairwise_costs, pairwise_costs
from ._labelled_matrices import aligned
from ._numbers import Numbers, NumbersLike, as_array, as_numbers, from_floats
from ._tuples import as_tuples_within


def as_costs(costs: NumbersLike) -> Costs:
    if is_sparse_array(costs):
        return as_listed_costs(*stored_entries(costs))
    array = as_array(costs, "costs")
    check_shape(array.shape)
    check_cost_count(array.shape)
    numbers = as_numbers(array, "costs")
    if not numbers.values.flags.c_contiguous:
        numbers = numbers._replace(values=np.ascontiguousarray(numbers.values))
    return dense_costs(numbers)


def is_sparse_array(data: object) -> bool:
    """Whether this is one of SciPy's, found out without importing it."""
    sparse = sys.modules.get("scipy.sparse")
    return sparse is not None and bool(sparse.issparse(data))


def stored_entries(sparse: Any) -> tuple[Array, Array, tuple[int, ...]]:
    """The places, the values and the shape. As in SciPy, values in one place are added."""
    entries = sparse.tocoo(copy=True)
    entries.sum_duplicates()
    return np.column_stack(entries.coords), entries.data, entries.shape


def as_listed_costs(tuples: NumbersLike, costs: NumbersLike, shape: Sequence[int]) -> Costs:
    try:
        sizes = tuple(operator.index(size) for size in shape)
    except TypeError:
        raise InputError("shape must be a sequence of integers, one per axis") from None
    check_shape(sizes, MAX_SETS)
    checked = as_tuples_within(tuples, "tuples", sizes)
    numbers = as_numbers(costs, "costs")
    return listed_costs(sizes, checked, numbers, lambda row: f"row {row}")


def as_pairwise_costs(matrices: Sequence[NumbersLike]) -> Costs:
    matrices = [_filled(matrix) for matrix in aligned(matrices)]
    arrays = [as_array(matrix, f"matrix {number}") for number, matrix in enumerate(matrices)]
    shape = _pairwise_shape([array.shape for array in arrays])
    dtypes = {array.dtype for array in arrays}
    if dtypes == {np.dtype(np.float64)}:
        flat = layout_of(shape).flattened(arrays, np.dtype(np.float64))
        if _are_ordinary(flat):
            return flat_pairwise_costs(shape, from_floats(flat, "costs"))
    numbers = [as_numbers(array, f"matrix {number}") for number, array in enumerate(arrays)]
    kinds = {(own.values.dtype, own.decimals) for own in numbers}
    if len(kinds) > 1:
        numbers = _as_one_kind(arrays)
    return pairwise_costs(shape, numbers)


def _are_ordinary(floats: Array) -> bool:
    """Whether no float calls for a message, which would have to name its matrix."""
    sizes = (np.abs(chunk) for chunk in chunks(floats))
    return all(((own < sys.float_info.max) | (own == np.inf)).all() for own in sizes)


def _filled(matrix: NumbersLike) -> NumbersLike:
    """A sparse array with None where it stores nothing."""
    if not is_sparse_array(matrix):
        return matrix
    places, values, shape = stored_entries(matrix)
    check_cost_count(shape)
    filled = np.full(shape, None, object)
    filled[tuple(places.T)] = values.tolist()
    return filled


def _as_one_kind(arrays: list[Array]) -> list[Numbers]:
    """The numbers of each array, in a kind that holds those of all."""
    entries = np.concatenate([array.astype(object).ravel() for array in arrays])
    joined = as_numbers(entries, "costs")
    pieces = []
    start = 0
    for array in arrays:
        pieces.append(joined.piece(start, array.shape))
        start += array.size
    return pieces


def _pairwise_shape(matrix_shapes: Sequence[tuple[int, ...]]) -> tuple[int, ...]:
    axis_count = _axis_count(len(matrix_shapes))
    sizes: dict[int, int] = {}
    for number, pair in enumerate(axis_pairs(axis_count)):
        found = matrix_shapes[number]
        if len(found) != 2:
            raise InputError(f"matrix {number} must have two axes; its shape is {found}")
        check_cost_count(found)
        for axis, size in zip(pair, found, strict=True):
            sizes.setdefault(axis, size)
        wanted = tuple(sizes[axis] for axis in pair)
        if found != wanted:
            raise InputError(
                f"matrix {number}, for axes {pair}, has shape {found}; "
                f"the matrices before it call for {wanted}"
            )
    shape = tuple(sizes[axis] for axis in range(axis_count))
    check_pairwise_shape(shape)
    return shape


def _axis_count(matrix_count: int) -> int:
    axis_count = axes_with_pairs(matrix_count)
    if axis_count is None:
        raise InputError(
            f"pairwise costs need one matrix per pair of axes (1, 3, 6, ...), not {matrix_count}; "
            f"a problem has 2 to {MAX_SETS:,} axes"
        )
    check_axis_count(axis_count, MAX_SETS)
    return axis_count
