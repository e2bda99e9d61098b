"""Whether a table that we write needs the heading `cost_` to be read back as it is."""

from collections.abc import Sequence

from ..._labels import default_axes
from ..cells.amounts import is_number
from ..cells.keys import Key, distinct_rows, grid_size
from . import headings
from .blanks import SPREADSHEET_ERROR
from .doubts import is_full_grid
from .pairs import suspected_pairs
from .propose import split_name
from .totals import has_lone_row

_TELLING_HEADINGS = (
    headings.is_cost_heading,
    headings.is_identifier,
    headings.is_no_heading,
    headings.is_remarks,
    headings.is_compact_heading,
    headings.mentions_group,
    is_number,
)


def needs_vouching(keys: Sequence[Key]) -> bool:
    """Return True unless the table is plainly one of tuples. A needless `cost_` does no harm."""
    axes = [key.heading for key in keys]
    if any(test(axis) for axis in axes for test in _TELLING_HEADINGS) or split_name(axes):
        return True
    names = {name for key in keys for name in key.names}
    if any(
        not own or headings.is_summary_word(own) or SPREADSHEET_ERROR.fullmatch(own)
        for own in names
    ):
        return True
    if has_lone_row(list(keys), 0) or has_lone_row(list(keys), -1):
        return True
    if tuple(axes) == default_axes(len(keys)):
        return False
    if suspected_pairs(keys) is not None or keys[0].names_each_row:
        return True
    return (
        len(keys) > 2 and not is_full_grid(keys) and any(_may_be_doubted(key, keys) for key in keys)
    )


def _may_be_doubted(key: Key, keys: Sequence[Key]) -> bool:
    """A heading such as worker excuses a needless column, unless its content speaks against it."""
    others = [other for other in keys if other is not key]
    row_count = distinct_rows(keys)
    if distinct_rows(others) < row_count:
        return False
    is_marked = any(key.size < other.size for other in others) or grid_size(others) == row_count
    return is_marked or key.size == 1 or not headings.is_axis_heading(key.heading)
