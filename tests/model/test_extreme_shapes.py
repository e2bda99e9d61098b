"""Axes with no index, and axes with millions of which few have a tuple."""

import sys

import numpy as np
import pandas as pd
import pytest

import axial

from helpers import PRINT_PEAK_MEGABYTES, ROOT, run_python

SPARSE = ROOT / "tests/instances/formats/cases/sparse1e7.json"
EMPTY = {
    "dense": np.zeros((3, 0, 2)),
    "all axes": np.zeros((0, 0)),
    "pairwise": axial.Instance.from_pairwise(np.ones((2, 0)), np.ones((2, 3)), np.ones((0, 3))),
    "sparse": axial.Instance.from_tuples([], [], (0, 4, 4)),
    "points": axial.Instance.from_points([[1, 2]], [], [[3, 4]]),
    "table": pd.DataFrame({"track": [], "detection": [], "cost": []}),
}


@pytest.mark.parametrize(
    "options", [{}, {"maximize": True}, {"partial": True}, {"most_tuples": True}]
)
@pytest.mark.parametrize("kind", EMPTY)
def test_an_empty_axis_has_the_empty_answer(kind, options):
    problem = EMPTY[kind]
    result = axial.solve(problem, **options)
    assert (result.status, result.cost, len(result.assignment)) == ("optimal", 0, 0)
    assert result.to_dataframe().empty
    assert axial.check(problem, result.certificate, **options).status == "optimal"
    assert axial.audit(problem, result, **options).optimal
    assert axial.solve(problem, solver="cbc", **options).cost == 0
    assert [own.cost for own in axial.k_best(problem, 3, **options)] == [0]
    child = axial.combine(problem, result, result, **options)
    assert axial.check(problem, child.certificate, allowed=[], **options).cost == 0


def test_an_empty_axis_leaves_required_indices_unused():
    result = axial.solve(np.zeros((2, 0)), at_least=[1, 0])
    assert axial.check(np.zeros((2, 0)), result.certificate, at_least=[1, 0]).status == "infeasible"


@pytest.mark.parametrize("extension", ["json", "npz", "npy"])
def test_an_empty_axis_is_stored_with_its_shape(extension, tmp_path):
    axial.export(tmp_path / f"a.{extension}", np.zeros((3, 0, 2)))
    assert axial.read(tmp_path / f"a.{extension}").shape == (3, 0, 2)


@pytest.mark.parametrize("extension", ["txt", "csv"])
def test_a_format_that_would_lose_an_empty_axis_is_refused(extension, tmp_path):
    with pytest.raises(axial.InputError, match=r"write \.json"):
        axial.export(tmp_path / f"a.{extension}", np.zeros((3, 0, 2)))


def test_combining_no_tuples_gives_none():
    nothing = np.zeros((0, 3), int)
    assert axial.combine_tuples(nothing, [], nothing, []).cost == 0


@pytest.mark.parametrize(
    ("options", "cost"), [({}, None), ({"partial": True}, -3), ({"most_tuples": True}, 0)]
)
def test_a_few_tuples_on_huge_axes_have_a_small_proof(options, cost):
    instance = axial.read(SPARSE)
    result = axial.solve(instance, **options)
    assert result.cost == cost
    assert sum(map(len, result.certificate.lines())) < 1000
    assert axial.check(instance, result.certificate, **options).cost == cost


@pytest.mark.skipif(sys.platform != "linux", reason="it reads the peak memory in Linux's unit")
def test_a_few_tuples_on_huge_axes_take_little_memory():
    code = f"import axial; print(axial.solve(axial.read({str(SPARSE)!r})).status)"
    done = run_python(code + PRINT_PEAK_MEGABYTES)
    status, megabytes = done.stdout.split()
    assert status == "infeasible"
    assert int(megabytes) < 400
