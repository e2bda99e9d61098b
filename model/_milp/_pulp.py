"""CBC through PuLP 3 or 4."""

import tempfile
import warnings
from collections.abc import Sequence
from typing import Any

import pulp

from ...support._errors import SolverError
from ._model import Milp, Reply, Request, seconds_for


def build(milp: Milp, costs: Sequence[float], maximize: bool) -> tuple[Any, list[Any]]:
    """The `LpProblem` and its variables."""
    model = pulp.LpProblem("axial", pulp.LpMaximize if maximize else pulp.LpMinimize)
    x = [model.add_variable(name, cat="Binary") for name in milp.names()]
    model += pulp.lpDot(x, list(costs))
    for name, variables, least, most in milp.constraints():
        total = pulp.lpSum([x[number] for number in variables])
        model += (total == most if least == most else total <= most), name
    return model, x


def run(name: str, request: Request) -> Reply:
    model, x = build(request.milp, request.coefficients.tolist(), False)
    for number in request.hint or ():
        x[number].setInitialValue(1)
    with warnings.catch_warnings(), tempfile.TemporaryDirectory() as folder:
        warnings.simplefilter("ignore", DeprecationWarning)  # PuLP 3.3 on its own bundled CBC.
        command = getattr(pulp, "PULP_CBC_CMD", pulp.COIN_CMD)(
            msg=False,
            gapRel=0,
            gapAbs=0,
            warmStart=request.hint is not None,
            timeLimit=seconds_for(request),
        )
        if not command.available():
            raise SolverError(f"the back end {name} has no CBC: install pulp[cbc]")
        command.tmpDir = folder
        try:
            outcome = model.solve(command)
        except pulp.PulpSolverError as error:
            raise SolverError(f"the back end {name} failed: {error}") from None
    if isinstance(outcome, int):  # PuLP 3 says "optimal" at a time limit too.
        optimal = model.sol_status == pulp.LpSolutionOptimal
        solved = optimal or model.sol_status == pulp.LpSolutionIntegerFeasible
        infeasible, bound = outcome == pulp.LpStatusInfeasible, None
    else:
        optimal, solved = outcome.status == pulp.LpSolveStatus.Optimal, outcome.has_solution
        infeasible, bound = outcome.status == pulp.LpSolveStatus.Infeasible, outcome.best_bound
    if not solved:
        return Reply(infeasible, None)
    return Reply(
        optimal, [n for n, variable in enumerate(x) if (variable.value() or 0) > 0.5], bound
    )
