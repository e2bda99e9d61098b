"""Whether a text is a table with one row per tuple, or a run of numbers."""

import itertools
import re
from dataclasses import replace

from ....support._errors import InputError
from ..._tables.building.contents import TableContents
from ..._tables.cells.amounts import is_number
from ..._tables.cells.cell import LEAST_COLUMNS
from ..._tables.cells.delimited import SAMPLE_ROWS, delimiter_of, text_rows, usual_decimal_mark
from ..._tables.cells.text import SAMPLE_CHARACTERS
from ..._tables.options import Options
from ..._tables.reading import read_table
from ..._tables.rule.headings import is_cost_heading
from .plain import read_numbers

_TRIPLES = re.compile(r"\s*(?P<n>[0-9]{1,9})[ \t]*\n\s*[0-9]+[ \t]+[0-9]+[ \t]+\S+[ \t]*\n")
_TELLING_DELIMITERS = (",", ";", "|")  # Tabs and spaces are as usual in a run of numbers.


def as_table(text: str, options: Options) -> TableContents | None:
    """The text as a table, or None if it is rather a run of numbers."""
    delimiter = delimiter_of(text)
    if delimiter is None and options.format == "choices":
        delimiter = delimiter_of(text, least_cells=2)
    if options.wants_table or options.for_tables:
        return _table(text, delimiter, options)
    rows = _first_rows(text, delimiter)
    wide = [cells for cells in rows if _is_wide(cells)]
    if not wide:
        return None
    first_numeric = next((cells for cells in rows if all(map(is_number, cells))), None)
    if first_numeric and _are_sizes(first_numeric, rows) and _fits_a_layout(text, options):
        return None
    if first_numeric is None or _has_cost_heading(wide):
        return _table(text, delimiter, options)
    if len(first_numeric) < LEAST_COLUMNS:
        return None  # A layout's header comes first.
    if delimiter in _TELLING_DELIMITERS:
        return _table(text, delimiter, options)
    above = rows[: rows.index(first_numeric)]
    has_header = any(len(cells) == len(first_numeric) for cells in above if _is_wide(cells))
    return _table_by_trial(text, delimiter, options, has_header)


def _table(text: str, delimiter: str | None, options: Options) -> TableContents:
    rows = text_rows(text, delimiter)
    return read_table(rows, options, usual_decimal_mark(delimiter), is_text=True)


def as_triples(text: str, options: Options) -> TableContents | None:
    """Read OR-Library's sparse layout, n and then a line `i j cost` for each allowed pair."""
    head = _TRIPLES.match(text)
    if head is None:
        return None
    n = int(head["n"])
    body = "\n" * text.count("\n", 0, head.end("n")) + text[head.end("n") :]
    try:
        contents = _table(body, None, replace(options, format="table"))
    except InputError:
        return None
    numbers = tuple(map(str, range(1, min(n, len(text)) + 1)))
    is_complete = contents.costs.shape == (n, n) and contents.labels in (None, (numbers, numbers))
    return contents if is_complete else None


def _first_rows(text: str, delimiter: str | None) -> list[list[str]]:
    sample = text
    if len(text) >= SAMPLE_CHARACTERS:
        last_line_end = text.rfind("\n", 0, SAMPLE_CHARACTERS)
        sample = text[: last_line_end + 1]
    rows = itertools.islice(text_rows(sample, delimiter), SAMPLE_ROWS)
    return [cells for _, cells in rows]


def _are_sizes(cells: list[str], rows: list[list[str]]) -> bool:
    """Whether a row of numbers may be a header like 4,4,4."""
    return cells is rows[0] and len(cells) >= LEAST_COLUMNS and len(cells) != len(rows[-1])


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
    if has_header and (delimiter is not None or not _fits_a_layout(text, options)):
        return _table(text, delimiter, options)
    try:
        contents = _table(text, delimiter, options)
    except InputError:
        return None
    if has_header:  # It may as well be a title, so only a table with no doubt about it counts.
        return None if contents.notes or contents.is_matrix else contents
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
