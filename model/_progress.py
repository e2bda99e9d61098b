"""What a solver reports as it goes, passed on in the user's terms."""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import TypeAlias

from ..instances._numbers import Cost
from ..instances._problem import Problem
from ..support._clock import Clock

OnProgress: TypeAlias = Callable[[float, Cost | None, Cost | None], object]
"""It takes the seconds, the cost and the bound so far."""

_SECONDS_APART = 0.2


class Reporter:
    """A `Report` that passes on the first call, and then drops those that come too soon."""

    def __init__(self, problem: Problem, progress: OnProgress, clock: Clock) -> None:
        self._problem = problem
        self._progress = progress
        self._clock = clock
        self._last = -math.inf

    def __call__(self, cost: Fraction | None, bound: Fraction | None) -> None:
        seconds = self._clock.seconds()
        if seconds - self._last < _SECONDS_APART:
            return
        self._last = seconds
        self._progress(
            seconds,
            None if cost is None else self._problem.report_cost(cost),
            None if bound is None else self._problem.report_bound(bound),
        )
