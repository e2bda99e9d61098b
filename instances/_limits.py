"""`at_least`, `at_most` and `dummy` as a user gives them, turned into numbers by index."""

import math
import numbers
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from ..support._arrays import Array
from ..support._errors import InputError, excerpt
from ._instance import Instance

CountsLike: TypeAlias = float | Sequence[Any] | Mapping[Any, Any] | Array

NOT_STATED = -1
UNLIMITED = 10**18
_MOST_USES = 10**9 - 1
_MOST_NAMED = 10


class Limits(NamedTuple):
    """Each is None where the option is not given, and otherwise has an entry for each axis."""

    at_least: tuple[Array, ...] | None = None
    at_most: tuple[Array, ...] | None = None
    dummies: tuple[int | None, ...] | None = None


def as_limits(instance: Instance, at_least: object, at_most: object, dummy: object) -> Limits:
    return Limits(
        None if at_least is None else _as_counts(instance, at_least, "at_least"),
        None if at_most is None else _as_counts(instance, at_most, "at_most"),
        None if dummy is None else _as_dummies(instance, dummy),
    )


def _is_single(given: object) -> bool:
    if isinstance(given, np.ndarray):
        return given.ndim == 0
    return isinstance(given, str) or not isinstance(given, Iterable)


def _by_axis(instance: Instance, given: Any, what: str) -> list[Any]:
    axis_count = len(instance.shape)
    if _is_single(given):
        return [given] * axis_count
    if not isinstance(given, Mapping):
        entries = list(given)
        if len(entries) != axis_count:
            raise InputError(
                f"{what} needs an entry for each of the {axis_count} axes, not {len(entries)}; "
                f"for just one, give a dict such as {{{instance.axes[-1]!r}: ...}}"
            )
        return entries
    axes = [axis_named(instance, name, what) for name in given]
    if len(set(axes)) < len(axes):
        raise InputError(f"{what} names an axis twice")
    by_axis = dict(zip(axes, given.values(), strict=True))
    return [by_axis.get(axis) for axis in range(axis_count)]


def axis_named(instance: Instance, name: object, what: str) -> int:
    """By its name, in any letter case, or by its number."""
    axes = list(instance.axes)
    text = str(name)
    if isinstance(name, str):
        for names, wanted in ((axes, text), (list(map(str.lower, axes)), text.lower())):
            if names.count(wanted) == 1:
                return names.index(wanted)
    if text.isascii() and text.isdecimal() and int(text) < len(axes):
        return int(text)
    raise InputError(f"{what}: no axis is called {excerpt(name)}; there are {', '.join(axes)}")


def _as_counts(instance: Instance, given: object, what: str) -> tuple[Array, ...]:
    entries = _by_axis(instance, given, what)
    return tuple(_counts_on(instance, axis, entry, what) for axis, entry in enumerate(entries))


def _counts_on(instance: Instance, axis: int, entry: Any, option: str) -> Array:
    size = instance.shape[axis]
    what = f"{option} for {instance.axes[axis]}"
    if _is_single(entry):
        return np.broadcast_to(np.int64(_as_count(entry, option, what)), size)
    if not hasattr(entry, "items") or _is_plain_series(entry):
        counts = [_as_count(count, option, what) for count in entry]
        if len(counts) != size:
            raise InputError(f"{what} must be one number or {size}, not {len(counts)}")
        return np.array(counts, np.int64)
    by_index = np.full(size, NOT_STATED)
    index_of = _index_by_label(instance, axis)
    for name, count in entry.items():
        index = _index_named(instance, axis, name, index_of)
        if index is None:
            raise InputError(f"{what}: {_no_such_index(instance, axis, name)}")
        if by_index[index] != NOT_STATED:
            raise InputError(f"{what} has {excerpt(name)} twice")
        by_index[index] = _as_count(count, option, what)
    return by_index


def _is_plain_series(entry: Any) -> bool:
    """Whether it is one of pandas', with no labels."""
    return type(getattr(entry, "index", None)).__name__ == "RangeIndex"


def _as_count(count: object, option: str, what: str) -> int:
    if count is None:
        return NOT_STATED
    if isinstance(count, np.ndarray):
        count = count.tolist()
    is_number = isinstance(count, numbers.Real) and not isinstance(count, bool)
    value: Any = count
    if is_number and value > _MOST_USES and option == "at_most":
        return UNLIMITED
    if is_number and 0 <= value <= _MOST_USES and value == math.floor(value):
        return int(value)
    also = ", or inf" if option == "at_most" else ""
    raise InputError(f"{what} must be a whole number of at least 0{also}, not {excerpt(count)}")


def _index_by_label(instance: Instance, axis: int) -> dict[str, int] | None:
    if instance.labels is None:
        return None
    return {label: index for index, label in enumerate(instance.labels[axis])}


def _index_named(
    instance: Instance, axis: int, name: object, index_of: dict[str, int] | None
) -> int | None:
    """A label comes first. Another number is a position, unless the labels are numbers."""
    text = str(name)
    if index_of is not None:
        if text in index_of:
            return index_of[text]
        if isinstance(name, str) or any(map(str.isdecimal, index_of)):
            return None
    size = instance.shape[axis]
    is_whole = text.isascii() and text.removeprefix("-").isdecimal()
    if not is_whole or not -size <= int(text) < size:
        return None
    return int(text) % size


def _no_such_index(instance: Instance, axis: int, name: object) -> str:
    start = f"no {instance.axes[axis]} is called {excerpt(name)}"
    if instance.labels is None:
        return f"{start}; the indices are 0 to {instance.shape[axis] - 1}"
    labels = instance.labels[axis]
    more = ", ..." if len(labels) > _MOST_NAMED else ""
    return f"{start}; there are {', '.join(map(excerpt, labels[:_MOST_NAMED]))}{more}"


def _as_dummies(instance: Instance, given: object) -> tuple[int | None, ...]:
    """One label for all axes need not stand on each, and no cell of a table need be empty."""
    entries = _by_axis(instance, given, "dummy")
    dummies = []
    faults = []
    for axis, name in enumerate(entries):
        index = None
        if name is not None:
            index = _index_named(instance, axis, name, _index_by_label(instance, axis))
        if index is None and name is not None and name != "":
            faults.append(_no_such_index(instance, axis, name))
        dummies.append(index)
    is_one_label = isinstance(given, str) and instance.labels is not None
    if faults and not (is_one_label and len(faults) < len(entries)):
        raise InputError(f"dummy: {faults[0]}")
    return tuple(dummies)
