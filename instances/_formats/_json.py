"""JSON. Numbers are read and written as exact decimals, unless a file says binary64."""

import dataclasses
import itertools
import json
import math
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from typing import Any

import numpy as np

from ...support._arrays import Array
from ...support._errors import InputError, excerpt
from ...support._text import number_text
from .._costs._base import Costs, Term
from .._instance import Instance, costs_in
from ._options import Options
from ._readers._fields import VERSION, from_fields
from ._readers._table import read_table
from ._readers._words import cost_words


def parse(text: str) -> Any:
    try:
        return json.loads(text, parse_float=Decimal, object_pairs_hook=_once_each)
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}: this is not valid JSON: {error.msg}") from None
    except InputError:
        raise
    except (ValueError, ArithmeticError, RecursionError):
        raise InputError("the JSON is nested too deeply or has too long a number") from None


def _once_each(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    seen = set()
    for key, _ in pairs:
        if key.lower() in seen:
            raise InputError(f"the field {excerpt(key)} appears twice")
        seen.add(key.lower())
    return dict(pairs)


def read_json(text: str, options: Options) -> Iterator[Instance]:
    data = parse(text)
    if (
        isinstance(data, dict)
        and list(data) == ["instances"]
        and isinstance(data["instances"], list)
    ):
        yield from map(_instance, data["instances"])
    elif not (isinstance(data, list) and data and all(isinstance(item, dict) for item in data)):
        yield _instance(data)
    elif any(isinstance(value, list) for value in data[0].values()):
        yield from map(_instance, data)
    else:
        yield _records(data, options)


def _records(records: list[dict[str, Any]], options: Options) -> Instance:
    """A table as a list of objects. Its "lines" are the objects, counted from 1."""
    header = list(records[0])
    rows = [(0, header)]
    for number, record in enumerate(records, 1):
        if record.keys() != set(header):
            raise InputError(f"object {number} has other fields than the first")
        rows.append((number, ["" if record[key] is None else str(record[key]) for key in header]))
    try:
        return read_table(
            iter(row for row in rows if row[1]),
            dataclasses.replace(options, decimal="."),
            headed=True,
        )
    except InputError as error:
        raise InputError(str(error).replace("line ", "object ")) from None


def _instance(data: Any) -> Instance:
    fields = {k.lower(): v for k, v in data.items()} if isinstance(data, dict) else {"costs": data}
    numbers = fields.pop("numbers", "exact")
    if numbers not in ("exact", "binary64"):
        raise InputError(f"numbers must be 'exact' or 'binary64', not {excerpt(numbers)}")
    for key in {"costs", "ij", "ik", "jk"} & fields.keys():
        fields[key] = _array(fields[key], key, numbers == "binary64")
    if isinstance(matrices := fields.get("pairwise"), list):
        fields["pairwise"] = [_array(one, "pairwise", numbers == "binary64") for one in matrices]
    return from_fields(fields)


def _array(nested: Any, what: str, binary: bool) -> Array:
    try:
        array = np.array(nested, object)
        items = array.ravel().tolist()
        kinds = set(map(type, items))
        if kinds & {list, dict, bool}:
            raise ValueError
        if binary:
            items = [None if item is None else float(item) for item in items]
            return np.array(items, object).reshape(array.shape)
    except (ValueError, OverflowError):
        raise InputError(f"{what} must be a regular array of numbers") from None
    if kinds == {int} and max(map(abs, items)) < 2**63:
        return array.astype(np.int64)
    return array


def instance_lines(instance: Instance) -> Iterator[str]:
    costs = costs_in(instance)
    fields: dict[str, object] = {"format": "axial-instance", "version": VERSION}
    fields |= {"name": instance.name, "axes": instance.axes, "labels": instance.labels}
    fields |= {"shape": instance.shape, "numbers": "binary64" if costs.binary else "exact"}
    texts = {key: dumps(value) for key, value in fields.items()}
    texts |= {key: _stored_text(costs, stored) for key, stored in costs.fields().items()}
    *lines, last = (f' "{key}": {text}' for key, text in texts.items())
    yield "{"
    yield from (f"{line}," for line in lines)
    yield last
    yield "}"


def _stored_text(costs: Costs, stored: Term | list[Term] | Array) -> str:
    if isinstance(stored, np.ndarray):
        return dumps(stored)
    if isinstance(stored, list):
        return f"[{', '.join(_stored_text(costs, term) for term in stored)}]"
    words = cost_words(costs, stored.values, stored.allowed, "null")
    return _nested(words, stored.values.shape)


def _nested(words: Iterator[str], shape: Sequence[int]) -> str:
    if len(shape) == 1:
        return f"[{', '.join(itertools.islice(words, shape[0]))}]"
    return "[" + ",\n  ".join(_nested(words, shape[1:]) for _ in range(shape[0])) + "]"


def public_fields(value: Any) -> dict[str, Any]:
    names = (field.name for field in dataclasses.fields(value) if field.repr)
    return {name: getattr(value, name) for name in names}


def dumps(value: Any) -> str:
    """Like `json.dumps`, for results too, and with decimals as numbers that lose no digit."""
    if isinstance(value, np.ndarray | np.generic):
        return json.dumps(value.tolist())
    if isinstance(value, Decimal):
        return number_text(value)
    if dataclasses.is_dataclass(value):
        return dumps(public_fields(value))
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{json.dumps(key)}: {dumps(v)}" for key, v in value.items()) + "}"
    if isinstance(value, Sequence) and not isinstance(value, str):
        return f"[{', '.join(map(dumps, value))}]"
    return json.dumps(None if isinstance(value, float) and not math.isfinite(value) else value)
