import hashlib
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

import axial
from axial.instances._sets import _published
from axial.instances._sets._builtin import CATALOGUE, entries, stand_in
from axial.support._random import RandomGenerator

from helpers import SHARED, TINY, needs_shared, uniform


def test_balas_saltzman_is_regenerated_exactly():
    arrays = (axial.load(entry.name).to_array() for entry in entries("balas-saltzman"))
    digest = hashlib.sha256(b"".join(array.astype(np.uint8).tobytes() for array in arrays))
    assert digest.hexdigest() == "906ea60993b846a6404144604eb6e4eef4fcb36ee1b1a3081b3ad0aa99629fcd"


def test_all_sixty_optima_match():
    references = {entry.name: entry.reference for entry in entries("balas-saltzman")}
    assert len(references) == 60
    assert {name: axial.solve(axial.load(name)).cost for name in references} == references


def test_the_stream_is_splitmix64():
    state, wanted = int.from_bytes(hashlib.sha256(b"a/1").digest()[:8], "little"), []
    for _ in range(3):
        z = state = (state + 0x9E3779B97F4A7C15) % 2**64
        z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9 % 2**64
        z = (z ^ z >> 27) * 0x94D049BB133111EB % 2**64
        wanted.append(z ^ z >> 31)
    assert RandomGenerator("a", 1).words(3).tolist() == wanted


def test_the_stand_ins_never_change_and_have_no_reference():
    found = entries("crama-spieksma")
    assert len(found) == 18
    assert all("standin" in entry.name and entry.reference is None for entry in found)
    content = b"".join(axial.load(e.name).to_array().astype("<i2").tobytes() for e in found)
    assert hashlib.sha256(content).hexdigest()[:16] == "bcc8029c1f8fbc21"


@pytest.mark.parametrize("kind", [1, 2, 3])
def test_stand_ins_keep_the_triangle_inequality(kind):
    ij, ik, jk = stand_in(kind, 33, 1)
    sides = np.broadcast_arrays(ij[:, :, None], ik[:, None, :], jk[None])
    assert (2 * np.max(sides, axis=0) <= np.sum(sides, axis=0)).all()


@needs_shared
def test_published_values_are_copied_correctly():
    table1, table2 = (pd.read_csv(SHARED / "paper" / f"table{n}.csv") for n in (1, 2))
    fields = list(_published.Table1Row._fields)
    assert list(map(tuple, table1[fields].to_numpy())) == list(_published.TABLE_1)
    assert [(row[0], tuple(row[-2:])) for row in table2.to_numpy()] == list(
        _published.TABLE_2.items()
    )
    optima = pd.read_csv(SHARED / "data/balas-saltzman/optima.csv").iloc[:, -1].tolist()
    assert optima == [entry.reference for entry in CATALOGUE.values()][:60]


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
        (lambda: axial.solve(np.zeros((2, 0))), "each axis"),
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
