"""CBC through PuLP 3 or 4."""

import tempfile
import warnings
from collections.abc import Sequence
from typing import Any, NamedTuple

import pulp

from ...support._errors import SolverError
from ._model import Milp, Reply, Request, chosen_variables, seconds_for


class _Ending(NamedTuple):
    """How a solve ended, whichever version of PuLP ran it."""

    has_solution: bool
    optimal: bool
    infeasible: bool
    bound: float | None


def build(milp: Milp, costs: Sequence[float], maximize: bool) -> tuple[Any, list[Any]]:
    """The `LpProblem` and its variables."""
    model = pulp.LpProblem("axial", pulp.LpMaximize if maximize else pulp.LpMinimize)
    x = [model.add_variable(name, cat="Binary") for name in milp.names()]
    model += pulp.lpDot(x, list(costs))
    for name, variables, least, most in milp.constraints():
        total = pulp.lpSum([x[number] for number in variables])
        if least == most:
            model += total == most, name
        else:
            model += total <= most, name
    return model, x


def run(name: str, request: Request) -> Reply:
    model, x = build(request.milp, request.coefficients.tolist(), maximize=False)
    if request.hint is not None:
        for number in request.hint:
            x[number].setInitialValue(1)
    ending = _solve(name, model, request)
    if not ending.has_solution:
        return Reply(finished=ending.infeasible, chosen=None)
    chosen = chosen_variables(variable.value() for variable in x)
    return Reply(finished=ending.optimal, chosen=chosen, bound=ending.bound)


def _solve(name: str, model: Any, request: Request) -> _Ending:
    with warnings.catch_warnings(), tempfile.TemporaryDirectory() as folder:
        warnings.simplefilter("ignore", DeprecationWarning)  # PuLP 3.3 on its own bundled CBC.
        command = _cbc_command(request)
        if not command.available():
            raise SolverError(f"the back end {name} has no CBC: install pulp[cbc]")
        command.tmpDir = folder
        try:
            outcome = model.solve(command)
        except pulp.PulpSolverError as error:
            raise SolverError(f"the back end {name} failed: {error}") from None
    if isinstance(outcome, int):
        return _ending_in_pulp_3(outcome, model.sol_status)
    return _ending_in_pulp_4(outcome)


def _cbc_command(request: Request) -> Any:
    cbc = getattr(pulp, "PULP_CBC_CMD", pulp.COIN_CMD)  # Only PuLP 3 bundles a CBC.
    return cbc(
        msg=False,
        gapRel=0,
        gapAbs=0,
        warmStart=request.hint is not None,
        timeLimit=seconds_for(request),
    )


def _ending_in_pulp_3(status: int, solution_status: int) -> _Ending:
    """Its `status` says "optimal" at a time limit too."""
    return _Ending(
        has_solution=solution_status in (pulp.LpSolutionOptimal, pulp.LpSolutionIntegerFeasible),
        optimal=solution_status == pulp.LpSolutionOptimal,
        infeasible=status == pulp.LpStatusInfeasible,
        bound=None,
    )


def _ending_in_pulp_4(statistics: Any) -> _Ending:
    return _Ending(
        has_solution=statistics.has_solution,
        optimal=statistics.status == pulp.LpSolveStatus.Optimal,
        infeasible=statistics.status == pulp.LpSolveStatus.Infeasible,
        bound=statistics.best_bound,
    )
