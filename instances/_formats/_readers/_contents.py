"""What a table holds, whether it came from a file or from a DataFrame.

`Instance.from_dataframe` builds on this module, which therefore knows nothing of instances.
"""

import itertools
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from ....support._arrays import Array
from ....support._errors import InputError, excerpt
from ....support._limits import check_shape
from ..._costs._arrays import dense_costs
from ..._costs._base import Costs
from ..._costs._listed import ListedCosts, listed_costs
from ..._labels import Labels, as_axes
from ..._numbers import Numbers
from ._header import is_cost_heading
from ._names import are_positions, numbering
from ._words import is_number


@dataclass(frozen=True)
class IndexColumn:
    """`names` holds each different cell once. `codes` says which of them each row has."""

    heading: str
    names: list[str]
    codes: Array


@dataclass(frozen=True)
class TableContents:
    """`labels` is None where the names on every axis are just 0, 1, 2 and so on."""

    costs: Costs
    labels: Labels | None
    axes: tuple[str, ...]


def table_contents(
    columns: Sequence[IndexColumn], numbers: Numbers, place: Callable[[int], str]
) -> TableContents:
    """Indices follow the natural order of their names, whatever the order of the rows.

    `numbers` holds each row's cost, and `place` says where a row came from.
    """
    row_count = len(numbers.values)
    if not row_count:
        raise InputError("the table has no rows below its header")
    check_shape([len(column.names) for column in columns])
    tuples = np.empty((row_count, len(columns)), np.int64)
    labels = []
    for axis, column in enumerate(columns):
        _refuse_empty_cell(column, place)
        names, indices = numbering(column.heading, column.names)
        tuples[:, axis] = indices[column.codes]
        labels.append(tuple(names))
    shape = tuple(map(len, labels))
    costs = _dense_if_complete(listed_costs(shape, tuples, numbers, place))
    axes = as_axes([column.heading for column in columns], len(columns))
    if all(map(are_positions, labels)):
        return TableContents(costs, None, axes)
    return TableContents(costs, tuple(labels), axes)


def _refuse_empty_cell(column: IndexColumn, place: Callable[[int], str]) -> None:
    if "" in column.names:
        row = int(np.argmax(column.codes == column.names.index("")))
        raise InputError(f"{place(row)}: the cell for {column.heading} is empty")


def _dense_if_complete(listed: ListedCosts) -> Costs:
    if listed.size < math.prod(listed.shape):
        return listed
    values = listed.arrays[0].reshape(listed.shape)
    return dense_costs(Numbers(values, listed.decimals))


def is_named_or_numbered(contents: TableContents) -> bool:
    """Whether some axis has names, or each has numbers that run from 0 or 1 without a gap."""
    labels = contents.labels or ()
    return not _all_numbers(labels) or all(map(_has_no_gap, labels))


def refuse_matrix(contents: TableContents, cost_heading: str) -> None:
    """A matrix under a row of names looks like tuples whose indices are arbitrary numbers."""
    if contents.labels is None or is_cost_heading(cost_heading):
        return
    first, *further = contents.labels
    if not _all_numbers(further):
        return
    first_names_the_rows = len(first) == contents.costs.size
    if first_names_the_rows or not all(map(_has_no_gap, further)):
        raise InputError(
            "this may be a matrix of costs, not a row per tuple; if "
            f"{excerpt(cost_heading)} is the cost column, name it 'cost' or give --columns"
        )


def _all_numbers(labels: Sequence[Sequence[str]]) -> bool:
    return all(map(is_number, itertools.chain(*labels)))


def _has_no_gap(names: Sequence[str]) -> bool:
    """Whether sorted names run from 0 or 1 without a gap."""
    if names[0] not in ("0", "1"):
        return False
    return names[-1] == str(int(names[0]) + len(names) - 1)
