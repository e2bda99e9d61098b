"""Which column holds the costs. Being last is no evidence."""

from collections.abc import Sequence

from ..cells.columns import Column
from .headings import is_cost_heading, mentions_cost


def likeliest_cost(columns: Sequence[Column]) -> Column:
    """The best guess. `rivals_of` says whether it stands alone."""
    named = [column for column in columns if column.is_named and is_cost_heading(column.heading)]
    numeric = [column for column in columns if column.is_numeric]
    named_numeric = [column for column in named if column.is_numeric]
    if len(named) == 1 and not named_numeric and named[0] is columns[-1]:
        return named[0]  # Its cells get their own complaint.
    if len(numeric) == 1:
        return numeric[0]
    for test in (_is_called_cost, _has_cost_heading, _may_be_cost):
        if found := list(filter(test, numeric)):
            return found[0] if len(found) == 1 else _best(found, columns[-1])
    return (numeric or named or list(columns))[-1]


def _is_called_cost(column: Column) -> bool:
    return _has_cost_heading(column) and column.heading.lower().startswith("cost")


def _has_cost_heading(column: Column) -> bool:
    return column.is_named and is_cost_heading(column.heading)


def _may_be_cost(column: Column) -> bool:
    return column.sounds_like_measure or not (column.sounds_like_trait or column.sounds_like_axis)


def _best(found: list[Column], last: Column) -> Column:
    """Of equals the last. It also wins over numbers that recur so often as to be names."""
    best = max(reversed(found), key=_merit)
    is_like_names = not best.sounds_like_measure and not best.has_quantities
    if last in found and is_like_names and best.key.size <= last.key.size < len(last.key.codes):
        return last
    return best


def _merit(column: Column) -> tuple[bool, bool, bool]:
    is_varied = not column.counts_from_start and not column.is_constant
    is_worded = is_varied and column.sounds_like_measure
    return is_worded and mentions_cost(column.heading), is_worded, is_varied


def rivals_of(cost: Column, aside: Sequence[Column]) -> list[Column]:
    """Those among the columns that are no axes that may just as well be the cost."""
    rivals = [column for column in aside if column.is_numeric and not column.is_constant]
    if _is_called_cost(cost):
        return [column for column in rivals if column.is_named and mentions_cost(column.heading)]
    if cost.sounds_like_measure:
        return list(filter(_may_be_cost, rivals))
    return rivals
