"""CP-SAT through OR-Tools."""

from typing import Any

from ortools.sat.python import cp_model

from ...support._errors import SolverError
from ._model import Reply, Request, seconds_for

_FULL_LINEARIZATION = 2  # Below it, none of a few workers would use the relaxation.


def run(name: str, request: Request) -> Reply:
    model, x = _build(request)
    solver = _new_solver(request)
    status = solver.solve(model)
    if status == cp_model.MODEL_INVALID:
        raise SolverError(f"{name} refused the model: {model.validate()}")
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return Reply(finished=status == cp_model.INFEASIBLE, chosen=None)
    chosen = [number for number, variable in enumerate(x) if solver.boolean_value(variable)]
    bound = solver.best_objective_bound
    return Reply(finished=status == cp_model.OPTIMAL, chosen=chosen, bound=bound)


def _build(request: Request) -> tuple[Any, list[Any]]:
    """The `CpModel` and its variables."""
    model = cp_model.CpModel()
    x = [model.new_bool_var("") for _ in request.coefficients]
    for _, variables, least, most in request.milp.constraints():
        total = cp_model.LinearExpr.sum([x[number] for number in variables])
        model.add_linear_constraint(total, least, most)
    model.minimize(cp_model.LinearExpr.weighted_sum(x, request.coefficients.tolist()))
    if request.hint is not None:
        for number in request.hint:
            model.add_hint(x[number], True)
    return model, x


def _new_solver(request: Request) -> Any:
    solver = cp_model.CpSolver()
    parameters = solver.parameters
    parameters.catch_sigint_signal = False
    parameters.relative_gap_limit = 0
    parameters.absolute_gap_limit = 0
    parameters.num_workers = request.threads
    parameters.linearization_level = _FULL_LINEARIZATION
    seconds = seconds_for(request)
    if seconds is not None:
        parameters.max_time_in_seconds = seconds
    return solver
