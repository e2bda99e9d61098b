"""A pandas DataFrame as a table."""

from dataclasses import replace
from typing import TYPE_CHECKING

from ....support._errors import InputError
from ..cells.frame_cells import FrameCells
from ..cells.names import are_positions
from ..options import Options
from .table import Table, columns_of

if TYPE_CHECKING:
    import pandas as pd


def table_of_frame(frame: "pd.DataFrame", options: Options, in_python: bool) -> Table:
    """The levels of the index come first, unless it merely numbers the rows."""
    index = frame.index
    levels = [index.get_level_values(level).to_series() for level in range(index.nlevels)]
    headings = list(map(_level_heading, index.names))
    holds_only_numbers = all(dtype.kind in "iuf" for dtype in frame.dtypes)
    has_axes_across = holds_only_numbers and _has_names(frame.columns) and _has_names(index)
    has_row_numbers = headings == [""] and index.dtype.kind in "iu"
    if has_row_numbers and not (holds_only_numbers and options.format == "matrix"):
        levels = []
        headings = []
    own_headings = [_heading(name) for name in frame.columns]
    if are_positions(own_headings) and not levels and options.format is None:
        raise InputError(
            "a DataFrame has one row per tuple and named columns; "
            "for a matrix of costs, pass its .to_numpy()"
        )
    all_series = [*levels, *(frame.iloc[:, place] for place in range(frame.shape[1]))]
    contents = [FrameCells(series, in_python) for series in all_series]
    columns = columns_of([*headings, *own_headings], contents, options)
    if has_axes_across:
        for place, names in enumerate(frame.columns, len(levels)):
            own = names if isinstance(names, tuple) else (names,)
            columns[place] = replace(columns[place], levels=tuple(map(str, own)))
    return Table(
        columns=columns,
        row_count=len(frame),
        place=lambda row: f"row {index[row]}",
        options=options,
        level_headings=list(map(_level_heading, frame.columns.names)) if has_axes_across else (),
        in_python=in_python,
    )


def _has_names(index: "pd.Index") -> bool:
    """`pivot` and `unstack` leave the names of the axes on both the rows and the columns."""
    return index.nlevels > 1 or index.name is not None


def _level_heading(name: object) -> str:
    return "" if name is None else str(name)


def _heading(name: object) -> str:
    return " ".join(map(str, name)).strip() if isinstance(name, tuple) else str(name)
