"""Solutions and bounds within a time limit, where the optimum is out of reach."""

from argparse import Namespace
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from functools import partial
from statistics import fmean
from typing import NamedTuple

import cases
from curves import plot_curves
from report import table_head, table_row
from rivals import HEURISTICS, RIVALS, try_earlier, try_rival
from trial import Moment, Trial, trials_head, try_ours
from versions import Starter, starter_at

_SHORT_SECONDS = 1
_CONTEST_SECONDS = 600
_ABSENT = f"Skipped: {cases.CONTEST} is absent."

# kap takes only pairwise costs with nothing forbidden. Reassigning an axis cannot move the
# contest's tuples, since almost no two of them share two indices.
_BUT_KAP = ("earlier", "cp-sat", "scipy")
_EXACT_ONLY = ("earlier", "cp-sat")


class Row(NamedTuple):
    """The recipe takes n and a seed."""

    recipe: Callable[[int, int], cases.Case]
    n: int
    target: str
    limit: float = 20
    rivals: tuple[str, ...] = RIVALS

    def maker(self, seed: int, shrink: int) -> Callable[[], cases.Case]:
        return partial(self.recipe, shrunk(self.n, shrink), seed)


ROWS = {
    "uniform-60": Row(cases.uniform, 60, "a mean cost of 580", rivals=_BUT_KAP),
    "uniform-100": Row(cases.uniform, 100, "a mean cost of 450", rivals=_BUT_KAP),
    "clique-3-150": Row(partial(cases.clique, axes=3), 150, "2 %"),
    "clique-4-50": Row(partial(cases.clique, axes=4), 50, "2 %"),
    "points-1000": Row(partial(cases.points, dimensions=2), 1000, "0.2 %"),
    "points-2000": Row(partial(cases.points, dimensions=5), 2000, "0.3 %"),
    "views-5-100": Row(partial(cases.views, axes=5, noise=0.1), 100, "0.3 %"),
    "views-3-2000": Row(partial(cases.views, axes=3, noise=0.05), 2000, "proved optimal"),
    "cohort": Row(cases.cohort, 4000, "more triples than SciPy, 0.5 %, 2 GB", 30, _BUT_KAP),
    "contest": Row(
        cases.contest, cases.CONTEST_INDICES, "33,550, with a bound under 34,138", 60, _EXACT_ONLY
    ),
}


class Entry(NamedTuple):
    solver: str
    limit: float


def shrunk(n: int, shrink: int) -> int:
    return max(n // shrink, 2)


def beyond(given: Namespace) -> Iterator[str]:
    curves: dict[str, tuple[Moment, ...]] = {}
    with ExitStack() as stack:
        earlier = None
        if "earlier" in given.peers:
            earlier = stack.enter_context(starter_at(given.against))
        for name in given.row:
            yield f"### {name}\n"
            if name == "contest" and not cases.CONTEST.exists():
                yield f"{_ABSENT}\n"
                continue
            trials: dict[Entry, list[Trial]] = defaultdict(list)
            yield from _measure_row(ROWS[name], given, earlier, trials)
            yield from _means(trials)
            if given.plot:
                ours_at_full_limit, *_ = trials.values()
                curves[name] = ours_at_full_limit[0].history
                plot_curves(given.plot, curves)


def _measure_row(
    row: Row, given: Namespace, earlier: Starter | None, trials: dict[Entry, list[Trial]]
) -> Iterator[str]:
    """Each trial is added to `trials` too."""
    yield f"Target: {row.target}.\n"
    yield trials_head()
    for seed in range(given.seed, given.seed + given.seeds):
        make = row.maker(seed, given.shrink)
        for solver, limit in _entries(row, given):
            name = solver
            if solver == "ours":
                trial = try_ours(make, limit, seed, trace=bool(given.plot))
            elif solver == "earlier":
                assert earlier is not None
                name = given.against
                trial = try_earlier(earlier, make, limit)
            else:
                trial = try_rival(solver, make, limit, seed)
            trials[Entry(name, limit)].append(trial)
            yield trial.row(name, seed, limit)


def _entries(row: Row, given: Namespace) -> list[Entry]:
    """Everyone at the full limit, ours first, and then ours and the heuristics at the short one."""
    limit = row.limit if given.seconds is None else given.seconds
    rivals = [name for name in row.rivals if name in given.peers]
    entries = [Entry(name, limit) for name in ("ours", *rivals)]
    if limit != _SHORT_SECONDS:
        heuristics = [name for name in rivals if name in HEURISTICS]
        entries += [Entry(name, _SHORT_SECONDS) for name in ("ours", *heuristics)]
    return entries


def _means(trials: dict[Entry, list[Trial]]) -> Iterator[str]:
    yield ""
    yield table_head(["Solver"], ["Limit, s", "Mean cost", "Mean gap, %"])
    for entry, own in trials.items():
        cost = _mean_cell([trial.cost for trial in own])
        gap = _mean_cell([trial.gap_percent for trial in own])
        yield table_row(entry.solver, f"{entry.limit:g}", cost, gap)
    yield ""


def _mean_cell(numbers: list[float | None]) -> str:
    """There is no mean unless every seed has a number."""
    known = [float(number) for number in numbers if number is not None]
    if len(known) < len(numbers):
        return "-"
    return f"{fmean(known):,.3f}"


def contest(given: Namespace) -> Iterator[str]:
    """One long solve of the contest file."""
    if not cases.CONTEST.exists():
        yield _ABSENT
        return
    limit = _CONTEST_SECONDS if given.seconds is None else given.seconds
    yield "The contest's best is 33,555.615.\n"
    yield trials_head()
    make = ROWS["contest"].maker(given.seed, given.shrink)
    yield try_ours(make, limit, given.seed).row("ours", given.seed, limit)
