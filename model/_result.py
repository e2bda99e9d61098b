"""The result of solving a problem."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from ..instances._answer import dataframe_of, names_of, verdict_text
from ..instances._certificate import Certificate
from ..instances._numbers import Cost
from ..instances._problem import Problem
from ..instances._status import Status
from ..instances._tuples import no_tuples
from ..support._arrays import Array

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False, kw_only=True)
class Result:
    """What is known about a problem. A field is None if it does not apply.

    Attributes
    ----------
    status : Status
        "optimal", "feasible", "infeasible" or "unknown".
    assignment : numpy.ndarray or None
        The chosen tuples, sorted, with a column per axis.
    cost, bound : int, Decimal, float or None
        The assignment's cost, and a cost that no solution beats. Both are the same kind of number
        as the costs. With `most_tuples`, the bound holds for solutions with at least as many
        tuples.
    gap : int, Decimal, float or None
        How far the bound lies from the cost, in the same kind of number. A float is rounded up.
    gap_percent : float or None
        The gap as a percentage of the cost's absolute value. It is None if the cost is 0 and there
        is a gap.
    exact : bool
        True if the bound equals the cost exactly, or if the problem is infeasible. An optimum of
        binary floats may instead have a relative gap of up to 1e-9.
    certificate : Certificate or None
        The proof of the status and the bound, which only the native solver gives.
    reason : str or None
        Why an infeasible problem has no solution, where there is a simple reason.
    solver : str
        The name of the solver.
    nodes : int or None
        The size of the search, as the solver counts it. None where a back end does not say.
    seconds : float
        How long the call took, without the checker.
    checked : bool
        Whether the checker has accepted the proof, as it does with ``check=True``.
    tuple_bound : int or None
        With `most_tuples`, no solution has more tuples than this.

    Examples
    --------
    >>> import axial
    >>> result = axial.solve([[4, 1], [2, 3]])
    >>> result.cost, result.bound, result.gap, result.exact
    (3, 3, 0, True)
    >>> axial.solve([[4, 1], [2, 3]], allowed=[[0, 0], [1, 0]]).reason
    'j 1 has no allowed tuple'
    """

    status: Status
    assignment: Array | None
    cost: Cost | None
    bound: Cost | None
    gap: Cost | None
    gap_percent: float | None
    exact: bool
    certificate: Certificate | None = field(repr=False)
    reason: str | None
    solver: str
    nodes: int | None
    seconds: float
    checked: bool = False
    tuple_bound: int | None = None
    _why_unchecked: str | None = field(default=None, repr=False)
    _problem: Problem = field(repr=False)
    _reached_max_gap: bool = field(repr=False)
    _offers_most_tuples: bool = field(default=False, repr=False)
    _place: int = field(default=1, repr=False)

    @property
    def names(self) -> list[tuple[str, ...]] | None:
        """The assignment with labels in place of indices. None if it or the labels are missing."""
        return names_of(self._problem.instance, self.assignment)

    @property
    def _may_grow(self) -> bool:
        """Whether more tuples may be possible. The bound on the cost then says little."""
        if self.assignment is None or self.tuple_bound is None:
            return False
        return len(self.assignment) < self.tuple_bound

    def to_dataframe(self) -> "pd.DataFrame":
        """Return the assignment as a table.

        Returns
        -------
        pandas.DataFrame
            One row per chosen tuple: a column per axis, and the cost. Empty with no assignment.

        Examples
        --------
        >>> import axial
        >>> axial.solve([[4, 1], [2, 3]]).to_dataframe()
           i  j  cost
        0  0  1     1
        1  1  0     2
        """
        tuples = self.assignment
        if tuples is None:
            tuples = no_tuples(len(self._problem.instance.shape))
        return dataframe_of(self._problem.instance, tuples)

    def __str__(self) -> str:
        bound = None if self._may_grow else self.bound
        text = verdict_text(self.status, self.cost, bound, self.exact)
        if self.reason:
            text += f": {self.reason}"
        if self._offers_most_tuples:
            text += "; most_tuples (--most-tuples) finds as many tuples as possible"
        if self._may_grow and self.assignment is not None:
            text += f"; {len(self.assignment)} tuples, and at most {self.tuple_bound} are possible"
        return text if self._place == 1 else f"place {self._place}: {text}"
