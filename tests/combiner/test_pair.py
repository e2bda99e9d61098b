"""Algorithm 1 on bare tuples and their costs."""

import pickle
import random
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

import axial

from helpers import BEST, NEXT, NUMBERS, brute_force, planted_twin, random_solution


def test_components_are_listed_and_ties_go_to_the_first_parent():
    first = [[0, 0, 0], [1, 1, 1], [2, 2, 2], [3, 3, 3], [4, 4, 4]]
    second = [[4, 4, 4], [3, 3, 2], [2, 2, 3], [1, 0, 1], [0, 1, 0]]
    child = axial.combine_tuples(first, [1, 2, 5, 5, 7], second, [7, 4, 4, 0, 3])
    assert list(child.components) == [
        axial.Component((0, 1), (3, 3), 3, 0),
        axial.Component((2, 3), (10, 8), 8, 1),
        axial.Component((4,), (7, 7), 7, 0),
    ]
    assert child.assignment.tolist() == [[0, 0, 0], [1, 1, 1], [2, 2, 3], [3, 3, 2], [4, 4, 4]]
    assert child.components[-1] == child.components[2:][0]
    assert list(pickle.loads(pickle.dumps(child)).components) == list(child.components)
    assert child.to_dataframe().shape == (5, 3)


@given(
    st.integers(0, 10**6),
    st.integers(1, 7),
    st.integers(2, 5),
    st.sampled_from(list(NUMBERS)),
    st.booleans(),
)
def test_combine_tuples_needs_no_cost_array(seed, n, axes, numbers, maximize):
    r = random.Random(seed)
    first = random_solution(r, (n,) * axes)
    second = planted_twin(r, first)
    first_tuples = list(map(tuple, first.tolist()))
    second_tuples = list(map(tuple, second.tolist()))
    costs = {t: NUMBERS[numbers](r, t) for t in first_tuples + second_tuples}
    first_costs = [costs[t] for t in first_tuples]
    second_costs = [costs[t] for t in second_tuples]
    child = axial.combine_tuples(
        first_tuples, first_costs, second_tuples, second_costs, maximize=maximize
    )
    table = {t: Fraction(cost) for t, cost in costs.items()}
    optimum = brute_force((n,) * axes, table, maximize)
    assert sum(table[tuple(row)] for row in child.assignment.tolist()) == optimum
    assert child.cost == (float(optimum) if isinstance(child.cost, float) else optimum)


def test_floats_are_compared_exactly():
    first = [[0, 0], [1, 1], [2, 2]]
    second = [[0, 1], [1, 2], [2, 0]]
    child = axial.combine_tuples(first, [1e20, 0.75, -1e20], second, [0.5, 0.0, 0.0])
    assert (child.cost, child.parent_costs) == (0.5, (0.75, 0.5))


def test_parents_costs_may_differ_in_kind():
    assert axial.combine_tuples(BEST, [1, 2], NEXT, [Decimal("1.5"), 1]).cost == Decimal("2.5")


def test_one_long_cycle_needs_no_recursion():
    rows = np.arange(200_000)
    ones = np.ones(len(rows), int)
    child = axial.combine_tuples(
        np.c_[rows, rows, rows], 2 * ones, np.c_[rows, rows, np.roll(rows, 1)], ones
    )
    assert (child.cost, len(child.components)) == (len(rows), 1)


@pytest.mark.parametrize(
    ("second", "costs", "message"),
    [
        (NEXT, [1, np.nan], r"second_costs\[1\] is NaN"),
        (NEXT, [1, np.inf], "not finite"),
        (NEXT, [1], "one cost per tuple"),
        (BEST, [1, 2], r"\(1, 1, 1\), at different costs"),
    ],
)
def test_bad_costs_of_tuples_are_refused(second, costs, message):
    with pytest.raises(axial.InputError, match=message):
        axial.combine_tuples(BEST, [1, 1], second, costs)


@pytest.mark.parametrize("block", [1, 3, 40, 600])
def test_components_that_several_searches_reach_are_numbered_by_their_least_index(block):
    rng = np.random.default_rng(block)
    first = np.repeat(np.arange(600)[:, None], 3, axis=1)
    second = first.copy()
    blocks = rng.permutation(600).reshape(-1, block)
    for axis in (1, 2):
        second[blocks, axis] = rng.permuted(blocks, axis=1)
    links = (np.repeat(np.arange(600), 2), second[:, 1:].ravel())
    count, labels = connected_components(coo_array((np.ones(1200), links)), directed=False)
    wanted = sorted(np.flatnonzero(labels == label).tolist() for label in range(count))
    child = axial.combine_tuples(first, np.zeros(600, int), second, np.zeros(600, int))
    assert [list(component.indices) for component in child.components] == wanted
