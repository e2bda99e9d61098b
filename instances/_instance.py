"""`Instance`: costs, with the names that belong to them."""

import hashlib
import json
import operator
import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import TYPE_CHECKING, TypeGuard

import numpy as np

from ..support._arrays import Array
from ..support._errors import InputError
from ..support._limits import MAX_AXES, check_cost_count, check_shape
from ._costs._arrays import axis_pairs, dense_costs, pairwise_costs
from ._costs._base import Costs
from ._costs._listed import listed_costs
from ._formats._readers._contents import TableContents
from ._formats._readers._dataframe import read_dataframe
from ._labels import LabelsLike, as_axes, as_labels
from ._labels import default_axes as default_axes
from ._numbers import Numbers, as_array, as_numbers, magnitude, to_decimal
from ._tuples import as_tuples_within

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Instance:
    """The costs of an assignment problem: dense, pairwise or sparse. It never changes.

    `Instance(costs)` takes an array with one axis per index set. `labels` gives each axis's
    indices a name, and `axes` names the axes themselves.

    >>> Instance([[[1, 2], [3, 4]], [[5, 6], [7, 8]]]).shape
    (2, 2, 2)
    """

    name: str | None
    labels: tuple[tuple[str, ...], ...] | None
    axes: tuple[str, ...]
    _costs: Costs

    def __init__(
        self,
        costs: object,
        *,
        name: str | None = None,
        labels: LabelsLike | None = None,
        axes: Sequence[str] | None = None,
    ) -> None:
        held = costs if isinstance(costs, Costs) else dense_costs(_checked_numbers(costs))
        shape = held.shape
        for field, value in {
            "name": None if name is None else str(name),
            "labels": as_labels(labels, shape),
            "axes": as_axes(axes, len(shape)),
            "_costs": held,
        }.items():
            object.__setattr__(self, field, value)

    @classmethod
    def from_pairwise(
        cls,
        *matrices: object,
        name: str | None = None,
        labels: LabelsLike | None = None,
        axes: Sequence[str] | None = None,
    ) -> "Instance":
        """Costs c[i,j,k] = ij[i,j] + ik[i,k] + jk[j,k], which are never expanded.

        For more axes, give one matrix per pair in the order of `itertools.combinations`.
        """
        arrays = [as_array(matrix, f"matrix {n}") for n, matrix in enumerate(matrices)]
        shape = _pairwise_shape([array.shape for array in arrays])
        numbers = [as_numbers(array, f"matrix {n}") for n, array in enumerate(arrays)]
        if len({(part.values.dtype, part.decimals) for part in numbers}) > 1:
            joined = as_numbers(np.concatenate([a.astype(object).ravel() for a in arrays]), "costs")
            starts = np.cumsum([0, *(array.size for array in arrays)]).tolist()
            numbers = [joined.piece(at, a.shape) for at, a in zip(starts, arrays, strict=False)]
        return cls(pairwise_costs(shape, numbers), name=name, labels=labels, axes=axes)

    @classmethod
    def from_tuples(
        cls,
        tuples: object,
        costs: object,
        shape: Sequence[int],
        *,
        name: str | None = None,
        labels: LabelsLike | None = None,
        axes: Sequence[str] | None = None,
    ) -> "Instance":
        """Sparse costs: one per row of `tuples`. Every other tuple is forbidden."""
        try:
            sizes = tuple(operator.index(size) for size in shape)
        except TypeError:
            raise InputError("shape must be a sequence of integers, one per axis") from None
        check_shape(sizes)
        rows = as_tuples_within(tuples, "tuples", sizes)
        held = listed_costs(sizes, rows, as_numbers(costs, "costs"), lambda row: f"row {row}")
        return cls(held, name=name, labels=labels, axes=axes)

    @classmethod
    def from_dataframe(cls, frame: object, *, columns: Sequence[str] | None = None) -> "Instance":
        """A table with one row per allowed tuple. `columns` names the axes, then the cost."""
        if not is_dataframe(frame):
            raise InputError(f"frame must be a pandas DataFrame, not {type(frame).__name__}")
        return from_table(read_dataframe(frame, columns))

    @property
    def shape(self) -> tuple[int, ...]:
        """The number of indices on each axis."""
        return self._costs.shape

    @property
    def kind(self) -> str:
        """How the costs are held: "dense", "pairwise" or "sparse"."""
        return self._costs.kind

    def to_array(self, *, maximize: bool = False) -> Array:
        """Expand the costs, with inf where a tuple is forbidden (-inf for maximising).

        Decimals, and integers that the array's type would round, come as Python objects.
        """
        costs = self._costs
        whole = costs.as_one_array()
        values, allowed = whole.values, whole.allowed
        if costs.decimals:
            values = np.frompyfunc(lambda v: to_decimal(Fraction(v, costs.scale)), 1, 1)(values)
        if allowed is not None:
            if values.dtype == np.int64:
                values = values.astype(np.float64 if magnitude(values) < 2**53 else object)
            values[~allowed] = -np.inf if maximize or costs.infinities == {-1} else np.inf
        return values

    def __repr__(self) -> str:
        name = "" if self.name is None else f"{self.name!r}, "
        return f"Instance({name}{self.kind}, {shape_text(self.shape)})"


def costs_in(instance: Instance) -> Costs:
    """The inside of an instance, for the other parts of this package."""
    return instance._costs


def from_table(contents: TableContents) -> Instance:
    return Instance(contents.costs, labels=contents.labels, axes=contents.axes)


def renamed(instance: Instance, name: str | None) -> Instance:
    return Instance(costs_in(instance), name=name, labels=instance.labels, axes=instance.axes)


def fingerprint(instance: Instance) -> str:
    """A SHA-256 of the costs and labels, whatever file or integer type they came in."""
    costs = instance._costs
    header = [instance.kind, costs.shape, costs.decimals, costs.binary, instance.labels]
    digest = hashlib.sha256(json.dumps([*header, sorted(costs.infinities)]).encode())
    for array in _stored_arrays(costs):
        if array is None or array.dtype == object:
            digest.update(repr(None if array is None else array.tolist()).encode())
        else:
            digest.update(np.ascontiguousarray(array, array.dtype.newbyteorder("<")).tobytes())
    return digest.hexdigest()


def _stored_arrays(costs: Costs) -> Iterator[Array | None]:
    """The listed tuples or None, then each array of costs and its mask."""
    fields = costs.fields()
    if "tuples" not in fields:
        yield None
    for content in fields.values():
        if isinstance(content, np.ndarray):
            yield content
            continue
        for term in content if isinstance(content, list) else [content]:
            yield term.values
            yield term.allowed


def is_dataframe(data: object) -> TypeGuard["pd.DataFrame"]:
    """Whether this is a DataFrame, found out without importing pandas."""
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(data, pandas.DataFrame)


def shape_text(shape: Sequence[int]) -> str:
    return "x".join(map(str, shape))


def _checked_numbers(costs: object) -> Numbers:
    array = as_array(costs, "costs")
    check_shape(array.shape)
    check_cost_count(array.shape)
    numbers = as_numbers(array, "costs")
    return replace(numbers, values=np.ascontiguousarray(numbers.values))


def _pairwise_shape(shapes: Sequence[tuple[int, ...]]) -> tuple[int, ...]:
    axes = next((d for d in range(2, MAX_AXES + 1) if len(axis_pairs(d)) == len(shapes)), None)
    if axes is None:
        raise InputError(
            f"pairwise costs need one matrix per pair of axes (1, 3, 6, ...), not {len(shapes)}"
        )
    sizes: dict[int, int] = {}
    for number, (pair, found) in enumerate(zip(axis_pairs(axes), shapes, strict=True)):
        if len(found) != 2:
            raise InputError(f"matrix {number} must have two axes; its shape is {found}")
        check_cost_count(found)
        wanted = tuple(sizes.setdefault(axis, n) for axis, n in zip(pair, found, strict=True))
        if found != wanted:
            raise InputError(
                f"matrix {number}, for axes {pair}, has shape {found}; "
                f"the matrices before it call for {wanted}"
            )
    shape = tuple(sizes[axis] for axis in range(axes))
    check_shape(shape)
    return shape
