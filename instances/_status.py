"""What is known about a problem, and the one function that decides it."""

from enum import StrEnum
from fractions import Fraction
from typing import NamedTuple

from ._numbers import ratio_to_float

# How far the bound may lie from an optimal cost, as a share of it, when costs are binary floats.
_COST_PER_FLOAT_GAP = 10**9
FLOAT_GAP = Fraction(1, _COST_PER_FLOAT_GAP)


class Status(StrEnum):
    """What is known about a problem. Each member equals its name in lower case.

    Attributes
    ----------
    OPTIMAL : Status
        No solution is better than this one.
    FEASIBLE : Status
        There is a solution, and there may be a better one.
    INFEASIBLE : Status
        There is no solution.
    UNKNOWN : Status
        The search stopped without finding a solution, and without proving infeasibility.

    Examples
    --------
    >>> import axial
    >>> status = axial.solve([[4, 1], [2, 3]]).status
    >>> status is axial.Status.OPTIMAL, status == "optimal"
    (True, True)
    """

    OPTIMAL = "optimal"
    FEASIBLE = "feasible"
    INFEASIBLE = "infeasible"
    UNKNOWN = "unknown"


def is_decided(status: str) -> bool:
    """Whether no more search could change this status. A stored one may be given as plain text."""
    return status in (Status.OPTIMAL, Status.INFEASIBLE)


class Verdict(NamedTuple):
    status: Status
    exact: bool  # True if the bound equals the cost exactly, or if the problem is infeasible.


def decide_status(
    cost: Fraction | None,
    bound: Fraction | None,
    *,
    inexact: bool = False,
    infeasible: bool = False,
    stopped: bool = False,
) -> Verdict:
    """Judge a minimisation by its best cost and its bound, where it has them.

    `inexact` says that the costs are floats with fractions. `stopped` says that the bound is only
    the word of a solver that ran out of time, which is never enough for "optimal".
    """
    if infeasible:
        return Verdict(Status.INFEASIBLE, exact=True)
    if cost is None:
        return Verdict(Status.UNKNOWN, exact=False)
    if bound is None or stopped:
        return Verdict(Status.FEASIBLE, exact=False)
    gap = gap_between(cost, bound)
    if not gap.is_closed(inexact):
        return Verdict(Status.FEASIBLE, exact=False)
    return Verdict(Status.OPTIMAL, exact=gap.size == 0)


class Gap(NamedTuple):
    """A cost less its bound, and that cost, as integers over a common denominator.

    Fractions would take much of a tiny problem's time.
    """

    size: int
    cost: int
    denominator: int

    def is_closed(self, inexact: bool) -> bool:
        if inexact:
            return self.size * _COST_PER_FLOAT_GAP <= abs(self.cost)
        return self.size <= 0

    @property
    def percent(self) -> float | None:
        """The gap as a percentage of the cost, which is undefined for a cost of 0."""
        if self.size == 0:
            return 0.0
        return None if self.cost == 0 else ratio_to_float(100 * abs(self.size), abs(self.cost))


def gap_between(cost: Fraction | int, bound: Fraction | int) -> Gap:
    cost_numerator, cost_denominator = cost.as_integer_ratio()
    bound_numerator, bound_denominator = bound.as_integer_ratio()
    whole_cost = cost_numerator * bound_denominator
    size = whole_cost - bound_numerator * cost_denominator
    return Gap(size, whole_cost, cost_denominator * bound_denominator)


def gap_is_closed(cost: Fraction | int, bound: Fraction | int, inexact: bool) -> bool:
    return gap_between(cost, bound).is_closed(inexact)


def gap_is_within(cost: Fraction, bound: Fraction, share: Fraction) -> bool:
    """Whether the cost is within this share of the optimum, wherever above the bound that lies."""
    if bound < 0 < cost:
        return False
    return cost - bound <= share * min(abs(cost), abs(bound))
