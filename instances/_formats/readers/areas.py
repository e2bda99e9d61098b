"""The part of a sheet that holds a table, as advice where the whole sheet cannot be read."""

from collections.abc import Iterator

from ....support._errors import InputError
from ..._tables.cells.area import Area, within
from ..._tables.cells.cell import LEAST_COLUMNS, CellRow
from ..._tables.options import Options
from ..._tables.reading import read_table

_MOST_TRIED = 3


def readable_area(rows: list[CellRow], options: Options, usual_mark: str) -> Area | None:
    """Return the first island of cells that reads as a table, if there are several islands."""
    islands = [area for run in _runs(rows) for area in _islands_in(run)]
    for area in islands[:_MOST_TRIED] if len(islands) > 1 else []:
        try:
            read_table(within(area, rows), options, usual_mark)
        except InputError:
            continue
        return area
    return None


def _runs(rows: list[CellRow]) -> list[list[CellRow]]:
    """Split the rows at the empty ones, and drop the titles."""
    runs: list[list[CellRow]] = []
    for row in (row for row in rows if len(row[1]) > 1):
        if not runs or row[0] > runs[-1][-1][0] + 1:
            runs.append([])
        runs[-1].append(row)
    return runs


def _islands_in(run: list[CellRow]) -> Iterator[Area]:
    """Split a run of rows at its empty columns."""
    filled = {place for _, cells in run for place, cell in enumerate(cells) if cell}
    starts = sorted(place for place in filled if place - 1 not in filled)
    ends = sorted(place + 1 for place in filled if place + 1 not in filled)
    for columns in map(range, starts, ends):
        lines = [line for line, cells in run if any(cells[columns.start : columns.stop])]
        if len(columns) >= LEAST_COLUMNS and len(lines) > 1:
            yield Area(range(lines[0], lines[-1] + 1), columns)
