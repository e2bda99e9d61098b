"""Tables with one row per tuple: a column per axis, and a column of costs."""

import itertools
import math
from array import array
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np

from ....support._arrays import Array
from ....support._errors import InputError, excerpt
from ....support._limits import check_shape
from ..._costs._arrays import dense_costs
from ..._costs._base import Costs
from ..._costs._listed import listed_costs
from ..._instance import Instance, costs_in, default_axes
from ..._numbers import Numbers, as_numbers
from .._cells import CellRow, unguarded
from .._options import Options
from ._header import choose_columns, header_place, is_cost_heading
from ._names import numbering
from ._words import BATCH, CostReader, is_number

_LOOKAHEAD = 30


def read_table(
    rows: Iterator[CellRow], options: Options, usual_mark: str = ".", headed: bool = False
) -> Instance:
    """`headed` says that the first row is the header, whatever it looks like."""
    rows = (row for row in rows if len(row[1]) > 1 or not row[1][0].startswith("#"))
    ahead = list(itertools.islice(rows, _LOOKAHEAD))
    if not ahead:
        raise InputError("the table has no rows")
    at = 0 if headed else header_place(ahead, options.columns)
    header = [*default_axes(len(ahead[0][1]) - 1), "cost"] if at is None else ahead[at][1]
    body = ahead[0 if at is None else at + 1 :]
    commented = header[0] == "#" and body and len(body[0][1]) < len(header)  # As numpy writes it.
    header = [unguarded(cell.removeprefix("# ")) for cell in header[bool(commented) :]]
    filled = [
        n for n, name in enumerate(header) if name or any("".join(c[n : n + 1]) for _, c in body)
    ]
    *chosen, last = (
        filled[n] for n in choose_columns([header[n] for n in filled], options.columns)
    )

    reader, lines = CostReader(options.decimal, usual_mark), array("i")
    codes: list[dict[str, int]] = [{} for _ in chosen]
    columns = [array("i") for _ in chosen]
    rows = itertools.chain(body, rows)
    while batch := list(itertools.islice(rows, BATCH)):
        for line, cells in batch:
            if len(cells) != len(header):
                _fit(line, cells, header)
        for number, known, column in zip(chosen, codes, columns, strict=True):
            column.extend([known.setdefault(cells[number], len(known)) for _, cells in batch])
        lines.extend([line for line, _ in batch])
        reader.add([c[last] for _, c in batch], lambda n: f"line {lines[reader.count + n]}")
    names = [[unguarded(name) for name in known] for known in codes]
    axes = [header[number] for number in chosen]
    for axis, own in zip(axes, names, strict=True):
        if at is not None and axis in own and not is_cost_heading(header[last]):
            raise InputError(
                f"line {ahead[at][0]}: {excerpt(header[last])} is not a number; "
                "if this line is the header, name that column 'cost'"
            )
    instance = _assemble(
        axes, names, [np.array(c) for c in columns], reader.numbers(), lambda n: f"line {lines[n]}"
    )
    if at is None and options.format is None and not numbered_or_named(instance):
        raise InputError(
            "these numbers may be tuples with costs or a matrix of costs; "
            "add a header row, or give --format table or --format costs"
        )
    if options.columns is None:
        _refuse_matrix(instance, header[last])
    return instance


def _refuse_matrix(instance: Instance, heading: str) -> None:
    """A matrix under a row of names looks like tuples whose indices are arbitrary numbers."""
    further, count = (instance.labels or ())[1:], costs_in(instance).size
    numeric = further and all(map(is_number, itertools.chain(*further)))
    odd = numeric and (instance.shape[0] == count or not all(map(_is_counted, further)))
    if odd and not is_cost_heading(heading):
        raise InputError(
            "this may be a matrix of costs, not a row per tuple; if "
            f"{excerpt(heading)} is the cost column, name it 'cost' or give --columns"
        )


def _is_counted(names: Sequence[str]) -> bool:
    """Whether sorted names run from 0 or 1 without a gap."""
    return names[0] in ("0", "1") and names[-1] == str(int(names[0]) + len(names) - 1)


def numbered_or_named(instance: Instance) -> bool:
    """Whether some axis has names, or each has numbers that run from 0 or 1 without a gap."""
    labels = instance.labels or ()
    return not all(map(is_number, itertools.chain(*labels))) or all(map(_is_counted, labels))


def _fit(line: int, cells: list[str], header: list[str]) -> None:
    if len(cells) > len(header):
        raise InputError(f"line {line} has {len(cells)} cells; the table has {len(header)} columns")
    cells += [""] * (len(header) - len(cells))


def from_dataframe(frame: Any, columns: Sequence[str] | None = None) -> Instance:
    if all(name is not None for name in frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)
    header = [str(name) for name in frame.columns]
    if header == [str(number) for number in range(len(header))]:
        raise InputError(
            "a DataFrame has one row per tuple and named columns; "
            "for a matrix of costs, pass its .to_numpy()"
        )
    *chosen, last = choose_columns(header, columns)

    def place(row: int) -> str:
        return f"row {frame.index[row]}"

    if (gaps := frame.iloc[:, [*chosen, last]].isna().to_numpy()).any():
        row, column = np.argwhere(gaps)[0]
        raise InputError(f"{place(row)}: {header[[*chosen, last][column]]} is missing (NaN)")
    factors = [frame.iloc[:, number].astype(str).factorize() for number in chosen]
    numbers = as_numbers(frame.iloc[:, last].to_numpy(), header[last])
    names = [list(distinct) for _, distinct in factors]
    instance = _assemble(
        [header[n] for n in chosen], names, [f[0] for f in factors], numbers, place
    )
    if columns is None:
        _refuse_matrix(instance, header[last])
    return instance


def _assemble(
    axes: list[str],
    names: list[list[str]],
    codes: list[Array],
    numbers: Numbers,
    place: Callable[[int], str],
) -> Instance:
    """Indices follow the natural order of their names, whatever the order of the rows."""
    if not len(numbers.values):
        raise InputError("the table has no rows below its header")
    check_shape(tuple(map(len, names)))
    tuples, labels = np.empty((len(codes[0]), len(axes)), np.int64), []
    for axis, known in enumerate(names):
        if "" in known:
            row = int(np.argmax(codes[axis] == known.index("")))
            raise InputError(f"{place(row)}: the cell for {axes[axis]} is empty")
        own, indices = numbering(axes[axis], known)
        tuples[:, axis] = indices[codes[axis]]
        labels.append(own)
    shape = tuple(map(len, labels))
    costs: Costs = listed_costs(shape, tuples, numbers, place)
    if costs.size == math.prod(shape):
        costs = dense_costs(Numbers(costs.arrays[0].reshape(shape), numbers.decimals))
    counted = all(name == str(n) for known in labels for n, name in enumerate(known))
    return Instance(costs, labels=None if counted else labels, axes=axes)
