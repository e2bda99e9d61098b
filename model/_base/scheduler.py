"""The one way in which work is shared: searches take steps in turn, each as its share allows.

This is stride scheduling (Waldspurger and Weihl, 1995). The next step goes to the search that has
had the least work for its share. Components, the methods on a component, the heuristics and the
trees of a round are all searches, so schedulers nest.
"""

import math
import time
from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Callable, Iterable
from typing import Generic, TypeVar

from .effort import Effort

URGENT = math.inf


class Search(ABC):
    """Anything that works in short steps. What it has found holds even if a step is cut short."""

    work = 0.0
    """The work that its steps have taken so far. The scheduler counts it."""

    charge = 0.0
    """What it is charged for those steps. Under a time limit, that is at least their seconds."""

    @property
    def finished(self) -> bool:
        """Whether it will never want another step."""
        return False

    @property
    def share(self) -> float:
        """How much work it wants now, beside the shares of others. With 0 it waits."""
        return 1.0

    @abstractmethod
    def advance(self) -> None:
        """Take one step."""


Own = TypeVar("Own", bound=Search)


class Scheduler(Generic[Own]):
    """Shares work among the searches that some *starters* make. A starter may also give None.

    Starters are called in order, and only while no search is `URGENT`. So a search that mostly
    settles the matter in one urgent step spares the set-up of all that follow it.
    """

    def __init__(self, starters: Iterable[Callable[[], Own | None]], effort: Effort) -> None:
        self.started: list[Own] = []
        self._starters = deque(starters)
        self._open: list[Own] = []
        self._effort = effort

    @property
    def finished(self) -> bool:
        return not self._starters and all(search.finished for search in self._open)

    @property
    def share(self) -> float:
        """What all its searches want together."""
        if self._starters:
            return URGENT
        return sum(search.share for search in self._open if not search.finished)

    def add(self, search: Own) -> None:
        self.started.append(search)
        self._open.append(search)

    def start_next(self) -> None:
        search = self._starters[0]()
        self._starters.popleft()  # Only now, so that a start that was cut short is tried again.
        if search is not None:
            self.add(search)

    def advance(self) -> Own | None:
        """Give one search a step, and return that search. Return None if all have finished."""
        search = self._next_search()
        if search is not None:
            before = self._effort.work
            began = time.monotonic()
            try:
                search.advance()
            finally:
                work = self._effort.work - before
                seconds = time.monotonic() - began if self._effort.deadline.limited else 0.0
                search.work += work
                search.charge += max(work, seconds)
        return search

    def _next_search(self) -> Own | None:
        while True:
            self._open = [search for search in self._open if not search.finished]
            if len(self._open) <= 1 and not self._starters:
                return next(iter(self._open), None)
            shares = [search.share for search in self._open]
            if URGENT in shares:
                return self._open[shares.index(URGENT)]
            if not self._starters:
                break
            self.start_next()
        waits = [
            search.charge / share if share else math.inf
            for search, share in zip(self._open, shares, strict=True)
        ]
        return self._open[waits.index(min(waits))]
