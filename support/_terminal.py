"""Cells in columns, and progress bars, for a terminal. Nothing in a cell is markup."""

import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager

from ._errors import printable
from ._text import number_text


def aligned(rows: Iterable[Iterable[object]], widths: Sequence[int] | None = None) -> list[str]:
    """The first column is flush left and the others flush right. None shows as a dash."""
    texts = [list(map(_cell_text, row)) for row in rows]
    if not widths:
        widths = [max(map(len, column)) for column in zip(*texts, strict=True)]
    return [_line(cells, widths) for cells in texts]


def _cell_text(value: object) -> str:
    return "-" if value is None else printable(number_text(value))


def _line(cells: Sequence[str], widths: Sequence[int]) -> str:
    first = cells[0].ljust(widths[0])
    others = map(str.rjust, cells[1:], widths[1:])
    return "  ".join([first, *others]).rstrip()


@contextmanager
def progress_bars() -> Iterator[Callable[[str], Callable[[int, int | None], None]]]:
    """Yield a function that starts a labelled bar on standard error, if that is a terminal."""
    if sys.stderr is None or not sys.stderr.isatty():
        yield lambda label: lambda done, total: None
        return
    from rich import console, progress

    label_column, bar_column, *_ = progress.Progress.get_default_columns()
    with progress.Progress(
        label_column,
        bar_column,
        progress.MofNCompleteColumn(),
        progress.TimeElapsedColumn(),
        console=console.Console(stderr=True, soft_wrap=True),
        transient=True,
        redirect_stdout=sys.stdout.isatty(),
    ) as bars:

        def start(label: str) -> Callable[[int, int | None], None]:
            task = bars.add_task(label, total=None)
            return lambda done, total: bars.update(task, completed=done, total=total)

        yield start
