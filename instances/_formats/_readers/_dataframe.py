"""A pandas DataFrame with one row per tuple."""

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from ....support._errors import InputError
from ..._numbers import as_numbers
from ._contents import IndexColumn, TableContents, refuse_matrix, table_contents
from ._header import choose_columns
from ._names import are_positions

if TYPE_CHECKING:
    import pandas as pd


def read_dataframe(frame: "pd.DataFrame", columns: Sequence[str] | None) -> TableContents:
    has_named_index = all(name is not None for name in frame.index.names)
    if has_named_index:
        frame = frame.reset_index(allow_duplicates=True)
    header = [str(name) for name in frame.columns]
    if are_positions(header):
        raise InputError(
            "a DataFrame has one row per tuple and named columns; "
            "for a matrix of costs, pass its .to_numpy()"
        )
    chosen = choose_columns(header, columns)
    _refuse_missing(frame, header, chosen)
    *index_positions, cost_position = chosen
    index_columns = [_index_column(frame, header, position) for position in index_positions]
    numbers = as_numbers(frame.iloc[:, cost_position].to_numpy(), header[cost_position])
    contents = table_contents(index_columns, numbers, partial(_place, frame))
    if columns is None:
        refuse_matrix(contents, header[cost_position])
    return contents


def _refuse_missing(frame: "pd.DataFrame", header: list[str], chosen: list[int]) -> None:
    missing = frame.iloc[:, chosen].isna().to_numpy()
    if missing.any():
        row, column = np.argwhere(missing)[0]
        raise InputError(f"{_place(frame, row)}: {header[chosen[column]]} is missing (NaN)")


def _index_column(frame: "pd.DataFrame", header: list[str], position: int) -> IndexColumn:
    codes, names = frame.iloc[:, position].astype(str).factorize()
    return IndexColumn(header[position], list(names), codes)


def _place(frame: "pd.DataFrame", row: int) -> str:
    return f"row {frame.index[row]}"
