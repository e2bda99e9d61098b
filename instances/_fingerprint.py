"""The hash by which a baseline table knows an instance again."""

import hashlib
import json
from collections.abc import Iterator

import numpy as np

from ..support._arrays import Array
from ._costs.base import Costs
from ._instance import Instance, capacities_of, costs_in


def fingerprint(instance: Instance) -> str:
    """A SHA-256 of the costs, labels and capacities, whatever file or integer type they came in."""
    costs = costs_in(instance)
    infinities = sorted(costs.infinities)
    header = [costs.kind, costs.shape, costs.decimals, costs.binary, instance.labels, infinities]
    header += capacities_of(instance)
    digest = hashlib.sha256(json.dumps(header).encode())
    for array in _stored_arrays(costs):
        digest.update(_portable_bytes(array))
    return digest.hexdigest()


def _portable_bytes(array: Array | None) -> bytes:
    if array is None:
        return b"None"
    if array.dtype == object:
        return repr(array.tolist()).encode()
    little_endian = array.dtype.newbyteorder("<")
    return np.ascontiguousarray(array, little_endian).tobytes()


def _stored_arrays(costs: Costs) -> Iterator[Array | None]:
    """The listed tuples or None, then each array of costs and its mask."""
    fields = costs.fields()
    if "tuples" not in fields:
        yield None
    for content in fields.values():
        if isinstance(content, np.ndarray):
            yield content
            continue
        terms = content if isinstance(content, list) else [content]
        for term in terms:
            yield term.values
            yield term.allowed
