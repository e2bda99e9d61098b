"""A command's files: refused before any work if need be, and written before any printing."""

import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import TypeAlias

from ..support._arguments import as_choice
from ..support._errors import InputError
from ..support._files import check_writable, extension, is_stream

Writer: TypeAlias = Callable[[], None]

_FORMAT_BY_EXTENSION = {
    ".json": "json",
    ".csv": "csv",
    ".md": "markdown",
    ".tex": "latex",
    ".txt": "table",
}


def table_format(path: str) -> str:
    return _FORMAT_BY_EXTENSION[as_choice(extension(path), "extension", _FORMAT_BY_EXTENSION)]


def check_table_outputs(table: str | None, plot: str | None) -> None:
    if table:
        table_format(table)
    if plot:
        from ..support._pictures import check_picture

        check_picture(plot)


def check_outputs(inputs: Iterable[str], outputs: Iterable[str | None]) -> None:
    """Each output that was asked for must be writable, and no input or other output."""
    read = {os.path.realpath(path) for path in inputs if os.path.isfile(path)}
    written = set()
    for path in outputs:
        if not path:
            continue
        check_writable(path)
        real_path = os.path.realpath(path)
        if real_path in read or real_path in written:
            raise InputError(
                f"{path}: this command already reads or writes that file, so choose another name"
            )
        if not is_stream(path):  # There, outputs may follow each other.
            written.add(real_path)


@contextmanager
def written_first(
    writers: Sequence[Writer], slow_writers: Sequence[Writer] = (), is_hurried: bool = False
) -> Iterator[None]:
    """Write files before the block prints, as its reader may leave or stall.

    A command that is hurried by a signal may soon be killed, so its slow files wait for the block.
    A file that fails stops neither the others nor the block. Its error comes last.
    """
    failures = _failures_of(writers if is_hurried else [*writers, *slow_writers])
    try:
        yield
    finally:
        if is_hurried:
            failures += _failures_of(slow_writers)
        if failures:
            raise failures[0]


def _failures_of(writers: Sequence[Writer]) -> list[InputError | BrokenPipeError]:
    failures: list[InputError | BrokenPipeError] = []
    for write in writers:
        try:
            write()
        except (InputError, BrokenPipeError) as error:
            failures.append(error)
    return failures
