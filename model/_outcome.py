"""What every solver is given and hands back, in inner terms: minimising, with exact totals."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from ..instances._certificate import PartProof
from ..instances._problem import Problem
from ..support._arrays import Array
from ..support._deadline import Deadline


@dataclass(frozen=True)
class Task:
    """`start` is a known solution, and `record` says whether to keep the proof."""

    problem: Problem
    start: Array | None
    threads: int
    deadline: Deadline
    record: bool


@dataclass(frozen=True)
class Outcome:
    """`stopped` says that a limit ended a search whose bound is not proved exactly."""

    tuples: Array | None = None
    bound: Fraction | None = None
    infeasible: bool = False
    stopped: bool = False
    parts: Sequence[PartProof] = ()
