"""One entry for every solver. Whatever a solver hands back is checked here."""

import threading
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from ..instances._certificate import certify
from ..instances._numbers import Cost, as_fraction
from ..instances._problem import Problem
from ..instances._status import decide_status, gap_is_within
from ..instances._tuples import sorted_tuples
from ..support._arguments import as_choice, as_count, as_seconds, as_workers
from ..support._arrays import Array
from ..support._clock import Clock, paused
from ..support._deadline import Deadline
from ..support._errors import InputError, SolverError, excerpt
from ._outcome import Outcome, Task
from ._progress import OnProgress, Reporter
from ._reason import infeasibility_reason
from ._result import Result, gap_in_percent
from ._solvers import DEFAULT_SOLVER, SOLVERS


@dataclass(frozen=True)
class SolveOptions:
    """How to solve, as opposed to what.

    `record` says whether to keep the proof, and `max_gap` is a share. Setting `stop` ends the
    search as the time limit does.
    """

    solver: str = DEFAULT_SOLVER
    time_limit: float | None = None
    threads: int = 1
    record: bool = True
    max_gap: Fraction = Fraction(0)
    seed: int = 0
    progress: OnProgress | None = None
    stop: threading.Event | None = None

    def deadline(self, clock: Clock) -> Deadline:
        """What is left of the limit, which counts from the clock's start."""
        if self.time_limit is None:
            return Deadline(None, self.stop)
        return Deadline(max(self.time_limit - clock.seconds(), 0), self.stop)


def as_solve_options(
    solver: object,
    time_limit: object,
    threads: object,
    record: bool = True,
    *,
    max_gap: object = 0,
    seed: object = 0,
    progress: OnProgress | None = None,
    stop: threading.Event | None = None,
) -> SolveOptions:
    if progress is not None and not callable(progress):
        raise InputError(
            f"progress must be a function of seconds, cost and bound, not {excerpt(progress)}"
        )
    return SolveOptions(
        solver=as_choice(solver, "solver", SOLVERS),
        threads=as_workers(threads, "threads"),
        time_limit=as_seconds(time_limit),
        record=record,
        max_gap=as_max_gap(max_gap),
        seed=as_count(seed, "seed", least=0),
        progress=progress,
        stop=stop,
    )


def as_max_gap(value: object) -> Fraction:
    """Take a percentage as it is written, so that 0.1 is a tenth, and give it as a share."""
    percent = as_fraction(str(value), "max_gap")
    if percent < 0:
        raise InputError("max_gap is a percentage, 0 or more")
    return percent / 100


def solve_problem(
    problem: Problem, options: SolveOptions, start: Array | None = None, clock: Clock | None = None
) -> Result:
    """A caller that has prepared the problem gives the clock that it started before that."""
    if clock is None:
        clock = Clock()
    solver = SOLVERS[options.solver]
    if options.time_limit is not None:
        with paused():
            solver.warm_up()
    task = _task(problem, options, start, clock)
    result = _result(task, solver.solve(task), options.solver, clock)
    if options.progress is not None:
        options.progress(result.seconds, result.cost, result.bound)
    return result


def _task(problem: Problem, options: SolveOptions, start: Array | None, clock: Clock) -> Task:
    report = None
    if options.progress is not None:
        report = Reporter(problem, options.progress, clock)
    return Task(
        problem,
        start,
        options.threads,
        options.deadline(clock),
        options.record,
        max_gap=options.max_gap,
        seed=options.seed,
        report=report,
    )


def _result(task: Task, outcome: Outcome, solver: str, clock: Clock) -> Result:
    problem = task.problem
    tuples = None
    cost = None
    bound = outcome.bound
    if outcome.tuples is not None:
        cost = _checked_cost(problem, outcome.tuples, bound, solver)
        tuples = sorted_tuples(outcome.tuples)
    status, exact = decide_status(
        cost,
        bound,
        inexact=problem.costs.inexact,
        infeasible=outcome.infeasible,
        stopped=outcome.stopped,
    )
    certificate = None
    if task.record and outcome.parts:
        certificate = certify(problem, status, tuples, bound, outcome.parts)
    gap = _gap(task, cost, bound)
    return Result(
        status=status,
        assignment=tuples,
        cost=None if cost is None else problem.report_cost(cost),
        bound=None if bound is None else problem.report_bound(bound),
        gap=gap.size,
        gap_percent=gap.percent,
        exact=exact,
        certificate=certificate,
        reason=infeasibility_reason(problem, task.deadline) if outcome.infeasible else None,
        solver=solver,
        nodes=outcome.nodes,
        seconds=clock.seconds(),
        _instance=problem.instance,
        _reached_max_gap=gap.is_allowed,
    )


class _Gap(NamedTuple):
    size: Cost | None = None
    percent: float | None = None
    is_allowed: bool = False  # A gap above 0 was allowed, and this one is within it.


def _gap(task: Task, cost: Fraction | None, bound: Fraction | None) -> _Gap:
    if cost is None or bound is None:
        return _Gap()
    return _Gap(
        size=task.problem.costs.report(cost - bound, towards=1),
        percent=gap_in_percent(cost, bound),
        is_allowed=task.max_gap > 0 and gap_is_within(cost, bound, task.max_gap),
    )


def _checked_cost(problem: Problem, tuples: Array, bound: Fraction | None, solver: str) -> Fraction:
    faults = problem.faults(tuples, most=1)
    if faults:
        raise SolverError(f"{solver} returned a non-solution: {faults[0]}")
    cost = problem.costs.total(tuples)
    if bound is not None and bound > cost:
        raise SolverError(f"{solver} returned a bound beyond its own solution")
    return cost
