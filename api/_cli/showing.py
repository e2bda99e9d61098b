"""Results on standard output; complaints and progress on standard error."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from ..support._errors import printable
from .streams import print_aside, print_out

if TYPE_CHECKING:
    from ..combiner._combination import Combination
    from ..model._result import Result
    from ..support._workers import Progress
    from ..verify._audit import Audit


def show(given: Namespace, data: object, lines: Iterable[str]) -> None:
    """Print the data with --json, and otherwise the lines."""
    from ..instances._formats.json import dumps

    if given.json:
        print_out(dumps(data))
    else:
        say(lines)


def say(lines: Iterable[str]) -> None:
    for line in lines:
        print_out(printable(line))


def check_line(given: Namespace, answer: Result | Combination | Audit) -> str:
    """Say whether the checker has accepted the answer's proof, or else why it has not run."""
    if answer.checked:
        return "checked: yes, the checker accepts the proof"
    if given.no_check:
        return "checked: no, as --no-check was given"
    return f"checked: no, as {answer._why_unchecked or 'this method gives no proof'}"


def complain(kind: str, message: object) -> None:
    print_aside(f"axial: {kind}: {printable(str(message))}")
    for note in getattr(message, "__notes__", ()):
        print_aside(printable(note))


@contextmanager
def progress_bar(label: str) -> Iterator[Progress]:
    from ..support._terminal import progress_bars

    with progress_bars() as start:
        yield start(label)
