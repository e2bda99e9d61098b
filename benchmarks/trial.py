"""One solve within a time limit: what it gave, its row in a table, and how ours is run."""

from collections.abc import Callable
from contextlib import closing
from typing import Any, NamedTuple

from cases import Case
from measure import reset_peak_megabytes, timed, warm
from report import table_head, table_row

import axial
from axial.support._child import Child

THREADS = 2
_OVERRUN_SECONDS = 60  # Ours is left to overrun, so that the table shows by how much.
_CHECK_SECONDS = 600


class Moment(NamedTuple):
    seconds: float
    cost: Any
    bound: Any


class Trial(NamedTuple):
    """`megabytes` is the peak beyond the input arrays, and `check` the cell of its column."""

    status: str
    cost: Any = None
    bound: Any = None
    tuples: int | None = None
    seconds: float | None = None
    megabytes: float | None = None
    check: str = "-"
    history: tuple[Moment, ...] = ()
    tuple_bound: int | None = None

    @property
    def gap_percent(self) -> float | None:
        if not self.cost or self.bound is None:
            return None
        return 100 * abs(1 - float(self.bound) / float(self.cost))

    def row(self, solver: str, seed: int, limit: float) -> str:
        answer = [_cell(self.cost, ",.3f"), _cell(self.bound, ",.3f")]
        quality = [_cell(self.gap_percent, ".3f"), _cell(self.tuples, ",")]
        if self.tuple_bound is not None:
            quality[-1] += f" of at most {self.tuple_bound:,}"
        effort = [_cell(self.seconds, ".2f"), _cell(self.megabytes, ",.0f"), self.check]
        return table_row(solver, self.status, seed, f"{limit:g}", *answer, *quality, *effort)


def trials_head(first: str = "Solver") -> str:
    numbers = ["Seed", "Limit, s", "Cost", "Bound", "Gap, %", "Tuples", "Seconds", "MB", "Check, s"]
    return table_head([first, "Status"], numbers)


def _cell(number: Any, form: str) -> str:
    return "-" if number is None else format(number, form)


def try_ours(
    make: Callable[[], Case], limit: float, seed: int, *, max_gap: float = 0, trace: bool = False
) -> Trial:
    """In a process of its own. Making the `Instance` counts towards the memory, not the time."""
    options = {"time_limit": limit, "seed": seed, "max_gap": max_gap, "threads": THREADS}
    patience = limit + _OVERRUN_SECONDS
    with closing(Child()) as process:
        process.call(warm)
        try:
            trial = process.call(_solve, make, options, trace, seconds=patience)
        except TimeoutError:
            return Trial("ended", seconds=patience)
        try:
            return trial._replace(check=process.call(_check, seconds=_CHECK_SECONDS))
        except TimeoutError:
            return trial._replace(check=f"> {_CHECK_SECONDS}")


_SOLVED: list[tuple[axial.Instance, dict[str, Any], axial.Result]] = []  # For `_check`.


def _solve(make: Callable[[], Case], options: dict[str, Any], trace: bool) -> Trial:
    case = make()
    history: list[Moment] = []
    if trace:
        options["progress"] = lambda *moment: history.append(Moment(*moment))
    with_input = reset_peak_megabytes()
    instance = case.instance()
    timing = timed(axial.solve, instance, **case.rules, **options)
    result = timing.value
    _SOLVED.append((instance, case.rules, result))
    return Trial(
        str(result.status),
        result.cost,
        result.bound,
        None if result.assignment is None else len(result.assignment),
        timing.seconds,
        timing.megabytes - with_input,
        history=tuple(history),
        tuple_bound=result.tuple_bound,
    )


def _check() -> str:
    instance, rules, result = _SOLVED.pop()
    if result.certificate is None:
        return "no certificate"
    timing = timed(axial.check, instance, result.certificate, **rules)
    proof = timing.value
    if (proof.status, proof.cost, proof.bound) != (result.status, result.cost, result.bound):
        raise AssertionError(f"solve gives {result!r}, but check gives {proof!r}")
    return f"{timing.seconds:.2f}"
