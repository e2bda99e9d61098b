"""Questions to the user, with the exact option for each answer."""

from collections.abc import Sequence

from ....support._errors import InputError, excerpt
from ....support._shell import comma_list, flag
from ..cells.columns import Column
from .table import Table

Answer = tuple[str, str]  # What the user may mean, and the options that say so.

_MOST_NAMED = 4


def option(table: Table, **given: str | Sequence[str] | Sequence[Column] | None) -> str:
    """Spell options so that they can be pasted, as flags or as Python's arguments."""
    words = []
    for name, value in given.items():
        if not value:
            continue
        items = [item if isinstance(item, str) else item.heading for item in value]
        if table.in_python:
            words.append(f"{name}={value if isinstance(value, str) else items!r}")
        else:
            text = comma_list([value] if isinstance(value, str) else items)
            words.append(flag(f"--{name.replace('_', '-')}", text))
    return (", " if table.in_python else " ").join(words)


def question(table: Table, doubt: str, answers: Sequence[Answer]) -> InputError:
    if not answers:
        return InputError(f"{doubt}; name the axes and then the cost with the option columns")
    ways = "; ".join(f"{meaning}, give {given}" for meaning, given in answers)
    receiver = " (to Instance.from_dataframe)" if table.in_python else ""
    return InputError(f"{doubt}. Say which is meant{receiver}: {ways}")


def listing(columns: Sequence[Column]) -> str:
    headings = [excerpt(column.heading) for column in columns]
    if len(headings) > _MOST_NAMED:
        return f"{headings[0]} to {headings[-1]}"
    return ", ".join(headings)
