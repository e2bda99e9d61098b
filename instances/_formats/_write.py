"""Writing instances, in the format that the extension names."""

import warnings

import numpy as np

from ...support._files import PathName, extension, replacing, write_lines
from .._costs._arrays import expanded
from .._costs._listed import restricted
from .._instance import Instance, costs_in
from .._problem import allowed_tuples
from . import _cells, _json
from ._readers import _binary, _plain, _table

NAMELESS_EXTENSIONS = (".txt", ".npy")
INSTANCE_EXTENSIONS = (".json", ".npz", *_cells.TABLE_EXTENSIONS, *NAMELESS_EXTENSIONS)


def write_instance(path: PathName, instance: Instance, allowed: object, maximize: bool) -> None:
    """`maximize` picks the infinity for forbidden tuples, where the instance has none yet."""
    kind = extension(path)
    if allowed is not None:
        instance = _restricted(instance, allowed)
    if kind in NAMELESS_EXTENSIONS and instance.labels is not None:
        warnings.warn(f"{kind} holds no names; the indices keep their order", stacklevel=3)
    if kind == ".json":
        write_lines(path, _json.instance_lines(instance))
    elif kind == ".txt":
        write_lines(path, _plain.plain_lines(instance, maximize))
    elif kind in _cells.TABLE_EXTENSIONS:
        _cells.write_rows(path, _table.table_rows(instance))
    elif kind == ".npz":
        with replacing(path) as file:
            _binary.write_npz(file, instance, maximize)
    else:
        costs = expanded(costs_in(instance))
        term = costs.array
        with replacing(path) as file:
            np.save(file, _binary.portable(costs, term.values, term.allowed, maximize))


def _restricted(instance: Instance, allowed: object) -> Instance:
    costs = restricted(costs_in(instance), allowed_tuples(allowed, instance.shape))
    return Instance(costs.merged(), name=instance.name, labels=instance.labels, axes=instance.axes)
