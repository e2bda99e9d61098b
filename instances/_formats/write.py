"""Writing instances, in the format that the extension names."""

import warnings
from collections.abc import Callable

from ...support._errors import InputError
from ...support._files import PathName, extension, write_lines
from .._costs.listed import restricted
from .._instance import Instance, capacities_of, costs_in
from .._problem import allowed_tuples
from .writers.binary import write_npy, write_npz
from .writers.json import json_lines
from .writers.plain import plain_lines
from .writers.rows import TABLE_EXTENSIONS, write_rows
from .writers.table import table_rows

NAMELESS_EXTENSIONS = (".txt", ".npy")
_KEEPING_SHAPE = (".json", ".npz", ".npy")


def _write_json(path: PathName, instance: Instance, maximize: bool) -> None:
    write_lines(path, json_lines(instance))


def _write_table(path: PathName, instance: Instance, maximize: bool) -> None:
    write_rows(path, table_rows(instance))


def _write_plain(path: PathName, instance: Instance, maximize: bool) -> None:
    write_lines(path, plain_lines(instance, maximize))


_WRITERS: dict[str, Callable[[PathName, Instance, bool], None]] = {
    ".json": _write_json,
    ".npz": write_npz,
    **dict.fromkeys(TABLE_EXTENSIONS, _write_table),
    ".txt": _write_plain,
    ".npy": write_npy,
}
INSTANCE_EXTENSIONS = tuple(_WRITERS)


def write_instance(path: PathName, instance: Instance, allowed: object, maximize: bool) -> None:
    """`maximize` picks the infinity for forbidden tuples, where the instance has none yet."""
    kind = extension(path)
    if capacities_of(instance):
        warnings.warn(f"{kind} holds no capacities; give them again with this file", stacklevel=3)
    if allowed is not None:
        instance = _restricted(instance, allowed)
    if 0 in instance.shape and kind not in _KEEPING_SHAPE:
        raise InputError(f"{kind} cannot hold an axis with no index; write .json or .npz")
    if kind in NAMELESS_EXTENSIONS and instance.labels is not None:
        warnings.warn(f"{kind} holds no names; the indices keep their order", stacklevel=3)
    _WRITERS[kind](path, instance, maximize)


def _restricted(instance: Instance, allowed: object) -> Instance:
    costs = restricted(costs_in(instance), allowed_tuples(allowed, instance.shape))
    return Instance(costs.merged(), name=instance.name, labels=instance.labels, axes=instance.axes)
