"""A table with a row per person or thing, which holds no costs."""

from collections.abc import Sequence

from ....support._shell import comma_list, flag
from ..cells.columns import Column
from .cost_column import likeliest_cost
from .doubts import MOST_JUDGED, doubts_about, without_doubtful
from .headings import mentions_group
from .table import Table

_LEAST_PEOPLE = 4
_MOST_GROUPS = 10


def matching_advice(table: Table) -> str | None:
    """The call of `match` that fits, if the table may be one of people in groups."""
    group = _group_column(table)
    if group is None:
        return None
    others = [column for column in table.columns if column is not group]
    name = others[0] if others[0].key.names_each_row and not others[0].has_quantities else None
    if name is not None and (name.sounds_like_measure or _is_numeric_trait(name)):
        name = None
    covariates = [column for column in others if column.is_numeric and column is not name]
    if not covariates or not _are_people(group, name, covariates):
        return None
    if not mentions_group(group.heading) and _has_recurring_axes(table):
        return None
    headings = [column.heading for column in covariates]
    if table.in_python:
        return f"axial.match(frame, group={group.heading!r}, on={headings!r})"
    return f"axial match FILE {flag('--group', group.heading)} {flag('--on', comma_list(headings))}"


def _has_recurring_axes(table: Table) -> bool:
    """Whether the rows are told apart by names that each stand in several of them."""
    cost = likeliest_cost(table.columns)
    others = [column for column in table.columns if column is not cost]
    if len(others) > MOST_JUDGED:
        return False
    axes = without_doubtful(others, doubts_about(others))
    return all(column.key.size <= table.row_count / 2 for column in axes)


def _is_numeric_trait(column: Column) -> bool:
    return column.is_numeric and column.sounds_like_trait and not column.counts_from_start


def _group_column(table: Table) -> Column | None:
    if not table.has_header or table.row_count < _LEAST_PEOPLE:
        return None
    worded = [column for column in table.columns if mentions_group(column.heading)]
    texts = [column for column in table.columns if not column.is_numeric]
    for column in [*worded, *texts]:
        if 2 <= column.key.size <= min(_MOST_GROUPS, table.row_count // 2):
            return column
    return None


def _are_people(group: Column, name: Column | None, covariates: Sequence[Column]) -> bool:
    is_worded = mentions_group(group.heading)
    has_costs = any(column.sounds_like_measure for column in covariates)
    has_traits = any(column.sounds_like_trait for column in covariates)
    if name is None:
        return is_worded and has_traits and not has_costs
    return is_worded or not (has_costs or group.sounds_like_axis)
