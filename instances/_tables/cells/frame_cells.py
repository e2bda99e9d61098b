"""The cells of a column of a pandas DataFrame."""

from collections.abc import Sequence
from decimal import Decimal
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from ....support._arrays import Array
from ....support._errors import InputError
from ..._numbers import Numbers, forbidding
from .amounts import CostReader
from .cell import cell_of
from .columns import SAMPLE_CELLS, Cells, Place
from .keys import Key, key_of

if TYPE_CHECKING:
    import pandas as pd

_NUMBER_TYPES = (int, float, Decimal, np.number)


class FrameCells(Cells):
    """A missing value is an empty cell. Floats stay binary."""

    def __init__(self, series: "pd.Series[Any]", in_python: bool) -> None:
        self._series = series
        self._in_python = in_python

    def as_key(self, heading: str) -> Key:
        series = self._series
        if series.dtype == object:  # Or 1 and 1.0 would be one name.
            series = _as_text(series)
        values: Any
        codes, values = series.factorize(use_na_sentinel=False)
        names = key_of(heading, _as_text(values.to_series()).tolist())
        return Key(heading, names.names, names.codes[codes])

    def first_cells(self) -> list[str]:
        return _as_text(self._series.iloc[:SAMPLE_CELLS]).tolist()

    def numbers(self, reader: CostReader, place: Place, heading: str) -> Numbers:
        import pandas as pd

        kind = pd.api.types.infer_dtype(self._series)
        if reader.values or kind in ("string", "time", "timedelta", "timedelta64"):
            reader.add(typed_cells(self._series), place)
            return reader.numbers()
        is_missing = self._series.isna().to_numpy()
        if is_missing.any() and not reader.forbids_missing:
            advice = "drop such rows" if self._in_python else "give --forbidden NaN"
            raise InputError(
                f"{place(int(is_missing.argmax()))}: {heading} is missing (NaN); "
                f"if that forbids the tuple, {advice}"
            )
        present = self._series[~is_missing].to_numpy()
        values = np.zeros(len(is_missing), present.dtype)
        values[~is_missing] = present
        return forbidding(values, heading, is_missing, reader.forbidden)

    def of_rows(self, rows: Array) -> Self:
        return type(self)(self._series.iloc[rows], self._in_python)

    def followed_by(self, others: Sequence[Self]) -> Self:
        import pandas as pd

        parts = [cells._series for cells in (self, *others)]
        if len({part.dtype for part in parts}) > 1:  # A common float would round long integers.
            parts = [part.astype(object) for part in parts]
        return type(self)(pd.concat(parts, ignore_index=True), self._in_python)


def typed_cells(series: "pd.Series[Any]") -> list[str]:
    """Return a cell for each value. Numbers stay typed."""
    pairs = zip(series.tolist(), _as_text(series).tolist(), strict=True)
    return [
        cell_of(value) if text and isinstance(value, _NUMBER_TYPES) else text.strip()
        for value, text in pairs
    ]


def _as_text(series: "pd.Series[Any]") -> "pd.Series[str]":
    """pandas would write whole days alone as "2 days", with no time."""
    texts = series.map(str) if series.dtype.kind == "m" else series.astype(str)
    return texts.mask(series.isna().to_numpy(), "")
