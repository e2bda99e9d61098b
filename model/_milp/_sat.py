"""CP-SAT through OR-Tools."""

from ortools.sat.python import cp_model

from ...support._errors import SolverError
from ._model import Reply, Request, seconds_for


def run(name: str, request: Request) -> Reply:
    model, solver = cp_model.CpModel(), cp_model.CpSolver()
    x = [model.new_bool_var("") for _ in request.coefficients]
    for _, variables, least, most in request.milp.constraints():
        model.add_linear_constraint(cp_model.LinearExpr.sum([x[n] for n in variables]), least, most)
    model.minimize(cp_model.LinearExpr.weighted_sum(x, request.coefficients.tolist()))
    for number in request.hint or ():
        model.add_hint(x[number], True)
    parameters = solver.parameters
    parameters.catch_sigint_signal = False
    parameters.relative_gap_limit = parameters.absolute_gap_limit = 0
    parameters.num_workers = request.threads
    parameters.linearization_level = 2  # With few workers, none would use the relaxation.
    if (seconds := seconds_for(request)) is not None:
        parameters.max_time_in_seconds = seconds
    status = solver.solve(model)
    if status == cp_model.MODEL_INVALID:
        raise SolverError(f"{name} refused the model: {model.validate()}")
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return Reply(status == cp_model.INFEASIBLE, None)
    ones = [number for number, variable in enumerate(x) if solver.boolean_value(variable)]
    return Reply(status == cp_model.OPTIMAL, ones, solver.best_objective_bound)
