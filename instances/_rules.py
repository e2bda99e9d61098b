"""The options that define a problem, as the user gave them, and the uses that they stand for."""

from dataclasses import dataclass

import numpy as np

from ..support._arrays import Array
from ._uses import Uses


@dataclass(frozen=True)
class Rules:
    """Solvers never read these. They get costs to minimise, and `Uses`."""

    maximize: bool = False
    partial: bool = False

    def __post_init__(self) -> None:
        for flag in ("maximize", "partial"):
            object.__setattr__(self, flag, bool(getattr(self, flag)))

    def uses(self, shape: tuple[int, ...]) -> Uses:
        """No index is used twice. Unless `partial`, those of the shortest axes are all used."""
        shortest = min(shape)
        least = []
        for size in shape:
            required = size == shortest and not self.partial
            least.append(_same_for_all(1 if required else 0, size))
        most = [_same_for_all(1, size) for size in shape]
        return Uses(tuple(least), tuple(most), lead=shape.index(shortest))

    def certificate_words(self) -> list[str]:
        """How a certificate's line `problem` states them."""
        return ["max" if self.maximize else "min", "partial" if self.partial else "full"]

    def table_words(self) -> list[str]:
        """How a baseline table states them."""
        words = ["maximize" if self.maximize else "minimize"]
        if self.partial:
            words.append("partial")
        return words


USUAL_RULES = Rules()


def _same_for_all(count: int, size: int) -> Array:
    """It takes no memory, however long the axis is."""
    return np.broadcast_to(np.int64(count), size)
