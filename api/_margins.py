"""`margins`."""

from __future__ import annotations

import math
from fractions import Fraction
from typing import TYPE_CHECKING, Any, cast

from ._matching.result import Matching
from .combiner._combination import Combination
from .instances._numbers import Cost
from .instances._status import Status
from .model._margins import margins_of
from .model._result import Result
from .model._solve import SolveOptions, as_solve_options
from .support._errors import InputError

if TYPE_CHECKING:
    import pandas as pd


def margins(
    result: Result | Combination | Matching,
    *,
    time_limit: float | None = None,
    threads: int | None = None,
) -> pd.DataFrame:
    """Say for each chosen tuple how much worse the best solution without it is.

    A margin of 0 means a tie, and a large margin means that the tuple is a clear choice. Each
    margin takes one further solve, or d - 1 solves for pairwise costs on d axes.

    Parameters
    ----------
    result : Result, Combination or Matching
        For a combination, the other solutions are those among the parents' tuples.
    time_limit : float, optional
        Seconds for all the solves together. Each solve runs at least until it has built a first
        solution.
    threads : int, optional
        As in `solve`.

    Returns
    -------
    pandas.DataFrame
        The result's tuples, with the columns `margin`, `least_margin` and `proved`. The margin is
        inf if every solution needs the tuple. With `most_tuples`, only solutions with as many
        tuples as the result are considered. The margin is negative if a better solution exists
        without the tuple. If `proved` is False, the true margin lies between `least_margin` and
        `margin`.

    Raises
    ------
    InputError
        If the result has no solution, or another argument breaks a rule.

    Examples
    --------
    >>> import axial
    >>> axial.margins(axial.solve([[1, 2, 9], [2, 1, 9], [9, 9, 1]]))[["i", "j", "margin"]]
       i  j  margin
    0  0  0       2
    1  1  1       2
    2  2  2      16
    """
    if isinstance(result, Matching) and "most_tuples" not in result.rules:
        raise InputError("margins are not available for a matching with ratio or incomplete")
    own = result._result if isinstance(result, Matching) else result
    if not isinstance(own, Result | Combination):
        raise InputError(f"margins needs the result of a solve, not {type(result).__name__}")
    columns = margin_columns(own, as_solve_options("native", time_limit, threads, record=False))
    frame = own.to_dataframe()
    for name, values in columns.items():
        frame.insert(len(frame.columns), name, values, allow_duplicates=True)
    return frame


def margin_columns(result: Result | Combination, options: SolveOptions) -> dict[str, list[Any]]:
    if result.assignment is None:
        raise InputError(f"a result that is {result.status} has no tuples, and so no margins")
    if isinstance(result, Combination) and result.method == "pair":
        exact = _margins_of_pair(result)
        return {"margin": exact, "least_margin": exact, "proved": [True] * len(exact)}
    problem = result._problem
    assert problem is not None
    is_optimal = result.status == Status.OPTIMAL and getattr(result, "_place", 1) == 1
    found = margins_of(problem, result.assignment, is_optimal, options)

    def reported(value: Fraction | float, towards: int = 0) -> Cost:
        is_finite = isinstance(value, Fraction | int)
        return problem.costs.report(Fraction(value), towards) if is_finite else float(value)

    return {
        "margin": [reported(own.most) for own in found],
        "least_margin": [reported(own.least, 0 if own.is_proved else -1) for own in found],
        "proved": [own.is_proved for own in found],
    }


def _margins_of_pair(child: Combination) -> list[Cost]:
    """By Theorem 1, a solution without a tuple takes the other parent's side of its component."""
    by_index: dict[int, Cost] = {}
    for component in child.components:
        first, second = cast(tuple[Any, Any], component.parent_costs)
        is_shared = len(component.indices) == 1
        margin = math.inf if is_shared else abs(first - second)
        by_index.update(dict.fromkeys(component.indices, margin))
    return [by_index[index] for index in child.assignment[:, 0].tolist()]
