"""Tables in JSON: records, pandas' other orients, and costs nested by name."""

import ast
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from ....support._errors import InputError
from ....support._limits import MAX_AXES
from ..._tables.building.contents import TableContents
from ..._tables.cells.cell import FORBIDDEN_WORD, LEAST_COLUMNS, CellRow, cell_of
from ..._tables.options import Options
from ..._tables.reading import read_table
from ..._tables.rule.table import spare_headings

_INSTANCE_FIELDS = {"tuples", "pairwise", "ij", "shape", "labels", "axes", "instances", "format"}
_TRANSPOSED_NOTE = (
    "the outer keys are read as the first axis; if pandas' to_json() wrote this file, they are the "
    "columns and the matrix is transposed, so save it with to_json(orient='values')"
)


class JsonTable(NamedTuple):
    header: list[str]
    rows: Sequence[Sequence[object]]
    notes: tuple[str, ...] = ()

    def contents(self, options: Options) -> TableContents:
        """Its "lines" are the objects, counted from 1."""
        try:
            contents = read_table(self._cell_rows(), options, is_headed=True)
        except InputError as error:
            raise InputError(str(error).replace("line ", "object ")) from None
        return replace(contents, notes=(*contents.notes, *self.notes))

    def _cell_rows(self) -> Iterator[CellRow]:
        if self.header:
            yield 0, self.header
        for number, row in enumerate(self.rows, 1):
            cells = list(map(cell_of, row))
            if len(cells) != len(self.header) or "\0" in "".join(cells):
                raise InputError(f"object {number} does not fit the table's columns")
            yield number, cells


def as_json_table(data: Any) -> JsonTable | None:
    if _are_all(data, dict) and isinstance(data, list):
        is_instance = any(isinstance(value, list) for value in data[0].values())
        return None if is_instance else _from_records(data)
    if not isinstance(data, dict):
        return None
    if data.keys() == {"schema", "data"} and _are_all(data["data"], dict):
        return _from_schema(data)
    if {"columns", "data"} <= data.keys() <= {"columns", "data", "index"}:
        return _from_split(data)
    if not _INSTANCE_FIELDS.isdisjoint(map(str.lower, data)):
        return None
    values = list(data.values())
    if _are_all(values, dict):
        return _from_nested(data)
    if _are_all(values, list) and len(values) >= LEAST_COLUMNS and _are_columns(values):
        return JsonTable(list(data), list(zip(*values, strict=True)))
    return None


def _are_all(items: object, kind: type) -> bool:
    return isinstance(items, list) and bool(items) and all(isinstance(item, kind) for item in items)


def _are_columns(lists: list[list[object]]) -> bool:
    is_flat = not any(isinstance(item, list | dict) for own in lists for item in own[:1])
    return is_flat and len(set(map(len, lists))) == 1


def _from_records(records: list[dict[str, Any]]) -> JsonTable:
    header = list(records[0])
    for number, record in enumerate(records, 1):
        if record.keys() != records[0].keys():
            raise InputError(f"object {number} has other fields than the first")
    return JsonTable(header, [[record[key] for key in header] for record in records])


def _from_schema(data: dict[str, Any]) -> JsonTable:
    """pandas calls an index with no name "index"."""
    table = _from_records(data["data"])
    if table.header[:1] == ["index"]:
        return table._replace(header=["", *table.header[1:]])
    return table


def _from_split(data: dict[str, Any]) -> JsonTable:
    columns, rows, index = data["columns"], data["data"], data.get("index")
    if not isinstance(columns, list) or not _are_all(rows, list):
        raise InputError("columns must be a list of headings, and data a list of rows")
    header = list(map(str, columns))
    if index is None or index == list(range(len(rows))):
        return JsonTable(header, rows)
    if not isinstance(index, list) or len(index) != len(rows):
        raise InputError("index must have an entry for each row of data")
    names = [entry if isinstance(entry, list) else [entry] for entry in index]
    whole_rows = [[*own, *row] for own, row in zip(names, rows, strict=True)]
    return JsonTable([*[""] * len(names[0]), *header], whole_rows)


def _from_nested(data: dict[str, dict[str, Any]]) -> JsonTable:
    """By column and row number, the other way round, or by a name on each axis."""
    inner = list(data.values())
    are_alike = all(own.keys() == inner[0].keys() for own in inner)
    is_flat = not any(isinstance(value, dict) for value in inner[0].values())
    if are_alike and is_flat and (table := _from_tuple_keys(data)):
        return table
    if are_alike and is_flat and _are_row_numbers(inner[0]) and _are_headings(data):
        return JsonTable(list(data), [[own[row] for own in inner] for row in inner[0]])
    if are_alike and is_flat and _are_row_numbers(data) and _are_headings(inner[0]):
        return _from_records(inner)
    rows = list(_paths(data, MAX_AXES))
    if not rows:
        raise InputError("the JSON holds no costs")
    axes = [heading for heading, _ in zip(spare_headings([]), rows[0][1:], strict=False)]
    is_bare_frame = is_flat and _are_row_numbers(data) and _are_row_numbers(inner[0])
    return JsonTable([*axes, "cost"], rows, (_TRANSPOSED_NOTE,) if is_bare_frame else ())


def _from_tuple_keys(data: dict[str, dict[str, Any]]) -> JsonTable | None:
    """pandas writes an index of several levels as keys such as "('Ann', 'cut')"."""
    inner_keys = list(next(iter(data.values())))
    outer_names = _as_tuples(data)
    inner_names = _as_tuples(inner_keys)
    if outer_names and inner_names:
        raise InputError(
            "the keys of both the rows and the columns hold several names; "
            "save a row for each tuple, with to_json(orient='records')"
        )
    if inner_names:
        headings = list(data)
        values = [[own[key] for own in data.values()] for key in inner_keys]
    elif outer_names:
        headings = inner_keys
        values = [[own[key] for key in inner_keys] for own in data.values()]
    else:
        return None
    names = inner_names or outer_names
    rows = [[*own, *row] for own, row in zip(names, values, strict=True)]
    return JsonTable([*[""] * len(names[0]), *headings], rows)


def _as_tuples(keys: Iterable[str]) -> list[tuple[object, ...]]:
    """Return the tuples that the keys spell, or an empty list if one of the keys is no tuple."""
    tuples = []
    for key in keys:
        try:
            value = ast.literal_eval(key) if key.startswith("(") else None
        except (ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
            return []
        if not isinstance(value, tuple):
            return []
        tuples.append(value)
    return tuples


def _are_row_numbers(keys: dict[str, Any]) -> bool:
    return all(map(str.isdecimal, keys))


def _are_headings(keys: dict[str, Any]) -> bool:
    return len(keys) >= LEAST_COLUMNS and not _are_row_numbers(keys)


def _paths(data: object, depth: int) -> Iterator[list[object]]:
    if not isinstance(data, dict) or depth == 0:
        yield [FORBIDDEN_WORD if data is None else data]
        return
    for name, inner in data.items():
        yield from ([name, *path] for path in _paths(inner, depth - 1))
