"""One entry for every solver. Whatever a solver hands back is checked here."""

import itertools
import threading
import warnings
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from ..instances._certificate import Certificate, Claim, Ranking, certify
from ..instances._numbers import Cost, as_fraction
from ..instances._problem import Problem
from ..instances._status import Status, decide_status, gap_between, gap_is_within
from ..instances._tuples import sorted_tuples
from ..support._arguments import as_choice, as_count, as_seconds, as_workers
from ..support._arrays import Array
from ..support._clock import Clock
from ..support._deadline import Deadline
from ..support._errors import InputError, SolverError, excerpt
from ..support._spool import Spool
from ._base.task import Outcome, Task
from ._parameters import Parameters
from ._progress import OnProgress, Reporter
from ._reason import infeasibility_reason
from ._result import Result
from ._solvers import DEFAULT_SOLVER, SOLVERS, require_proving_solver

DEFAULT_PARAMETERS = Parameters()  # Benchmarks and tests put others in its place.
_NO_GAP = Fraction(0)


class SolveOptions(NamedTuple):
    """How to solve, as opposed to what.

    `record` says whether the caller wants the proof. `check` says whether the checker will read
    it: always, never, or for None if it is short. `max_gap` is a share. Setting `stop` ends the
    search as the time limit does.
    """

    solver: str = DEFAULT_SOLVER
    time_limit: float | None = None
    threads: int = 1
    record: bool = True
    max_gap: Fraction = _NO_GAP
    seed: int = 0
    progress: OnProgress | None = None
    stop: threading.Event | None = None
    check: bool | None = False

    def new_spool(self) -> Spool | None:
        if self.record or self.check:
            return Spool()
        return Spool(may_use_disk=False) if self.check is None else None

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
    check: bool | None = False,
) -> SolveOptions:
    if progress is not None and not callable(progress):
        raise InputError(
            f"progress must be a function of seconds, cost and bound, not {excerpt(progress)}"
        )
    name = as_choice(solver, "solver", SOLVERS)
    if check:
        require_proving_solver(name, wanted="a proof to check")
    return SolveOptions(
        solver=name,
        threads=as_workers(threads, "threads"),
        time_limit=as_seconds(time_limit),
        record=record,
        max_gap=as_max_gap(max_gap),
        seed=as_count(seed, "seed", least=0),
        progress=progress,
        stop=stop,
        check=check if SOLVERS[name].proves else False,
    )


def as_max_gap(value: object) -> Fraction:
    """Take a percentage as it is written, so that 0.1 is a tenth, and give it as a share."""
    if type(value) is int and value == 0:
        return _NO_GAP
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
    task = _task(problem, options, start, clock)
    outcome = SOLVERS[options.solver].solve(task)
    result = _result(task, outcome, options.solver, clock, is_certified=True)
    _report_end(task, options, result)
    return result


def rank_problem(
    problem: Problem, k: int, options: SolveOptions, start: Array | None, clock: Clock
) -> tuple[list[Result], bool]:
    """The results, and whether there are no other solutions. They share one certificate.

    With no solution there is one result, which says why.
    """
    task = _task(problem, options, start, clock)
    outcomes, is_all = SOLVERS[options.solver].rank(task, k)
    results = [_result(task, outcome, options.solver, clock) for outcome in outcomes]
    solutions = [result.assignment for result in results if result.assignment is not None]
    if len({solution.tobytes() for solution in solutions}) < len(solutions):
        raise SolverError(f"{options.solver} returned a solution twice")
    proved = list(itertools.takewhile(lambda result: result.status == Status.OPTIMAL, results))
    ranking = Ranking(solutions[1:], len(proved), is_all) if solutions else None
    best = results[0]
    cost = None if best.assignment is None else problem.costs.total(best.assignment)
    certificate = _certificate(task, outcomes[0], best.status, best.assignment, cost, ranking)
    _report_end(task, options, best)
    for place, result in enumerate(results):
        is_unproved = place >= len(proved) and result.status == Status.OPTIMAL
        status = Status.FEASIBLE if is_unproved else result.status
        results[place] = replace(result, status=status, certificate=certificate, _place=place + 1)
    return results, is_all or outcomes[0].infeasible or not problem.costs.size


def _report_end(task: Task, options: SolveOptions, result: Result) -> None:
    for shortage in task.deadline.shortages[:1]:
        warnings.warn(
            f"the search ran out of {shortage}, and ended with its best solution and bound so far",
            stacklevel=2,
        )
    if options.progress is not None:
        options.progress(result.seconds, result.cost, result.bound)


def _certificate(
    task: Task,
    outcome: Outcome,
    status: Status,
    tuples: Array | None,
    cost: Fraction | None,
    ranking: Ranking | None = None,
) -> Certificate | None:
    if task.spool is None or not task.spool.is_complete or outcome.parts is None:
        return None
    claim = Claim(status, tuples, cost, outcome.bound)
    return certify(task.problem, claim, outcome.parts, outcome.reward, ranking)


def _task(problem: Problem, options: SolveOptions, start: Array | None, clock: Clock) -> Task:
    report = None
    if options.progress is not None:
        report = Reporter(problem, options.progress, clock)
    return Task(
        problem,
        start,
        options.threads,
        options.deadline(clock),
        options.new_spool(),
        max_gap=options.max_gap,
        seed=options.seed,
        report=report,
        parameters=DEFAULT_PARAMETERS,
    )


def _result(
    task: Task, outcome: Outcome, solver: str, clock: Clock, is_certified: bool = False
) -> Result:
    problem = task.problem
    tuples = None
    cost = None
    bound = outcome.bound
    if outcome.tuples is not None:
        cost = _checked_cost(problem, outcome.tuples, solver)
        tuples = sorted_tuples(outcome.tuples)
    status, exact = decide_status(
        cost,
        bound,
        inexact=problem.costs.inexact,
        infeasible=outcome.infeasible,
        stopped=outcome.stopped or outcome.may_grow,
    )
    gap = _checked_gap(task, cost, bound, solver)
    return Result(
        status=status,
        assignment=tuples,
        cost=None if cost is None else problem.report_cost(cost),
        bound=None if bound is None else problem.report_bound(bound),
        gap=gap.size,
        gap_percent=gap.percent,
        exact=exact,
        certificate=_certificate(task, outcome, status, tuples, cost) if is_certified else None,
        reason=infeasibility_reason(problem, task.deadline) if outcome.infeasible else None,
        solver=solver,
        nodes=outcome.nodes,
        seconds=clock.seconds(),
        _problem=problem,
        _reached_max_gap=gap.is_allowed and not outcome.may_grow,
        tuple_bound=outcome.tuple_bound,
        _offers_most_tuples=outcome.infeasible and _may_offer_most(problem),
    )


def _may_offer_most(problem: Problem) -> bool:
    """Whether `most_tuples` would lift what makes the problem infeasible."""
    rules = problem.rules
    return not rules.most_tuples and rules.at_least is None and rules.dummy is None


class _Gap(NamedTuple):
    size: Cost | None = None
    percent: float | None = None
    is_allowed: bool = False  # A gap above 0 was allowed, and this one is within it.


def _checked_gap(task: Task, cost: Fraction | None, bound: Fraction | None, solver: str) -> _Gap:
    if cost is None or bound is None:
        return _Gap()
    gap = gap_between(cost, bound)
    if gap.size < 0:
        raise SolverError(f"{solver} returned a bound beyond its own solution")
    size = task.problem.costs.report(Fraction(gap.size, gap.denominator), towards=1)
    is_allowed = bool(task.max_gap) and gap_is_within(cost, bound, task.max_gap)
    return _Gap(size, gap.percent, is_allowed)


def _checked_cost(problem: Problem, tuples: Array, solver: str) -> Fraction:
    faults = problem.faults(tuples, most=1)
    if faults:
        raise SolverError(f"{solver} returned a non-solution: {faults[0]}")
    return problem.costs.total(tuples)
