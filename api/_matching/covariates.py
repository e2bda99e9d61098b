"""One column of a table of people, as numbers, as dates or as a category."""

import datetime
import re
import warnings
from contextlib import suppress
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ..instances._costs.base import as_floats
from ..instances._points import as_caliper, precision_of
from ..instances._tables.cells.amounts import CostReader, is_amount, is_missing_value
from ..instances._tables.cells.cell import Number
from ..instances._tables.cells.names import numbering, twins_note
from ..support._arrays import Array
from ..support._errors import InputError, excerpt
from ..support._files import naming

if TYPE_CHECKING:
    import pandas as pd

_NO_NAMES = ("", "NA", "N/A", "#N/A", "NaN", "nan", "<NA>")
_MOST_LEVELS = 200
_YEAR_FIRST = re.compile(r"[0-9]{4}[-/][0-9]{1,2}[-/][0-9]{1,2}([ T].*)?")
_YEAR_LAST = re.compile(r"[0-9]{1,2}([-/.])[0-9]{1,2}\1[0-9]{2}(?:[0-9]{2})?( .*)?")
_COMPACT_DATES = (19000101, 21001231)


class Covariate(NamedTuple):
    """`values` has a float for each row, which is NaN where the value is missing.

    A date counts in days since 1970. In a category, the value is a place among the `levels`.
    """

    name: str
    values: Array
    levels: list[str] | None = None
    is_date: bool = False
    precision: float = precision_of(None)


def covariate_of(column: "pd.Series[Any]", decimal: str | None, usual_mark: str) -> Covariate:
    """Most of a column's cells tell its kind, and the others then get their complaint."""
    name = str(column.name)
    if column.dtype.kind in "iufb":
        values = column.to_numpy(np.float64, na_value=np.nan)
        return _finite(column, Covariate(name, values, precision=precision_of(column)))
    if column.dtype.kind in "Mm":
        return Covariate(name, _days(column), is_date=column.dtype.kind == "M")
    words = _words(column)
    present = [word for word in words if not is_missing_value(word)]
    if 2 * sum(map(_is_date, present)) > len(present):
        return Covariate(name, _days(_dates(column, words)), is_date=True)
    if present and 2 * sum(map(is_amount, present)) < len(present):
        return _category(column, words)
    if column.dtype == "category":
        _warn(f"the categories of {excerpt(name)} are numbers, and count as such; give them names")
    values = _numbers(column, words, CostReader(decimal, usual_mark))
    return _finite(column, Covariate(name, values))


def _words(column: "pd.Series[Any]") -> list[str]:
    pairs = zip(column.tolist(), column.isna().tolist(), strict=True)
    cells = ["" if is_missing else value for value, is_missing in pairs]
    return [cell if isinstance(cell, Number) else str(cell).strip() for cell in cells]


def _warn(message: str) -> None:
    warnings.warn(message, stacklevel=2)


def _place(column: "pd.Series[Any]", position: int) -> str:
    return f"{column.index.name or 'row'} {column.index[position]}"


def _fault(column: "pd.Series[Any]", position: int, fault: str) -> InputError:
    return InputError(f"{excerpt(column.name)}, {_place(column, position)}: {fault}")


def _numbers(column: "pd.Series[Any]", words: list[str], reader: CostReader) -> Array:
    present = [position for position, word in enumerate(words) if not is_missing_value(word)]
    for position in present:
        if not is_amount(words[position]):
            raise _fault(column, position, f"{excerpt(words[position])} is not a number")
    with naming(excerpt(column.name)):
        reader.add([words[own] for own in present], lambda own: _place(column, present[own]))
        numbers = reader.numbers()
    values = np.full(len(words), np.nan)
    values[present] = as_floats(numbers.values / 10**numbers.decimals)
    if numbers.allowed is not None:
        values[np.array(present)[~numbers.allowed]] = np.inf
    return values


def _finite(column: "pd.Series[Any]", covariate: Covariate) -> Covariate:
    values = covariate.values
    for position in np.flatnonzero(np.isinf(values))[:1].tolist():
        raise InputError(f"{excerpt(column.name)} is infinite in {_place(column, position)}")
    earliest, latest = _COMPACT_DATES
    is_day = (values % 100 >= 1) & (values % 100 <= 31) & (values % 10_000 < 1300)
    if len(values) and (is_day & (earliest <= values) & (values <= latest)).all():
        _warn(
            f"{excerpt(column.name)} counts as numbers; if it has dates, write them as 2021-03-01"
        )
    return covariate


def _is_date(word: str) -> bool:
    return bool(_YEAR_FIRST.fullmatch(word) or _YEAR_LAST.fullmatch(word))


def _dates(column: "pd.Series[Any]", words: list[str]) -> "pd.Series[Any]":
    """01/02/2021 is read only if some other date shows whether the day comes first."""
    import pandas as pd

    texts = pd.Series([None if is_missing_value(word) else word for word in words], dtype=object)
    first = next(filter(_is_date, words))
    formats = ["ISO8601"]
    if parts := _YEAR_LAST.fullmatch(first):
        mark, time = parts.groups()
        clock = " " + ":".join(["%H", "%M", "%S"][: time.count(":") + 1]) if time else ""
        orders = ["%d/%m/%Y"] if mark == "." else ["%d/%m/%Y", "%m/%d/%Y"]
        formats = [order.replace("/", mark) + clock for order in orders]
    readings = [pd.to_datetime(texts, format=own, errors="coerce", utc=True) for own in formats]
    best = max(readings, key=lambda dates: dates.count())
    for position in np.flatnonzero(best.isna() & texts.notna())[:1].tolist():
        raise _fault(
            column, position, f"{excerpt(words[position])} is not a date such as 2021-03-01"
        )
    if any(own.count() == best.count() and not own.equals(best) for own in readings):
        raise InputError(
            f"in {excerpt(column.name)}, the day or the month may come first; "
            "write the dates as 2021-03-01"
        )
    return best


def _days(column: "pd.Series[Any]") -> Array:
    import pandas as pd

    if column.dtype.kind == "M":
        column = pd.to_datetime(column, utc=True) - pd.Timestamp(0, unit="s", tz="UTC")
    spans: Any = column
    return np.asarray((spans / pd.Timedelta(days=1)).to_numpy(np.float64, na_value=np.nan))


def _category(column: "pd.Series[Any]", words: list[str]) -> Covariate:
    name = excerpt(column.name)
    present = [position for position, word in enumerate(words) if word not in _NO_NAMES]
    levels, codes = numbering([words[position] for position in present])
    if len(levels) > _MOST_LEVELS:
        raise InputError(
            f"{name} has {len(levels)} different texts such as {excerpt(levels[0])}, which are not "
            f"numbers or dates; a category has at most {_MOST_LEVELS} levels, except in exact"
        )
    if note := twins_note(name, levels):
        _warn(note)
    if any(level[0].isdecimal() for level in levels):
        _warn(f"{name} has texts such as {excerpt(levels[0])}, and so counts as a category")
    values = np.full(len(words), np.nan)
    values[present] = codes
    return Covariate(str(column.name), values, levels)


def lacks_name(column: "pd.Series[Any]") -> Array:
    """Mark the rows in which a column of groups or strata has no value."""
    return np.array([word in _NO_NAMES for word in _words(column)], bool)


def refuse_missing(column: "pd.Series[Any]", is_missing: Array) -> None:
    if is_missing.any():
        raise InputError(
            f"{excerpt(column.name)} is missing in {is_missing.sum()} of {len(column)} rows, first "
            f"in {_place(column, int(is_missing.argmax()))}; drop those rows, or fill them in"
        )


def caliper_for(covariate: Covariate, width: Any) -> float:
    what = f"the caliper for {excerpt(covariate.name)}"
    if covariate.levels is not None:
        raise InputError(
            f"{what} cannot apply, since that column is a category; to require equal values, "
            "name it in exact"
        )
    if isinstance(width, datetime.timedelta | np.timedelta64) and covariate.is_date:
        with suppress(TypeError):  # NumPy's months and years have no length in days.
            width = float(width / np.timedelta64(1, "D"))
    return as_caliper(None if isinstance(width, np.timedelta64) else width, what)
