"""Pairwise costs on more axes than an array can have, in every call and every file."""

import itertools
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import axial

from helpers import ROOT


def on_a_line(axes, n):
    """Integers on a line, with the solution that sorts them. It is best for each pair of axes."""
    scores = np.random.RandomState(axes).randint(0, 1000, (axes, n))
    matrices = [(p[:, None] - q) ** 2 for p, q in itertools.combinations(scores, 2)]
    ordered = np.sort(scores)
    optimum = sum(int(((p - q) ** 2).sum()) for p, q in itertools.combinations(ordered, 2))
    return axial.Instance.from_pairwise(*matrices), optimum


def shuffled(seed, instance):
    rng = np.random.RandomState(seed)
    return np.column_stack([rng.permutation(size) for size in instance.shape])


@pytest.mark.parametrize(("axes", "n"), [(11, 8), (12, 5), (70, 4), (300, 2)])
def test_solve_proves_the_optimum(axes, n):
    instance, optimum = on_a_line(axes, n)
    result = axial.solve(instance)
    assert (result.status, result.cost) == ("optimal", optimum)
    assert axial.check(instance, result.certificate).cost == optimum


@pytest.mark.parametrize("axes", [11, 70])
def test_combine_audit_and_local_search(axes):
    instance, optimum = on_a_line(axes, 4)
    parents = [shuffled(seed, instance) for seed in range(3)]
    for count in (2, 3):
        child = axial.combine(instance, *parents[:count])
        assert child.status == "optimal"
        assert child.cost <= min(map(instance.cost, parents[:count]))
    improved = axial.local_search(instance, parents[0])
    assert optimum <= instance.cost(improved) < instance.cost(parents[0])
    audit = axial.audit(instance, parents[0])
    assert (audit.cost, audit.optimum) == (instance.cost(parents[0]), optimum)


@pytest.mark.parametrize("extension", ["txt", "json", "npz", "txt.gz"])
def test_files_keep_the_matrices(extension, tmp_path):
    instance, _ = on_a_line(40, 3)
    path = tmp_path / f"many.{extension}"
    axial.export(path, instance)
    assert path.stat().st_size < 400_000
    assert np.array_equal(axial.read(path).to_pairwise(), instance.to_pairwise())


def test_the_standalone_checker_reads_the_text(tmp_path):
    instance, optimum = on_a_line(40, 3)
    axial.export(tmp_path / "many.txt", instance)
    axial.solve(instance).certificate.write(tmp_path / "many.cert")
    command = [sys.executable, "-I", ROOT / "verify/checker.py", "many.txt", "many.cert"]
    output = subprocess.check_output(command, cwd=tmp_path, text=True)
    assert f"optimal, cost {optimum}" in output


def test_match_takes_many_groups():
    frame = pd.DataFrame({"run": np.repeat(np.arange(30), 3), "mass": [10.0, 20.0, 30.0] * 30})
    frame["mass"] += frame["run"] / 100
    found = axial.match(frame, group="run", on=["mass"], caliper=1, metric="euclidean")
    assert found.status == "optimal"
    assert found.to_dataframe().groupby("match")["mass"].agg(np.ptp).round(2).tolist() == [0.29] * 3


def test_more_than_a_thousand_axes_are_refused():
    with pytest.raises(axial.InputError, match="1,000"):
        axial.Instance.from_points(*np.zeros((1001, 1, 1)))
