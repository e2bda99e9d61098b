"""The input and the output of every solver. Here all problems minimise, and totals are exact."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import NamedTuple, TypeAlias

from ...instances._certificate import Parts
from ...instances._problem import Problem
from ...support._arrays import Array
from ...support._deadline import Deadline
from ...support._spool import Spool
from .._parameters import Parameters

Report: TypeAlias = Callable[[Fraction | None, Fraction | None], None]
"""A function that is told the cost and the bound so far. Either is None while it is unknown."""


class Task(NamedTuple):
    """A problem to solve, with the limits and the options of the solve.

    `start` is a known solution, if there is one. The proof is kept in `spool`, unless that is None.
    The solver may stop once the relative gap is at most `max_gap`.

    If `report` is given, the solver calls it now and then with the cost and the bound so far. It
    does so on the thread on which the solver was called.

    The solutions in `barred` are excluded. Only a MILP back end is given any.
    """

    problem: Problem
    start: Array | None
    threads: int
    deadline: Deadline
    spool: Spool | None
    max_gap: Fraction = Fraction(0)
    seed: int = 0
    report: Report | None = None
    parameters: Parameters = Parameters()
    barred: Sequence[Array] = ()


class Outcome(NamedTuple):
    """The best solution that a solver found, its bound, and the `parts` of its proof.

    `stopped` says that a limit ended the search, and is for solvers whose bound is not proved
    exactly.

    If the problem asks for the most tuples, the bound covers the solutions that have at least as
    many tuples as this one. No solution then has more than `tuple_bound` tuples. The
    parts prove a bound on the costs with `reward` subtracted from each tuple.
    """

    tuples: Array | None = None
    bound: Fraction | None = None
    infeasible: bool = False
    stopped: bool = False
    parts: Parts | None = None
    nodes: int | None = None
    reward: Fraction = Fraction(0)
    tuple_bound: int | None = None

    @property
    def may_grow(self) -> bool:
        """Whether a solution with more tuples may exist, where that would be better."""
        count = 0 if self.tuples is None else len(self.tuples)
        return self.tuple_bound is not None and count < self.tuple_bound


class Ranked(NamedTuple):
    """The best solutions found, in order.

    Each outcome has one solution, and what is proved about its rank. If no solution was found,
    there is one outcome, which says why. `is_all` says that the problem has no other solutions. The
    first outcome has the parts of the proof, which bound all solutions that are not listed.
    """

    outcomes: list[Outcome]
    is_all: bool = False
