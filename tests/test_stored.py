"""Files of every released format version still open, whole. Those in stored/ never change."""

import shutil
from decimal import Decimal

import pytest

import axial

from helpers import ROOT

V1 = ROOT / "tests/stored/v1"
V2 = ROOT / "tests/stored/v2"
V3 = ROOT / "tests/stored/v3"
V4 = ROOT / "tests/stored/v4"
NAMES = [("=Ann", "02", "mill"), ("Zoë", "01", "lathe")]


@pytest.mark.parametrize("extension", ["json", "npz", "csv", "xlsx"])
def test_a_named_instance_with_its_certificate(extension):
    instance = axial.read(V1 / f"jobs.{extension}")
    assert (instance.axes, instance.shape) == (("worker", "job", "machine"), (2, 3, 2))
    assert axial.solve(instance).names == NAMES
    assert axial.check(instance, V1 / "jobs.cert").cost == Decimal("5.5")


@pytest.mark.parametrize("extension", ["sol", "json", "csv"])
def test_a_solution(extension):
    stored = axial.read_solution(V1 / f"plan.{extension}", axial.read(V1 / "jobs.json"))
    assert stored.assignment.tolist() == [[0, 1, 1], [1, 0, 0]]
    assert (stored.cost or sum(stored.tuple_costs)) == Decimal("5.5")


@pytest.mark.parametrize("extension", ["json", "npz"])
def test_pairwise_floats_with_a_partial_maximum(extension):
    instance = axial.read(V1 / f"floats.{extension}")
    proof = axial.check(instance, V1 / "floats.cert", maximize=True, partial=True)
    assert (instance.kind, proof.status, type(proof.cost)) == ("pairwise", "optimal", float)


def test_certificates_that_branch_and_that_prove_infeasibility():
    assert axial.check(axial.load("bs-8-2"), V1 / "bs-8-2.cert.gz").cost == 32
    assert axial.check(axial.read(V1 / "none.txt"), V1 / "none.cert").status == "infeasible"


def test_a_certificate_with_divisions_within_divisions():
    proof = axial.check(axial.read(V2 / "divided.txt"), V2 / "divided.cert", maximize=True)
    assert (proof.status, proof.cost) == ("optimal", Decimal("6.84"))


def test_a_certificate_with_limits_that_picks_tuples():
    limits = {"at_least": [2, 2, 2], "at_most": [2, 2, 2]}
    proof = axial.check(axial.read(V2 / "limits.txt"), V2 / "limits.cert", **limits)
    assert (proof.status, proof.cost) == ("optimal", 28)


def test_a_certificate_of_the_most_tuples():
    proof = axial.check(axial.read(V2 / "most.txt"), V2 / "most.cert", most_tuples=True)
    assert (proof.status, proof.cost) == ("optimal", 27)


def test_a_certificate_of_the_four_best_with_dummies():
    proof = axial.check(axial.read(V2 / "ranked.txt"), V2 / "ranked.cert", dummy=0)
    assert proof.ranking == (15, 24, 25, 25)


def test_a_certificate_with_cuts_and_branches():
    proof = axial.check(axial.read(V3 / "kinds.txt"), V3 / "kinds.cert")
    assert (proof.status, proof.cost) == ("optimal", 71)


def test_a_baseline_table_resumes_without_a_change(cli, tmp_path):
    for name in ("baseline.csv", "jobs.json", "none.txt"):
        shutil.copy(V1 / name, tmp_path)
    run = cli("baseline", "bs-4-1", "jobs.json", "none.txt", "--output", "baseline.csv")
    assert "3 were there already" in run.out
    assert (tmp_path / "baseline.csv").read_bytes() == (V1 / "baseline.csv").read_bytes()


def test_a_certificate_with_a_sum_of_triangles_and_its_pairwise_text():
    proof = axial.check(axial.read(V4 / "pairs.txt"), V4 / "pairs.cert", dummy=0)
    assert (proof.status, proof.cost, proof.bound) == ("optimal", -153, -153)


def test_a_comparison_resumes_without_a_change(tmp_path):
    shutil.copytree(V4 / "comparison", tmp_path, dirs_exist_ok=True)
    methods = {"diagonal": ["printf", "0 0 0\\n1 1 1\\n2 2 2\\n3 3 3\\n%.0s"]}
    output = tmp_path / "runs.csv"
    found = axial.compare(methods, ["bs-4-1"], seeds=2, combine=True, output=output, jobs=1)
    assert found.resumed >= 2
    assert output.read_bytes() == (V4 / "comparison/runs.csv").read_bytes()


def test_an_archive(cli):
    run = cli("check", str(V4 / "comparison/proofs.zip"))
    assert run.code == 0
