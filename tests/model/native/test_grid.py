"""Floats that are nearly multiples of a step are searched as integers, and proved as floats."""

import random
from fractions import Fraction
from unittest.mock import Mock

import numpy as np
import pytest

import axial
from axial.instances._certificate import PartProof
from axial.instances._problem import as_problem
from axial.model._base.search import Proof
from axial.model._base.subproblem import Subproblem
from axial.model._base.task import Task
from axial.model._parameters import Parameters
from axial.model._presolve import grid
from axial.model._search.known import Known
from axial.support._deadline import Deadline

from helpers import NEAR_MULTIPLES, assert_solves, random_case


def tenths(n, seed):
    ij, ik, jk = np.random.RandomState(seed).randint(0, 5, (3, n, n))
    return (ij[:, :, None] + ik[:, None] + jk) / 10


@pytest.mark.parametrize("seed", [8, 9, 11])
def test_tied_floats_take_the_nodes_of_their_integers(seed):
    costs = tenths(30, seed)
    result = axial.solve(costs, threads=1)
    whole = axial.solve(np.rint(10 * costs), threads=1)
    assert result.cost == pytest.approx(whole.cost / 10)
    assert result.nodes == whole.nodes
    assert axial.check(costs, result.certificate).status == "optimal"


@pytest.mark.parametrize("step", [0.1, 1 / 3, 1e-8, 7e20 / 9])
def test_no_cost_lies_below_its_multiple_by_more_than_the_shortfall(step):
    multiples = np.random.RandomState(0).randint(-20, 30, (9, 9, 9))
    costs = (multiples + 100) * step - 100 * step
    found = grid.grid_of(as_problem(costs).costs, Parameters())
    assert (found.multiples.arrays[0] == multiples).all()
    pairs = zip(costs.ravel().tolist(), multiples.ravel().tolist(), strict=True)
    assert (
        max(multiple * found.step - Fraction(cost) for cost, multiple in pairs) == found.shortfall
    )


def test_one_cost_off_the_grid_counts_as_it_is():
    costs = tenths(12, 1) + 0.1
    best = axial.solve(costs)
    costs[tuple(best.assignment[5])] -= 1e-7
    assert axial.solve(costs).cost == pytest.approx(best.cost - 1e-7, abs=1e-12)


def test_an_optimum_as_small_as_the_rounding_errors_is_still_proved():
    costs = tenths(10, 1) + 0.1
    costs[np.diag_indices(10, 3)] = 0.1 + 0.2 - 0.3
    result = axial.solve(costs)
    assert (result.status, result.cost) == ("optimal", 10 * (0.1 + 0.2 - 0.3))
    assert axial.check(costs, result.certificate).status == "optimal"


@pytest.mark.parametrize("big_m", [1e6, 1e13, 1e300])
def test_a_big_m_does_not_hide_the_grid(big_m):
    costs = tenths(30, 8)
    is_big = np.random.RandomState(0).rand(*costs.shape) < 0.1
    result = axial.solve(np.where(is_big, big_m, costs), threads=1)
    assert result.cost == pytest.approx(axial.solve(np.where(is_big, np.inf, costs)).cost)
    assert result.nodes < 500
    assert axial.check(np.where(is_big, big_m, costs), result.certificate).status == "optimal"


@pytest.mark.parametrize("unit", [0.1, 0.5])
@pytest.mark.parametrize("big", [(1e13, 1e13), (1e18, 1e18), (1e18, 2e18)])
def test_a_grid_that_is_too_coarse_loses_no_better_solution(unit, big):
    costs = np.full((9, 9, 9), -unit)
    i = np.arange(9)
    costs[i, (i + 1) % 9, (i + 3) % 9] = -3 * unit
    costs[0, 0, :2] = big
    result = axial.solve(costs)
    assert (result.status, result.cost) == ("optimal", pytest.approx(-27 * unit))
    assert axial.check(costs, result.certificate).status == "optimal"


def test_a_second_attempt_with_a_weaker_bound_still_gives_its_solution():
    problem = as_problem([[5, 1], [1, 5]])
    whole = Subproblem.whole(problem)
    known = Known(Task(problem, None, 1, Deadline(None), None), whole)
    for name, tuples, bound in [("first", [[0, 0], [1, 1]], 2), ("again", [[0, 1], [1, 0]], 1)]:
        proof = Proof([PartProof(whole.rows, 1, bound)])
        known.take(
            name, Mock(**{"solution.return_value": np.array(tuples), "proof.return_value": proof})
        )
    kept = known.outcome()
    assert (kept.tuples.tolist(), kept.bound, kept.parts[0].bound) == ([[0, 1], [1, 0]], 2, 2)


def check_on_grid(seed):
    kinds = ["tenths", "float 1e-8", *NEAR_MULTIPLES]
    case = random_case(seed, random.Random(seed).choice(kinds))
    result = axial.solve(case.instance, threads=1, **case.options)
    assert_solves(case, result, case.optimum())
    assert axial.check(case.instance, result.certificate, **case.options).status == result.status


def test_small_problems_on_a_grid_agree_with_brute_force(tune):
    tune(grid_least_tuples=0)
    for seed in range(150):
        check_on_grid(seed)
