"""`match`."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from ._matching.people import Wanted, as_people
from ._matching.result import Matching
from ._matching.solving import Design, match_people
from ._types import ColumnLike, ColumnsLike, MetricLike, NumberLike, ProblemLike, ProgressLike
from .model._solve import as_solve_options
from .support._clock import Clock


def match(
    frame: ProblemLike,
    *,
    group: ColumnLike,
    on: ColumnsLike,
    exact: ColumnsLike = (),
    caliper: float | Mapping[Any, Any] | None = None,
    metric: MetricLike = "euclidean",
    ratio: int = 1,
    incomplete: bool = False,
    balance_on: ColumnsLike | None = None,
    time_limit: float | None = None,
    threads: int | None = None,
    max_gap: NumberLike = 0,
    progress: ProgressLike | None = None,
    check: bool = False,
) -> Matching:
    """Form matched sets with one row from each group.

    The number of sets is maximised first, and then their total cost is minimised. A set costs the
    sum of the distances between every two of its rows.

    Parameters
    ----------
    frame : pandas.DataFrame
        A row per person or thing.
    group : str
        The column that says which of 2 to 1,000 groups a row is in.
    on : str or list of str
        The columns in which distances are measured. Numbers are used unscaled, and dates are
        converted to days. Text is a category, and two different levels of it are 1 apart.
    exact : str or list of str, optional
        The columns on which the rows of a set must agree.
    caliper : float or dict, optional
        The greatest distance between two rows of a set. A dict instead gives the greatest
        difference in each named column, in that column's units. For dates, give days or a
        timedelta.
    metric : str or callable, default "euclidean"
        As in `Instance.from_points`. If the columns have different units, use "seuclidean" or
        "mahalanobis".
    ratio : int, default 1
        With two groups, match each row of the smaller group with up to this many rows of the
        larger. The aims are, in order: the most sets, the most rows in sets, and the least
        distance.
    incomplete : bool, default False
        Let a set lack some groups. The aims are, in order: the most pairs of rows that share a set,
        and the least distance.
    balance_on : str or list of str, optional
        The columns of the balance table, which may have missing values. The default is `on`.
    time_limit, threads, max_gap, progress, check
        As in `solve`.

    Returns
    -------
    Matching
        The sets, their proof, and the balance of the groups.

    Raises
    ------
    InputError
        If a column is unknown, a value is missing, or another argument breaks a rule.

    Examples
    --------
    >>> import axial, pandas as pd
    >>> people = pd.DataFrame({"arm": list("aabbcc"), "age": [30, 60, 61, 33, 31, 90]})
    >>> matching = axial.match(people, group="arm", on="age", caliper=5)
    >>> matching.to_dataframe().dropna()["age"].tolist()
    [30, 33, 31]
    """
    clock = Clock()
    options = as_solve_options(
        "native", time_limit, threads, max_gap=max_gap, progress=progress, check=bool(check)
    )
    by_column = dict(caliper) if isinstance(caliper, Mapping) else None
    people = as_people(frame, Wanted(group, on, exact, by_column or {}, balance_on))
    design = Design(metric, caliper if by_column is None else None, ratio, bool(incomplete))
    return match_people(people, design, options, clock)
