"""The MILP back ends against brute force, and against solvers that lie."""

import sys

import numpy as np
import pulp
import pytest

import axial
from axial.model._milp import _backends, _solver
from axial.model._milp._model import Reply
from axial.model._solvers import SOLVERS
from axial.support._deadline import Deadline

from helpers import BACKENDS, BEST, NUMBERS, TINY, assert_solves, random_case, run_python, uniform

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
    refusals = []
    for seed in range(6):
        plain = seed < 3
        case = random_case(seed, numbers, (4, 4, 4), "dense" if plain else None, plain)
        try:
            result = axial.solve(case.instance, solver=solver, threads=1, **case.options)
        except axial.InputError as error:
            refusals.append((plain and numbers not in MAY_REFUSE, str(error)))
        else:
            assert_solves(case, result, case.optimum())
    assert all("native solver" in message and not ordinary for ordinary, message in refusals)


@pytest.mark.parametrize("solver", BACKENDS)
def test_uint8_costs_and_a_start(solver):
    costs = (uniform(0, 5, 5, 5, top=55) + 200).astype(np.uint8)
    start = np.tile(np.arange(5)[:, None], 3)
    for maximize in (False, True):
        wanted = axial.solve(costs, maximize=maximize).cost
        assert axial.solve(costs, solver=solver, start=start, maximize=maximize).cost == wanted


@pytest.mark.parametrize("solver", BACKENDS)
def test_an_infeasible_w_with_a_feasible_relaxation(solver):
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


def test_a_missing_back_end_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "axial.model._milp._sat", None)
    with pytest.raises(axial.SolverError, match="cp-sat is not installed"):
        _backends._run(SOLVERS["cp-sat"].backend, None)


def test_solvers_stay_out_of_the_callers_process():
    done = run_python(
        f"""
import signal, sys, pulp, axial
handler = signal.getsignal(signal.SIGINT)
for solver in {BACKENDS}:
    assert axial.solve({TINY}, solver=solver).cost == 2
assert "ortools" not in sys.modules and signal.getsignal(signal.SIGINT) is handler
"""
    )
    assert (done.returncode, done.stdout) == (0, ""), done.stderr


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_users_add_constraints_to_the_pulp_model():
    model = axial.to_pulp(TINY)
    model.problem += model.variables[0, 0, 0] == 0
    model.problem.solve(getattr(pulp, "PULP_CBC_CMD", pulp.COIN_CMD)(msg=False))
    assert model.assignment().tolist() == [[0, 1, 1], [1, 0, 0]]
    assert pulp.value(model.problem.objective) == 10


def test_exported_models_have_the_same_optimum(tmp_path):
    optima = {}
    for seed in range(25):
        case = random_case(seed, "decimal", density=0.8)
        if case.table:
            optima[seed] = case.optimum()
            for extension in ("mps", "lp"):
                axial.export(tmp_path / f"{seed}.{extension}", case.instance, **case.options)
    done = run_python(
        f"""
from ortools.linear_solver.python import model_builder
for seed in {list(optima)}:
    model, solver = model_builder.Model(), model_builder.Solver("scip")
    assert model.import_from_mps_file(f"{{seed}}.mps")
    optimal = solver.solve(model) == model_builder.SolveStatus.OPTIMAL
    print(round(solver.objective_value * 100) if optimal else None)
""",
        cwd=tmp_path,
    )
    wanted = [str(value and value * 100) for value in optima.values()]
    assert done.stdout.split() == wanted, done.stderr


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize(("maximize", "optimum"), [(False, "-8"), (True, "8")])
def test_cbc_reads_the_lp_file_whatever_the_names(maximize, optimum, tmp_path):
    labels = [["a b", "End"], ["x:y", "-"], ["é", "1e5"]]
    instance = axial.Instance(np.array(TINY) - 5, labels=labels)
    axial.export(tmp_path / "m.lp", instance, maximize=maximize)
    cbc = getattr(pulp, "PULP_CBC_CMD", pulp.COIN_CMD)().path
    run_python(
        f"import subprocess; subprocess.run([{cbc!r}, 'm.lp', '-solve', '-solution', 's'])",
        cwd=tmp_path,
    )
    assert (tmp_path / "s").read_text().startswith(f"Optimal - objective value {optimum}")


def test_exporting_costs_that_mislead_solvers_warns(tmp_path):
    with pytest.warns(UserWarning, match="wrong answers optimal"):
        axial.export(tmp_path / "m.mps", np.array(TINY) + 10**14)
    assert "100000000000001" in (tmp_path / "m.mps").read_text()
