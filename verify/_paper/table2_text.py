"""Table 2 for reading: its cells and the notes below it."""

from collections.abc import Iterator, Sequence

from ...support._layouts import Cells
from .rows import Summary, TableRow

_HEADINGS = ("n", "C' %", "published", "C'' %", "published", "pool %", "|W|", "C*", "C'", "C''")


def table2_cells(rows: Sequence[TableRow], summary: Summary) -> Cells:
    body = [_row_cells(str(row["n"]), row) for row in rows]
    return [list(_HEADINGS), *body, _row_cells("mean", summary)]


def _row_cells(label: str, row: TableRow) -> list[str]:
    return [
        label,
        _mean_with_error(row, "best"),
        _rounded(row["published_best"], digits=3),
        _mean_with_error(row, "chain"),
        _rounded(row["published_chain"], digits=3),
        _mean_with_error(row, "pool"),
        _rounded(row.get("pool_size")),
        _rounded(row.get("optimum")),
        _rounded(row.get("best")),
        _rounded(row.get("chain")),
    ]


def _mean_with_error(row: TableRow, method: str) -> str:
    mean = _rounded(row[f"deviation_{method}"])
    error = row[f"error_{method}"]
    if error is None:
        return mean
    return f"{mean} ± {_rounded(error)}"


def _rounded(value: float | None, digits: int = 1) -> str:
    return "-" if value is None else f"{value:.{digits}f}"


def table2_notes(summary: Summary, *, comparable: bool, failed: bool) -> Iterator[str]:
    yield "Deviations from C* are means ± standard errors; the last four columns are means too."
    yield (
        f"The chain C'' beats the best local optimum C' on {summary['improved']} "
        f"of {summary['instances']} instances. "
        f"The exact pool reaches C* on {summary['pool_optimal']}."
    )
    if summary["undefined"]:
        yield (
            f"C* is 0 on {summary['undefined']} of them. A relative deviation is undefined there, "
            "so they count only in the last four columns."
        )
    if comparable:
        yield "The paper's instances are unpublished: only the statistics can agree."
    if not failed:
        yield (
            "Every C* and pool has a checked certificate. "
            f"CBC confirmed {summary['steps_confirmed']} of {summary['steps']} steps, "
            f"with all {summary['steps_improving']} that beat both parents."
        )
