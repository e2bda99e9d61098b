"""`match`."""

from __future__ import annotations

from ._matching.instance import matching_instance
from ._matching.people import People, as_people
from ._matching.result import Matching, matching_of
from ._types import ColumnLike, ColumnsLike, MetricLike, NumberLike, ProblemLike, ProgressLike
from .instances._problem import as_problem
from .instances._rules import Rules
from .model._solve import SolveOptions, as_solve_options
from .support._clock import Clock
from .verify._checked_solve import solve_and_check


def match(
    frame: ProblemLike,
    *,
    group: ColumnLike,
    on: ColumnsLike,
    exact: ColumnsLike = (),
    caliper: float | None = None,
    metric: MetricLike = "euclidean",
    time_limit: float | None = None,
    threads: int | None = None,
    max_gap: NumberLike = 0,
    progress: ProgressLike | None = None,
    check: bool = False,
) -> Matching:
    """Form sets with one row of each group: as many as possible, and then the closest.

    A set costs the sum of the distances between each two of its rows.

    Parameters
    ----------
    frame : pandas.DataFrame
        A row per person or thing.
    group : str
        The column that says which of 2 to 1,000 groups a row is in.
    on : str or list of str
        The columns of numbers in which distances are taken, as they are.
    exact : str or list of str, optional
        The columns on which the rows of a set must agree.
    caliper : float, optional
        The greatest distance between two rows of a set.
    metric : str or callable, default "euclidean"
        As in `Instance.from_points`. "seuclidean" and "mahalanobis" suit columns in unlike units.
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
    return match_people(as_people(frame, group, on, exact), metric, caliper, options, clock)


def match_people(
    people: People, metric: MetricLike, caliper: float | None, options: SolveOptions, clock: Clock
) -> Matching:
    instance = matching_instance(people, metric, caliper)
    problem = as_problem(instance, rules=Rules(most_tuples=True))
    return matching_of(people, instance, solve_and_check(problem, options, clock=clock))
