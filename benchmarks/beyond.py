"""Solutions and bounds within a time limit, where the optimum is out of reach."""

from argparse import Namespace
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from functools import partial
from typing import NamedTuple

import cases
from curves import plot_curves
from families import seeds_of
from rivals import HEURISTICS, RIVALS, try_earlier, try_rival
from trial import Moment, Trial, trials_head, try_ours
from versions import Starter, starter_at

_SHORT_SECONDS = 1
_CONTEST_SECONDS = 600
_ABSENT = f"Skipped: {cases.CONTEST} is absent."

# kap takes only pairwise costs with nothing forbidden, and the genetic search only problems in
# which an axis is required. Reassigning an axis cannot move the contest's tuples, since almost no
# two of them share two indices.
_ON_DENSE_COSTS = ("earlier", "cp-sat", "scipy", "genetic")
_ON_THE_COHORT = ("earlier", "cp-sat", "scipy")
_ON_MANY_SETS = ("scipy", "kap", "pylibmgm")
_ON_THE_CONTEST = ("earlier", "cp-sat")


class Row(NamedTuple):
    """The recipe takes n and a seed."""

    recipe: Callable[[int, int], cases.Case]
    n: int
    limit: float = 20
    rivals: tuple[str, ...] = RIVALS

    def maker(self, seed: int, shrink: int) -> Callable[[], cases.Case]:
        return partial(self.recipe, shrunk(self.n, shrink), seed)


ROWS = {
    "uniform-60": Row(cases.uniform, 60, rivals=_ON_DENSE_COSTS),
    "uniform-100": Row(cases.uniform, 100, rivals=_ON_DENSE_COSTS),
    "clique-3-150": Row(partial(cases.clique, axes=3), 150),
    "clique-4-50": Row(partial(cases.clique, axes=4), 50),
    "points-1000": Row(partial(cases.points, dimensions=2), 1000),
    "points-2000": Row(partial(cases.points, dimensions=5), 2000),
    "views-5-100": Row(partial(cases.views, axes=5, noise=0.1), 100),
    "views-3-2000": Row(partial(cases.views, axes=3, noise=0.05), 2000),
    "points-10-50": Row(partial(cases.points, dimensions=2, axes=10), 50, rivals=_ON_MANY_SETS),
    "views-10-100": Row(partial(cases.views, axes=10, noise=0.3), 100, rivals=_ON_MANY_SETS),
    "views-20-30": Row(partial(cases.views, axes=20, noise=0.4), 30, rivals=_ON_MANY_SETS),
    "recordings-10-50": Row(partial(cases.recordings, axes=10), 50, rivals=("pylibmgm",)),
    "recordings-100-50": Row(partial(cases.recordings, axes=100), 50, rivals=("pylibmgm",)),
    "survey": Row(cases.survey, 19_000, 30, ("scipy",)),
    "cohort": Row(cases.cohort, 4000, 30, _ON_THE_COHORT),
    "contest": Row(cases.contest, cases.CONTEST_INDICES, 60, _ON_THE_CONTEST),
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
            trials: list[Trial] = []
            yield from _measure_row(ROWS[name], given, earlier, trials)
            if given.plot:
                curves[name] = trials[0].history
                plot_curves(given.plot, curves)


def _measure_row(
    row: Row, given: Namespace, earlier: Starter | None, trials: list[Trial]
) -> Iterator[str]:
    """Each trial is added to `trials` too."""
    yield trials_head()
    for seed in seeds_of(given):
        make = row.maker(seed, given.shrink)
        for solver, limit in _entries(row, given, seed):
            name = solver
            if solver == "ours":
                trial = try_ours(make, limit, seed, trace=bool(given.plot))
            elif solver == "earlier":
                assert earlier is not None
                name = given.against
                trial = try_earlier(earlier, make, limit)
            else:
                trial = try_rival(solver, make, limit, seed)
            trials.append(trial)
            yield trial.row(name, seed, limit)
    yield ""


def _entries(row: Row, given: Namespace, seed: int) -> list[Entry]:
    """Ours comes first. The first seed also has the rivals, and then a short limit."""
    limit = row.limit if given.seconds is None else given.seconds
    if seed != given.seed:
        return [Entry("ours", limit)]
    rivals = [name for name in row.rivals if name in given.peers]
    entries = [Entry(name, limit) for name in ("ours", *rivals)]
    if limit != _SHORT_SECONDS:
        heuristics = [name for name in rivals if name in HEURISTICS]
        entries += [Entry(name, _SHORT_SECONDS) for name in ("ours", *heuristics)]
    return entries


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
