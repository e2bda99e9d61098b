"""The result of solving a problem."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from ..instances._answer import dataframe_of, names_of, verdict_text
from ..instances._certificate import Certificate
from ..instances._instance import Instance
from ..instances._numbers import Cost
from ..instances._status import Status
from ..support._arrays import Array

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False, kw_only=True)
class Result:
    """What is known about a problem. A field is None where there is nothing to give.

    `cost` and `bound` are integers, `Decimal`s or floats, as the costs were. `exact` says that the
    bound meets the cost with no gap at all, or that there is no solution; an optimum of binary
    floats may instead have a relative gap of up to 1e-9. `reason` explains an infeasible problem.
    """

    status: Status
    assignment: Array | None
    cost: Cost | None
    bound: Cost | None
    exact: bool
    certificate: Certificate | None = field(repr=False)
    reason: str | None
    solver: str
    seconds: float
    _instance: Instance = field(repr=False)

    @property
    def names(self) -> list[tuple[str, ...]] | None:
        """The assignment in the instance's labels, if it has any."""
        return names_of(self._instance, self.assignment)

    def to_dataframe(self) -> "pd.DataFrame":
        """One row per chosen tuple: a column per axis, and the cost."""
        none = np.zeros((0, len(self._instance.shape)), np.int64)
        return dataframe_of(self._instance, none if self.assignment is None else self.assignment)

    def __str__(self) -> str:
        text = verdict_text(self.status, self.cost, self.bound, self.exact)
        return f"{text}: {self.reason}" if self.reason else text
