"""Two axes are solved by augmenting paths, whose multipliers are the whole proof."""

import random

import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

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
