"""The message before a first compilation. It stands apart so that asking loads no numba."""

from collections.abc import Callable

_PENDING: list[Callable[[], None]] = []


def on_compiling(action: Callable[[], None]) -> None:
    """Do this once if a kernel turns out not to be cached."""
    _PENDING[:] = [action]


def compiling() -> None:
    actions = list(_PENDING)
    _PENDING.clear()
    for action in actions:
        action()
