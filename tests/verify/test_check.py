"""The checker is handed the user's numbers exactly, by tuple and by line, as Python integers."""

import itertools
import sys
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from proofs import stated

import axial

MATRICES = {
    "subnormal": np.array([[5e-324, -1.5e-323], [0.0, 0.1]]),
    "widest": np.array([[sys.float_info.max, -sys.float_info.max], [5e-324, -0.0]]),
    "just fits": np.array([[np.nextafter(2.0**971, 0), 0.5], [np.nextafter(1, 0), -0.75]]),
    "just overflows": np.array([[2.0**971, 0.5], [np.nextafter(1, 0), -0.75]]),
    "large floats": np.array([[1e300, 3e299], [-1e290, 2.0**60]]),
    "float16": np.array([[6e4, 1e-7], [0.1, -3]], np.float16),
    "float32": np.array([[3e38, 1e-30], [0.1, -3]], np.float32),
    "big-endian": np.array([[0.1, 0.2], [-0.3, 7]], ">f8"),
    "int64": np.array([[2**63 - 1, -(2**63)], [0, 1]], np.int64),
    "uint64": np.array([[2**64 - 1, 2**63], [0, 1]], np.uint64),
    "numpy objects": np.array([[np.int64(2**62), 10**30], [np.int8(-3), 1]], object),
    "decimals": np.array([[Decimal("0.1"), Decimal("-1e-30")], [Decimal("1e30"), 1]], object),
}


def exact(number):
    if isinstance(number, np.generic):
        number = number.item()
    return Fraction(number)


def assert_is_exactly(problem, costs, numbers):
    costs = list(costs)
    assert {type(cost) for cost in costs} == {int}
    assert [Fraction(cost, problem.denominator) for cost in costs] == list(map(exact, numbers))


@pytest.mark.parametrize("name", MATRICES)
def test_dense_costs_are_exact(name):
    matrix = MATRICES[name]
    problem = stated(matrix)
    assert_is_exactly(problem, map(problem.cost, np.ndindex(2, 2)), matrix.flat)
    for index in range(2):
        assert_is_exactly(problem, problem.dense((index, 0), 1)[1], matrix[index])
        assert_is_exactly(problem, problem.dense((0, index), 0)[1], matrix[:, index])


@pytest.mark.parametrize("other", ["float32", "int64", "decimals", None])
@pytest.mark.parametrize("name", MATRICES)
def test_pairwise_costs_are_exact_even_if_the_matrices_differ_in_kind(name, other):
    ij = MATRICES[name]
    ik = ij.T
    jk = MATRICES[other or name][::-1]
    problem = stated(axial.Instance.from_pairwise(ij, ik, jk))
    for i, j, k in itertools.product(range(2), repeat=3):
        total = exact(ij[i, j]) + exact(ik[i, k]) + exact(jk[j, k])
        assert_is_exactly(problem, [problem.cost((i, j, k))], [total])
    for index in range(2):
        assert_is_exactly(problem, problem.pairwise(0, index, 2, None)[1], ik[index])
        assert_is_exactly(problem, problem.pairwise(2, index, 1, [1, 0])[1], jk[::-1, index])
