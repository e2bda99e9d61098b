"""Pairwise matrices that come as DataFrames, matched by their labels."""

import sys
import warnings
from collections.abc import Hashable, Sequence
from typing import TYPE_CHECKING, Any, TypeGuard

from ..support._errors import excerpt
from ._costs.pair_table import axes_with_pairs, axis_pairs

if TYPE_CHECKING:
    import pandas as pd


def is_dataframe(data: object) -> TypeGuard["pd.DataFrame"]:
    """Whether this is a DataFrame, found out without importing pandas."""
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(data, pandas.DataFrame)


def aligned(matrices: Sequence[Any]) -> Sequence[Any]:
    """The matrices in the order of their pairs, with each axis in the order of its first one."""
    axis_count = axes_with_pairs(len(matrices))
    if axis_count is None or not all(map(_is_labelled, matrices)):
        return matrices
    frames = _by_pair(matrices, axis_count) or list(matrices)
    orders: dict[int, pd.Index[Any]] = {}
    for number, pair in enumerate(axis_pairs(axis_count)):
        for side, axis in enumerate(pair):
            own = frames[number].axes[side]
            order = orders.setdefault(axis, own)
            lost = set(order) - set(own)
            if not lost and len(own) == len(order):
                frames[number] = frames[number].take(own.get_indexer(order), axis=side)
            elif lost and len(lost) < len(order):
                warnings.warn(
                    f"matrix {number} lacks the label {excerpt(min(lost, key=str))} that an "
                    "earlier one has, so it is taken by position",
                    stacklevel=4,
                )
    return frames


def _is_labelled(matrix: object) -> bool:
    return is_dataframe(matrix) and matrix.index.is_unique and matrix.columns.is_unique


def _by_pair(frames: Sequence[Any], axis_count: int) -> list[Any] | None:
    """Sorted and turned, if the labels show which two sets each frame links."""
    axes: dict[frozenset[Hashable], int] = {}
    by_pair = {}
    for frame in frames:
        down, across = (axes.setdefault(frozenset(side), len(axes)) for side in frame.axes)
        by_pair[min(down, across), max(down, across)] = frame if down < across else frame.T
    if sorted(by_pair) != axis_pairs(axis_count):
        return None
    return [by_pair[pair] for pair in axis_pairs(axis_count)]
