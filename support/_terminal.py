"""Cells in columns, for a terminal. Nothing in them is markup."""

from collections.abc import Iterable, Sequence

from ._errors import printable
from ._text import number_text


def aligned(rows: Iterable[Iterable[object]], widths: Sequence[int] | None = None) -> list[str]:
    """The first column is flush left and the others flush right. None shows as a dash."""
    texts = [list(map(_cell_text, row)) for row in rows]
    if not widths:
        widths = [max(map(len, column)) for column in zip(*texts, strict=True)]
    return [_line(cells, widths) for cells in texts]


def _cell_text(value: object) -> str:
    return "-" if value is None else printable(number_text(value))


def _line(cells: Sequence[str], widths: Sequence[int]) -> str:
    first = cells[0].ljust(widths[0])
    others = map(str.rjust, cells[1:], widths[1:])
    return "  ".join([first, *others]).rstrip()
