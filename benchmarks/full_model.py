"""CP-SAT on one variable for each allowed tuple, within a time limit."""

import time
from collections.abc import Callable
from typing import Any

import numpy as np
from cases import Array, Case, Dense, Listed, Pairwise
from measure import available_megabytes
from trial import THREADS, Trial

_BYTES_PER_VARIABLE = 3000  # An estimate, for the model and the copies that the solver makes.


def allowed_tuples(case: Case) -> tuple[Array, Array] | None:
    """The tuples and their costs, or None if their model would not fit in memory."""
    if isinstance(case, Listed):
        return case.tuples, case.weights
    room = int(available_megabytes() * 2**20 / _BYTES_PER_VARIABLE)
    blocks = []
    for first in range(case.shape[0]):
        block = _tuples_of(case, first, room)
        if block is None:
            return None
        blocks.append(block)
        room -= len(block)
    tuples = np.concatenate(blocks)
    return tuples, case.costs_of(tuples)


def _tuples_of(case: Dense | Pairwise, first: int, room: int) -> Array | None:
    """The allowed tuples that begin with this index, unless they outgrow the room."""
    tuples = np.array([[first]])
    for axis in range(1, len(case.shape)):
        allowed = np.ones((len(tuples), case.shape[axis]), bool)
        if isinstance(case, Pairwise):
            for other in range(axis):
                indices, places = np.unique(tuples[:, other], return_inverse=True)
                allowed &= np.isfinite(case.between(other, axis)[indices])[places]
        if allowed.sum() > room:
            return None
        extended, last = np.nonzero(allowed)
        tuples = np.column_stack([tuples[extended], last])
    return tuples


def solve_sat(
    case: Case, tuples: Array, costs: Array, limit: float, seed: int, tell: Callable[[Trial], None]
) -> Trial:
    """Building the model counts towards the limit. `tell` hears of each better solution."""
    from ortools.sat.python import cp_model

    began = time.perf_counter()
    model = _model(case, tuples, costs)

    def found(status: str, source: Any) -> Trial:
        chosen = np.flatnonzero(list(source.response_proto.solution))
        cost = costs[chosen].sum()
        seconds = time.perf_counter() - began
        return Trial(status, cost, source.best_objective_bound, len(chosen), seconds)

    class Listener(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self) -> None:
            tell(found("feasible", self))

    solver = cp_model.CpSolver()
    solver.parameters.num_workers = THREADS
    solver.parameters.random_seed = seed
    solver.parameters.max_time_in_seconds = max(limit - (time.perf_counter() - began), 0)
    status = solver.status_name(solver.solve(model, Listener())).lower()
    if status in ("optimal", "feasible"):
        return found(status, solver)
    return Trial(status, seconds=time.perf_counter() - began)


def _model(case: Case, tuples: Array, costs: Array) -> Any:
    from ortools.sat.python import cp_model

    model = cp_model.CpModel()
    variables = np.array([model.new_bool_var("") for _ in range(len(tuples))], object)
    for indices, size in zip(tuples.T, case.shape, strict=True):
        ends = np.bincount(indices, minlength=size).cumsum()
        for group in np.split(variables[np.argsort(indices)], ends[:-1]):
            if case.rules.get("partial"):
                model.add_at_most_one(group.tolist())
            else:
                model.add_exactly_one(group.tolist())
    if costs.dtype == object:
        costs = costs.astype(float)
    objective = cp_model.LinearExpr.weighted_sum(variables.tolist(), costs.tolist())
    if case.rules.get("maximize"):
        model.maximize(objective)
    else:
        model.minimize(objective)
    return model
