"""Arrays with a row for each tuple: their validation where they enter, and their order."""

import math
from collections.abc import Sequence

import numpy as np

from ..support._arrays import Array
from ..support._errors import InputError
from ._labels import default_axes
from ._numbers import as_array

_INDEX_LIMIT = 2.0**62  # Anything below it fits int64.


def as_tuples(data: object, what: str, axes: int | None = None) -> Array:
    """Take rows of whole numbers as an int64 array, which may share memory with `data`."""
    array = as_array(data, what)
    if array.shape == (0,) and axes is not None:
        return no_tuples(axes)
    _check_columns(array, what, axes)
    if array.dtype.kind != "i" and array.size:
        _check_whole(array, what)
    return np.ascontiguousarray(array, dtype=np.int64)


def _check_columns(array: Array, what: str, axes: int | None) -> None:
    if array.ndim == 2 and (not axes or array.shape[1] == axes):
        return
    columns = f"{axes} columns, one" if axes else "one column"
    raise InputError(
        f"{what} must have one row per tuple and {columns} per axis; its shape is {array.shape}"
    )


def _check_whole(array: Array, what: str) -> None:
    if not _is_numeric(array):
        raise InputError(f"{what} must hold integer indices, not {array.dtype}")
    with np.errstate(invalid="ignore"):
        whole = (abs(array) < _INDEX_LIMIT) & (array % 1 == 0)
    if not whole.all():
        row, axis = np.argwhere(~whole)[0]
        raise InputError(f"{what}, row {row}: {array[row, axis]} is not an index")


def _is_numeric(array: Array) -> bool:
    if array.dtype == object:
        return all(type(item) in (int, float) for item in array.flat)
    return array.dtype.kind in "iuf"


def range_faults(
    tuples: Array, shape: Sequence[int], most: int, axes: Sequence[str] | None = None
) -> list[str]:
    """Describe up to `most` indices that lie outside the shape. `axes` has the axes' names."""
    is_outside = (tuples < 0) | (tuples >= np.array(shape))
    if not np.count_nonzero(is_outside):
        return []
    names = axes or default_axes(len(shape))
    return [
        f"row {row} has {names[axis]} {tuples[row, axis]}, outside 0..{shape[axis] - 1}"
        for row, axis in np.argwhere(is_outside)[:most]
    ]


def as_tuples_within(data: object, what: str, shape: Sequence[int]) -> Array:
    """Like `as_tuples`, for tuples that must lie within a shape."""
    tuples = as_tuples(data, what, len(shape))
    if faults := range_faults(tuples, shape, 1):
        raise InputError(f"{what}: {faults[0]}")
    return tuples


def tuple_order(tuples: Array) -> Array:
    """The stable order that sorts tuples."""
    return np.lexsort(tuples.T[::-1])


def sorted_tuples(tuples: Array) -> Array:
    return np.asarray(tuples.take(tuple_order(tuples), axis=0))


def repeats(tuples: Array) -> Array:
    """Mark each of the sorted tuples that equals the one before it."""
    marks = np.zeros(len(tuples), dtype=bool)
    marks[1:] = (tuples[1:] == tuples[:-1]).all(axis=1)
    return marks


def no_tuples(axes: int) -> Array:
    return np.zeros((0, axes), np.int64)


def sort_keys(tuples: Array, shape: Sequence[int]) -> Array:
    fits_int64 = math.prod(shape) < 2**63
    keys = np.zeros(len(tuples), np.int64 if fits_int64 else object)
    for column, size in zip(tuples.T, shape, strict=True):
        keys = keys * size + column
    return keys
