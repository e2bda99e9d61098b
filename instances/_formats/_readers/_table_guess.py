"""Whether a text is a table with one row per tuple, or a run of numbers."""

import itertools
from dataclasses import replace

from ....support._errors import InputError
from .._options import Options
from ._contents import TableContents, is_named_or_numbered
from ._header import LEAST_COLUMNS, is_cost_heading
from ._plain import read_numbers
from ._rows import SAMPLE_ROWS, delimiter_of, text_rows, usual_decimal_mark
from ._table import read_table
from ._text import SAMPLE_CHARACTERS
from ._words import is_number

_TELLING_DELIMITERS = (",", ";", "|")  # Tabs and spaces are as usual in a run of numbers.


def as_table(text: str, options: Options) -> TableContents | None:
    """The text as a table, or None if it is rather a run of numbers."""
    delimiter = delimiter_of(text)
    if options.format == "table" or options.columns:
        return _table(text, delimiter, options)
    rows = _first_rows(text, delimiter)
    wide = [cells for cells in rows if _is_wide(cells)]
    if not wide:
        return None
    first_numeric = next((cells for cells in rows if all(map(is_number, cells))), None)
    if first_numeric is None or _has_cost_heading(wide):
        return _table(text, delimiter, options)
    if len(first_numeric) < LEAST_COLUMNS:
        return None  # A layout's header comes first.
    if delimiter in _TELLING_DELIMITERS:
        return _table(text, delimiter, options)
    has_header = rows[0] != first_numeric and len(rows[0]) == len(first_numeric)
    return _table_by_trial(text, delimiter, options, has_header)


def _table(text: str, delimiter: str | None, options: Options) -> TableContents:
    return read_table(text_rows(text, delimiter), options, usual_decimal_mark(delimiter))


def _first_rows(text: str, delimiter: str | None) -> list[list[str]]:
    sample = text
    if len(text) >= SAMPLE_CHARACTERS:
        last_line_end = text.rfind("\n", 0, SAMPLE_CHARACTERS)
        sample = text[: last_line_end + 1]
    rows = itertools.islice(text_rows(sample, delimiter), SAMPLE_ROWS)
    return [cells for _, cells in rows]


def _is_wide(cells: list[str]) -> bool:
    """Whether a row has cells enough for a table, and is no comment."""
    return len(cells) >= LEAST_COLUMNS and not cells[0].startswith("#")


def _has_cost_heading(wide: list[list[str]]) -> bool:
    """Whether a row ends in a word for the cost, and is as wide as the last one."""
    *earlier, last = wide
    return any(len(cells) == len(last) and is_cost_heading(cells[-1]) for cells in earlier)


def _table_by_trial(
    text: str, delimiter: str | None, options: Options, has_header: bool
) -> TableContents | None:
    """Numbers between tabs or spaces may be either, so both readings are tried."""
    try:
        contents = _table(text, delimiter, replace(options, format="table"))
    except InputError:
        if has_header and delimiter is not None:
            raise
        return None
    if has_header:
        return contents
    if not is_named_or_numbered(contents):
        return None
    if _fits_a_layout(text, options):
        raise InputError(
            "these numbers may be tuples with costs (--format table) or all costs in turn "
            "(--format costs or dense); say which"
        )
    return contents


def _fits_a_layout(text: str, options: Options) -> bool:
    try:
        next(read_numbers(text, options))
    except InputError:
        return False
    return True
