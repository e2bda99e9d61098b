"""Pairs, pools and chains against brute force."""

import pickle
import random
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import axial
from axial.combiner._chain import chain_of

from helpers import (
    BEST,
    NEXT,
    NUMBERS,
    TINY,
    assert_solves,
    brute_force,
    planted_twin,
    random_case,
    random_solution,
    run_python,
    uniform,
)


def assert_best_of(case, parents, method=None):
    child = axial.combine(case.instance, *parents, **case.options)
    allowed = np.concatenate(parents)
    assert_solves(case, child, case.optimum(allowed))
    proof = axial.check(case.instance, child.certificate, allowed=allowed, **case.options)
    assert (proof.status, proof.cost) == ("optimal", child.cost)
    assert method in (None, child.method)
    assert sorted(i for one in child.components for i in one.indices) == sorted(set(allowed[:, 0]))
    return child


@pytest.mark.parametrize("numbers", NUMBERS)
def test_a_pair_is_optimal_for_z_w(numbers):
    for seed in range(40):
        case, r = random_case(seed, numbers, density=1), random.Random(seed)
        first = random_solution(r, case.instance.shape)
        child = assert_best_of(
            case, [first, planted_twin(r, first)], "pool" if case.partial else "pair"
        )
        if not isinstance(child.cost, float):
            assert sum(Fraction(one.cost) for one in child.components) == child.cost


def test_any_parents_are_combined_exactly():
    methods = set()
    for seed in range(300):
        case, r = random_case(seed, density=1), random.Random(seed)
        shape = case.instance.shape
        sizes = [r.randint(0, min(shape)) if case.partial else None for _ in range(r.randint(2, 6))]
        methods.add(
            assert_best_of(case, [random_solution(r, shape, size) for size in sizes]).method
        )
    assert methods == {"pair", "pool"}


def test_with_different_covers_a_mixture_beats_both_sides_of_one_component():
    costs = np.full((2, 3), 9)
    costs[0, 0] = costs[1, 2] = 1
    child = axial.combine(costs, [[0, 0], [1, 1]], [[0, 1], [1, 2]])
    assert (child.cost, child.parent_costs) == (2, (10, 10))
    assert axial.combine(costs, [[0, 0], [1, 1]], [[0, 1], [1, 2]], solver="cbc").cost == 2
    assert list(child.components) == [axial.Component((0, 1), (10, 10), 2, None)]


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
    parents = [[tuple(row) for row in one.tolist()] for one in (first, planted_twin(r, first))]
    costs = {t: NUMBERS[numbers](r, t) for parent in parents for t in parent}
    arguments = [part for parent in parents for part in (parent, [costs[t] for t in parent])]
    child = axial.combine_tuples(*arguments, maximize=maximize)
    table = {t: Fraction(cost) for t, cost in costs.items()}
    optimum = brute_force((n,) * axes, table, maximize)
    assert sum(table[tuple(row)] for row in child.assignment.tolist()) == optimum
    assert child.cost == (float(optimum) if isinstance(child.cost, float) else optimum)


def test_floats_are_compared_exactly():
    first, second = [[0, 0], [1, 1], [2, 2]], [[0, 1], [1, 2], [2, 0]]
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


def test_a_pair_calls_no_solver_and_its_certificate_has_one_node():
    done = run_python(
        f"""
import sys, axial
lines = list(axial.combine({TINY}, {NEXT}, {BEST}).certificate.lines())
assert not [name for name in sys.modules if name.startswith("axial.model")]
print(*(line.split()[0] for line in lines[5:]))
"""
    )
    assert done.stdout.split() == ["part", "rounding", "bound", "close", "end"], done.stderr


def test_the_chain_folds_pairs_from_the_left_and_never_beats_the_pool():
    strict = 0
    for seed in range(30):
        r, costs = random.Random(seed), uniform(seed, 8, 8, 8)
        parents = [random_solution(r, (8, 8, 8))]
        parents += [planted_twin(r, parents[0]) for _ in range(5)]
        steps = [axial.combine(costs, parents[0], parents[0])]
        for parent in parents[1:]:
            steps.append(axial.combine(costs, steps[-1], parent))
        chain, pool = axial.combine(costs, *parents, chain=True), axial.combine(costs, *parents)
        assert (chain.status, chain.certificate) == ("feasible", None)
        assert chain.assignment.tolist() == steps[-1].assignment.tolist()
        assert axial.solve(costs).cost <= pool.cost <= chain.cost <= min(chain.parent_costs)
        strict += pool.cost < chain.cost

        ordered = np.array([one[one[:, 0].argsort()] for one in parents])
        ends, totals = chain_of(ordered, costs[tuple(ordered.transpose(2, 0, 1))])
        assert ends.tolist() == [step.assignment.tolist() for step in steps]
        assert totals.tolist() == [step.cost for step in steps]
    assert strict


def test_a_pool_at_its_limit_is_no_worse_than_the_chain():
    r, costs = random.Random(0), uniform(0, 30, 30, 30)
    parents = [random_solution(r, costs.shape) for _ in range(40)]
    pool = axial.combine(costs, *parents, time_limit=0)
    assert pool.status == "feasible"
    assert pool.cost <= axial.combine(costs, *parents, chain=True).cost
    assert axial.check(costs, pool.certificate, allowed=np.concatenate(parents)).bound == pool.bound


@pytest.mark.parametrize(
    ("second", "message"),
    [
        ([[0, 0, 0], [1, 0, 1]], "not a solution: j 0 is used twice"),
        ([[0, 0, 0], [1, 1, 2]], "row 1 has index 2 on axis 2, outside 0..1"),
        ([[0, 0, -1], [1, 1, 0]], "index -1 on axis 2"),
        ([[0, 0, 0.5], [1, 1, 1]], "0.5 is not an index"),
        ([[0, 0], [1, 1]], "3 columns"),
        ([[0, 0, 0]], "i 1 is not used|second has 1"),
    ],
)
def test_a_parent_that_is_no_solution_is_refused(second, message):
    with pytest.raises(axial.InputError, match=message):
        axial.combine(TINY, BEST, second)
    with pytest.raises(axial.InputError, match=message):
        axial.combine_tuples(BEST, [1, 1], second, [1] * len(second))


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
