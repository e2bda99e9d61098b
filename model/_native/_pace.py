"""How far each round raises its target. Any choice is sound."""

import math

_GROWTH = 4  # How many times larger than the last each round should be.
_MEANINGFUL = 20  # Fewer nodes than this say nothing about growth.


class Pace:
    """Gaps are ticks above the root's bound. Trees grow about exponentially with the gap."""

    def __init__(self, first_gap: float) -> None:
        self.gap = first_gap
        self.step = first_gap
        self.nodes = 0
        self._last_gap = 0.0

    def note(self, gap: float, nodes: int) -> None:
        """Plan the next round from one that was completed."""
        if self.nodes < _MEANINGFUL:
            self.step = gap / 2
        elif nodes < 1.2 * self.nodes:  # The tree has stopped growing: there may be no solution.
            self.step = gap
        else:
            rate = math.log(nodes / self.nodes) / max(gap - self._last_gap, 1)
            step_for_growth = math.log(_GROWTH) / rate
            self.step = min(max(step_for_growth, gap / 20), gap / 2)
        self._last_gap = gap
        self.nodes = nodes
        self.gap = gap + self.step
