"""The k best of a problem that falls into components, or nearly does."""

import itertools
from fractions import Fraction

import numpy as np
import pytest

import axial

BLOCKS = 20  # Of 2 × 2 × 2, which are too many rows for one tree.
K = 6


def blocks_of_unlike_magnitude(seed):
    """Each block's floats need another power of two to become integers."""
    random = np.random.default_rng(seed)
    magnitudes = 2.0 ** random.integers(-4, 5, (BLOCKS, 1, 1, 1))
    shift = [0, -0.5, -1][seed % 3]
    return (random.random((BLOCKS, 2, 2, 2)) + shift) * magnitudes


def instance_of(blocks):
    places = np.argwhere(np.ones(blocks.shape))
    tuples = 2 * places[:, :1] + places[:, 1:]
    return axial.Instance.from_tuples(tuples, blocks.ravel(), (2 * BLOCKS,) * 3)


def least_totals(blocks):
    totals = [Fraction(0)]
    for block in blocks:
        own = [
            Fraction(block[0, j, k]) + Fraction(block[1, 1 - j, 1 - k])
            for j, k in itertools.product(range(2), repeat=2)
        ]
        totals = sorted(map(sum, itertools.product(totals, own)))[:K]
    return [float(total) for total in totals]


@pytest.mark.parametrize("options", [{}, {"maximize": True}, {"most_tuples": True}], ids=str)
@pytest.mark.parametrize("seed", range(6))
def test_components_with_floats_of_unlike_magnitude(seed, options):
    blocks = blocks_of_unlike_magnitude(seed)
    instance = instance_of(blocks)
    sign = -1 if options.get("maximize") else 1
    results = axial.k_best(instance, K, **options)
    assert [sign * result.cost for result in results] == least_totals(sign * blocks)
    assert [result.status for result in results] == ["optimal"] * K
    assert len(axial.check(instance, results[0].certificate, **options).ranking) == K


def linked_instance(blocks):
    """A dear tuple ties each block to the next, so that all are one component."""
    places = np.argwhere(np.ones(blocks.shape))
    tuples = 2 * places[:, :1] + places[:, 1:]
    links = [[2 * block, 2 * block + 2, 2 * block] for block in range(len(blocks) - 1)]
    costs = np.append(blocks.ravel(), [10**6] * len(links))
    return axial.Instance.from_tuples(np.vstack([tuples, links]), costs, (2 * len(blocks),) * 3)


@pytest.mark.parametrize("options", [{}, {"partial": True}], ids=str)
@pytest.mark.parametrize("seed", range(3))
def test_many_independent_changes_in_one_component_take_a_small_tree(seed, options):
    blocks = np.random.default_rng(seed).integers(-(10**6), -(10**6) + 10**4, (30, 2, 2, 2))
    instance = linked_instance(blocks)
    results = axial.k_best(instance, K, threads=1, **options)
    assert [result.cost for result in results] == least_totals(blocks.astype(object))
    assert results[0].nodes < 20_000
    assert len(axial.check(instance, results[0].certificate, **options).ranking) == K
