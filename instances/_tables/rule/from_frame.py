"""A pandas DataFrame as a table."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from ....support._arrays import Array
from ....support._errors import InputError
from ..._numbers import Numbers, forbidding
from ..building.contents import TableContents
from ..cells.amounts import CostReader
from ..cells.columns import SAMPLE_CELLS, Column, Place
from ..cells.keys import Key, key_of
from ..cells.names import are_positions
from ..options import Options
from .table import Table, completed_headings
from .understand import understand

if TYPE_CHECKING:
    import pandas as pd


def read_dataframe(frame: "pd.DataFrame", options: Options, in_python: bool) -> TableContents:
    return understand(table_of(frame, options, in_python))


def table_of(frame: "pd.DataFrame", options: Options, in_python: bool) -> Table:
    """The levels of the index come first, unless it merely numbers the rows."""
    index = frame.index
    levels = [index.get_level_values(level).to_series() for level in range(index.nlevels)]
    headings = ["" if name is None else str(name) for name in index.names]
    across = _levels_across(frame)
    has_row_numbers = headings == [""] and index.dtype.kind in "iu"
    if has_row_numbers and not across and not _wants_row_numbers(frame, options):
        levels = []
        headings = []
    own_headings = [_heading(name) for name in frame.columns]
    if are_positions(own_headings) and not levels and options.format is None:
        raise InputError(
            "a DataFrame has one row per tuple and named columns; "
            "for a matrix of costs, pass its .to_numpy()"
        )
    contents = [*levels, *(frame.iloc[:, place] for place in range(frame.shape[1]))]
    completed = completed_headings([*headings, *own_headings])
    columns: list[Column] = [
        FrameColumn(heading, is_named, series, in_python)
        for (heading, is_named), series in zip(completed, contents, strict=True)
    ]
    return Table(
        columns=columns,
        row_count=len(frame),
        place=lambda row: f"row {index[row]}",
        options=options,
        levels=across,
        in_python=in_python,
    )


def _heading(name: object) -> str:
    return " ".join(map(str, name)).strip() if isinstance(name, tuple) else str(name)


def _wants_row_numbers(frame: "pd.DataFrame", options: Options) -> bool:
    """They are the names of a matrix's rows, if it has no others."""
    return options.format == "matrix" and all(dtype.kind in "iuf" for dtype in frame.dtypes)


def _levels_across(frame: "pd.DataFrame") -> list[Key]:
    """`pivot` and `unstack` leave the name of the axis on the columns."""
    columns = frame.columns
    is_named = columns.nlevels > 1 or columns.name is not None
    has_keys = frame.index.nlevels > 1 or frame.index.name is not None
    holds_only_numbers = all(dtype.kind in "iuf" for dtype in frame.dtypes)
    if not (is_named and has_keys and holds_only_numbers):
        return []
    levels = []
    for level, name in enumerate(columns.names):
        names = [str(value) for value in columns.get_level_values(level)]
        levels.append(key_of("" if name is None else str(name), names))
    return levels


class FrameColumn(Column):
    """A missing value is an empty cell. Floats stay binary."""

    def __init__(
        self, heading: str, is_named: bool, series: "pd.Series[Any]", in_python: bool
    ) -> None:
        super().__init__(heading, is_named)
        self._series = series
        self._in_python = in_python

    def _with(self, series: "pd.Series[Any]") -> Self:
        return type(self)(self.heading, self.is_named, series, self._in_python)

    def _as_key(self) -> Key:
        series = self._series
        if series.dtype == object:  # Or 1 and 1.0 would be one name.
            series = _as_text(series)
        values: Any
        codes, values = series.factorize(use_na_sentinel=False)
        names = key_of(self.heading, _as_text(values.to_series()).tolist())
        return Key(self.heading, names.names, names.codes[codes])

    def _first_cells(self) -> list[str]:
        return _as_text(self._series.iloc[:SAMPLE_CELLS]).tolist()

    def numbers(self, reader: CostReader, place: Place) -> Numbers:
        import pandas as pd

        if pd.api.types.infer_dtype(self._series) == "string":
            reader.add([cell.strip() for cell in _as_text(self._series)], place)
            return reader.numbers()
        is_missing = self._series.isna().to_numpy()
        if is_missing.any() and not reader.forbids_missing:
            raise InputError(f"{place(int(is_missing.argmax()))}: {self._missing_advice()}")
        present = self._series[~is_missing].to_numpy()
        values = np.zeros(len(is_missing), present.dtype)
        values[~is_missing] = present
        return forbidding(values, self.heading, is_missing, reader.forbidden)

    def _missing_advice(self) -> str:
        advice = "drop such rows" if self._in_python else "give --forbidden NaN"
        return f"{self.heading} is missing (NaN); if that forbids the tuple, {advice}"

    def of_rows(self, rows: Array) -> Self:
        return self._with(self._series.iloc[rows])

    def followed_by(self, others: Sequence[Self]) -> Self:
        import pandas as pd

        parts = [column._series for column in (self, *others)]
        if len({part.dtype for part in parts}) > 1:  # A common float would round long integers.
            parts = [part.astype(object) for part in parts]
        return self._with(pd.concat(parts, ignore_index=True))


def _as_text(series: "pd.Series[Any]") -> "pd.Series[str]":
    return series.astype(str).mask(series.isna().to_numpy(), "")
