"""An instance as NumPy's .npy or .npz, with no pickle in it."""

import io
from typing import Any

import numpy as np

from ....support._arrays import Array
from ....support._files import PathName, replacing
from ..._costs.arrays import expanded
from ..._costs.base import Costs, Term
from ..._instance import Instance, costs_in
from ..._numbers import EXACT_FLOAT_LIMIT, magnitude
from ..markers import FORMAT_VERSION, INSTANCE_FORMAT
from .words import cost_words, forbidding_infinity


def write_npy(path: PathName, instance: Instance, maximize: bool) -> None:
    costs = expanded(costs_in(instance))
    with replacing(path) as file:
        np.save(file, _portable(costs, costs.array, maximize))


def write_npz(path: PathName, instance: Instance, maximize: bool) -> None:
    with replacing(path) as file:
        fields = _describing_fields(instance) | _cost_fields(costs_in(instance), maximize)
        content = io.BytesIO()
        np.savez(content, **fields)
        file.write(content.getbuffer())


def _describing_fields(instance: Instance) -> dict[str, Any]:
    fields: dict[str, Any] = {
        "format": INSTANCE_FORMAT,
        "version": FORMAT_VERSION,
        "axes": instance.axes,
    }
    if instance.name is not None:
        fields["name"] = instance.name
    for axis, names in enumerate(instance.labels or ()):
        fields[f"labels_{axis}"] = names
    return fields


def _cost_fields(costs: Costs, maximize: bool) -> dict[str, Any]:
    fields: dict[str, Any] = {}
    for key, stored in costs.fields().items():
        if isinstance(stored, Term):
            fields[key] = _portable(costs, stored, maximize)
        elif isinstance(stored, list):
            for number, term in enumerate(stored):
                fields[f"{key}_{number}"] = _portable(costs, term, maximize)
        else:
            fields[key] = stored
            fields["shape"] = costs.shape  # A list of tuples does not show it.
    return fields


def _portable(costs: Costs, term: Term, maximize: bool) -> Array:
    """A term as an array that needs no pickle and loses no digit: as text, if it must."""
    infinity = forbidding_infinity(costs, maximize)
    values = term.values
    if values.dtype != object and not costs.decimals:
        if term.allowed is None:
            return values
        if costs.binary or magnitude(values) < EXACT_FLOAT_LIMIT:
            return np.where(term.allowed, values, float(infinity))
    words = list(cost_words(costs, term, infinity))
    return np.array(words, str).reshape(values.shape)
