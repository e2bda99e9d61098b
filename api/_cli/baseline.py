"""`axial baseline`."""

from __future__ import annotations

from argparse import Namespace
from collections import Counter
from collections.abc import Sequence
from typing import TYPE_CHECKING

from .batches import add_batch_options, options_of, without_logs
from .exit_codes import FAILED, OK, UNDECIDED
from .help import Help
from .options import (
    Commands,
    add_check_options,
    add_command,
    add_reading_options,
    add_solver_options,
    check_of,
)
from .outputs import check_outputs
from .rules import add_rule_options, rules_of
from .showing import progress_bar, show

if TYPE_CHECKING:
    from ..verify._baseline.table import BaselineRow

_HELP = Help(
    "Solve many instances into a table of optima.",
    "Each row is written as soon as it is known, and a second run continues where the first "
    "stopped.",
    examples=("axial baseline bs-8-1 bs-10-1 jobs.csv --output optima.csv --check",),
)


def add_baseline(commands: Commands) -> None:
    parser = add_command(commands, "baseline", run, _HELP)
    add_batch_options(parser)
    parser.add_argument(
        "--output",
        "-o",
        required=True,
        metavar="CSV",
        help="Write the table to this file. If it exists, resume it.",
    )
    add_rule_options(parser)
    add_reading_options(parser)
    add_solver_options(parser)
    parser.add_argument("--solutions", metavar="DIR", help="Keep every solution in this folder.")
    parser.add_argument(
        "--certificates", metavar="DIR", help="Keep every certificate in this folder."
    )
    add_check_options(parser)


def run(given: Namespace) -> int:
    from ..verify._baseline.run import BaselineSettings, run_baseline

    settings = BaselineSettings(
        rules=rules_of(given),
        solver=given.solver,
        time_limit=given.time_limit,
        check=check_of(given),
        solutions=given.solutions,
        certificates=given.certificates,
    )
    check_outputs([], [given.archive])
    options = options_of(given, settings.rules)
    workers = given.jobs, given.scheduler
    with progress_bar("solving") as progress, without_logs():
        rows, resumed, checked, _ = run_baseline(
            given.sources, given.output, settings, options, *workers, progress, given.archive
        )
    data = [_row_data(row, row.source in checked) for row in rows] if given.json else []
    lines = _summary_lines(given.output, rows, resumed)
    show(given, data, [*lines, _check_line(given, len(checked), len(rows))])
    return _exit_code(rows)


def _row_data(row: BaselineRow, is_checked: bool) -> dict[str, object]:
    """The table holds its numbers as text, and JSON as numbers."""
    from .._baseline import NUMBER_COLUMNS
    from ..verify._baseline.table import number_of

    data = row._asdict()
    for column in NUMBER_COLUMNS:
        data[column] = number_of(data[column])
    return {**data, "checked": is_checked}


def _check_line(given: Namespace, checked_count: int, row_count: int) -> str:
    line = f"checked: {checked_count} of {row_count} rows"
    if check_of(given) is None and given.solver == "native" and checked_count < row_count:
        line += "; --check checks them all, and marks them in the table"
    return line


def _summary_lines(output: str, rows: Sequence[BaselineRow], resumed: int) -> list[str]:
    errors = [f"error in {row.name}: {row.error}" for row in rows if row.status == "error"]
    counts = Counter(row.status for row in rows)
    tally = ", ".join(f"{count} {status}" for status, count in counts.items())
    if resumed:
        tally += f"; {resumed} were there already"
    return [*errors, f"{output}: {tally}"]


def _exit_code(rows: Sequence[BaselineRow]) -> int:
    from ..instances._status import is_decided

    statuses = {row.status for row in rows}
    if "error" in statuses:
        return FAILED
    return OK if all(map(is_decided, statuses)) else UNDECIDED
