"""Time limits."""

import math
import time


class TimeIsUp(Exception):
    """Unwinds a search. Whoever catches it reports what is known so far."""


class Deadline:
    def __init__(self, seconds: float | None) -> None:
        self.limited = seconds is not None
        self._end = time.monotonic() + (math.inf if seconds is None else seconds)

    def left(self) -> float:
        return self._end - time.monotonic()

    def check(self) -> None:
        if self.left() <= 0:
            raise TimeIsUp
