"""Time limits."""

import math
import threading
import time


class TimeIsUp(Exception):
    """Unwinds a search. Whoever catches it reports what is known so far."""


class Deadline:
    """It also passes as soon as `stop` is set, from a signal handler or from another thread."""

    def __init__(self, seconds: float | None, stop: threading.Event | None = None) -> None:
        self.limited = seconds is not None
        self.seconds = math.inf if seconds is None else seconds
        self._end = time.monotonic() + self.seconds
        self._stop = stop

    def left(self) -> float:
        if self._stop is not None and self._stop.is_set():
            return 0.0
        return self._end - time.monotonic()

    def share(self, share: float) -> "Deadline":
        """One that passes once this share of the time that is left has."""
        return Deadline(max(self.left(), 0) * share if self.limited else None, self._stop)

    def check(self) -> None:
        if self.left() <= 0:
            raise TimeIsUp
