"""The three steps in turn, for rows of cells and for DataFrames."""

import itertools
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from ...support._errors import InputError, excerpt, printable
from .building.contents import TableContents, contents_of
from .cells.cell import UNCALCULATED, CellRow
from .options import Options
from .rule.from_frame import table_of_frame
from .rule.from_rows import table_of_rows
from .rule.headings import mentions_gain
from .rule.propose import propose

if TYPE_CHECKING:
    import pandas as pd

_SHOWN_ROWS = 4
_SHOWN_CELLS = 8
_SHOWN_CHARACTERS = 16


def read_table(
    rows: Iterable[CellRow],
    options: Options,
    usual_mark: str = ".",
    *,
    is_headed: bool = False,
    is_text: bool = False,
) -> TableContents:
    """`is_headed` says that the first row is the header, and `is_text` that no cell has a type."""
    rows = iter(rows)
    first_rows = list(itertools.islice(rows, _SHOWN_ROWS))
    try:
        all_rows = itertools.chain(first_rows, rows)
        table, title = table_of_rows(all_rows, options, usual_mark, is_headed, is_text)
        contents = contents_of(propose(table))
    except InputError as error:
        for line in _preview(first_rows):
            error.add_note(line)
        raise
    if title is None or mentions_gain(contents.origin):
        return contents
    return replace(contents, origin=f"{contents.origin}, under {excerpt(title)}")


def read_dataframe(frame: "pd.DataFrame", options: Options, in_python: bool) -> TableContents:
    return contents_of(propose(table_of_frame(frame, options, in_python)))


def _preview(rows: Sequence[CellRow]) -> list[str]:
    """Return lines that show how the first rows were cut into cells."""
    shown = [[str(line), *map(_shortened, cells[:_SHOWN_CELLS])] for line, cells in rows]
    widths = [max(map(len, cells)) for cells in itertools.zip_longest(*shown, fillvalue="")]
    lines = ["The first rows, as axial sees them:"] if rows else []
    for (_, cells), texts in zip(rows, shown, strict=True):
        more = ["..."] if len(cells) > _SHOWN_CELLS else []
        lines.append("  " + " | ".join([*map(str.ljust, texts, widths), *more]).rstrip())
    return lines


def _shortened(cell: str) -> str:
    text = printable(cell.replace(UNCALCULATED, "=..."))
    return text if len(text) <= _SHOWN_CHARACTERS else text[: _SHOWN_CHARACTERS - 1] + "~"
