"""A table of people as groups, covariates and strata, validated where it enters."""

import itertools
import warnings
from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from difflib import SequenceMatcher
from typing import TYPE_CHECKING, Any

import numpy as np

from ..instances._costs.base import as_floats
from ..instances._frames import frame_from_arrow, is_arrow_table
from ..instances._labelled_matrices import is_dataframe
from ..instances._tables.cells.amounts import CostReader, is_amount, is_missing_value
from ..instances._tables.cells.cell import Number
from ..instances._tables.cells.names import numbering
from ..support._arrays import Array
from ..support._errors import InputError, excerpt
from ..support._files import naming
from ..support._limits import MAX_SETS

if TYPE_CHECKING:
    import pandas as pd

SET_COLUMN = "match"
_NO_NAMES = ("", "NA", "N/A", "#N/A", "NaN", "nan", "<NA>")
_LIKE_SPELLING = 0.7
_RARE_SHARE = 0.1


@dataclass(frozen=True)
class People:
    """`members` has the positions of each group's rows. `points` and `strata` go by position."""

    frame: "pd.DataFrame"
    groups: list[str]
    members: list[Array]
    covariates: list[Hashable]
    points: Array
    strata: Array


def as_people(
    frame: object,
    group: object,
    on: object,
    exact: object,
    decimal: str | None = None,
    usual_mark: str = ".",
) -> People:
    if is_arrow_table(frame):
        frame = frame_from_arrow(frame)
    if not is_dataframe(frame):
        raise InputError(f"frame must be a pandas DataFrame, not {type(frame).__name__}")
    if SET_COLUMN in frame.columns:
        raise InputError(f"the table has a column {SET_COLUMN!r} already; rename it")
    group_column = _column_named(frame, group, "group")
    covariates = _columns_named(frame, on, "on")
    strata_columns = _columns_named(frame, exact, "exact")
    if not covariates:
        raise InputError("on must name at least one column")
    if group_column in (*covariates, *strata_columns):
        raise InputError(f"the groups' column {excerpt(group_column)} cannot be matched on")
    for column in (group_column, *covariates, *strata_columns):
        _refuse_missing(frame, column, is_number=column in covariates)
    groups, members = _groups(frame[group_column])
    points = np.column_stack(
        [_coordinates(frame, column, CostReader(decimal, usual_mark)) for column in covariates]
    )
    strata: Array = np.zeros(len(frame), np.int64)
    if strata_columns:
        by_stratum = (
            frame[strata_columns]
            .reset_index(drop=True)
            .groupby(strata_columns, observed=True, sort=False)
        )
        strata = by_stratum.ngroup().to_numpy()
    return People(frame.copy(), groups, members, covariates, points, strata)


def _columns_named(frame: "pd.DataFrame", names: object, what: str) -> list[Any]:
    if names is None:
        return []
    listed = [names] if isinstance(names, str) or not isinstance(names, Iterable) else names
    columns = [_column_named(frame, name, what) for name in listed]
    if len(set(columns)) < len(columns):
        raise InputError(f"{what} names a column twice")
    return columns


def _column_named(frame: "pd.DataFrame", name: object, what: str) -> Any:
    found = [column for column in frame.columns if str(column) == str(name)]
    if not found:
        found = [column for column in frame.columns if _plain(str(column)) == _plain(str(name))]
    if len(found) != 1:
        columns = ", ".join(map(excerpt, frame.columns))
        raise InputError(f"{what}: no single column is named {excerpt(name)}; there are {columns}")
    return found[0]


def _place(frame: "pd.DataFrame", position: int) -> str:
    return f"{frame.index.name or 'row'} {frame.index[position]}"


def _refuse_missing(frame: "pd.DataFrame", column: Any, is_number: bool) -> None:
    is_missing = frame[column].isna().to_numpy()
    if frame[column].dtype.kind == "O":
        texts = frame[column].astype(str).str.strip().to_numpy(object, na_value="")
        has_no_value = map(is_missing_value if is_number else _NO_NAMES.__contains__, texts)
        is_missing = is_missing | np.fromiter(has_no_value, bool, len(texts))
    if is_missing.any():
        raise InputError(
            f"{excerpt(column)} is missing in {is_missing.sum()} of {len(frame)} rows, first in "
            f"{_place(frame, int(is_missing.argmax()))}; drop those rows, or fill them in"
        )


def _groups(column: "pd.Series[Any]") -> tuple[list[str], list[Array]]:
    codes, names = column.astype(str).factorize()
    groups, indices = numbering(list(names))
    if not 2 <= len(groups) <= MAX_SETS:
        raise InputError(
            f"matching needs 2 to {MAX_SETS:,} groups; {excerpt(column.name)} has {len(groups)}"
        )
    members = [np.flatnonzero(indices[codes] == group) for group in range(len(groups))]
    sizes = dict(zip(groups, map(len, members), strict=True))
    for rare, common in itertools.combinations(sorted(groups, key=sizes.__getitem__), 2):
        if _looks_mistyped(rare, common, sizes[rare] / sizes[common]):
            warnings.warn(
                f"{excerpt(rare)} and {excerpt(common)} are taken for two groups", stacklevel=4
            )
    return groups, members


def _looks_mistyped(rare: str, common: str, share: float) -> bool:
    """Like names are usual, as in dose 1 and dose 2, so the spelling counts only for a rare one."""
    likeness = SequenceMatcher(a=_plain(rare), b=_plain(common)).ratio()
    return likeness == 1 or (likeness >= _LIKE_SPELLING and share <= _RARE_SHARE)


def _plain(name: str) -> str:
    """Return a name without its case, its line breaks, and the punctuation around it."""
    return " ".join(name.split()).strip(" .,;:'\"").casefold()


def _coordinates(frame: "pd.DataFrame", column: Any, reader: CostReader) -> Array:
    values = frame[column]
    coordinates: Array
    if values.dtype.kind in "iufb":
        coordinates = values.to_numpy(np.float64)
    else:
        words = [value if isinstance(value, Number) else str(value).strip() for value in values]
        for position in (place for place, word in enumerate(words) if not is_amount(word)):
            raise InputError(
                f"{excerpt(column)}, {_place(frame, position)}: {excerpt(words[position])} is not "
                "a number; a category belongs in exact"
            )
        with naming(excerpt(column)):
            reader.add(words, lambda position: _place(frame, position))
            numbers = reader.numbers()
        coordinates = as_floats(numbers.values / 10**numbers.decimals)
        if numbers.allowed is not None:
            coordinates = np.where(numbers.allowed, coordinates, np.inf)
    for position in np.flatnonzero(~np.isfinite(coordinates))[:1].tolist():
        raise InputError(f"{excerpt(column)} is infinite in {_place(frame, position)}")
    return coordinates
