"""A solve has a solution and a proved bound before any method has run."""

import itertools

import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

import axial
from axial.model._search import native

from helpers import uniform


@pytest.fixture(autouse=True)
def floors_alone(monkeypatch, tune):
    """All that follows the floors is left out, as if the time were up."""
    tune(without=("direct_tree",))
    monkeypatch.setattr(native, "with_enough_precision", lambda *given, **named: None)


def pairs(shape, top=100):
    shapes = itertools.combinations(shape, 2)
    matrices = [uniform(seed, *own, top=top) for seed, own in enumerate(shapes)]
    return axial.Instance.from_pairwise(*matrices)


def checked(problem, **rules):
    result = axial.solve(problem, threads=1, **rules)
    assert result.nodes == 0
    assert axial.check(problem, result.certificate, **rules).bound == result.bound
    return result


def test_dense_costs_get_at_least_the_greedy_solution():
    costs = uniform(1, 60, 60, 60, top=99) + 1
    left = costs.astype(float)
    greedy = 0
    for _ in costs:
        i, j, k = np.unravel_index(left.argmin(), left.shape)
        greedy += costs[i, j, k]
        left[i] = left[:, j] = left[:, :, k] = np.inf
    result = checked(costs)
    assert 60 == result.bound <= result.cost <= greedy


def test_pairwise_costs_get_at_least_two_linear_assignments():
    instance = pairs((40, 40, 40))
    ij, ik, jk = instance.to_pairwise()
    i, j = linear_sum_assignment(ij)
    _, k = linear_sum_assignment(ik[i] + jk[j])
    assert checked(instance).cost <= instance.cost(np.column_stack([i, j, k]))


def test_unlimited_uses_with_lower_limits_get_a_solution():
    result = checked(pairs((50, 40, 30, 20)), at_least=[1, 1, 2, 3], at_most=np.inf)
    assert len(result.assignment) >= 60


def test_with_dummies_the_solution_beats_matching_nothing():
    matrices = [np.pad(matrix - 30, (1, 0)) for matrix in pairs((20,) * 12).to_pairwise()]
    assert checked(axial.Instance.from_pairwise(*matrices), dummy=0).cost < 0


def test_the_most_tuples_get_a_limit_on_their_number():
    costs = uniform(1, 20, 20, 20).astype(float)
    costs[:5] = np.inf
    result = checked(costs, most_tuples=True)
    assert len(result.assignment) == result.tuple_bound == 15
