"""A command's files: refused before any work if need be, and written before any printing."""

import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager

from ..support._errors import InputError
from ..support._files import check_writable, is_stream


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
            raise InputError(f"{path}: this command reads or writes that file already")
        if not is_stream(path):  # There, outputs may follow each other.
            written.add(real_path)


@contextmanager
def written_first(writers: Iterable[Callable[[], None]]) -> Iterator[None]:
    """Write files before the block prints, as its reader may leave or stall.

    A file that fails stops neither the others nor the block. Its error comes last.
    """
    failures: list[InputError | BrokenPipeError] = []
    for write in writers:
        try:
            write()
        except (InputError, BrokenPipeError) as error:
            failures.append(error)
    try:
        yield
    finally:
        if failures:
            raise failures[0]
