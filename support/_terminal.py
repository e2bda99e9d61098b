"""Cells in columns, for a terminal. Nothing in them is markup."""

from collections.abc import Iterable, Sequence

from ._errors import printable
from ._text import number_text


def aligned(rows: Iterable[Iterable[object]], widths: Sequence[int] | None = None) -> list[str]:
    """The first column is flush left and the others flush right. None shows as a dash."""
    cells = [["-" if c is None else printable(number_text(c)) for c in row] for row in rows]
    widths = widths or [max(map(len, column)) for column in zip(*cells, strict=True)]
    return [
        "  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]).rstrip()
        for row in cells
    ]
