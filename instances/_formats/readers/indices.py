"""The cells of a solution as indices. They are names, or numbers counted from 0 or from 1."""

import re
from collections.abc import Sequence
from typing import TypeAlias

import numpy as np

from ....support._arrays import Array
from ....support._errors import InputError, excerpt
from ..._instance import Instance
from ..._tables.cells.amounts import is_number
from ..._tables.cells.cell import CellRow
from ..._tables.cells.names import canonical

_Cell: TypeAlias = tuple[int, int, str]  # Its line, its axis and its text.

_INDEX = re.compile(r"-?[0-9]{1,18}(\.0*)?")


def from_tuple_rows(rows: list[CellRow], instance: Instance, base: int | None) -> Array:
    """A row per tuple, with a cell for each axis at its start."""
    axes = range(len(instance.shape))
    cells: list[_Cell] = []
    for axis in axes:
        cells += [(line, axis, canonical(texts[axis])) for line, texts in rows]
    return _indices(cells, axes, instance, base)


def are_permutations(rows: list[CellRow], instance: Instance) -> bool:
    """Rows that can be the n tuples are taken for those."""
    axis_count = len(instance.shape)
    n = min(instance.shape)
    if len(rows) not in (axis_count - 1, axis_count):
        return False
    if any(len(texts) != n for _, texts in rows):
        return False
    as_wide_as_tuples = n in (axis_count, axis_count + 1)
    if not as_wide_as_tuples:
        return True
    if len(rows) == n:
        return False
    contents = [set(texts) for _, texts in rows]
    if instance.labels is None:
        return all(content == contents[0] and len(content) == n for content in contents)
    return contents == [set(names) for names in instance.labels[-len(rows) :]]


def from_permutations(rows: list[CellRow], instance: Instance, base: int | None) -> Array:
    """A row per axis. Without a row for the first, its indices are 0, 1, 2 and so on."""
    first_axis = len(instance.shape) - len(rows)
    lengths = {len(texts) for _, texts in rows}
    if first_axis not in (0, 1) or len(lengths) != 1:
        raise InputError("permutations are rows of equal length, one for each axis after the first")
    axes = range(first_axis, len(instance.shape))
    cells: list[_Cell] = []
    for axis, (line, texts) in zip(axes, rows, strict=True):
        cells += [(line, axis, canonical(text)) for text in texts]
    given = _indices(cells, axes, instance, base)
    if first_axis == 0:
        return given
    return np.column_stack([np.arange(len(given)), given])


def _indices(cells: list[_Cell], axes: range, instance: Instance, base: int | None) -> Array:
    """A column for each axis, from cells that come axis by axis. Names come before numbers."""
    all_numeric = all(_INDEX.fullmatch(text) for _, _, text in cells)
    said_to_be_numbers = all_numeric and base is not None
    if not said_to_be_numbers:
        by_name = _by_name(cells, instance, all_numeric)
        if by_name is not None:
            return _as_columns(by_name, axes)
    if not all_numeric:
        _refuse_words(cells)
    tuples = _as_columns([int(text.partition(".")[0]) for _, _, text in cells], axes)
    if base is None:
        base = _evident_base(tuples, instance.shape[axes.start :])
    return np.asarray(tuples - base)


def _as_columns(indices: list[int], axes: range) -> Array:
    return np.array(indices, np.int64).reshape(len(axes), -1).T


def _by_name(cells: list[_Cell], instance: Instance, all_numeric: bool) -> list[int] | None:
    """The index that each cell names, or None if the cells are to be taken for numbers."""
    if instance.labels is None:
        return None
    index_of = [_index_of_each(names) for names in instance.labels]
    indices = []
    for line, axis, text in cells:
        if text not in index_of[axis]:
            if all_numeric and not all(map(is_number, instance.labels[axis])):
                return None
            message = f"line {line}: no {instance.axes[axis]} is named {excerpt(text)}"
            if all_numeric:
                message += "; if these are positions, give --base 0 or --base 1"
            raise InputError(message)
        indices.append(index_of[axis][text])
    return indices


def _index_of_each(names: Sequence[str]) -> dict[str, int]:
    return {canonical(name): index for index, name in enumerate(names)}


def _refuse_words(cells: list[_Cell]) -> None:
    for line, _, text in cells:
        if not _INDEX.fullmatch(text):
            raise InputError(f"line {line}: {excerpt(text)} is not an index")


def _evident_base(tuples: Array, shape: tuple[int, ...]) -> int:
    """An axis votes for base 0 if it has the index 0, and for base 1 if it has its own size."""
    if not tuples.size:
        return 0
    votes_for_zero = (tuples == 0).any(axis=0).sum()
    votes_for_one = (tuples == np.array(shape)).any(axis=0).sum()
    if votes_for_zero == votes_for_one:
        raise InputError("the indices may count from 0 or from 1; give --base 0 or --base 1")
    return 1 if votes_for_one > votes_for_zero else 0
