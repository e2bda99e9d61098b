"""The MILP back ends against brute force, and against solvers that lie."""

import numpy as np
import pytest

import axial
from axial.model._milp import _solver
from axial.model._milp._model import Reply
from axial.support._deadline import Deadline

from helpers import BACKENDS, BEST, NUMBERS, TINY, assert_solves, random_case, uniform

# On these a back end may refuse, as many solutions can tie after rounding.
MAY_REFUSE = {"two scales", "long decimal", "tenths", "float extremes", "offset per row"}


@pytest.mark.parametrize("solver", BACKENDS)
def test_every_shape_matches_brute_force(solver):
    statuses = set()
    for seed in range(70):
        case = random_case(seed)
        result = axial.solve(case.instance, solver=solver, threads=1, **case.options)
        assert_solves(case, result, case.optimum())
        assert result.certificate is None
        statuses.add(result.status)
    assert statuses == {"optimal", "infeasible"}


@pytest.mark.parametrize("solver", BACKENDS)
@pytest.mark.parametrize("numbers", NUMBERS)
def test_every_kind_of_number_is_right_or_refused(solver, numbers):
    refusals = {}
    plain_seeds = range(3)
    for seed in range(6):
        plain = seed in plain_seeds
        case = random_case(seed, numbers, (4, 4, 4), "dense" if plain else None, plain)
        try:
            result = axial.solve(case.instance, solver=solver, threads=1, **case.options)
        except axial.InputError as error:
            refusals[seed] = str(error)
        else:
            assert_solves(case, result, case.optimum())
    for seed, message in refusals.items():
        assert "native solver" in message
        assert numbers in MAY_REFUSE or seed not in plain_seeds


@pytest.mark.parametrize("solver", BACKENDS)
def test_uint8_costs_with_a_start_give_the_native_optimum(solver):
    costs = (uniform(0, 5, 5, 5, top=55) + 200).astype(np.uint8)
    start = np.tile(np.arange(5)[:, None], 3)
    for maximize in (False, True):
        wanted = axial.solve(costs, maximize=maximize).cost
        assert axial.solve(costs, solver=solver, start=start, maximize=maximize).cost == wanted


@pytest.mark.parametrize("solver", BACKENDS)
def test_a_w_with_only_fractional_solutions_is_infeasible(solver):
    allowed = [[0, 0, 0], [0, 1, 1], [1, 0, 1], [1, 1, 0]]
    assert axial.solve(TINY, allowed=allowed, solver=solver).status == "infeasible"


@pytest.mark.parametrize(
    ("reply", "message"),
    [
        (Reply(True, [0, 1]), "non-solution"),
        (Reply(True, None), "infeasible that has a solution"),
        (Reply(True, [3, 4]), "one is better"),
    ],
)
def test_a_lying_back_end_is_caught(reply, message, monkeypatch):
    monkeypatch.setattr(_solver, "ask", lambda name, request: reply)
    with pytest.raises(axial.SolverError, match=message):
        axial.solve(TINY, solver="cbc", start=BEST)


@pytest.mark.parametrize(("chosen", "status"), [([0, 7], "feasible"), ([0, 1], "unknown")])
def test_a_time_out_is_never_optimal_and_its_violated_rows_are_dropped(chosen, status, monkeypatch):
    monkeypatch.setattr(_solver, "ask", lambda name, request: Reply(False, chosen, 0.0))
    assert axial.solve(TINY, solver="cbc", time_limit=60).status == status


def test_infeasible_is_not_believed_near_the_limit(monkeypatch):
    def late(name, request):
        monkeypatch.setattr(Deadline, "left", lambda self: 6.0)
        return Reply(True, None)

    monkeypatch.setattr(_solver, "ask", late)
    assert axial.solve(TINY, solver="cbc", time_limit=60).status == "unknown"
