"""The line that shows a search as it goes."""

from __future__ import annotations

import math
import sys
from fractions import Fraction
from typing import TYPE_CHECKING

from ..instances._numbers import Cost
from ..support._text import number_text, percent_text

if TYPE_CHECKING:
    from rich.live import Live

_QUIET_SECONDS = 0.5  # A shorter search shows nothing, and so need not load rich.


class LiveLine:
    """On standard error, and only if that is a terminal."""

    def __init__(self) -> None:
        self._live: Live | None = None

    def show(self, seconds: float, cost: Cost | None, bound: Cost | None) -> None:
        if seconds < _QUIET_SECONDS or not sys.stderr.isatty():
            return
        from rich.console import Console
        from rich.live import Live
        from rich.text import Text

        if self._live is None:
            console = Console(stderr=True)
            self._live = Live(
                console=console, auto_refresh=False, transient=True, redirect_stdout=False
            )
            self._live.start()
        text = Text(line_text(seconds, cost, bound), no_wrap=True, overflow="ellipsis")
        self._live.update(text, refresh=True)

    def clear(self) -> None:
        if self._live is not None:
            self._live.stop()
            self._live = None


def line_text(seconds: float, cost: Cost | None, bound: Cost | None) -> str:
    gap = _gap_text(cost, bound)
    return f"{seconds:.1f} s   cost {_short(cost)}   bound {_short(bound)}   gap {gap}"


def _short(number: Cost | None) -> str:
    if number is None:
        return "-"
    if isinstance(number, float):
        return f"{number:.8g}"
    return number_text(number)


def _gap_text(cost: Cost | None, bound: Cost | None) -> str:
    from ..instances._status import gap_between

    if cost is None or bound is None or math.inf in (abs(cost), abs(bound)):
        return "-"
    percent = gap_between(Fraction(cost), Fraction(bound)).percent
    return "-" if percent is None else percent_text(percent)
