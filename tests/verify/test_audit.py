import random

import numpy as np
import pytest

import axial
from axial.model._milp import solver as milp_solver
from axial.model._milp.model import Reply

from helpers import BEST, NEXT, SHARED, TINY, needs_shared, random_case, random_solution, uniform

OTHER = [[0, 0, 1], [1, 1, 0]]  # It costs 18.


def test_the_gap_matches_brute_force():
    for seed in range(60):
        case = random_case(seed, density=1)
        solution = random_solution(random.Random(seed), case.instance.shape)
        cost = case.cost(solution)
        report = axial.audit(case.instance, solution, **case.options)
        assert (report.feasible, report.cost, report.optimum) == (True, cost, case.optimum())
        assert (report.gap, report.faults) == (abs(cost - case.optimum()), ())
        assert report.optimal == (cost == case.optimum())


@pytest.mark.parametrize(
    ("assignment", "options", "fault"),
    [
        ([[0, 0, 0], [1, 0, 1]], {}, "j 0 is used twice"),
        ([[0, 0, 0]], {}, "i 1 is not used"),
        ([[0, 0, 0], [1, 1, 5]], {}, "row 1 has k 5"),
        (BEST, {"allowed": NEXT}, "the tuple (0, 0, 0) is forbidden"),
        (BEST, {"claimed_cost": 3}, "the claimed cost is 3, but the tuples cost 2"),
        (BEST, {"reference": 1}, "the reference 1 is not the optimum"),
        (BEST, {"reference": 3}, "the reference 3 is not the optimum"),
        (NEXT, {"max_gap": 399.9}, "the gap exceeds 399.9 %"),
        (BEST, {"parents": [NEXT, OTHER]}, "the tuple (0, 0, 0) is in no parent"),
        (OTHER, {"parents": [NEXT, OTHER]}, "not optimal for Z(W)"),
    ],
)
def test_each_fault_is_named(assignment, options, fault):
    assert fault in axial.audit(TINY, assignment, **options).faults[0]


@pytest.mark.parametrize(
    "options", [{}, {"max_gap": 400}, {"reference": 2}, {"parents": [NEXT, OTHER]}]
)
def test_being_suboptimal_is_no_fault_by_itself(options):
    assert axial.audit(TINY, NEXT, 10, **options).faults == ()


def test_a_float_sum_may_be_rounded_but_a_large_integer_may_not():
    assert not axial.audit(np.array(TINY) * 0.1, BEST, 0.2 + 1e-16, reference=0.2).faults
    assert axial.audit(np.array(TINY) * 0.1, BEST, 0.2001).faults
    assert axial.audit(np.array(TINY) + 10**17, BEST, 2 * 10**17 + 1).faults


def test_at_a_time_limit_the_gap_is_bounded_and_undecided(cli):
    costs = uniform(0, 50, 50, 50)
    solution = np.tile(np.arange(50)[:, None], 3)
    np.save("hard.npy", costs)
    np.save("mine.npy", solution)
    report = axial.audit(costs, solution, time_limit=0.1)
    assert report.decided is False
    assert report.optimum is None
    assert report.gap is None
    assert report.optimal is False
    assert 0 < report.gap_bounds[0] < report.gap_bounds[1] <= report.cost
    run = cli("audit", "hard.npy", "mine.npy", "--time-limit", 0.1)
    assert run.code == 3
    assert "undecided" in run.out
    assert cli("audit", "hard.npy", "mine.npy", "--time-limit", 0.1, "--max-gap", "5%").code == 1


@pytest.mark.parametrize("chosen", [None, [3, 4]])
def test_a_solution_that_beats_the_back_end_exposes_it(chosen, monkeypatch):
    monkeypatch.setattr(milp_solver, "ask", lambda name, request: Reply(True, chosen))
    with pytest.raises(axial.SolverError, match="cbc is wrong"):
        axial.audit(TINY, BEST, solver="cbc")


def test_the_command_judges_each_file_and_its_claims(cli, tmp_path):
    np.save("tiny.npy", TINY)
    (tmp_path / "best").write_text("0 0 0\n1 1 1")
    (tmp_path / "next").write_text("cost: 10\n0 1 1\n1 0 0")
    (tmp_path / "row").write_text("0 0 0 1\n1 1 1 7")
    run = cli("audit", "tiny.npy", "best", "next", "--json")
    assert (run.code, [one["gap"] for one in run.json]) == (0, [0, 8])
    assert cli("audit", "tiny.npy", "next", "--parents", "best", "next").code == 1
    assert cli("audit", "tiny.npy", "best", "--cost", 3).code == 1
    assert "(1, 1, 1) costs 1, not 7" in cli("audit", "tiny.npy", "row").out


@needs_shared
def test_every_shared_solution_passes_as_it_is_and_is_optimal(cli):
    solutions = sorted((SHARED / "data").rglob("*.sol"))
    assert len(solutions) == 23
    for path in solutions:
        run = cli("audit", path.with_suffix(".txt"), path, "--json")
        assert (run.code, run.json[0]["optimal"]) == (0, True), path


def test_a_large_percentage_is_written_out():
    report = axial.audit([[1, 30], [30, 1]], [[0, 1], [1, 0]])
    assert str(report) == "feasible, cost 60, 58 (2900 %) from the optimum 2"


@pytest.mark.parametrize(
    ("optimum", "gap", "optimal", "faults"),
    [(2, 8, False, ()), ("10", 0, True, ()), (11, None, None, ("it beats the given optimum 11",))],
)
def test_a_given_optimum_spares_the_search(optimum, gap, optimal, faults, monkeypatch):
    monkeypatch.delattr("axial.verify._audit.solve_and_check")
    report = axial.audit([[1, 5], [5, 1]], [[0, 1], [1, 0]], optimum=optimum)
    assert (report.gap, report.optimal, report.faults) == (gap, optimal, faults)


def test_a_given_optimum_may_be_a_rounded_float_or_a_maximum():
    costs = [[0.1, 0.5], [0.5, 0.2]]
    assert axial.audit(costs, [[0, 0], [1, 1]], optimum=0.3).optimal
    assert axial.audit(costs, [[0, 0], [1, 1]], optimum=1, maximize=True).gap == pytest.approx(0.7)


def test_an_answer_that_counts_from_one_gets_a_hint_in_the_names_of_the_axes():
    instance = axial.Instance([[1, 5], [5, 1]], axes=["who", "job"])
    hint, fault, _ = axial.audit(instance, [[1, 1], [2, 2]]).faults
    assert "count from 1" in hint
    assert fault == "row 1 has who 2, outside 0..1"
