"""The families follow their recipes, never change, and have a table of checked values."""

import itertools
import math

import numpy as np
import pytest

import axial
from axial.instances._fingerprint import fingerprint
from axial.instances._sets.families import FAMILY_SETS, KNOWN_VALUES
from axial.verify._baseline.row_file import rows_in
from axial.verify._baseline.table import BASELINE_TABLE

KNOWN = {row.name: row for row in rows_in(BASELINE_TABLE, KNOWN_VALUES)}


def test_the_recipes():
    assert set(axial.load("uniform-3-12-1").to_array().ravel()) == set(range(1, 101))
    assert set(np.ravel(axial.load("clique-4-20-1").to_pairwise())) == set(range(1, 101))
    products = axial.load("products-3-9-1").to_array()
    assert np.linalg.matrix_rank(products.reshape(9, -1)) == 1
    assert np.linalg.matrix_rank(products.reshape(-1, 9)) == 1
    roots = axial.load("square-root-3-30-1").to_array()
    assert roots.min() > 1 < 160 < roots.max() <= round(math.sqrt(3) * 100)
    ij, ik, jk = axial.load("geometric-3-20-1").to_pairwise()
    assert (ik[:, None] <= ij[:, :, None] + jk + 1).all()
    assert 100 < ij.max() <= 140


def test_each_seed_gives_another_instance_and_pairs_may_have_many_axes():
    hashes = {fingerprint(axial.load(f"clique-3-5-{seed}")) for seed in range(5)}
    assert len(hashes) == 5
    assert axial.load("geometric-40-3-0").shape == (3,) * 40


def test_the_table_has_every_member_of_every_set():
    members = itertools.chain(*FAMILY_SETS.values())
    assert KNOWN.keys() == {member.name for member in members}
    assert {row.options for row in KNOWN.values()} == {"minimize checked"}


@pytest.mark.parametrize("family", ["uniform", "products", "clique", "square-root", "geometric"])
def test_the_instances_are_still_those_of_the_table(family):
    name = f"{family}-3-150-2"
    assert fingerprint(axial.load(name)) == KNOWN[name].hash


@pytest.mark.parametrize("name", ["products-3-16-10", "uniform-3-150-1", "geometric-3-150-3"])
def test_a_solve_agrees_with_the_table(name):
    assert str(axial.solve(axial.load(name)).cost) == KNOWN[name].cost == KNOWN[name].bound


def test_a_comparison_looks_the_values_up_and_says_so(cli):
    run = cli("compare", "clique-3-150-1", "-m", "crama_spieksma", "--json")
    assert run.json["runs"][0]["bound"] == int(KNOWN["clique-3-150-1"].bound)
    assert {"ship with axial", "made by recipe"} == {
        words for words in ("ship with axial", "made by recipe") if words in run.out
    }
    assert cli("list", "clique").out.count("by recipe, C*") == 18


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("clique-4-50", "FAMILY-AXES-N-SEED"),
        ("uniform-1-5-1", "2 to 1,000 axes"),
        ("uniform-11-2-1", "2 to 10 axes"),
        ("uniform-3-0-1", "at least 1"),
        ("uniform-3-9999-1", "the limit is"),
        ("clique-999-9999-1", "the limit is"),
        ("clique-99999999999-2-1", "2 to 1,000 axes"),
    ],
)
def test_a_bad_name_is_refused_at_once(name, message):
    with pytest.raises(axial.InputError, match=message):
        axial.load(name)
