"""Refusing, before any work, the files that a command could not or should not write."""

import os
from collections.abc import Iterable

from ..support._errors import InputError
from ..support._files import check_writable


def check_outputs(inputs: Iterable[str], outputs: Iterable[str | None]) -> None:
    """Each output that was asked for must be writable, and no input or other output."""
    taken = {os.path.realpath(path) for path in inputs if os.path.isfile(path)}
    for path in outputs:
        if not path:
            continue
        check_writable(path)
        real_path = os.path.realpath(path)
        if real_path in taken:
            raise InputError(f"{path}: this command reads or writes that file already")
        taken.add(real_path)
