"""An instance as a table with one row per tuple."""

import itertools
from collections.abc import Iterable, Iterator
from decimal import Decimal

import numpy as np

from ....support._arrays import Array
from ....support._errors import InputError, excerpt
from ..._answer import columns_of, cost_heading
from ..._instance import Instance, costs_in
from .._markers import FORBIDDEN_WORD
from .._readers._header import is_doubtful
from ._words import infinity_of


def table_rows(instance: Instance) -> Iterator[Iterable[object]]:
    """The allowed tuples, and a forbidden one for each index that would otherwise be lost."""
    check_names_fit(instance)
    yield _header(instance)
    used = [np.zeros(size, bool) for size in instance.shape]
    for block in costs_in(instance).blocks():
        yield from zip(*columns_of(instance, block).values(), strict=True)
        for marks, indices in zip(used, block.T, strict=True):
            marks[indices] = True
    yield from _rows_for_unused(instance, used)


def check_names_fit(instance: Instance) -> None:
    labels = instance.labels or ()
    for name in itertools.chain(instance.axes, *labels):
        if not name or name != name.strip() or "\r" in name or "\0" in name:
            raise InputError(f"a table would not keep the name {excerpt(name)}; write .json")


def _header(instance: Instance) -> list[str]:
    heading = cost_heading(instance)
    if any(map(is_doubtful, instance.axes)):
        heading += "_"  # It tells the reader that all other columns are axes.
    return [*instance.axes, heading]


def _rows_for_unused(instance: Instance, used: list[Array]) -> Iterator[list[object]]:
    """Each unused index together with the first index of every other axis."""
    labels = instance.labels or [range(size) for size in instance.shape]
    infinity = infinity_of(costs_in(instance))
    cost = FORBIDDEN_WORD if infinity is None else Decimal(infinity)
    for axis, marks in enumerate(used):
        for index in np.flatnonzero(~marks).tolist():
            row: list[object] = [names[0] for names in labels]
            row[axis] = labels[axis][index]
            yield [*row, cost]
