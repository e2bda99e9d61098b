import itertools
import random

import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

import axial
from axial.combiner._heuristics._local_optima import local_optima
from axial.instances._sets._builtin import stand_in

from helpers import TINY, random_case, random_solution, uniform


def assert_no_axis_improves(costs, solution):
    assert (np.sort(solution, axis=0) == np.arange(len(costs))[:, None]).all()
    i, j, k = solution.T
    for matrix in (costs[:, j, k], costs[i, :, k], costs[i, j, :]):
        assert matrix[linear_sum_assignment(matrix)].sum() == costs[i, j, k].sum()


@pytest.mark.parametrize(("n", "top"), [(1, 9), (2, 9), (7, 2), (12, 300), (19, 300)])
def test_both_local_searches_end_where_no_reassignment_improves(n, top):
    r, costs = random.Random(n), uniform(n, n, n, n, top=top)
    starts = np.array([random_solution(r, costs.shape) for _ in range(40)])
    solutions, values = local_optima(costs, starts)
    for start, solution, own in zip(starts, solutions, values, strict=True):
        assert solution[:, 0].tolist() == list(range(n))
        assert own.tolist() == costs[tuple(solution.T)].tolist()
        for end in (solution, axial.local_search(costs, start)):
            assert_no_axis_improves(costs, end)
            assert costs[tuple(end.T)].sum() <= costs[tuple(start.T)].sum()


def test_the_local_search_takes_any_shape_and_keeps_to_allowed_tuples():
    for seed in range(60):
        case = random_case(seed, kind="sparse")
        worst = axial.solve(case.instance, maximize=not case.maximize)
        if worst.assignment is not None:
            cost = case.cost(axial.local_search(case.instance, worst, maximize=case.maximize))
            assert cost >= worst.cost if case.maximize else cost <= worst.cost


@pytest.mark.parametrize("kind", [1, 2, 3])
def test_the_best_of_three_is_within_four_thirds_on_metric_instances(kind):
    for number in range(15):
        instance = axial.Instance.from_pairwise(*stand_in(kind, 9, number))
        costs = instance.to_array()
        best = min(costs[tuple(x.T)].sum() for x in axial.crama_spieksma(instance, seed=number))
        assert 3 * best <= 4 * axial.solve(instance).cost


@pytest.mark.parametrize("seed", [None, 1])
def test_each_of_the_three_starts_from_its_own_matrix(seed):
    matrices = uniform(0, 3, 5, 5)
    instance = axial.Instance.from_pairwise(*matrices)
    costs, orders = instance.to_array(), list(itertools.permutations(range(5)))
    solutions = axial.crama_spieksma(instance, seed=seed)
    for matrix, (a, b), x in zip(matrices, [(0, 1), (0, 2), (1, 2)], solutions, strict=True):
        assert matrix[x[:, a], x[:, b]].sum() == min(matrix[range(5), p].sum() for p in orders)
        columns = list(x.T)
        rivals = [costs[(*columns[: 3 - a - b], p, *columns[4 - a - b :])].sum() for p in orders]
        assert costs[tuple(columns)].sum() == min(rivals)


def test_a_seed_changes_how_ties_break():
    instance = axial.load("cs-standin-iii-33-1")
    one, same, other = (axial.crama_spieksma(instance, seed=s)[0].tolist() for s in (1, 1, 2))
    assert one == same != other


def test_crama_spieksma_needs_pairwise_costs():
    with pytest.raises(axial.InputError, match="pairwise"):
        axial.crama_spieksma(TINY)
