"""Questions to the user, with the exact option for each answer."""

from collections.abc import Sequence

from ....support._errors import InputError, excerpt
from ....support._shell import comma_list, flag
from ..cells.columns import Column
from .table import Table

_MOST_NAMED = 4


def option(table: Table, columns: Sequence[Column] = (), format: str | None = None) -> str:
    """Ready to paste."""
    headings = [column.heading for column in columns]
    words = []
    if format is not None:
        words.append(f"format={format!r}" if table.in_python else f"--format {format}")
    if headings and table.in_python:
        words.append(f"columns={headings!r}")
    elif headings:
        words.append(flag("--columns", comma_list(headings)))
    return (", " if table.in_python else " ").join(words)


def question(table: Table, doubt: str, answers: Sequence[tuple[str, str]]) -> InputError:
    """Each answer is what the user may mean, and the option that says so."""
    ways = "; ".join(f"{meaning}, give {given}" for meaning, given in answers)
    receiver = " (to Instance.from_dataframe)" if table.in_python else ""
    return InputError(f"{doubt}. Say which is meant{receiver}: {ways}")


def listing(columns: Sequence[Column]) -> str:
    headings = [excerpt(column.heading) for column in columns]
    if len(headings) > _MOST_NAMED:
        return f"{headings[0]} to {headings[-1]}"
    return ", ".join(headings)
