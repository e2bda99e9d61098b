"""`baseline`."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from ._types import CountsLike, DummyLike, SourcesLike
from .instances._rules import Rules
from .instances._tables.options import reading_options
from .support._files import PathName
from .support._workers import quiet
from .verify._baseline.run import BaselineSettings, run_baseline
from .verify._baseline.table import BaselineRow, number_column, number_of

if TYPE_CHECKING:
    import pandas as pd

NUMBER_COLUMNS = ("cost", "bound", "seconds")


def baseline(
    sources: SourcesLike,
    output: PathName | None = None,
    *,
    maximize: bool = False,
    partial: bool = False,
    at_least: CountsLike | None = None,
    at_most: CountsLike | None = None,
    dummy: DummyLike | None = None,
    most_tuples: bool = False,
    solver: str = "native",
    time_limit: float | None = None,
    check: bool = False,
    solutions: PathName | None = None,
    certificates: PathName | None = None,
    archive: PathName | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    format: str | None = None,
    columns: Sequence[str] | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    forbidden: str | Sequence[str] | None = None,
    range: str | None = None,
    ignore: str | Sequence[str] | None = None,
    values: Mapping[str, object] | None = None,
    at_least_column: str | Sequence[str] | None = None,
    at_most_column: str | Sequence[str] | None = None,
) -> pd.DataFrame:
    """Solve many instances, and return one row for each.

    Parameters
    ----------
    sources : iterable, path or array_like
        A list whose items are files, folders, zip archives, names of built-in instances or
        benchmark sets, or problems. A single path or name is also accepted, and so is an array of
        stacked instances.
    output : path, optional
        A CSV file that gets each row as soon as it is known. A second call resumes.
    maximize : bool, default False
        Treat the costs as scores, and find the greatest total.
    partial : bool, default False
        No index has to be used.
    at_least, at_most, dummy, most_tuples
        As in `solve`.
    solver, time_limit
        For each instance, as in `solve`.
    check : bool, default False
        Run the checker on each proof.
    solutions, certificates : path, optional
        Folders to fill, with a file for each instance.
    archive : path, optional
        A .zip file to write for a referee, with the instances, the proofs, the table and the
        checker. The proofs are also saved in a folder that is named after `output`, such as
        optima-files/ for optima.csv.
    jobs : int, optional
        The number of worker processes. All cores by default.
    scheduler : str, optional
        The address of a Dask cluster to run on instead.
    format, columns, encoding, decimal, forbidden
        How to read the files, as in `read`.
    range, ignore, values, at_least_column, at_most_column
        Further options of `read`.

    Returns
    -------
    pandas.DataFrame
        The columns are name, status, cost, bound, size, seconds, solver, hash, options, source
        and error. An instance that fails is a row with the status "error".

    Raises
    ------
    InputError
        If an argument breaks a rule, or `output` cannot serve as the table.

    Examples
    --------
    >>> import axial
    >>> axial.baseline(["bs-4-1", "bs-6-1"], jobs=1)[["name", "status", "cost"]]
         name   status  cost
    0  bs-4-1  optimal    46
    1  bs-6-1  optimal    46
    """
    settings = BaselineSettings(
        rules=Rules(
            maximize=maximize,
            partial=partial,
            at_least=at_least,
            at_most=at_most,
            dummy=dummy,
            most_tuples=most_tuples,
        ),
        solver=solver,
        time_limit=time_limit,
        check=bool(check),
        solutions=solutions,
        certificates=certificates,
    )
    options = reading_options(
        format=format,
        encoding=encoding,
        decimal=decimal,
        columns=columns,
        forbidden=forbidden,
        dummy=dummy,
        range=range,
        ignore=ignore,
        values=values,
        at_least_column=at_least_column,
        at_most_column=at_most_column,
    )
    run = run_baseline(sources, output, settings, options, jobs, scheduler, quiet, archive)
    return _dataframe_of(run.rows)


def _dataframe_of(rows: Sequence[BaselineRow]) -> pd.DataFrame:
    import pandas as pd

    frame = pd.DataFrame(rows, columns=BaselineRow._fields).drop(columns="format")
    for column in NUMBER_COLUMNS:
        frame[column] = number_column([number_of(text) for text in frame[column]])
    return frame
