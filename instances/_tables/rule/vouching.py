"""Whether a table that we write needs the heading `cost_` to be read back as it is."""

from collections.abc import Sequence

import numpy as np

from ....support._errors import InputError
from ..building.contents import SPREADSHEET_ERROR
from ..cells.columns import Column, TextColumn, packed
from ..cells.keys import Key
from ..options import Options
from .headings import is_cost_heading, is_identifier, is_no_heading, is_remarks
from .summaries import is_summary_word
from .table import Table
from .totals import has_lone_row
from .understand import understand

_DOUBTFUL_HEADINGS = (is_cost_heading, is_identifier, is_no_heading, is_remarks)


def needs_vouching(keys: Sequence[Key]) -> bool:
    if any(test(key.heading) for key in keys for test in _DOUBTFUL_HEADINGS):
        return True
    names = [name for key in keys for name in key.names]
    if not all(names) or any(map(is_summary_word, names)):
        return True
    if any(map(SPREADSHEET_ERROR.fullmatch, names)):
        return True
    if has_lone_row(list(keys), 0) or has_lone_row(list(keys), -1):
        return True
    return not _is_read_back(keys)


def _is_read_back(keys: Sequence[Key]) -> bool:
    """A trial with all costs 0."""
    row_count = len(keys[0].codes)
    columns: list[Column] = []
    for key in [*keys, Key("cost", ["0"], np.zeros(row_count, np.int64))]:
        cells = np.array(key.names, object)[key.codes].tolist()
        columns.append(TextColumn(key.heading, True, [packed(cells)]))
    table = Table(columns, row_count, str, Options())
    try:
        contents = understand(table)
    except InputError:
        return False
    return not table.notes and contents.axes == tuple(key.heading for key in keys)
