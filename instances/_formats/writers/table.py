"""An instance as a table with one row per tuple."""

import itertools
from collections.abc import Iterable, Iterator
from decimal import Decimal

import numpy as np

from ....support._arrays import Array, chunks
from ....support._errors import InputError, excerpt
from ..._answer import columns_of, cost_heading
from ..._costs.listed import as_listed
from ..._instance import Instance, costs_in
from ..._tables.cells.cell import FORBIDDEN_WORD
from ..._tables.cells.keys import Key
from ..._tables.rule.vouching import needs_vouching
from .words import infinity_of


def table_rows(instance: Instance) -> Iterator[Iterable[object]]:
    """The allowed tuples, and a forbidden one for each index that would otherwise be lost."""
    check_names_fit(instance)
    tuples = as_listed(costs_in(instance)).tuples
    unused = _tuples_for_unused(instance.shape, tuples)
    yield _header(instance, np.concatenate([tuples, unused]))
    for block in chunks(tuples):
        yield from zip(*columns_of(instance, block).values(), strict=True)
    labels = instance.labels or [range(size) for size in instance.shape]
    infinity = infinity_of(costs_in(instance))
    cost = FORBIDDEN_WORD if infinity is None else Decimal(infinity)
    for indices in unused.tolist():
        yield [*(names[index] for names, index in zip(labels, indices, strict=True)), cost]


def check_names_fit(instance: Instance) -> None:
    labels = instance.labels or ()
    if "" in instance.axes:
        raise InputError("a table would not keep the name ''; write .json")
    for name in itertools.chain(instance.axes, *labels):
        if name != name.strip() or "\r" in name or "\0" in name:
            raise InputError(f"a table would not keep the name {excerpt(name)}; write .json")


def _header(instance: Instance, tuples: Array) -> list[str]:
    labels = instance.labels or [range(size) for size in instance.shape]
    keys = [
        Key(axis, list(map(str, names)), codes)
        for axis, names, codes in zip(instance.axes, labels, tuples.T, strict=True)
    ]
    heading = cost_heading(instance)
    if needs_vouching(keys):
        heading += "_"  # It tells the reader that all other columns are axes.
    return [*instance.axes, heading]


def _tuples_for_unused(shape: tuple[int, ...], tuples: Array) -> Array:
    """Each unused index together with the first index of every other axis."""
    parts = []
    for axis, size in enumerate(shape):
        unused = np.flatnonzero(np.bincount(tuples[:, axis], minlength=size) == 0)
        part = np.zeros((len(unused), len(shape)), np.int64)
        part[:, axis] = unused
        parts.append(part)
    return np.concatenate(parts)
