"""Distances on a single score are proved by a linear assignment for each pair of axes."""

import itertools

import numpy as np
import pytest

import axial

from helpers import uniform


def distances(scores):
    return [abs(p[:, None] - q) for p, q in itertools.combinations(scores, 2)]


@pytest.mark.parametrize(("axes", "n"), [(3, 40), (4, 14)])
@pytest.mark.parametrize("kind", [float, int])
@pytest.mark.parametrize("power", [1, 2])
def test_sorting_is_proved_with_no_tree(axes, n, kind, power):
    shifts = 0.3 * np.arange(axes)[:, None]
    scores = (100 * (np.random.RandomState(n).normal(size=(axes, n)) + shifts)).astype(kind)
    instance = axial.Instance.from_pairwise(*(matrix**power for matrix in distances(scores)))
    result = axial.solve(instance)
    assert result.cost == pytest.approx(instance.cost(np.argsort(scores).T), rel=1e-12)
    assert result.nodes == 0
    assert axial.check(instance, result.certificate).status == "optimal"


def test_a_sample_that_misleads_costs_only_time():
    matrices = distances(uniform(1, 3, 40, top=1000))
    for matrix, noise in zip(matrices, uniform(2, 3, 40, top=300), strict=True):
        matrix[1] = noise
    instance = axial.Instance.from_pairwise(*matrices)
    result = axial.solve(instance)
    assert result.nodes > 0
    assert result.cost == axial.solve(instance.to_array()).cost
    assert axial.check(instance, result.certificate).status == "optimal"
