"""Solution files: tuples counted from 0 or 1, names, or permutations."""

import io
import re
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from ...support._arrays import Array
from ...support._errors import InputError, excerpt
from ...support._files import PathName, as_path, naming, read_bytes
from .._instance import Instance
from .._numbers import Cost, to_decimal
from . import _cells
from ._cells import CellRow
from ._markers import FROM_ZERO
from ._readers import _binary
from ._readers._fields import check_version
from ._readers._header import is_cost_heading
from ._readers._json import is_json, parse_json
from ._readers._names import canonical
from ._readers._rows import delimiter_of, sheets_of, text_rows
from ._readers._text import decode
from ._readers._words import CostReader, is_number
from ._writers._solution import write_solution as write_solution

LAYOUTS = ("tuples", "permutations")
_OWN = re.compile(r"\s*# axial-solution (\S+)")
_CLAIM = re.compile(r"(?:opt|optimum|cost|total|objective|value)\b[ :=]*(\S+)", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class StoredSolution:
    """Tuples counted from 0, in the file's order, and the costs that the file claims."""

    assignment: Array
    cost: Cost | None = None
    tuple_costs: tuple[Cost, ...] | None = None


@dataclass
class _Draft:
    rows: list[CellRow]
    claim: str | None = None
    own: bool = False  # We wrote it, so it holds tuples counted from 0.
    named: bool = False  # We wrote it, with tuples of names.
    bare: bool = False  # The rows have no title or header.
    usual_mark: str = "."


def read_stored(
    path: PathName, instance: Instance, base: int | None, layout: str | None, encoding: str | None
) -> StoredSolution:
    """Read a solution of the instance, feasible or not."""
    with naming(as_path(path)):
        draft = _draft(read_bytes(path), instance, encoding)
        rows = draft.rows if draft.bare else _body(draft, instance)
        if draft.own:
            base, layout = 0, "tuples"
        elif draft.named:
            base, layout = None, "tuples"
        claim = None if draft.claim is None else _numbers([(1, [draft.claim])], draft)[0]
        if layout == "permutations" or (layout is None and _are_permutations(rows, instance)):
            return StoredSolution(_from_permutations(rows, instance, base), claim)
        axes = len(instance.shape)
        for line, cells in rows:
            if len(cells) != len(rows[0][1]) or len(cells) not in (axes, axes + 1):
                raise InputError(
                    f"line {line} has {len(cells)} entries; every line needs {axes} indices, "
                    "and all or none a cost after them"
                )
        costs = _numbers(rows, draft) if rows and len(rows[0][1]) > axes else None
        columns = [[(line, cells[axis]) for line, cells in rows] for axis in range(axes)]
        return StoredSolution(_indices(columns, 0, instance, base), claim, costs)


def _draft(content: bytes, instance: Instance, encoding: str | None) -> _Draft:
    if content.startswith(_binary.NPY_MARK):
        return _Draft(_listed(_binary.read_array(io.BytesIO(content)).tolist()), bare=True)
    if content.startswith(_binary.ZIP_MARK):
        _binary.open_zip(content)
        return _Draft(next((list(rows) for _, rows in sheets_of(content)), []))
    text = decode(content, encoding)
    if not is_json(text):
        if own := _OWN.match(text):
            check_version({"version": own[1]}, "axial-solution")
        delimiter = None if own else delimiter_of(text, min(len(instance.shape), 3))
        if delimiter is None:
            text = re.sub(r"#[^\n]*", "", text)
        rows = list(text_rows(text, delimiter))
        return _Draft(rows, own=bool(own), usual_mark=".,"[delimiter == ";"])
    data = parse_json(text)
    if not isinstance(data, dict):
        return _Draft(_listed(data), bare=True)
    check_version(data, "axial-solution")
    if data.get("assignment") is None:
        raise InputError("the JSON has no assignment")
    claim = None if data.get("cost") is None else str(data["cost"])
    if instance.labels is not None and data.get("names"):  # They outlast a change of order.
        return _Draft(_listed(data["names"]), claim, named=True, bare=True)
    return _Draft(
        _listed(data["assignment"]),
        claim,
        bare=True,
        own="format" in data or {"exact", "axes"} <= set(data),
    )


def _listed(rows: Any) -> list[CellRow]:
    if not isinstance(rows, list) or not all(isinstance(row, list) and row for row in rows):
        raise InputError("a solution is a list of rows")
    return [(number, [str(cell) for cell in row]) for number, row in enumerate(rows, 1)]


def _body(draft: _Draft, instance: Instance) -> list[CellRow]:
    """Take out claims of a cost, a title and a header. Columns follow the header's names."""
    axes, rows = [axis.lower() for axis in instance.axes], []
    known = set(instance.labels[0] if instance.labels else ())
    for line, cells in draft.rows:
        claim = _CLAIM.fullmatch(" ".join(filter(None, cells)))
        if claim and is_number(claim[1]) and draft.claim is None and cells[0] not in known:
            draft.claim = claim[1]
        else:
            rows.append((line, [_cells.unguarded(cell) for cell in cells]))
    for place, (_, cells) in enumerate(rows[:20]):
        heads = [cell.removesuffix(FROM_ZERO).lower() for cell in cells]
        if set(axes) <= set(heads) and len(set(axes)) == len(axes):
            draft.own = draft.own or cells[0].endswith(FROM_ZERO)
            order = [heads.index(axis) for axis in axes]
            order += [n for n, head in enumerate(heads) if n not in order and is_cost_heading(head)]
            return [(n, _picked(n, row, order, len(heads))) for n, row in rows[place + 1 :]]
        if cells[0] in known or is_number(cells[0]):
            rows = (
                rows[place:]
                if not any(_is_tuple(row, instance) for _, row in rows[:place])
                else rows
            )
            break
    if len(rows) > 1 and len(rows[0][1]) == 2 < len(rows[1][1]) and draft.claim is None:
        (line, (count, draft.claim)), *rows = rows  # Balas–Saltzman: n and the cost.
        if count not in (str(len(rows)), str(min(instance.shape))):
            raise InputError(
                f"line {line} announces {excerpt(count)} tuples, and {len(rows)} follow"
            )
    return rows


def _is_tuple(cells: list[str], instance: Instance) -> bool:
    """Whether a row is too much like a tuple to be passed over as a title."""
    if instance.labels is None:
        return len(cells) > 1 and all(map(is_number, cells[1:]))
    return any(cell in names for cell, names in zip(cells, instance.labels, strict=False))


def _picked(line: int, cells: list[str], order: list[int], width: int) -> list[str]:
    if not max(order) < len(cells) <= width:
        raise InputError(f"line {line} has {len(cells)} cells; the header has {width}")
    return [cells[number] for number in order]


def _numbers(rows: list[CellRow], draft: _Draft) -> tuple[Cost, ...]:
    reader = CostReader(usual=draft.usual_mark)
    reader.add([cells[-1] for _, cells in rows], lambda number: f"line {rows[number][0]}")
    numbers = reader.numbers()
    if numbers.allowed is not None:
        raise InputError(f"line {rows[numbers.allowed.argmin()][0]}: the cost is not finite")
    values = numbers.values.tolist()
    if numbers.decimals:
        return tuple(to_decimal(Fraction(value, 10**numbers.decimals)) for value in values)
    return tuple(values)


def _are_permutations(rows: list[CellRow], instance: Instance) -> bool:
    """Rows that can be the n tuples are taken for those."""
    axes, n = len(instance.shape), min(instance.shape)
    if len(rows) not in (axes - 1, axes) or any(len(cells) != n for _, cells in rows):
        return False
    if n not in (axes, axes + 1):
        return True
    own = [set(cells) for _, cells in rows]
    if instance.labels is None:
        return len(rows) != n and all(cells == own[0] and len(cells) == n for cells in own)
    return len(rows) != n and own == [set(names) for names in instance.labels[-len(rows) :]]


def _from_permutations(rows: list[CellRow], instance: Instance, base: int | None) -> Array:
    """A row per axis. Without a row for the first, its indices are 0, 1, 2 and so on."""
    skipped = len(instance.shape) - len(rows)
    if skipped not in (0, 1) or len({len(cells) for _, cells in rows}) != 1:
        raise InputError("permutations are rows of equal length, one for each axis after the first")
    columns = [[(line, cell) for cell in cells] for line, cells in rows]
    given = _indices(columns, skipped, instance, base)
    return np.column_stack([np.arange(len(given)), given]) if skipped else given


def _indices(
    columns: list[list[tuple[int, str]]], first: int, instance: Instance, base: int | None
) -> Array:
    """The cells of the axes from `first` on, as indices from 0. Names come before numbers."""
    cells = [
        (line, canonical(cell), axis)
        for axis, col in enumerate(columns, first)
        for line, cell in col
    ]
    numeric = [bool(re.fullmatch(r"-?[0-9]{1,18}(\.0*)?", cell)) for _, cell, _ in cells]
    if instance.labels is not None and (base is None or not all(numeric)):
        places = [{canonical(name): n for n, name in enumerate(names)} for names in instance.labels]
        unknown = next((entry for entry in cells if entry[1] not in places[entry[2]]), None)
        if unknown is None:
            found = [places[axis][cell] for _, cell, axis in cells]
            return np.array(found, np.int64).reshape(len(columns), -1).T
        if not all(numeric) or all(map(is_number, instance.labels[unknown[2]])):
            line, cell, axis = unknown
            hint = "; if these are positions, give --base 0 or --base 1" * all(numeric)
            raise InputError(
                f"line {line}: no {instance.axes[axis]} is named {excerpt(cell)}{hint}"
            )
    if not all(numeric):
        line, cell, _ = cells[numeric.index(False)]
        raise InputError(f"line {line}: {excerpt(cell)} is not an index")
    values = np.array([int(cell.partition(".")[0]) for _, cell, _ in cells], np.int64)
    tuples = values.reshape(len(columns), -1).T
    if base is None and tuples.size:
        lows = int((tuples == 0).any(axis=0).sum())
        highs = int((tuples == np.array(instance.shape[first:])).any(axis=0).sum())
        if lows == highs:
            raise InputError("the indices may count from 0 or from 1; give --base 0 or --base 1")
        base = int(highs > lows)
    return np.asarray(tuples - (base or 0))
