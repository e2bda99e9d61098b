"""The tuning values of the native solver. No choice of them can make an answer wrong.

Each room of the solver declares its values in a file of its own here. Work is in seconds, but is
counted from steps. What one step of a kernel costs is a measurement, and stands beside that kernel.
"""

import copy
from collections.abc import Mapping
from typing import Self, TypeVar

from .heuristics import HeuristicParameters
from .presolve import PresolveParameters
from .relaxation import RelaxationParameters
from .search import SearchParameters
from .tree import TreeParameters

Mechanism = TypeVar("Mechanism")


class Parameters(
    SearchParameters, PresolveParameters, HeuristicParameters, TreeParameters, RelaxationParameters
):
    """It is no dataclass, as building one with so many fields would slow every start by 25 ms."""

    without: tuple[str, ...] = ()
    """These mechanisms are switched off, so that a benchmark can measure what they gain."""

    def changed(self, **values: object) -> Self:
        """Return a copy that has these values."""
        changed = copy.copy(self)
        for name, value in values.items():
            if not hasattr(self, name):
                raise TypeError(f"there is no parameter {name}")
            setattr(changed, name, value)
        return changed

    def enabled(self, table: Mapping[str, Mechanism]) -> list[Mechanism]:
        """Return the mechanisms of a table that are not switched off, in its order."""
        return [mechanism for name, mechanism in table.items() if name not in self.without]
