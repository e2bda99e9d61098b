"""`baseline`."""

from decimal import Decimal
from typing import TYPE_CHECKING

from .instances._formats._options import Options
from .instances._rules import Rules
from .support._files import PathName
from .support._workers import quiet
from .verify._baseline._run import number_of, run_baseline

if TYPE_CHECKING:
    import pandas as pd

from .verify._baseline._run import BaselineSettings
from .verify._baseline._store import BaselineRow


def baseline(
    sources: object,
    output: PathName | None = None,
    *,
    maximize: bool = False,
    partial: bool = False,
    solver: str = "native",
    time_limit: float | None = None,
    check: bool = False,
    solutions: PathName | None = None,
    certificates: PathName | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    format: str | None = None,
) -> "pd.DataFrame":
    """Solve many instances, and return one row for each.

    `sources` is a list of files, folders, built-in names or sets, and problems; or one path or
    name; or an array that stacks instances. With `output`, each row goes to that CSV file as soon
    as it is known, and a second call resumes. A failure is a row with the status "error".
    `solutions` and `certificates` are folders to fill, and `check` runs the checker on each proof.
    """
    import pandas as pd

    settings = BaselineSettings(
        Rules(maximize, partial), solver, time_limit, check, solutions, certificates
    )
    rows, _ = run_baseline(sources, output, settings, Options(format), jobs, scheduler, quiet)
    frame = pd.DataFrame(rows, columns=BaselineRow._fields).drop(columns="format")
    for name in ("cost", "bound", "seconds"):
        values = [number_of(text) for text in frame[name]]
        fits = all(v is None or Decimal(repr(float(Decimal(v)))) == v for v in values)
        frame[name] = pd.to_numeric(frame[name]) if fits else pd.Series(values, dtype=object)
    return frame
