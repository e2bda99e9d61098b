"""A few cells beside a table, past an empty column."""

from collections.abc import Iterable, Iterator

from ..cells.cell import LEAST_COLUMNS, CellRow


def gap_before_remarks(ahead: list[CellRow]) -> int | None:
    """The empty column, if at most half of the rows go on beyond it."""
    filled = {place for _, cells in ahead for place, cell in enumerate(cells) if cell}
    first = min(filled, default=0)
    for gap in range(first + LEAST_COLUMNS, max(filled, default=0)):
        if gap not in filled:
            longer = sum(any(cells[gap:]) for _, cells in ahead)
            return gap if 2 * longer <= len(ahead) else None
    return None


def left_of(gap: int, rows: Iterable[CellRow]) -> Iterator[CellRow]:
    """A row that fills the gap stays whole, and so gets its complaint."""
    for line, cells in rows:
        if any(cells[gap : gap + 1]):
            yield line, cells
        elif any(cells[:gap]):
            yield line, cells[:gap]
