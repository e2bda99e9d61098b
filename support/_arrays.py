"""Arrays."""

from collections.abc import Iterator
from typing import Any, TypeAlias

import numpy as np
import numpy.typing as npt

Array: TypeAlias = npt.NDArray[Any]
View: TypeAlias = memoryview  # An array that a kernel holds. `np.asarray` gives it without a copy.

_CHUNK_ENTRIES = 2**16


def chunks(array: Array) -> Iterator[Array]:
    """Views of runs along the first axis, so small that work on them stays in the cache."""
    if array.size <= _CHUNK_ENTRIES:
        if len(array):
            yield array
        return
    entries_per_index = max(1, array[:1].size)
    step = max(1, _CHUNK_ENTRIES // entries_per_index)
    for first in range(0, len(array), step):
        yield array[first : first + step]


def places_of(ascending: Array, wanted: Array) -> Array:
    """Where each wanted value stands, or -1."""
    if not len(ascending):
        return np.full(len(wanted), -1)
    places = np.minimum(np.searchsorted(ascending, wanted), len(ascending) - 1)
    return np.where(ascending[places] == wanted, places, -1)


def earlier_equals(ascending: Array) -> Array:
    """For each value, how many equal ones stand before it."""
    return np.arange(len(ascending)) - np.searchsorted(ascending, ascending)
