"""Limits and dummies as users state them, and what is said when they cannot be met."""

import math
from decimal import Decimal
from pathlib import Path

import numpy as np
import pandas as pd
import pulp
import pytest

import axial

from helpers import ROOT

COSTS = [[1, 5], [2, 9], [3, 4]]
ROTA = axial.Instance(COSTS, labels=[["mon", "tue", "wed"], ["Ann", "Bob"]], axes=["day", "who"])
LINKS = ROOT / "tests/instances/formats/cases/links_blank.csv"


@pytest.mark.parametrize(
    "at_most",
    [
        [1, 2],
        [None, [2, 1]],
        {"who": 2},
        {1: np.array([2.0, 2.0])},
        {"WHO": {"Ann": 2}},
        {"who": {0: 2, "Bob": math.inf}},
        {"who": pd.Series({"Bob": 1, "Ann": 2})},
    ],
)
def test_each_way_to_state_a_limit(at_most):
    result = axial.solve(ROTA, at_most=at_most)
    assert (result.cost, result.names) == (7, [("mon", "Ann"), ("tue", "Ann"), ("wed", "Bob")])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"at_most": [1]}, "an entry for each of the 2 axes"),
        ({"at_most": {"whom": 2}}, "no axis is called 'whom'; there are day, who"),
        ({"at_most": {"who": 1, 1: 2}}, "names an axis twice"),
        ({"at_most": {"who": {"Anne": 2}}}, "no who is called 'Anne'"),
        ({"at_most": {"who": [1, 2, 3]}}, "one number or 2, not 3"),
        ({"at_most": 1.5}, "a whole number of at least 0, or inf"),
        ({"at_least": math.inf}, "a whole number of at least 0, not"),
        ({"at_most": math.nan}, "a whole number"),
        ({"at_least": {"who": 2}}, "who Ann has at_least 2 and at_most 1"),
        ({"at_most": math.inf}, "no axis can be used in full"),
        ({"dummy": "nobody"}, "no day is called 'nobody'"),
        ({"dummy": [0, 5]}, "no who is called '5'"),
    ],
)
def test_a_bad_limit_names_its_cause(options, message):
    with pytest.raises(axial.InputError, match=message):
        axial.solve(ROTA, **options)


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        ({"at_least": [1, 0]}, "the axis day needs 3 tuples, and who has room for 2"),
        (
            {"at_least": [0, [3, 0]], "at_most": [1, 3], "allowed": [[0, 0]]},
            "who Ann needs 3 tuples",
        ),
        (
            {"at_most": [1, 2], "allowed": [[0, 0], [1, 0], [2, 0]]},
            "day mon, day tue and day wed can only go with who Ann: room for 2 of 3 tuples",
        ),
    ],
)
def test_a_count_explains_infeasibility(options, reason):
    result = axial.solve(ROTA, **options)
    assert reason in result.reason
    assert axial.check(ROTA, result.certificate, **options).status == "infeasible"


def test_an_infeasible_problem_offers_the_most_tuples():
    allowed = [[0, 0], [1, 0]]
    assert "most_tuples" in str(axial.solve(ROTA, allowed=allowed))
    assert axial.solve(ROTA, allowed=allowed, most_tuples=True).names == [("mon", "Ann")]


def test_an_audit_names_broken_limits_and_missing_tuples():
    faults = axial.audit(COSTS, [[0, 0], [0, 0], [1, 0]], at_most=2, at_least=[0, [0, 2]]).faults
    assert faults == (
        "j 0 is used 3 times, and may be 2 at most",
        "j 1 is not used, and must be 2 at least",
        "the tuple (0, 0) is chosen twice",
    )
    report = axial.audit(COSTS, [[0, 0]], most_tuples=True)
    assert (report.optimal, report.missing_tuples, report.gap) == (False, 1, None)


def test_a_blank_is_a_dummy(cli):
    run = cli("solve", LINKS, "--dummy", "", "--maximize", "-o", "a.csv", "--certificate", "c")
    assert "optimal, cost 4.4" in run.out
    assert cli("check", LINKS, "c", "--dummy", "", "--maximize").code == 0
    assert "optimal" in cli("audit", LINKS, "a.csv", "--dummy", "", "--maximize").out
    assert axial.solve(pd.read_csv(LINKS), dummy="", maximize=True).cost == pytest.approx(4.4)
    assert axial.solve(axial.read(LINKS, dummy=""), dummy="", maximize=True).cost == Decimal("4.4")
    assert cli("export", LINKS, "b.csv", "--dummy", "").code == 0
    assert cli("solve", "b.csv", "--dummy", "", "--maximize", "--json").json["cost"] == 4.4


def test_a_solution_with_blanks_in_any_column_reads_back(tmp_path):
    table = pd.DataFrame({"a": ["", "x", "y"], "b": ["p", "", "q"], "cost": [1, 2, 3]})
    instance = axial.Instance.from_dataframe(table, dummy="")
    (tmp_path / "s.csv").write_text("a,b,cost\n,p,1\nx,,2\ny,q,3\n")
    stored = axial.read_solution(tmp_path / "s.csv", instance)
    assert axial.audit(instance, stored, dummy="").optimal


@pytest.fixture
def rota(cli):
    axial.export("rota.csv", ROTA)
    Path("limits.csv").write_text("who,min,max\nAnn,0,1\nBob,1,2\n")
    Path("bare.csv").write_text("Bob;2\n")
    return lambda *arguments: cli("solve", "rota.csv", *arguments)


@pytest.mark.parametrize(
    ("arguments", "cost"),
    [
        ("--at-most who=2", 7),
        ("--at-most day=1,who=inf", 6),
        ("--at-most who=1,2", 11),
        ("--at-most limits.csv", 11),
        ("--at-most who=bare.csv", 11),
        ("--at-most limits.csv --at-least limits.csv", 4),
        ("--at-most limits.csv --at-least limits.csv --at-least day=1", 11),
        ("--dummy who=Bob", 11),
        ("--most-tuples", 5),
    ],
)
def test_limits_on_the_command_line(arguments, cost, rota):
    assert rota(*arguments.split(), "--json").json["cost"] == cost


def test_the_output_states_the_limits(rota):
    assert "uses: each day exactly once; each who at most twice" in rota("--at-most", "who=2").out
    assert "neither a whole number, nor inf, nor a file" in rota("--at-most", "who=two").err


def test_the_k_best_on_the_command_line(rota, cli):
    run = rota("--best", 3, "-o", "best.csv", "--certificate", "c")
    assert "Ranks proved: 3 of 3.\nThe optimum is unique." in run.out
    assert pd.read_csv("best.csv").groupby("place").cost.sum().tolist() == [5, 6, 7]
    assert cli("check", "rota.csv", "c", "--json").json["ranking"] == [5, 6, 7]
    data = rota("--best", 10, "--json").json
    assert (len(data["solutions"]), data["proved"], data["exhaustive"]) == (6, 6, True)
    axial.export("ties.json", np.ones((2, 2)))
    assert "not unique" in cli("solve", "ties.json", "--best", 2).out


def test_a_baseline_is_redone_under_other_limits(tmp_path):
    for at_most, cost in (([1, 2], 7), ([1, 3], 6)):
        table = axial.baseline([ROTA], tmp_path / "t.csv", at_most=at_most, check=True, jobs=1)
        assert table.cost.tolist() == [cost]


@pytest.mark.parametrize(
    ("options", "cost"),
    [
        ({"at_least": [1, [0, 2]], "at_most": [1, 3]}, 11),
        ({"most_tuples": True}, 5),
        ({"dummy": [None, 1]}, 11),
    ],
)
def test_exported_models_have_the_limits(options, cost, tmp_path):
    from ortools.linear_solver.python import model_builder

    model = axial.to_pulp(COSTS, **options)
    model.problem.solve(getattr(pulp, "PULP_CBC_CMD", pulp.COIN_CMD)(msg=False))
    assert ROTA.cost(model.assignment()) == cost
    axial.export(tmp_path / "m.mps", COSTS, **options)
    read = model_builder.Model()
    assert read.import_from_mps_file(str(tmp_path / "m.mps"))
    solver = model_builder.Solver("scip")
    solver.solve(read)
    assert round(solver.objective_value) == cost


def test_accessors_give_back_what_went_in():
    matrices = [[[1, math.inf]], [[2]], [[3], [4]]]
    instance = axial.Instance.from_pairwise(*matrices)
    assert [matrix.tolist() for matrix in instance.to_pairwise()] == matrices
    assert [array.tolist() for array in instance.to_tuples()] == [[[0, 0, 0]], [6]]
    assert instance.cost(axial.solve(instance)) == 6
    with pytest.raises(axial.InputError, match=r"the tuple \(0, 1, 0\) is forbidden"):
        instance.cost([[0, 1, 0]])
    with pytest.raises(axial.InputError, match="dense, not pairwise"):
        axial.Instance(np.ones((2, 2, 2))).to_pairwise()
    assert axial.Instance([["0.1", "0.2"]]).to_tuples()[1].sum() == Decimal("0.3")


def test_the_k_best_in_one_file_are_not_audited_as_one_solution(rota, cli):
    rota("--best", 2, "-o", "best.csv")
    assert "the file holds 2 solutions" in cli("audit", "rota.csv", "best.csv").err


def test_a_series_is_read_by_its_index():
    reversed_range = pd.Series([2, 1], index=pd.RangeIndex(1, -1, -1))
    assert axial.solve(COSTS, at_most={"j": reversed_range}).cost == 11
    assert axial.solve(ROTA, at_most=pd.Series({"who": 2, "day": 1})).cost == 7
    with pytest.raises(axial.InputError, match="no who is called '0'"):
        axial.solve(ROTA, at_most={"who": pd.Series([2, 1])})


@pytest.mark.parametrize("name", [1, 1.0, "1.0", np.int64(1)])
def test_a_number_finds_the_label_of_its_value(name):
    rooms = axial.Instance(COSTS, labels=[list("abc"), ["1.0", "2.0"]])
    assert axial.solve(rooms, at_most={"j": {name: 2}}).cost == 7


@pytest.mark.parametrize("option", ["at_least", "at_most", "dummy"])
@pytest.mark.parametrize("nothing", [{}, [None, None]])
def test_an_option_that_says_nothing_changes_nothing(option, nothing):
    result = axial.solve(COSTS, **{option: nothing})
    assert result.cost == 5
    assert axial.check(COSTS, result.certificate, **{option: nothing}).cost == 5
    assert axial.check(COSTS, result.certificate).cost == 5


def test_limits_that_would_be_lost_are_refused():
    with pytest.raises(axial.InputError, match="not a set"):
        axial.solve(COSTS, at_most={2, 1})
    with pytest.raises(axial.InputError, match="limits the dummy"):
        axial.solve(COSTS, dummy=0, at_most={"i": {0: 0}})
