"""A table with a row per person or thing, which holds no costs."""

from ....support._errors import InputError
from ....support._shell import comma_list, flag
from ..cells.columns import Column
from .headings import mentions_group, sounds_like_axis, sounds_like_measure, sounds_like_trait
from .pivot import pivot_answers
from .questions import option
from .table import Table

_LEAST_PEOPLE = 4
_MOST_GROUPS = 10


def refuse_people(table: Table) -> None:
    """Send a table of people in groups to `match`.

    Such a table has a column of groups, and either a name for each row or no column like a cost.
    """
    group = _group_column(table)
    if group is None:
        return
    first, *others = table.other_than([group])
    has_names = first.key.names_each_row and not first.has_quantities
    has_names &= not (sounds_like_measure(first) or _is_numeric_trait(first))
    covariates = [own for own in (others if has_names else [first, *others]) if own.is_numeric]
    is_worded = bool(mentions_group(group.heading))
    has_costs = any(map(sounds_like_measure, covariates))
    if has_names:
        are_people = is_worded or not (has_costs or sounds_like_axis(group))
    else:
        are_people = is_worded and not has_costs and any(map(sounds_like_trait, covariates))
    if covariates and are_people and (is_worded or not _numbers_tuples(table, first, covariates)):
        raise InputError(_advice(table, group, covariates))


def _numbers_tuples(table: Table, first: Column, covariates: list[Column]) -> bool:
    """Return whether the first column just numbers rows that other, recurring names tell apart."""
    axes = table.other_than([first, covariates[-1]])
    recur = all(2 * column.key.size <= table.row_count for column in axes)
    return recur and len(axes) > 1 and table.is_told_apart_by(axes)


def _is_numeric_trait(column: Column) -> bool:
    return column.is_numeric and sounds_like_trait(column) and not column.counts_from_start


def _group_column(table: Table) -> Column | None:
    if not table.has_header or table.row_count < _LEAST_PEOPLE:
        return None
    worded = [column for column in table.columns if mentions_group(column.heading)]
    texts = [column for column in table.columns if not column.is_numeric]
    most_groups = min(_MOST_GROUPS, table.row_count // 2)
    return next((own for own in [*worded, *texts] if 2 <= own.key.size <= most_groups), None)


def _advice(table: Table, group: Column, covariates: list[Column]) -> str:
    headings = [column.heading for column in covariates]
    call = f"axial match FILE {flag('--group', group.heading)} {flag('--on', comma_list(headings))}"
    if table.in_python:
        call = f"axial.match(frame, group={group.heading!r}, on={headings!r})"
    sentences = [
        "this looks like a row per person or thing, with a group and measurements but no costs; "
        f"to match the groups, use {call}"
    ]
    names = table.other_than(covariates)
    if len(names) >= 2:
        given = option(table, columns=[*names, covariates[-1]])
        sentences.append(f"If each row is a tuple, give {given}")
    for _, given in pivot_answers(table)[-1:]:
        sentences.append(f"If it is a matrix, give {given}")
    return ". ".join(sentences)
