"""The peers at a time limit, each in a process that is ended soon after it."""

import importlib
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import closing
from pathlib import Path
from typing import Any

import numpy as np
from cases import Array, Case
from full_model import allowed_tuples, solve_sat
from heuristics import genetic_runs, scipy_descent
from packages import kap_methods, mgm_model, mgm_runs
from trial import THREADS, Trial
from versions import Starter

import axial
from axial.support._child import Child, ChildDied, send_interim

HEURISTICS = ("scipy", "kap", "pylibmgm", "genetic")
RIVALS = ("earlier", "cp-sat", *HEURISTICS)
_GRACE_SECONDS = 2
_IMPORTS = {"cp-sat": "ortools.sat.python.cp_model", "kap": "kap", "pylibmgm": "pylibmgm"}


def try_earlier(start: Starter, make: Callable[[], Case], limit: float) -> Trial:
    """Another commit. Reading the instance does not count, nor an old commit's compiling."""
    case = make()
    patience = limit + _GRACE_SECONDS
    with tempfile.TemporaryDirectory() as folder, start() as version:
        path = Path(folder, "instance.npz")
        axial.export(path, axial.Instance([[[0]]]))
        version.solve(path, time_limit=1)
        axial.export(path, case.instance())
        try:
            solved = version.solve(path, THREADS, patience, time_limit=limit, **case.rules)
        except TimeoutError:
            return Trial("ended", seconds=patience)
    return Trial(solved.status, solved.cost, solved.bound, solved.tuples, solved.seconds)


class _Latest:
    """Keeps the best solution that a process has told of."""

    def __init__(self) -> None:
        self.trial = Trial("unknown")

    def hear(self, interim: Trial) -> None:
        self.trial = interim

    def look(self) -> None:
        pass


def try_rival(name: str, make: Callable[[], Case], limit: float, seed: int) -> Trial:
    """One that is ended, or dies, keeps its best solution. Imports and models do not count."""
    latest = _Latest()
    with closing(Child()) as process:
        if not process.call(_prepare, name, make):
            return Trial("too large")
        began = time.perf_counter()
        try:
            patience = limit + _GRACE_SECONDS
            return process.call(_run, name, limit, seed, seconds=patience, watcher=latest)
        except TimeoutError:
            status = "ended"
        except ChildDied:
            status = "died"
        return latest.trial._replace(status=status, seconds=time.perf_counter() - began)


_PREPARED: list[Any] = []  # In the child: the case, and for CP-SAT its tuples and their costs.


def _prepare(name: str, make: Callable[[], Case]) -> bool:
    """Say whether the case fits in memory."""
    if name in _IMPORTS:
        importlib.import_module(_IMPORTS[name])
    case = make()
    _PREPARED.append(case)
    if name == "pylibmgm":
        _PREPARED.append(mgm_model(case))
    if name in HEURISTICS:
        return True
    listing = allowed_tuples(case)
    if listing is None:
        return False
    _PREPARED.extend(listing)
    return True


def _run(name: str, limit: float, seed: int) -> Trial:
    if name in HEURISTICS:
        return _best_in_time(name, limit, seed)
    case, tuples, costs = _PREPARED
    return solve_sat(case, tuples, costs, limit, seed, send_interim)


def _best_in_time(name: str, limit: float, seed: int) -> Trial:
    """The step that is under way at the limit still counts."""
    case = _PREPARED[0]
    began = time.perf_counter()
    best = Trial("unknown")
    best_merit = (1, np.inf)
    for tuples in _solutions(name, case, seed, limit):
        cost = case.costs_of(tuples).sum()
        merit = (-len(tuples) if case.rules.get("most_tuples") else 0, cost)
        if merit < best_merit and _is_solution(case, tuples):
            best_merit = merit
            best = Trial("feasible", cost, tuples=len(tuples))
            send_interim(best)
        if time.perf_counter() - began >= limit:
            break
    return best._replace(seconds=time.perf_counter() - began)


def _is_solution(case: Case, tuples: Array) -> bool:
    first = int("dummy" in case.rules)
    fewest = 0 if case.rules.get("partial") or case.rules.get("most_tuples") else 1
    for indices, size in zip(tuples.T, case.shape, strict=True):
        uses = np.bincount(indices, minlength=size)[first:]
        if uses.min() < fewest or uses.max() > 1:
            return False
    return True


def _solutions(name: str, case: Any, seed: int, limit: float) -> Iterator[Array]:
    if name == "scipy":
        return scipy_descent(case, seed)
    if name == "kap":
        return kap_methods(case, seed)
    if name == "pylibmgm":
        return mgm_runs(*_PREPARED)
    return genetic_runs(case, seed, limit)
