"""The paper's two tables."""

import csv
import shutil
from dataclasses import replace
from pathlib import Path

import pytest

import axial
from axial.instances._sets._builtin import stand_in
from axial.verify._paper import _table1, _table2

from helpers import write_originals

SMALL = {"sizes": [10, 12], "instances": 3}


@pytest.fixture(scope="module")
def table2():
    return axial.reproduce_table2(**SMALL, jobs=1)


@pytest.fixture
def two_stand_ins(monkeypatch):
    chosen = [entry for entry in _table1.entries("crama-spieksma") if entry.n == 33][::6]
    monkeypatch.setattr(_table1, "entries", lambda name: chosen)


def test_stand_ins_are_labelled_and_kept_apart_from_published_rows(two_stand_ins):
    table = axial.reproduce_table1(repeats=2, jobs=1)
    assert not table.failures
    for row in table.rows:
        assert row["stand_in"]
        assert not [key for key in row if "published" in key]
        assert row["optimum"] <= row["pool"] <= row["combined"] <= row["best_of_three"]
    text = str(table)
    assert "stand-in instances" in text
    assert "3DA" not in text
    assert "best of three 1.675 %, combined 1.527 %, better on 7 of 18" in text
    assert table.summary["spread"]["deviation_best_of_three"]["sd"] > 0


def test_the_chain_takes_ij_and_jk_first_and_then_ik(monkeypatch):
    instance, calls = axial.Instance.from_pairwise(*stand_in(1, 12, 1)), []

    def watched(problem, first, second):
        calls.append([first.tolist(), second.tolist()])
        return axial.combine(instance, first, second)

    monkeypatch.setattr(_table1, "paired", watched)
    _table1._run_row(_table1._Job(instance, None, None))
    ij, ik, jk = (x.tolist() for x in axial.crama_spieksma(instance))
    assert ij != ik != jk != ij
    assert calls == [[ij, jk], [axial.combine(instance, ij, jk).assignment.tolist(), ik]]


@pytest.mark.parametrize("zipped", [False, True])
def test_originals_with_a_wrong_optimum_and_missing_files(zipped, cli, tmp_path):
    folder = write_originals(tmp_path / "data", {"3DA99N1.txt": 1608, "3da99n2.TXT": 1400})
    (folder / "SOL3DA99N1.txt").write_text("not an instance")
    data = shutil.make_archive("data", "zip", ".", "data") if zipped else folder
    run = cli("reproduce", "table1", "--data", data, "-j", 1, "--plot", "p.png")
    assert (run.code, run.out.count("FAILED")) == (1, 1)
    assert "FAILED 3DA99N2: the proved c* is 1400, but the paper has 1401" in run.out
    assert "1608 (1608) " in run.out
    assert "(1637) !" in run.out
    assert "Missing files: 3DA99N3, " in run.out
    assert Path("p.png").read_bytes().startswith(b"\x89PNG")


def test_a_differing_heuristic_value_is_no_failure(cli, tmp_path):
    write_originals(tmp_path / "data", {"3DA99N1.txt": 1608})
    assert cli("reproduce", "table1", "--data", "data").code == 0
    (tmp_path / "data/3DA99N1.txt").write_text("3\n5\n1 2 3")
    assert "3DA99N1.txt: line 3: too few" in cli("reproduce", "table1", "--data", "data").err


def test_table_2_orders_its_methods(table2):
    assert not table2.failures
    for run in table2.summary["runs"]:
        assert run["optimum"] <= run["pool"] <= run["chain"] <= run["best"]
        assert run["steps"] == run["n"] ** 3 - 1
    shares = [100 * (run["best"] / run["optimum"] - 1) for run in table2.summary["runs"][3:]]
    assert table2.rows[1]["deviation_best"] == pytest.approx(sum(shares) / 3)
    assert table2.rows[1]["published_best"] == 13.913


def test_table_2_depends_on_the_seed_and_not_on_the_workers(table2):
    assert axial.reproduce_table2(**SMALL, jobs=2).rows == table2.rows
    assert axial.reproduce_table2(**SMALL, seed=1, jobs=1).rows != table2.rows


def test_a_zero_optimum_has_no_relative_deviation(cli):
    options = ("--set", "balas-saltzman", "--sizes", 26, "--instances", 2, "--starts", 20, "-j", 1)
    table = cli("reproduce", "table2", *options, "--confirm-all", "--json", "--plot", "p.svg").json
    (row,) = table["rows"]
    assert (row["undefined"], row["deviation_best"], row["published_best"]) == (2, None, None)
    assert table["summary"]["steps_confirmed"] == table["summary"]["steps"] == 38


def test_a_chain_that_keeps_its_first_parent_fails(cli, monkeypatch):
    def lazy(parents, values):
        return parents[[0] * len(parents)], values.sum(axis=1)[[0] * len(parents)]

    monkeypatch.setattr(_table2, "chain_of", lazy)
    run = cli(
        "reproduce", "table2", "--sizes", 10, "--instances", 1, "--starts", 30, "--confirm-all"
    )
    assert (run.code, "but cbc says" in run.out) == (1, True)


def test_every_output_records_the_seed_and_escapes_markup(table2):
    rows = list(csv.DictReader(table2.to_text("csv").splitlines()))
    assert [(row["n"], row["seed"], row["axial"]) for row in rows] == [
        (n, "0", axial.__version__) for n in ("10", "12")
    ]
    assert table2.to_dataframe().attrs["provenance"]["seed"] == 0
    hostile = replace(table2, title=r"a_b & 5% \input{x} *c*")
    assert r"a\_b \& 5\% \textbackslash{}input\{x\}" in hostile.to_text("latex")
    assert hostile.to_text("markdown").startswith(r"a\_b & 5% \\input{x} \*c\*")
    assert all("seed 0" in table2.to_text(form) for form in ("table", "markdown", "latex"))
