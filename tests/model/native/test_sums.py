"""The bound from pairs and triangles is true under every rule, and stronger with triangles."""

import itertools

import numpy as np
import pytest
from crossed import assert_accepted, assert_true
from limited import MANY_AXES, limited_case
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist

import axial

from helpers import assert_viprchk_accepts, needs_viprchk

pytestmark = pytest.mark.usefixtures("sums_alone")


@pytest.mark.parametrize("block", range(4))
def test_every_rule_and_kind_of_number_agrees_with_brute_force(block):
    with_triangles = 0
    for seed in range(block, 400, 4):
        case = limited_case(seed, kinds=["pairwise", "blocks"], shapes=MANY_AXES)
        result = axial.solve(case.instance, threads=1, **case.options)
        assert_true(case, 0, result, must_be_decided=False)
        assert_accepted(case, case.options, result)
        with_triangles += any(line.startswith("triangle") for line in result.certificate.lines())
    assert with_triangles >= 5


def clouds(axes, n):
    points = np.random.RandomState(0).normal(size=(axes, n, 2))
    return [cdist(p, q) for p, q in itertools.combinations(points, 2)]


def test_triangles_raise_the_bound_of_the_pairs():
    matrices = clouds(6, 15)
    instance = axial.Instance.from_pairwise(*matrices)
    by_pairs = sum(matrix[linear_sum_assignment(matrix)].sum() for matrix in matrices)
    result = axial.solve(instance, threads=1)
    assert result.bound > 1.02 * by_pairs
    assert next(result.certificate.lines()) == "axial-certificate 4"
    assert axial.check(instance, result.certificate).bound == result.bound


def test_a_sum_is_no_proof_for_the_same_costs_as_an_array():
    instance = axial.Instance.from_pairwise(*(np.rint(100 * own) for own in clouds(4, 6)))
    certificate = axial.solve(instance, threads=1).certificate
    with pytest.raises(axial.CertificateError, match="a sum needs pairwise costs"):
        axial.check(instance.to_array(), certificate)


@needs_viprchk
def test_viprchk_accepts_a_sum(tmp_path):
    instance = axial.Instance.from_pairwise(*(np.rint(100 * own) for own in clouds(4, 6)))
    certificate = axial.solve(instance, threads=1).certificate
    axial.write_vipr(tmp_path / "sum.vipr", instance, certificate)
    assert_viprchk_accepts(tmp_path / "sum.vipr")
