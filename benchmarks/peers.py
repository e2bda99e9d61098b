"""The plain full model, as a user would write it in OR-Tools, on one thread and with no gap.

As a script it is the "plain CBC script": `python peers.py COSTS.npy`.
"""

import sys
from collections.abc import Callable
from typing import Any

import numpy as np

PEERS = ("cbc", "scip", "highs", "cp-sat")


def solve_full(peer: str, costs: Any, limits: list[tuple[int, int]] | None = None) -> float:
    """Return the optimum, or inf if there is none. The caller ends the process when time is up.

    `limits` has the least and the most uses of each index, axis after axis.
    """
    if limits is None:
        limits = [(1, 1)] * sum(costs.shape)
    if peer == "cp-sat":
        return _solve_sat(costs, limits)
    return _solve_linear(peer, costs, limits)


def _variables(costs: Any, new: Callable[[], Any]) -> tuple[Any, Any, list[list[Any]]]:
    """A variable for each allowed tuple, their costs, and the variables of each index."""
    tuples = np.nonzero(np.isfinite(costs))
    x = np.array([new() for _ in tuples[0]], object)
    values = costs[tuples]
    if (values == np.rint(values)).all():
        values = values.astype(np.int64)
    groups = []
    for indices, size in zip(tuples, costs.shape, strict=True):
        groups += [x[indices == index].tolist() for index in range(size)]
    return x, values, groups


def _solve_sat(costs: Any, limits: list[tuple[int, int]]) -> float:
    from ortools.sat.python import cp_model

    model = cp_model.CpModel()
    x, values, groups = _variables(costs, lambda: model.new_bool_var(""))
    for group, (least, most) in zip(groups, limits, strict=True):
        if least == most == 1:
            model.add_exactly_one(group)
        else:
            model.add_linear_constraint(cp_model.LinearExpr.sum(group), least, most)
    model.minimize(cp_model.LinearExpr.weighted_sum(x.tolist(), values.tolist()))
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.linearization_level = 2  # Its one worker needs the relaxation.
    solver.parameters.relative_gap_limit = 0
    solver.parameters.absolute_gap_limit = 0
    status = solver.solve(model)
    if status == cp_model.INFEASIBLE:
        return np.inf
    assert status == cp_model.OPTIMAL
    return _as_total(solver.objective_value, values)


def _solve_linear(peer: str, costs: Any, limits: list[tuple[int, int]]) -> float:
    from ortools.linear_solver import pywraplp

    solver = pywraplp.Solver.CreateSolver(peer.upper())
    x, values, groups = _variables(costs, lambda: solver.BoolVar(""))
    for group, (least, most) in zip(groups, limits, strict=True):
        row = solver.Constraint(least, most)
        for variable in group:
            row.SetCoefficient(variable, 1)
    objective = solver.Objective()
    for variable, cost in zip(x, values.tolist(), strict=True):
        objective.SetCoefficient(variable, cost)
    parameters = pywraplp.MPSolverParameters()
    parameters.SetDoubleParam(parameters.RELATIVE_MIP_GAP, 0)
    if peer == "highs":
        solver.SetSolverSpecificParametersAsString("mip_rel_gap=0\nmip_abs_gap=0\nthreads=1")
    status = solver.Solve(parameters)
    if status == solver.INFEASIBLE:
        return np.inf
    assert status == solver.OPTIMAL
    return _as_total(objective.Value(), values)


def _as_total(value: float, costs: Any) -> float:
    return value if costs.dtype.kind == "f" else round(value)


if __name__ == "__main__":
    print(solve_full("cbc", np.load(sys.argv[1])))
