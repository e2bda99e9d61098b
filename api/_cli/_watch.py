"""A command's search as its user meets it: a live line, and a Ctrl-C that keeps the best so far."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from ..instances._numbers import Cost
from ._live import LiveLine


class Watch:
    """`progress` and `stop` are for the search's options."""

    def __init__(self) -> None:
        self.stop = threading.Event()
        self._line = LiveLine()
        self._has_something = False

    def progress(self, seconds: float, cost: Cost | None, bound: Cost | None) -> None:
        if cost is not None or bound is not None:
            self._has_something = True
        self._line.show(seconds, cost, bound)

    def clear(self) -> None:
        """Take the line away, before anything is printed."""
        self._line.clear()

    def on_interrupt(self, *_: object) -> None:
        """Ask the search to stop. With nothing to keep, or on being told again, leave at once."""
        signal.signal(signal.SIGINT, signal.default_int_handler)
        if not self._has_something:
            raise KeyboardInterrupt
        self.stop.set()


@contextmanager
def watching() -> Iterator[Watch]:
    """A Ctrl-C that only stopped the search becomes a `KeyboardInterrupt` when the block ends."""
    watch = Watch()
    handles_interrupts = _may_handle_interrupts()
    if handles_interrupts:
        signal.signal(signal.SIGINT, watch.on_interrupt)
    try:
        yield watch
    except BrokenPipeError:
        if not watch.stop.is_set():
            raise
    finally:
        if handles_interrupts:
            signal.signal(signal.SIGINT, signal.default_int_handler)
        watch.clear()
    if watch.stop.is_set():
        raise KeyboardInterrupt


def _may_handle_interrupts() -> bool:
    """A shell's background job ignores them, and only the main thread can set a handler."""
    if threading.current_thread() is not threading.main_thread():
        return False
    return signal.getsignal(signal.SIGINT) is signal.default_int_handler
