"""What any solver hands back, in inner terms: minimising, with exact totals."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from ..instances._certificate import Part
from ..support._arrays import Array


@dataclass(frozen=True)
class Outcome:
    """`stopped` says that a limit ended a search whose bound is not proved exactly."""

    tuples: Array | None = None
    bound: Fraction | None = None
    infeasible: bool = False
    stopped: bool = False
    parts: Sequence[Part] = ()
