"""The message before a first compilation. It stands apart so that asking loads no numba."""

import sys
from collections.abc import Callable

_PENDING: list[Callable[[], None]] = []


def on_compiling(action: Callable[[], None]) -> None:
    """Do this once if a kernel turns out not to be cached."""
    _PENDING[:] = [action]


def announce_compiling() -> None:
    message = "Compiling kernels. This takes some seconds, on the first run only."
    on_compiling(lambda: print(message, file=sys.stderr, flush=True))


def compiling() -> None:
    actions = list(_PENDING)
    _PENDING.clear()
    for action in actions:
        action()
