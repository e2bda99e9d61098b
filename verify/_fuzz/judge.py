"""What is wrong with a combiner's answer. No judge sees any triple outside W."""

import numpy as np

from ...instances._instance import Instance
from ...instances._problem import Problem, as_problem
from ...model._solve import SolveOptions, solve_problem
from ...support._arrays import Array
from ...support._errors import InputError, SolverError
from .cases import CombinerCase

LARGEST_N_FOR_SOLVER = 5000  # Beyond this the optimum is known only from the case's recipe.


def fault_in(answer: object, case: CombinerCase, solver: str) -> str | None:
    triples = np.concatenate(case.parents)
    costs = np.concatenate(case.true_values())
    problem = as_problem(Instance.from_tuples(triples, costs, (case.n,) * 3))
    try:
        tuples = problem.tuples(answer, "assignment")
    except InputError as error:
        return f"it returns no assignment: {error}"
    faults = problem.faults(tuples, most=3)
    if faults:
        return "; ".join(fault.replace("is forbidden", "is in no parent") for fault in faults)
    return _optimality_fault(tuples, problem, _optimum(problem, case, solver))


def _optimum(problem: Problem, case: CombinerCase, solver: str) -> int:
    if case.optimum is not None and case.n > LARGEST_N_FOR_SOLVER:
        return case.optimum
    result = solve_problem(problem, SolveOptions(solver, record=False))
    if result.status != "optimal" or case.optimum not in (None, result.cost):
        raise SolverError(f"{solver} is wrong about Z(W) ({result})")
    assert isinstance(result.cost, int)
    return result.cost


def _optimality_fault(tuples: Array, problem: Problem, optimum: int) -> str | None:
    cost = problem.costs.total(tuples)
    if cost < optimum:
        raise SolverError(f"a solution of Z(W) costs {cost}, which beats its optimum {optimum}")
    if cost == optimum:
        return None
    return f"it is not optimal for Z(W): among the parents' tuples a solution costs {optimum}"
