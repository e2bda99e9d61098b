"""The time, threads and random numbers that a search may use, and the work that it has done.

*Work* is measured in seconds, but is counted from the steps taken and not read off a clock. Every
choice that does not need the clock is based on work. So a run on one thread is repeatable.
"""

import math
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import TypeVar

from ...support._deadline import Deadline, TimeIsUp
from ...support._waiting import result_of, started
from .._parameters import Parameters

Item = TypeVar("Item")
Answer = TypeVar("Answer")
_PULSE_WORK = 0.1  # This much work lies between two calls of `pulse`.
_DEFAULT_PARAMETERS = Parameters()


class WorkIsSpent(Exception):
    """Raised to leave a block of `Effort.at_most` that has used up its work."""


class Effort:
    """The resources of one solve, and its count of work.

    A caller may set `pulse` to a function, for example to report progress. It is called at regular
    intervals of work, and only on the thread that created this object.
    """

    def __init__(
        self,
        deadline: Deadline,
        threads: int = 1,
        seed: int = 0,
        parameters: Parameters = _DEFAULT_PARAMETERS,
    ) -> None:
        self.deadline = deadline
        self.threads = threads
        self.seed = seed
        self.parameters = parameters
        self.pulse: Callable[[], None] = lambda: None
        self.work = 0.0
        self.nodes = 0  # The number of nodes in all trees so far.
        self._most_work = math.inf
        self._next_pulse = _PULSE_WORK
        self._thread = threading.current_thread()
        self._abandoned = False  # Whether a call of `map` has failed, so its threads must stop.
        self._began = time.monotonic()

    def spend(self, work: float) -> None:
        """Count work that was done, and raise an exception if the search must stop.

        That is `TimeIsUp` after the deadline or an error on another thread, and `WorkIsSpent`
        beyond the limit of `at_most`.
        """
        self.work += work
        if self._abandoned:
            raise TimeIsUp
        self.deadline.check()
        if self.work >= self._next_pulse and threading.current_thread() is self._thread:
            self._next_pulse = self.work + _PULSE_WORK
            self.pulse()
        if self.work > self._most_work:
            raise WorkIsSpent

    def work_left(self) -> float:
        """Return the work that all threads can do before the deadline, at their speed so far."""
        thread_seconds = (time.monotonic() - self._began) * self.threads
        speed = (self.work + _PULSE_WORK) / (thread_seconds + _PULSE_WORK)
        return self.deadline.left() * self.threads * speed

    @contextmanager
    def at_most(self, work: float) -> Iterator[None]:
        """Leave the `with` block early once it has done this much work. Such blocks may nest."""
        before = self._most_work
        self._most_work = min(before, self.work + work)
        try:
            yield
        except WorkIsSpent:
            if self.work > before:
                raise
        finally:
            self._most_work = before

    def map(self, function: Callable[[Item], Answer], items: Sequence[Item]) -> list[Answer]:
        """Apply a function to each item, on all threads, and return the answers in order.

        An error on one thread stops the others when they next spend work.
        """
        answers: dict[int, Answer] = {}
        waiting = iter(list(enumerate(items)))

        def serve() -> None:
            for number, item in waiting:
                answers[number] = function(item)

        helper_count = min(self.threads, len(items)) - 1
        if helper_count <= 0:
            return [function(item) for item in items]
        try:
            with ThreadPoolExecutor(helper_count) as pool:
                try:
                    helpers = [started(pool, serve) for _ in range(helper_count)]
                    serve()
                    for helper in helpers:
                        result_of(helper)
                except BaseException:
                    self._abandoned = True
                    raise
        finally:
            self._abandoned = False
        return [answers[number] for number in range(len(items))]
