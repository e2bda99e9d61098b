"""`compare` audits every kind of method, and its table and plots say what happened."""

import csv
import functools
import io
import os
import shlex
import sys
import time
from decimal import Decimal
from pathlib import Path

import numpy as np
import pytest

import axial
from axial.verify._compare import plots

from helpers import uniform

# The diagonal costs 10, the best solution 2, and the two other solutions 14 and 18.
COSTS = axial.Instance([[[5, 9], [9, 1]], [[1, 9], [9, 5]]], name="tiny_50%")
DIAGONAL = [[0, 0, 0], [1, 1, 1]]
BEST = [[0, 1, 1], [1, 0, 0]]


def returning(answer):
    return lambda instance, seed, time_limit: answer


def runs_of(comparison):
    return {run["method"]: run for run in comparison.runs}


def test_each_fault_is_a_row_and_the_others_go_on():
    def improves_and_hangs(instance, seed, time_limit):
        yield DIAGONAL
        time.sleep(600)

    def improves_for_ever(instance, seed, time_limit):
        while True:
            yield from (DIAGONAL, BEST)
            time.sleep(0.05)

    methods = {
        "good": returning(DIAGONAL),
        "twice": returning([[0, 0, 0], [1, 0, 1]]),
        "from one": returning(np.array(BEST) + 1),
        "nothing": returning(None),
        "words": returning("best"),
        "boasts": returning(axial.StoredSolution(np.array(DIAGONAL), 2)),
        "raises": lambda instance, seed, time_limit: 1 / 0,
        "exits": lambda instance, seed, time_limit: sys.exit(3),
        "crashes": lambda instance, seed, time_limit: os._exit(9),
        "hangs": improves_and_hangs,
        "anytime": improves_for_ever,
        "native": "native",
    }
    comparison = axial.compare(methods, [COSTS], time_limit=1, jobs=2)
    wanted = {
        "good": (10, None),
        "twice": (None, "j 0 is used twice"),
        "from one": (None, "count from 1"),
        "nothing": (None, "no solution"),
        "words": (None, "one row per tuple"),
        "boasts": (10, "claimed cost is 2"),
        "raises": (None, "ZeroDivisionError"),
        "exits": (None, "SystemExit"),
        "crashes": (None, "code 9"),
        "hangs": (10, "overruns"),
        "anytime": (2, None),
        "native": (2, None),
    }
    for name, run in runs_of(comparison).items():
        cost, fault = wanted[name]
        assert (run["cost"], run["optimum"]) == (cost, 2), name
        assert run["fault"] is None if fault is None else fault in run["fault"], name
    assert len(comparison.faults) == 9
    assert runs_of(comparison)["good"]["gap_percent"] == 400


def program(tmp_path, name, text, *arguments):
    (tmp_path / name).write_text(f"import json, sys, time\n{text}")
    return shlex.join([sys.executable, "-S", name, *arguments])


def test_programs_read_a_file_or_their_input_and_print_solutions(cli, tmp_path):
    axial.export("tiny.txt", COSTS)
    by_json = (
        "assert json.load(open(sys.argv[1]))['shape'] == [2, 2, 2] and sys.argv[2:] == ['0', '5']"
    )
    methods = {
        "json": program(
            tmp_path,
            "a.py",
            f"{by_json}\nprint('0 0 0\\n1 1 1\\n\\n0 1 1\\n1 0 0')",
            *["{instance.json}", "{seed}", "{time_limit}"],
        ),
        "input": program(tmp_path, "b.py", "assert input() == '3'\nprint('1 1 1\\n2 2 2')"),
        "chatter": program(tmp_path, "c.py", "print('hello world')"),
        "broken": program(tmp_path, "d.py", "sys.exit('no licence')"),
        "module": "mine:best",
    }
    Path("mine.py").write_text(f"def best(instance, seed, time_limit): return {BEST}")
    flags = [word for name, own in methods.items() for word in ("--method", f"{name}={own}")]
    run = cli("compare", "tiny.txt", *flags, "--time-limit", 5, "--json")
    found = {own["method"]: (own["cost"], own["fault"]) for own in run.json["runs"]}
    assert run.code == 1
    assert found["json"] == found["module"] == (2, None)
    assert found["input"] == (10, None)
    assert "not a solution" in found["chatter"][1]
    assert "code 1: no licence" in found["broken"][1]


def by_seed(instance, seed, time_limit):
    """Each seed is right in one of the two halves."""
    halves = [BEST, DIAGONAL] if seed % 2 else [DIAGONAL, BEST]
    return np.concatenate([np.array(half) + 2 * place for place, half in enumerate(halves)])


@pytest.fixture(scope="module")
def combined():
    costs = np.full((4, 4, 4), 50)
    costs[:2, :2, :2] = costs[2:, 2:, 2:] = COSTS.to_array()
    instances = [axial.Instance(costs * factor, name=f"a_b%-{factor}") for factor in (1, 2)]
    methods = {"half & half": by_seed, "exact": "native"}
    return axial.compare(methods, instances, seeds=2, combine=True, jobs=1)


def test_combining_takes_the_better_half_of_each_run(combined):
    frame = combined.to_dataframe()
    assert len(frame) == 8
    assert frame[["cost", "chain", "pool", "optimum"]].iloc[0].tolist() == [12, 4, 4, 4]
    first, *_ = csv.DictReader(io.StringIO(combined.to_text("csv", by="group")))
    wanted = {"instance": "a_b%", "count": "2", "best_known": "6.0", "cost": "18.0"}
    wanted |= {"gap_percent": "200.0", "chain_gap_percent": "0.0", "runs": "4"}
    assert wanted.items() <= first.items()


def test_names_are_escaped_and_many_columns_put_the_methods_one_below_another(combined):
    assert r"a\_b\%-1 & 4 & half \& half & 12 & 200.00" in combined.to_text("latex")
    assert r"| a\_b%-1 | 4 | half & half | 12 | 200.00" in combined.to_text("markdown")


def test_few_columns_put_the_methods_side_by_side():
    methods = {"Ann's #1": returning(DIAGONAL), "a|b": returning(BEST)}
    comparison = axial.compare(methods, [COSTS], jobs=1)
    assert r"\multicolumn{3}{c}{Ann's \#1} & \multicolumn{3}{c}{a$|$b}" in comparison.to_text(
        "latex"
    )
    assert r"| Ann's #1 s | a\|b cost |" in comparison.to_text("markdown")
    assert r"tiny\_50\% & 2 & 10 & 400.00 &" in comparison.to_text("latex")


def test_the_plots_show_each_share_of_runs(combined, tmp_path):
    profile, timing = plots.draw_comparison(combined._runs, ["profile", "time"], 10).axes
    halves, exact = profile.lines
    assert dict(zip(*halves.get_data(), strict=True)) == {0: 0, 200: 1, 300: 1}
    assert set(exact.get_ydata()) == {1}
    assert [line.get_ydata()[-1] for line in timing.lines] == [0, 1]
    combined.plot(tmp_path / "both.png")
    assert (tmp_path / "both.png").stat().st_size > 10_000


def test_an_open_optimum_is_marked_and_a_method_may_improve_on_it():
    costs = uniform(1, 30, 30, 30)
    best = axial.solve(costs)
    methods = {"best": returning(best.assignment), "genetic": "genetic_search"}
    comparison = axial.compare(methods, [costs], time_limit=0.1, optimum_time_limit=0, jobs=1)
    run = runs_of(comparison)["best"]
    assert (run["optimum"], run["best_known"], run["gap_percent"]) == (None, best.cost, 0)
    assert run["bound_gap_percent"] == pytest.approx(100 * (best.cost / run["bound"] - 1))
    assert f"{best.cost}†" in str(comparison)
    assert "to bound %" in str(comparison)


def test_scores_decimals_and_an_optimum_of_zero():
    scores = [[Decimal("0.1"), Decimal("0.5")], [Decimal("0.5"), Decimal("0.4")]]
    instances = [axial.Instance(scores), axial.Instance([[-1, 0], [0, -1]])]
    comparison = axial.compare([returning([[0, 0], [1, 1]])], instances, maximize=True, jobs=1)
    assert [run["gap_percent"] for run in comparison.runs] == [50, None]
    assert "an optimum of 0: 1 in all" in str(comparison)


def test_a_stored_optimum_that_a_run_beats_is_an_error(tmp_path):
    optima = tmp_path / "optima.csv"
    axial.baseline([COSTS], optima, jobs=1)
    optima.write_text(optima.read_text().replace("optimal,2,2", "optimal,11,11"))
    with pytest.raises(axial.SolverError, match="a solution costs 10, which its row rules out"):
        axial.compare([returning(DIAGONAL)], [COSTS], optima=optima, jobs=1)


def test_a_changed_method_or_limit_runs_again(tmp_path):
    def pick(instance, seed, time_limit, which):
        return [DIAGONAL, BEST][which]

    def compared(which, **options):
        method = functools.partial(pick, which=which)
        found = axial.compare({"m": method}, [COSTS], output=tmp_path / "r.csv", jobs=1, **options)
        return found.resumed, found.runs[0]["cost"]

    assert [compared(0), compared(0), compared(1)] == [(0, 10), (1, 10), (0, 2)]
    assert [compared(1, seeds=2), compared(1, time_limit=9)] == [(1, 2), (0, 2)]


@pytest.mark.parametrize(
    ("methods", "instances", "options", "message"),
    [
        ({"a": "no-such-program --fast"}, ["bs-4-1"], {}, "neither module:function"),
        ({"a": "json:nothing"}, ["bs-4-1"], {}, "cannot load"),
        ({"a": 7}, ["bs-4-1"], {}, "must be a function"),
        ({}, ["bs-4-1"], {}, "at least one method"),
        (["native"], [], {}, "at least one instance"),
        (["native"], ["bs-4-99"], {}, "no such file"),
        (["native"], ["bs-4-1"], {"seeds": [1, 1]}, "different seeds"),
        (["native"], ["bs-4-1"], {"archive": "proofs.tar"}, "as .zip"),
    ],
)
def test_bad_input_names_its_cause(methods, instances, options, message):
    with pytest.raises(axial.InputError, match=message):
        axial.compare(methods, instances, **options)
