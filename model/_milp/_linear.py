"""CBC, SCIP and HiGHS through OR-Tools."""

from ortools.linear_solver import linear_solver_pb2, pywraplp

from ...support._errors import SolverError
from ._model import Reply, Request, seconds_for


def run(name: str, request: Request) -> Reply:
    solver = pywraplp.Solver.CreateSolver(name.upper())
    if solver is None:
        raise SolverError(f"this build of OR-Tools has no back end {name}")
    if error := solver.LoadModelFromProto(_proto(request)):
        raise SolverError(f"{name} refused the model: {error}")
    if name == "highs":  # It ignores the generic gap, and OR-Tools crashes on giving it a hint.
        solver.SetSolverSpecificParametersAsString("mip_rel_gap=0\nmip_abs_gap=0")
    elif request.hint is not None:
        variables, chosen = solver.variables(), set(request.hint)
        solver.SetHint(variables, [float(n in chosen) for n in range(len(variables))])
    parameters = pywraplp.MPSolverParameters()
    parameters.SetDoubleParam(parameters.RELATIVE_MIP_GAP, 0.0)
    if (seconds := seconds_for(request)) is not None:
        solver.SetTimeLimit(int(1000 * seconds))
    status = solver.Solve(parameters)
    if status not in (solver.OPTIMAL, solver.FEASIBLE):
        if status != solver.INFEASIBLE and seconds is None:
            raise SolverError(f"{name} stopped with status {status}")
        return Reply(status == solver.INFEASIBLE, None)
    response = linear_solver_pb2.MPSolutionResponse()
    solver.FillSolutionResponseProto(response)
    ones = [number for number, value in enumerate(response.variable_value) if value > 0.5]
    bound = None if name == "highs" else solver.Objective().BestBound()  # There it is the cost.
    return Reply(status == solver.OPTIMAL, ones, bound)


def _proto(request: Request) -> object:
    model = linear_solver_pb2.MPModelProto()
    for cost in request.coefficients.tolist():
        model.variable.add(
            lower_bound=0, upper_bound=1, is_integer=True, objective_coefficient=cost
        )
    for _, variables, least, most in request.milp.constraints():
        ones = [1.0] * len(variables)
        model.constraint.add(
            lower_bound=least, upper_bound=most, var_index=variables, coefficient=ones
        )
    return model
