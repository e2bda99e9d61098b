"""One entry for every solver, and the one place that decides a status."""

import time
from collections.abc import Callable
from dataclasses import replace

from ..instances._certificate import certify
from ..instances._costs import sorted_tuples
from ..instances._problem import FLOAT_GAP, Problem, Status
from ..support._arguments import as_choice, as_seconds, as_workers
from ..support._arrays import Array
from ..support._deadline import Deadline
from ..support._errors import SolverError
from ._milp._backends import BACKENDS
from ._milp._solver import solve_milp
from ._outcome import Outcome
from ._reason import infeasibility_reason
from ._result import Result

SOLVERS = ("native", *BACKENDS)
Rescue = Callable[[Problem, Array | None], Array | None]


def solve_problem(
    problem: Problem,
    solver: str = "native",
    *,
    time_limit: float | None = None,
    threads: int | None = 1,
    start: Array | None = None,
    record: bool = True,
    rescue: Rescue | None = None,
) -> Result:
    """`rescue` may improve on the solution, if any, with which the search reaches its limit."""
    solver, workers = as_choice(solver, "solver", SOLVERS), as_workers(threads, "threads")
    seconds = as_seconds(time_limit)
    if solver == "native":
        from ._native._solver import solve_native, warm_up

        if seconds is not None:
            warm_up()
        began = time.perf_counter()
        outcome = solve_native(problem, start, workers, Deadline(seconds), record)
        if rescue and seconds is not None and not _settled(problem, outcome):
            outcome = replace(outcome, tuples=rescue(problem, outcome.tuples))
    else:
        began = time.perf_counter()
        outcome = solve_milp(problem, solver, start, workers, Deadline(seconds))
    return _result(problem, outcome, solver, record, began)


def _settled(problem: Problem, outcome: Outcome) -> bool:
    if outcome.stopped or outcome.tuples is None or outcome.bound is None:
        return outcome.infeasible
    cost = problem.costs.total(outcome.tuples)
    return cost - outcome.bound <= (FLOAT_GAP * abs(cost) if problem.costs.binary else 0)


def _result(problem: Problem, outcome: Outcome, solver: str, record: bool, began: float) -> Result:
    status, cost, tuples, bound = Status.UNKNOWN, None, outcome.tuples, outcome.bound
    if outcome.infeasible:
        status = Status.INFEASIBLE
    elif tuples is not None:
        if faults := problem.faults(tuples, 1):
            raise SolverError(f"{solver} returned a non-solution: {faults[0]}")
        tuples, cost = sorted_tuples(tuples), problem.costs.total(tuples)
        if bound is not None and bound > cost:
            raise SolverError(f"{solver} returned a bound beyond its own solution")
        status = Status.OPTIMAL if _settled(problem, outcome) else Status.FEASIBLE
    proved = record and outcome.parts
    return Result(
        status=status,
        assignment=tuples,
        cost=None if cost is None else problem.report_cost(cost),
        bound=None if bound is None else problem.report_bound(bound),
        exact=outcome.infeasible or (status == Status.OPTIMAL and cost == bound),
        certificate=certify(problem, status, tuples, bound, outcome.parts) if proved else None,
        reason=infeasibility_reason(problem) if outcome.infeasible else None,
        solver=solver,
        seconds=time.perf_counter() - began,
        _instance=problem.instance,
    )
