"""Instances from arrays, matrices and lists of tuples."""

from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

import axial

from helpers import TINY, uniform


def test_pairwise_costs_add_up():
    ij, ik, jk = uniform(0, 2, 3), uniform(1, 2, 4), uniform(2, 3, 4)
    instance = axial.Instance.from_pairwise(ij, ik, jk)
    assert (instance.kind, instance.shape) == ("pairwise", (2, 3, 4))
    assert instance.to_array()[1, 2, 3] == ij[1, 2] + ik[1, 3] + jk[2, 3]


def test_sparse_costs_forbid_the_rest():
    instance = axial.Instance.from_tuples([[0, 1], [0, 1]], [5, 5], (1, 2))
    assert instance.to_array().tolist() == [[np.inf, 5]]
    assert instance.to_array(maximize=True).tolist() == [[-np.inf, 5]]


def test_an_instance_shares_no_memory_with_its_input():
    costs = np.array(TINY)
    instance = axial.Instance(costs)
    costs[:] = instance.to_array()[:] = 0
    assert instance.to_array().tolist() == TINY


@pytest.mark.parametrize(
    ("costs", "total"),
    [
        ([[2**63 + 1]], 2**63 + 1),
        ([[10**17 + 1, np.inf]], 10**17 + 1),
        ([["0.10", "7"]], Decimal("0.1")),
        ([[Fraction(1, 4), None]], Decimal("0.25")),
        (np.float32([[0.1]]), float(np.float32(0.1))),
        (np.ma.masked_equal([[0, 3]], 0), 3),
    ],
)
def test_no_cost_is_rounded_on_the_way_in(costs, total):
    cost = axial.solve(costs).cost
    assert (cost, type(cost)) == (total, type(total))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: axial.solve([[1, np.nan]]), r"costs\[0, 1\] is NaN"),
        (lambda: axial.solve([[1, -np.inf]]), "only inf forbids"),
        (lambda: axial.solve([[1, np.inf]], maximize=True), "only -inf forbids"),
        (lambda: axial.solve([1, 2]), "2 to 10 axes"),
        (lambda: axial.solve([[1, 2], [3]]), "regular array"),
        (lambda: axial.Instance.from_tuples([], [], (2, -1)), "each axis"),
        (lambda: axial.solve([[1j]]), "real numbers"),
        (lambda: axial.solve([["x"]]), "not a number"),
        (lambda: axial.solve("bs-4-1"), "axial.load"),
        (lambda: axial.solve(np.broadcast_to(0, (1000,) * 3)), "the limit is"),
        (lambda: axial.solve(TINY, allowed=np.ones((2, 2), bool)), "mask"),
        (lambda: axial.solve(TINY, allowed=[[0, 0, 2]]), "outside 0..1"),
        (lambda: axial.solve(TINY, solver="gurobi"), "unknown solver"),
        (lambda: axial.solve(TINY, time_limit=-1), "time_limit"),
        (lambda: axial.solve(TINY, time_limit=float("nan")), "time_limit"),
        (lambda: axial.solve(TINY, threads=0), "threads"),
        (lambda: axial.solve(TINY, start=[[0, 0, 0]]), "start is not a solution"),
        (lambda: axial.load("bs-26-6"), "did you mean bs-26-"),
        (lambda: axial.read(3), "a path must be"),
        (lambda: axial.Instance(TINY, labels=[["a", "a"]] * 3), "'a' twice"),
        (lambda: axial.Instance.from_pairwise([[1]], [[1]]), "one matrix per pair"),
        (lambda: axial.Instance.from_pairwise([[1]], [[1, 2]], [[1]]), "matrix 2"),
        (lambda: axial.Instance.from_tuples([[0, 0]] * 2, [1, 2], (1, 1)), "different cost"),
    ],
)
def test_bad_input_names_its_cause(call, message):
    with pytest.raises(axial.InputError, match=message):
        call()


@pytest.mark.parametrize("matrices", [100, 500_500])
def test_too_many_pairwise_sets_are_refused_by_the_limit_on_axes(matrices):
    with pytest.raises(axial.InputError, match="a problem has 2 to 1,000 axes"):
        axial.Instance.from_pairwise(*np.ones((matrices, 2, 2)))
