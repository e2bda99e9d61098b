"""Two axes are solved by one flow under any rule, whose multipliers are the whole proof."""

import random

import numpy as np
import pytest
from scipy.optimize import LinearConstraint, linear_sum_assignment, milp

import axial

from helpers import NUMBERS, assert_solves, random_case, uniform


def check_two_axes(seed):
    r = random.Random(seed)
    shape = (r.randint(1, 8), r.randint(1, 8))
    case = random_case(seed, r.choice(list(NUMBERS)), shape)
    result = axial.solve(case.instance, threads=1, **case.options)
    assert_solves(case, result, case.optimum())
    assert axial.check(case.instance, result.certificate, **case.options).status == result.status


def test_every_kind_of_number_agrees_with_brute_force():
    for seed in range(300):
        check_two_axes(seed)


@pytest.mark.parametrize("shape", [(300, 300), (150, 400), (400, 150)])
@pytest.mark.parametrize("top", [3, 10**6])
def test_lines_of_several_blocks_agree_with_scipy_and_need_no_tree(shape, top):
    costs = uniform(1, *shape, top=top)
    result = axial.solve(costs)
    assert (result.cost, result.nodes) == (costs[linear_sum_assignment(costs)].sum(), 0)
    assert axial.check(costs, result.certificate).status == "optimal"


def test_lines_with_too_few_columns_between_them_are_the_proof():
    costs = uniform(2, 200, 200).astype(float)
    costs[:50, 49:] = np.inf
    result = axial.solve(costs)
    assert (result.status, result.nodes) == ("infeasible", 0)
    assert axial.check(costs, result.certificate).status == "infeasible"


def test_a_component_may_have_more_lines_than_columns_where_none_is_required():
    tuples = [(0, 0), (1, 0), (1, 1), (2, 1), (3, 2), (3, 3), (3, 4)]
    instance = axial.Instance.from_tuples(tuples, [-5, -6, -4, -1, -1, -2, -3], (4, 50))
    assert axial.solve(instance, partial=True).cost == -12


def by_linear_program(costs, least, most, reward=0):
    """The matrix of a flow is totally unimodular, so HiGHS needs no tree."""
    pairs = np.argwhere(np.isfinite(costs))
    rows = [
        LinearConstraint(pairs[:, axis] == np.arange(size)[:, None], least[axis], most[axis])
        for axis, size in enumerate(costs.shape)
    ]
    found = milp(costs[tuple(pairs.T)] - reward, constraints=rows, bounds=(0, 1), integrality=1)
    return None if found.x is None else pairs[found.x > 0.5]


@pytest.mark.parametrize("seed", range(60))
def test_any_limits_agree_with_a_linear_program(seed):
    rng = np.random.default_rng(seed)
    shape = tuple(rng.integers(15, 45, 2).tolist())
    costs = rng.integers(-20, rng.choice([-17, 3, 200]), shape).astype(float)
    costs[rng.random(shape) > rng.choice([0.12, 0.5, 1])] = np.inf
    most = [rng.choice([1, 2, 3, 8], size) for size in shape]
    least = [rng.integers(0, rng.choice([1, 2]), size) for size in shape]
    rules = {"at_least": least, "at_most": most, "most_tuples": bool(seed % 2)}
    wanted = by_linear_program(costs, least, most, reward=10**5 * rules["most_tuples"])
    result = axial.solve(costs, **rules)
    assert (result.status, result.nodes) == ("infeasible" if wanted is None else "optimal", 0)
    assert axial.check(costs, result.certificate, **rules).status == result.status
    if wanted is not None:
        assert result.cost == costs[tuple(wanted.T)].sum()
        assert len(result.assignment) == len(wanted) or not rules["most_tuples"]


@pytest.mark.parametrize("rules", [{}, {"at_most": 3}, {"most_tuples": True}])
def test_costs_of_many_digits_are_decided_by_their_last_ones(rules):
    coarse, fine = uniform(1, 40, 40, top=2), uniform(2, 40, 40, top=99)
    narrow = axial.solve(coarse * 10**6 + fine, **rules)
    wide = coarse.astype(object) * 10**70 + fine
    result = axial.solve(wide, **rules)
    assert divmod(result.cost, 10**70) == divmod(narrow.cost, 10**6)
    assert axial.check(wide, result.certificate, **rules).exact


def test_the_k_best_of_a_large_matrix_are_proved():
    costs = uniform(3, 120, 120)
    results = axial.k_best(costs, 30)
    second = min(
        without[linear_sum_assignment(without)].sum()
        for i, j in results[0].assignment
        for without in [costs + 10**9 * np.outer(np.arange(120) == i, np.arange(120) == j)]
    )
    assert results[1].cost == second
    ranking = axial.check(costs, results[0].certificate).ranking
    assert list(ranking) == [result.cost for result in results]
    assert len(ranking) == 30
