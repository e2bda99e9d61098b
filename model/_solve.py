"""One entry for every solver. Whatever a solver hands back is checked here."""

import time
from dataclasses import dataclass
from fractions import Fraction

from ..instances._certificate import certify
from ..instances._problem import Problem
from ..instances._status import decide_status
from ..instances._tuples import sorted_tuples
from ..support._arguments import as_choice, as_seconds, as_workers
from ..support._arrays import Array
from ..support._deadline import Deadline
from ..support._errors import SolverError
from ._outcome import Outcome, Task
from ._reason import infeasibility_reason
from ._result import Result
from ._solvers import DEFAULT_SOLVER, SOLVERS


@dataclass(frozen=True)
class SolveOptions:
    """How to solve, as opposed to what. `record` says whether to keep the proof."""

    solver: str = DEFAULT_SOLVER
    time_limit: float | None = None
    threads: int = 1
    record: bool = True


def as_solve_options(
    solver: object, time_limit: object, threads: object, record: bool = True
) -> SolveOptions:
    return SolveOptions(
        solver=as_choice(solver, "solver", SOLVERS),
        threads=as_workers(threads, "threads"),
        time_limit=as_seconds(time_limit),
        record=record,
    )


def solve_problem(problem: Problem, options: SolveOptions, start: Array | None = None) -> Result:
    solver = SOLVERS[options.solver]
    if options.time_limit is not None:
        solver.warm_up()
    began = time.perf_counter()
    deadline = Deadline(options.time_limit)
    outcome = solver.solve(Task(problem, start, options.threads, deadline, options.record))
    return _result(problem, outcome, options, began)


def _result(problem: Problem, outcome: Outcome, options: SolveOptions, began: float) -> Result:
    tuples = None
    cost = None
    bound = outcome.bound
    if outcome.tuples is not None:
        cost = _checked_cost(problem, outcome.tuples, bound, options.solver)
        tuples = sorted_tuples(outcome.tuples)
    status, exact = decide_status(
        cost,
        bound,
        binary=problem.costs.binary,
        infeasible=outcome.infeasible,
        stopped=outcome.stopped,
    )
    certificate = None
    if options.record and outcome.parts:
        certificate = certify(problem, status, tuples, bound, outcome.parts)
    return Result(
        status=status,
        assignment=tuples,
        cost=None if cost is None else problem.report_cost(cost),
        bound=None if bound is None else problem.report_bound(bound),
        exact=exact,
        certificate=certificate,
        reason=infeasibility_reason(problem) if outcome.infeasible else None,
        solver=options.solver,
        seconds=time.perf_counter() - began,
        _instance=problem.instance,
    )


def _checked_cost(problem: Problem, tuples: Array, bound: Fraction | None, solver: str) -> Fraction:
    faults = problem.faults(tuples, most=1)
    if faults:
        raise SolverError(f"{solver} returned a non-solution: {faults[0]}")
    cost = problem.costs.total(tuples)
    if bound is not None and bound > cost:
        raise SolverError(f"{solver} returned a bound beyond its own solution")
    return cost
