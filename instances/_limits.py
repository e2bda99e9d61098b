"""`at_least`, `at_most` and `dummy` as a user gives them, turned into numbers by index."""

import math
import numbers
import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from decimal import Decimal
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from ..support._arrays import Array
from ..support._errors import InputError, excerpt
from ._instance import Instance, capacities_of

CountsLike: TypeAlias = float | Sequence[Any] | Mapping[Any, Any] | Array

NOT_STATED = -1
UNLIMITED = 10**18
_FREE = {"at_least": 0, "at_most": UNLIMITED}
_MOST_USES = 10**9 - 1
_MOST_NAMED = 10
_NUMBER = re.compile(r"-?[0-9]+(\.[0-9]*)?")


class Limits(NamedTuple):
    """Each is None where the option is not given, and otherwise has an entry for each axis."""

    at_least: tuple[Array, ...] | None = None
    at_most: tuple[Array, ...] | None = None
    dummies: tuple[int | None, ...] | None = None


NO_LIMITS = Limits()


def as_limits(instance: Instance, at_least: object, at_most: object, dummy: object) -> Limits:
    dummies = _as_dummies(instance, dummy) if _is_given(instance, dummy, "dummy") else None
    limits = Limits(
        _as_counts(instance, at_least, "at_least", dummies),
        _as_counts(instance, at_most, "at_most", dummies),
        dummies,
    )
    return NO_LIMITS if all(own is None for own in limits) else limits


def with_own_capacities(instance: Instance, option: str, given: object) -> object:
    """Add to `at_least` or `at_most` the capacities that were read with the costs.

    On their axis they replace one number that is given for all axes.
    """
    own = {found.axis: found.counts for found in capacities_of(instance) if found.option == option}
    if not own:
        return given
    entries = _by_axis(instance, given, option)
    for axis, counts in own.items():
        if entries[axis] is not None and not _is_single(given):
            raise InputError(
                f"{option} for {instance.axes[axis]} is given twice, by itself and by a column"
            )
        entries[axis] = counts
    return entries


def _is_given(instance: Instance, given: object, what: str) -> bool:
    """An option that says nothing about any axis, such as {}, changes nothing."""
    return any(entry is not None for entry in _by_axis(instance, given, what))


def _is_single(given: object) -> bool:
    if isinstance(given, np.ndarray):
        return given.ndim == 0
    return isinstance(given, str) or not isinstance(given, Iterable)


def _by_axis(instance: Instance, given: Any, what: str) -> list[Any]:
    axis_count = len(instance.shape)
    if _is_single(given):
        return [given] * axis_count
    if not hasattr(given, "items"):
        _refuse_unordered(given, what)
        entries = list(given)
        if len(entries) != axis_count:
            raise InputError(
                f"{what} needs an entry for each of the {axis_count} axes, not {len(entries)}; "
                f"for just one, give a dict such as {{{instance.axes[-1]!r}: ...}}"
            )
        return entries
    items = list(given.items())
    axes = [axis_named(instance, name, what) for name, _ in items]
    if len(set(axes)) < len(axes):
        raise InputError(f"{what} names an axis twice")
    by_axis = {axis: entry for axis, (_, entry) in zip(axes, items, strict=True)}
    return [by_axis.get(axis) for axis in range(axis_count)]


def _refuse_unordered(given: object, what: str) -> None:
    if isinstance(given, set | frozenset | Iterator):
        raise InputError(f"{what} must be a list or a dict, not a {type(given).__name__}")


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


def _as_counts(
    instance: Instance, given: object, what: str, dummies: Sequence[int | None] | None
) -> tuple[Array, ...] | None:
    if not _is_given(instance, given, what):
        return None
    counts = []
    for axis, entry in enumerate(_by_axis(instance, given, what)):
        dummy = None if dummies is None else dummies[axis]
        counts.append(_counts_on(instance, axis, entry, what, dummy))
    return tuple(counts)


def _counts_on(instance: Instance, axis: int, entry: Any, option: str, dummy: int | None) -> Array:
    size = instance.shape[axis]
    what = f"{option} for {instance.axes[axis]}"
    if _is_single(entry):
        return np.broadcast_to(np.int64(_as_count(entry, option, what)), size)
    if not hasattr(entry, "items"):
        _refuse_unordered(entry, what)
        counts = [_as_count(count, option, what) for count in entry]
        if len(counts) != size:
            raise InputError(f"{what} must be one number or {size}, not {len(counts)}")
        return np.array(counts, np.int64)
    by_index = np.full(size, NOT_STATED)
    finder = _Finder(instance, axis)
    is_series = not isinstance(entry, Mapping)  # Its row numbers are no positions among labels.
    for name, count in entry.items():
        index = finder.index_named(name, by_label_only=is_series)
        if index is None:
            raise InputError(f"{what}: {_no_such_index(instance, axis, name)}")
        if by_index[index] != NOT_STATED:
            raise InputError(f"{what} has {excerpt(name)} twice")
        by_index[index] = _as_count(count, option, what)
    if dummy is not None and by_index[dummy] not in (NOT_STATED, _FREE[option]):
        raise InputError(f"{what} limits the dummy, which may be used any number of times")
    return by_index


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


class _Finder:
    """A label comes first. Another number is a position, unless some labels are numbers."""

    def __init__(self, instance: Instance, axis: int) -> None:
        self._size = instance.shape[axis]
        self._has_labels = instance.labels is not None
        labels = () if instance.labels is None else instance.labels[axis]
        self._by_label = {_composed(label): index for index, label in enumerate(labels)}
        self._by_label |= {label: index for index, label in enumerate(labels)}
        self._by_value: defaultdict[Decimal, list[int]] = defaultdict(list)
        for label, index in self._by_label.items():
            if _NUMBER.fullmatch(label):
                self._by_value[Decimal(label)].append(index)

    def index_named(self, name: object, by_label_only: bool = False) -> int | None:
        text = str(name)
        for spelling in (text, _composed(text)):
            if spelling in self._by_label:
                return self._by_label[spelling]
        if not _NUMBER.fullmatch(text) or (self._has_labels and isinstance(name, str)):
            return None
        value = Decimal(text)
        if self._by_value:
            equals = self._by_value.get(value, [])
            return equals[0] if len(equals) == 1 else None
        if (self._has_labels and by_label_only) or "." in text:
            return None
        return int(value) % self._size if -self._size <= value < self._size else None


def _composed(name: str) -> str:
    """An accent may be stored in its letter or after it. Both are one name."""
    return unicodedata.normalize("NFC", name)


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
            index = _Finder(instance, axis).index_named(name)
        if index is None and name is not None and name != "":
            faults.append(_no_such_index(instance, axis, name))
        dummies.append(index)
    is_one_label = isinstance(given, str) and instance.labels is not None
    if faults and not (is_one_label and len(faults) < len(entries)):
        raise InputError(f"dummy: {faults[0]}")
    return tuple(dummies)
