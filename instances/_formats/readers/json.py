"""Instances in JSON. Numbers are exact decimals, unless a file says binary64."""

import json
import re
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

import numpy as np

from ....support._arrays import Array
from ....support._errors import InputError, excerpt
from ....support._limits import MAX_AXES
from ..._tables.options import Options
from .arrays import found_array
from .fields import found_fields
from .found import Found, found_table
from .json_tables import as_json_table

_SAMPLE_CHARACTERS = 1000
_ARRAY_FIELDS = ("costs", "ij", "ik", "jk")
_BRACKETED_HEADING = re.compile(r"\[[^\W\d][^][]*\] *[,;|\t]")  # As in [Worker],[Job],[Cost].
_VISIBLE = re.compile(r"\S")


def is_json(text: str) -> bool:
    opening = text[:_SAMPLE_CHARACTERS].lstrip()
    return opening.startswith(("{", "[")) and not _BRACKETED_HEADING.match(opening)


def parse_json(text: str) -> Any:
    """Return the text's value. Several objects in a row, as in JSON Lines, come as a list."""
    try:
        values = list(_values_in(text))
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}: this is not valid JSON: {error.msg}") from None
    except InputError:
        raise
    except (ValueError, ArithmeticError, RecursionError):
        raise InputError("the JSON is nested too deeply or has too long a number") from None
    return values[0] if len(values) == 1 else values


def _values_in(text: str) -> Iterator[Any]:
    decoder = json.JSONDecoder(parse_float=Decimal, object_pairs_hook=_once_each)
    visible = _VISIBLE.search(text)
    while visible is not None:
        value, end = decoder.raw_decode(text, visible.start())
        visible = _VISIBLE.search(text, end)
        if visible is not None and not (isinstance(value, dict) and visible[0] == "{"):
            raise json.JSONDecodeError("Extra data", text, visible.start())
        yield value


def _once_each(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    seen = set()
    for key, _ in pairs:
        if key.lower() in seen:
            raise InputError(f"the field {excerpt(key)} appears twice")
        seen.add(key.lower())
    return dict(pairs)


def read_json(text: str, options: Options) -> Iterator[Found]:
    """One instance, a list of instances, or a table."""
    data = parse_json(text)
    if _is_collection(data):
        yield from (_found(item, options) for item in data["instances"])
    elif table := as_json_table(data):
        yield found_table(table.contents(options))
    elif _is_list_of_objects(data):
        yield from (_found(item, options) for item in data)
    else:
        yield _found(data, options)


def _is_collection(data: object) -> bool:
    """Whether the data is {"instances": [...]}."""
    if not isinstance(data, dict):
        return False
    return list(data) == ["instances"] and isinstance(data["instances"], list)


def _is_list_of_objects(data: object) -> bool:
    if not isinstance(data, list) or not data:
        return False
    return all(isinstance(item, dict) for item in data)


def _found(data: object, options: Options) -> Found:
    """From an object with an instance's fields, or from the costs alone."""
    if not isinstance(data, dict):
        array = _array(data, "costs", binary=False)
        return found_array(array, options, _as_floats(array))
    fields = {key.lower(): value for key, value in data.items()}
    numbers = fields.pop("numbers", "exact")
    if numbers not in ("exact", "binary64"):
        raise InputError(f"numbers must be 'exact' or 'binary64', not {excerpt(numbers)}")
    binary = numbers == "binary64"
    for key in _ARRAY_FIELDS:
        if key in fields:
            fields[key] = _array(fields[key], key, binary)
    if isinstance(fields.get("pairwise"), list):
        fields["pairwise"] = [_array(matrix, "pairwise", binary) for matrix in fields["pairwise"]]
    return found_fields(fields, options)


def _as_floats(array: Array) -> Array | None:
    """A narrow matrix, to judge its looks."""
    if array.ndim != 2 or array.shape[1] > MAX_AXES + 1:
        return None
    try:
        return array.astype(float)
    except (ValueError, TypeError, OverflowError):
        return None


def _array(nested: object, what: str, binary: bool) -> Array:
    try:
        return _regular_array(nested, binary)
    except (ValueError, OverflowError):
        raise InputError(f"{what} must be a regular array of numbers") from None


def _regular_array(nested: object, binary: bool) -> Array:
    array = np.array(nested, object)
    items = array.ravel().tolist()
    kinds = set(map(type, items))
    if kinds & {list, dict, bool}:
        raise ValueError("an entry is not a number")
    if binary:
        floats = [None if item is None else float(item) for item in items]
        return np.array(floats, object).reshape(array.shape)
    if kinds == {int} and max(map(abs, items)) <= np.iinfo(np.int64).max:
        return array.astype(np.int64)
    return array
