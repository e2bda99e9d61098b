"""`compare`."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

from ._types import CountsLike, DummyLike, MethodsLike, SourcesLike
from .instances._rules import Rules
from .instances._tables.options import reading_options
from .support._files import PathName
from .support._terminal import progress_bars
from .verify._compare.report import Comparison
from .verify._compare.run import OPTIMUM_SECONDS, CompareSettings, run_comparison


def compare(
    methods: MethodsLike,
    instances: SourcesLike,
    *,
    seeds: int | Iterable[int] = 1,
    time_limit: float | None = None,
    combine: bool = False,
    jobs: int | None = None,
    scheduler: str | None = None,
    output: PathName | None = None,
    optima: PathName | None = None,
    optimum_time_limit: float | None = OPTIMUM_SECONDS,
    archive: PathName | None = None,
    maximize: bool = False,
    partial: bool = False,
    at_least: CountsLike | None = None,
    at_most: CountsLike | None = None,
    dummy: DummyLike | None = None,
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
) -> Comparison:
    """Run each method on each instance with each seed, and compare it with the optimum.

    Each run has a process of its own, and each answer is audited. A wrong answer, a crash or an
    overrun is a row with a fault. Progress shows on standard error, if that is a terminal.

    Parameters
    ----------
    methods : dict
        The methods, by name. A method may be a function `function(instance, seed, time_limit)` that
        returns a solution, or yields better and better ones. It may be the command line of a
        program that prints solutions, in which {instance}, {seed} and {time_limit} are filled in.
        Or it may be one of the built-in methods "native", "cbc", "scip", "highs", "cp-sat", "pulp",
        "genetic_search" and "crama_spieksma".
    instances : iterable, path or array_like
        As the sources of `baseline`.
    seeds : int or iterable of int, default 1
        A list of seeds, or a number n for the seeds 0 to n - 1.
    time_limit : float, optional
        Seconds for each run. A run that exceeds this by 10 % plus 0.5 s is ended. It keeps the
        solutions that it has yielded.
    combine : bool, default False
        Also combine each method's runs on an instance, by the paper's chain and the exact pool.
    jobs, scheduler
        As in `baseline`.
    output : path, optional
        A CSV file that gets each run as soon as it ends. A second call resumes. For runs.csv, the
        solutions go into the folder runs-files.
    optima : path, optional
        A CSV file that caches each instance's optimum. Several comparisons can use the same file.
        By default it is named after `output`, such as runs-optima.csv for runs.csv.
    optimum_time_limit : float, default 60
        Seconds for proving each C*, and for each pool. None is no limit.
    archive : path, optional
        A .zip file to write for a referee, with the instances, proofs, runs and the checker.
    maximize, partial, at_least, at_most, dummy
        As in `solve`.
    format, columns, encoding, decimal, forbidden
        How to read the files, as in `read`.
    range, ignore, values, at_least_column, at_most_column
        Further options of `read`.

    Returns
    -------
    Comparison
        The runs, their table and their plots.

    Raises
    ------
    InputError
        If an argument breaks a rule, no instance can be read, or `output` is another kind of file.
    SolverError
        If the workers are lost. The finished runs stay in `output`.

    Examples
    --------
    >>> import axial
    >>> def diagonal(instance, seed, time_limit):
    ...     return [[i, i, i] for i in range(instance.shape[0])]
    >>> comparison = axial.compare({"diagonal": diagonal}, ["bs-4-1"], jobs=1)
    >>> comparison.to_dataframe()[["cost", "optimum"]].values.tolist()
    [[174, 46]]
    """
    settings = CompareSettings(
        rules=Rules(
            maximize=maximize, partial=partial, at_least=at_least, at_most=at_most, dummy=dummy
        ),
        seeds=seeds,
        time_limit=time_limit,
        optimum_time_limit=optimum_time_limit,
        combine=bool(combine),
        jobs=jobs,
        scheduler=scheduler,
        output=output,
        optima=optima,
        archive=archive,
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
    with progress_bars() as progress:
        return run_comparison(methods, instances, settings, options, progress)
