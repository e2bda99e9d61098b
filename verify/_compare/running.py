"""One run of a method, in a process that can be ended. The worker outside it audits each answer."""

import inspect
import os
import random
import threading
import time
from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ...instances._formats.stored_solution import StoredSolution
from ...instances._instance import Instance
from ...instances._numbers import Cost
from ...instances._problem import Problem, as_problem
from ...instances._rules import Rules
from ...instances._tuples import sorted_tuples
from ...support._arrays import Array
from ...support._child import Child, ChildDied, send_interim
from ...support._errors import InputError
from ...support._foreign import search_current_folder
from .._claims import solution_faults
from .methods import Method, Runner
from .programs import ProgramFails

_GRACE_SECONDS = 0.5
_GRACE_SHARE = 0.1
_PREPARING_SECONDS = 600
_MOST_FAULTS = 3
_LONGEST_FAULT = 500
_TIME_RESOLUTION = 1.01  # A history keeps one moment for each such factor of time.


class RunJob(NamedTuple):
    """`comparison` tells this call of `compare` from any earlier one on the same workers."""

    method: Method
    instance: Instance
    rules: Rules
    seed: int
    time_limit: float | None
    folder: str
    comparison: str


class Outcome(NamedTuple):
    """The best valid solution, and the seconds and cost of each improvement."""

    assignment: Array | None
    cost: Cost | None
    seconds: float
    history: list[tuple[float, Cost]]
    fault: str


class _Auditor:
    """It hears each solution that the method's process sends."""

    def __init__(self, problem: Problem, latest: float | None) -> None:
        self.best: Array | None = None
        self.history: list[tuple[float, Cost]] = []
        self.fault = ""
        self._problem = problem
        self._latest = latest
        self._total: Fraction | None = None
        self._kept_at = 0.0

    def hear(self, interim: tuple[float, StoredSolution]) -> None:
        seconds, solution = interim
        if self._latest is not None and seconds > self._latest:
            return
        problem = self._problem
        faults = solution_faults(problem, solution.assignment, solution, claim=None)
        self.fault = self.fault or "; ".join(faults[:_MOST_FAULTS])
        if problem.faults(solution.assignment, most=1):
            return
        total = problem.costs.total(solution.assignment)
        if self._total is None or total < self._total:
            self._total = total
            self.best = sorted_tuples(solution.assignment)
            if self.history and seconds < _TIME_RESOLUTION * self._kept_at:
                self.history.pop()
            else:
                self._kept_at = seconds
            self.history.append((seconds, problem.report_cost(total)))

    def look(self) -> None:
        pass


_THIS_THREAD = threading.local()


def run_once(job: RunJob) -> Outcome:
    limit = job.time_limit
    latest = None if limit is None else limit * (1 + _GRACE_SHARE) + _GRACE_SECONDS
    auditor = _Auditor(as_problem(job.instance, rules=job.rules), latest)
    child = _own_child(job.comparison)
    began = time.perf_counter()
    overrun = f"it overruns the limit of {limit or 0:g} s"
    seconds = None
    try:
        fault = child.call(_prepare, job, seconds=_PREPARING_SECONDS)
        began = time.perf_counter()
        if not fault:
            ending = child.call(_run, job.seed, limit, seconds=latest, watcher=auditor)
            seconds, fault, was_stopped = ending
            if was_stopped or fault:
                child.close()  # That ends any program which the method has left running.
            if latest is not None and seconds > latest:
                fault = overrun
    except TimeoutError:
        fault = overrun
    except ChildDied as error:
        fault = f"it crashes: {error}"
    fault = auditor.fault or fault or ("it gives no solution" if auditor.best is None else "")
    return Outcome(
        auditor.best,
        auditor.history[-1][1] if auditor.history else None,
        time.perf_counter() - began if seconds is None else seconds,
        auditor.history,
        fault[:_LONGEST_FAULT],
    )


def _own_child(comparison: str) -> Child:
    """A process serves one comparison, as it keeps the modules that it has imported."""
    known, child = getattr(_THIS_THREAD, "child", (None, None))
    if child is not None and known != comparison:
        child.close()
    if child is None or not child.usable:
        child = Child()
        _THIS_THREAD.child = comparison, child
    assert isinstance(child, Child)
    return child


# The rest runs in the method's process.

_PREPARED: list[tuple[Problem, Runner]] = []


def _prepare(job: RunJob) -> str:
    """Return a fault, if any. A worker on another machine may lack the caller's folder."""
    if os.path.isdir(job.folder):
        os.chdir(job.folder)
    search_current_folder()
    import scipy.optimize  # noqa: F401 (our heuristics import it late, which must not be timed)

    problem = as_problem(job.instance, rules=job.rules)
    try:
        _PREPARED[:] = [(problem, job.method.prepare(problem))]
    except Exception as error:
        return f"it cannot be started: {type(error).__name__}: {error}"
    return ""


def _run(seed: int, time_limit: float | None) -> tuple[float, str, bool]:
    """Return the seconds, any fault, and whether the method was stopped at the limit."""
    problem, runner = _PREPARED.pop()
    random.seed(seed)
    np.random.seed(seed % 2**32)  # A method may draw from the global generators.
    began = time.perf_counter()
    try:
        answer = runner(seed, time_limit)
        is_anytime = inspect.isgenerator(answer)
        for solution in answer if inspect.isgenerator(answer) else [answer]:
            seconds = time.perf_counter() - began
            if getattr(solution, "assignment", solution) is not None:
                send_interim((seconds, _as_plain_data(problem, solution)))
            if is_anytime and time_limit is not None and seconds >= time_limit:
                return seconds, "", True
    except (ProgramFails, _NoAssignment) as error:
        return time.perf_counter() - began, str(error), False
    except (Exception, SystemExit) as error:
        return time.perf_counter() - began, f"it raises {type(error).__name__}: {error}", False
    return (time.perf_counter() - began if is_anytime else seconds), "", False


class _NoAssignment(Exception):
    pass


def _as_plain_data(problem: Problem, solution: object) -> StoredSolution:
    """The worker cannot import the user's classes."""
    if isinstance(solution, StoredSolution):
        return solution
    try:
        given = list(solution) if isinstance(solution, Iterator | set) else solution
        tuples = problem.tuples(given, "its answer")
    except InputError as error:
        raise _NoAssignment(error) from None
    claim = getattr(solution, "cost", None)
    is_number = isinstance(claim, int | float | Decimal) and np.isfinite(float(claim))
    return StoredSolution(tuples, claim if is_number else None)
