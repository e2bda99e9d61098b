"""Time limits."""

import math
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from ._errors import DiskIsFull


class TimeIsUp(Exception):
    """Unwinds a search. Whoever catches it reports what is known so far."""


class Deadline:
    """It also passes as soon as `stop` is set, from a signal handler or from another thread.

    So it does once a search has run out of memory or of disk, which `shortages` then says.
    """

    def __init__(self, seconds: float | None, stop: threading.Event | None = None) -> None:
        self.limited = seconds is not None
        self.seconds = math.inf if seconds is None else seconds
        self._end = time.monotonic() + self.seconds
        self._stop = stop
        self.shortages: list[str] = []

    @property
    def is_stopped(self) -> bool:
        return self._stop is not None and self._stop.is_set()

    def left(self) -> float:
        if self.is_stopped or self.shortages:
            return 0.0
        return self._end - time.monotonic()

    def share(self, share: float) -> "Deadline":
        """One that passes once this share of the time that is left has."""
        shorter = Deadline(max(self.left(), 0) * share if self.limited else None, self._stop)
        shorter.shortages = self.shortages
        return shorter

    def extended(self, seconds: float) -> "Deadline":
        """One that passes so much later, or that long from now if this one has passed."""
        left = self.left()
        if left <= 0:
            return Deadline(seconds)
        return Deadline(left + seconds if self.limited else None, self._stop)

    @contextmanager
    def or_until_memory_is_full(self) -> Iterator[None]:
        """Leave the block if it runs out of memory, and from then on count as passed."""
        try:
            yield
        except DiskIsFull as error:
            self.shortages.append(f"room for its proof among the temporary files ({error})")
        except MemoryError:
            self.shortages.append("memory")

    def check(self) -> None:
        if self.left() <= 0:
            raise TimeIsUp
