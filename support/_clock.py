"""The time that a call has taken."""

import time


class Clock:
    """It runs from when it is made."""

    def __init__(self) -> None:
        self._began = time.perf_counter()

    def seconds(self) -> float:
        return time.perf_counter() - self._began
