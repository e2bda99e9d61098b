"""`Comparison`: the runs of some methods, with their table and their plots."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from ...instances._formats.json import dumps
from ...instances._numbers import as_fraction
from ...instances._sets.builtin import CATALOGUE
from ...instances._sets.families import member_named
from ...instances._tables.cells.cell import csv_text
from ...support._arguments import as_choice
from ...support._errors import InputError
from ...support._files import PathName
from ...support._layouts import LAYOUTS_BY_FORMAT, TEXT_FORMATS
from .._baseline.run import BaselineRun
from .._baseline.table import number_column
from .cells import OPEN_MARK, cells_of
from .scores import GROUPINGS, Means, Run, line_of, lines_of, scored
from .table import RunRow

if TYPE_CHECKING:
    import pandas as pd

PLOT_KINDS = ("profile", "time-to-target")
_EXACT_COLUMNS = ("cost", "optimum", "best_known", "bound", "chain", "pool")
_MOST_FAULTS_SHOWN = 5


@dataclass(frozen=True, kw_only=True)
class Comparison:
    """The runs of some methods on some instances. `axial.compare` returns one.

    Attributes
    ----------
    runs : tuple of mappings
        One for each run, with the columns of `to_dataframe`.
    notes : tuple of str
        The sentences below the table.
    faults : tuple of str
        Each run that has a fault, and each instance that could not be read or solved.
    resumed : int
        How many runs were in the `output` table already.

    Examples
    --------
    >>> import axial
    >>> comparison = axial.compare({"exact": "native"}, ["bs-4-1"], jobs=1)
    >>> comparison.runs[0]["cost"], comparison.faults
    (46, ())
    """

    runs: tuple[Mapping[str, Any], ...]
    notes: tuple[str, ...]
    faults: tuple[str, ...]
    resumed: int
    _runs: Sequence[Run] = field(repr=False)

    def to_dataframe(self) -> "pd.DataFrame":
        """Return a row for each run.

        Returns
        -------
        pandas.DataFrame
            The columns are method, instance, seed, cost, optimum, best_known, bound, gap_percent,
            bound_gap_percent, seconds, fault, chain and pool. `optimum` is missing unless it is
            proved, and `gap_percent` is measured from `best_known`. With `combine`, the last two
            are the costs of combining all the method's runs on the instance.

        Examples
        --------
        >>> import axial
        >>> comparison = axial.compare({"exact": "native"}, ["bs-4-1"], jobs=1)
        >>> comparison.to_dataframe()[["method", "instance", "cost", "gap_percent"]]
          method instance  cost  gap_percent
        0  exact   bs-4-1    46          0.0
        """
        import pandas as pd

        frame = pd.DataFrame(list(self.runs))
        for column in _EXACT_COLUMNS:
            frame[column] = number_column([run[column] for run in self.runs])
        return frame.astype({"gap_percent": float, "bound_gap_percent": float})

    def to_text(self, format: str = "table", *, by: str = "instance") -> str:
        """Return the table of each method's mean cost, gap and time.

        Parameters
        ----------
        format : {"table", "json", "csv", "markdown", "latex"}
            "table" is for a terminal, and is what `print` shows. "csv" has a row for each method
            and each instance or group, with unrounded numbers. "json" has every run.
        by : {"instance", "group"}
            A group has the instances whose names differ only in a last number, such as bs-10-1
            to bs-10-5.

        Returns
        -------
        str
            The text, with no line break at its end.

        Raises
        ------
        InputError
            If an argument is unknown.

        Examples
        --------
        >>> import axial
        >>> comparison = axial.compare({"exact": "native"}, ["bs-4-1", "bs-4-2"], jobs=1)
        >>> comparison.to_text("csv", by="group").splitlines()[1].split(",")[:3]
        ['bs-4', '2', '46.5']
        """
        as_choice(format, "format", TEXT_FORMATS)
        lines = lines_of(self._runs, as_choice(by, "by", GROUPINGS))
        if format == "json":
            return dumps(self)
        if format == "csv":
            header = ["instance", "count", "best_known", "bound", "proved", *Means._fields]
            rows = [[*line[:-1], *means] for line in lines for means in line.methods]
            return "".join(csv_text([header, *rows])).rstrip("\n")
        cells, spans = cells_of(lines, line_of("mean", self._runs))
        faults = [f"FAULT {text}" for text in self.faults[:_MOST_FAULTS_SHOWN]]
        if len(self.faults) > len(faults):
            faults.append(f"There are {len(self.faults)} faults in all.")
        title = "Mean cost, gap to the optimum C* and time of each method"
        return "\n".join(LAYOUTS_BY_FORMAT[format](title, cells, [*self.notes, *faults], spans))

    def plot(self, path: PathName, *, kind: str | None = None, target: float | None = None) -> None:
        """Draw the performance profile and the time-to-target plot, side by side.

        Parameters
        ----------
        path : str or path
            A .png, .svg or .pdf file to write.
        kind : {"profile", "time-to-target"}, optional
            Draw only this plot.
        target : float, optional
            The gap in percent that a run must reach. The default is the median final gap.

        Raises
        ------
        InputError
            If an argument breaks a rule, or the file cannot be written.

        Examples
        --------
        >>> import axial, pathlib, tempfile
        >>> comparison = axial.compare({"exact": "native"}, ["bs-4-1"], jobs=1)
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     comparison.plot(pathlib.Path(folder, "profile.svg"), kind="profile")
        """
        from ...support._pictures import save_picture
        from .plots import draw_comparison

        kinds = PLOT_KINDS if kind is None else [as_choice(kind, "kind", PLOT_KINDS)]
        percent = None if target is None else float(as_fraction(target, "target"))
        if percent is not None and percent < 0:
            raise InputError("target is a gap in percent, 0 or more")
        save_picture(draw_comparison(self._runs, kinds, percent), path)

    def __str__(self) -> str:
        return self.to_text()


def comparison_of(
    rows: Sequence[RunRow], optima: BaselineRun, resumed: int, maximize: bool
) -> Comparison:
    runs = scored(rows, optima.rows, maximize)
    faults = [f"{row.name}: {row.error}" for row in optima.rows if row.status == "error"]
    if not runs:
        raise InputError(faults[0])
    faults += [
        f"{row.method} on {row.instance}, seed {row.seed}: {row.fault}" for row in rows if row.fault
    ]
    return Comparison(
        runs=tuple(map(_record, runs)),
        notes=tuple(_notes(runs, optima)),
        faults=tuple(faults),
        resumed=resumed,
        _runs=runs,
    )


def _record(run: Run) -> dict[str, object]:
    reference = run.reference
    return {
        "method": run.row.method,
        "instance": run.row.instance,
        "seed": int(run.row.seed),
        "cost": run.cost,
        "optimum": reference.best_known if reference.is_proved else None,
        "best_known": reference.best_known,
        "bound": reference.bound,
        "gap_percent": run.gap_percent,
        "bound_gap_percent": run.bound_gap_percent,
        "seconds": float(run.row.seconds),
        "fault": run.row.fault or None,
        "chain": run.chain,
        "pool": run.pool,
    }


def _notes(runs: Sequence[Run], optima: BaselineRun) -> Iterator[str]:
    references = dict.fromkeys(run.reference for run in runs)
    seeds = len({run.row.seed for run in runs})
    limit = runs[0].row.time_limit
    yield (
        f"Each method had {'1 run' if seeds == 1 else f'{seeds} runs'} on each instance, with "
        f"{f'a limit of {limit} s' if limit else 'no time limit'}. Every solution was audited."
    )
    if not all(own.is_proved for own in references):
        yield (
            f"{OPEN_MARK} C* is not proved. This is the best known cost, and gaps are "
            "measured from it."
        )
    if any(run.chain is not None for run in runs):
        yield (
            "Best is the gap of the best run. Chain and pool are the gaps after combining "
            "all the runs."
        )
    if zeros := sum(own.best_known == 0 for own in references):
        yield f"The percentages leave out the instances with an optimum of 0: {zeros} in all."
    if any(run.cost is None for run in runs):
        yield "The costs and gaps leave out the runs that have no valid solution."
    if optima.looked_up:
        yield f"The values of C* and the bound for {optima.looked_up} instances ship with axial."
    if any(member_named(own.source) for own in references):
        yield "The families' instances are made by recipe, and are not their authors' files."
    if any(own.source in CATALOGUE and CATALOGUE[own.source].type for own in references):
        yield "The instances cs-standin are stand-ins, and are not Crama and Spieksma's files."
