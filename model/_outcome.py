"""What every solver is given and hands back, in inner terms: minimising, with exact totals."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import TypeAlias

from ..instances._certificate import PartProof
from ..instances._problem import Problem
from ..support._arrays import Array
from ..support._deadline import Deadline

Report: TypeAlias = Callable[[Fraction | None, Fraction | None], None]


@dataclass(frozen=True)
class Task:
    """`start` is a known solution, and `record` says whether to keep the proof.

    The solver may stop once `gap_is_within(cost, bound, max_gap)`. It calls `report`, if given,
    now and then with the cost and the bound so far, on the thread that it was called on.
    """

    problem: Problem
    start: Array | None
    threads: int
    deadline: Deadline
    record: bool
    max_gap: Fraction = Fraction(0)
    seed: int = 0
    report: Report | None = None


@dataclass(frozen=True)
class Outcome:
    """`stopped` says that a limit ended a search whose bound is not proved exactly."""

    tuples: Array | None = None
    bound: Fraction | None = None
    infeasible: bool = False
    stopped: bool = False
    parts: Sequence[PartProof] = ()
    nodes: int | None = None
