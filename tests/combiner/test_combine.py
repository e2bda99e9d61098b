"""Pairs and pools against brute force."""

import random
from fractions import Fraction

import numpy as np
import pytest

import axial

from helpers import (
    BEST,
    NEXT,
    NUMBERS,
    TINY,
    assert_solves,
    planted_twin,
    random_case,
    random_solution,
    run_python,
)


def assert_best_of(case, parents):
    child = axial.combine(case.instance, *parents, **case.options)
    allowed = np.concatenate(parents)
    assert_solves(case, child, case.optimum(allowed))
    proof = axial.check(case.instance, child.certificate, allowed=allowed, **case.options)
    assert (proof.status, proof.cost) == ("optimal", child.cost)
    assert sorted(i for one in child.components for i in one.indices) == sorted(set(allowed[:, 0]))
    return child


@pytest.mark.parametrize("numbers", NUMBERS)
def test_a_pair_is_optimal_for_z_w(numbers):
    for seed in range(40):
        case = random_case(seed, numbers, density=1)
        r = random.Random(seed)
        first = random_solution(r, case.instance.shape)
        child = assert_best_of(case, [first, planted_twin(r, first)])
        assert child.method == ("pool" if case.partial else "pair")
        if not isinstance(child.cost, float):
            assert sum(Fraction(one.cost) for one in child.components) == child.cost


def test_any_parents_are_combined_exactly():
    methods = set()
    for seed in range(300):
        case = random_case(seed, density=1)
        r = random.Random(seed)
        shape = case.instance.shape
        sizes = [r.randint(0, min(shape)) if case.partial else None for _ in range(r.randint(2, 6))]
        parents = [random_solution(r, shape, size) for size in sizes]
        methods.add(assert_best_of(case, parents).method)
    assert methods == {"pair", "pool"}


def test_with_different_covers_a_mixture_beats_both_sides_of_one_component():
    costs = np.full((2, 3), 9)
    costs[0, 0] = costs[1, 2] = 1
    child = axial.combine(costs, [[0, 0], [1, 1]], [[0, 1], [1, 2]])
    assert (child.cost, child.parent_costs) == (2, (10, 10))
    assert axial.combine(costs, [[0, 0], [1, 1]], [[0, 1], [1, 2]], solver="cbc").cost == 2
    assert list(child.components) == [axial.Component((0, 1), (10, 10), 2, None)]


def test_a_pair_is_optimal_even_where_its_float_cost_overflows():
    child = axial.combine(np.full((2, 2, 2), 1e308), BEST, NEXT)
    assert (child.status, child.exact, child.cost) == ("optimal", True, 2 * int(1e308))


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


@pytest.mark.parametrize(
    ("second", "message"),
    [
        ([[0, 0, 0], [1, 0, 1]], "not a solution: j 0 is used twice"),
        ([[0, 0, 0], [1, 1, 2]], "row 1 has k 2, outside 0..1"),
        ([[0, 0, -1], [1, 1, 0]], "row 0 has k -1"),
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
