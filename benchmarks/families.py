"""The instance families. Tuning uses seeds below 1000; reported figures use seeds from 1000 on."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np

import axial
from axial.instances._sets._builtin import entries, stand_in

GRUNDEL = Path(__file__).parents[2] / "shared/data/grundel"
Maker = Callable[[int], axial.Instance]
_SEEDS_PER_FAMILY = 5


class Family(NamedTuple):
    """Its instances from a first seed, and how many times faster than the peers we aim to be."""

    instances: Callable[[int], list[axial.Instance]]
    target: int


def uniform(n: int, axes: int = 3) -> Maker:
    def make(seed: int) -> axial.Instance:
        costs = np.random.default_rng(seed).integers(0, 10_001, (n,) * axes)
        return axial.Instance(costs)

    return make


def pairwise(n: int) -> Maker:
    def make(seed: int) -> axial.Instance:
        matrices = np.random.default_rng(seed).integers(1, 101, (3, n, n))
        return axial.Instance.from_pairwise(*matrices)

    return make


def crama_spieksma(kind: int, n: int) -> Maker:
    return lambda seed: axial.Instance.from_pairwise(*stand_in(kind, n, 1, seed))


def products(n: int) -> Maker:
    """c[i,j,k] = a[i] b[j] c[k], with factors uniform on 1..10."""

    def make(seed: int) -> axial.Instance:
        a, b, c = np.random.default_rng(seed).integers(1, 11, (3, n))
        return axial.Instance(np.einsum("i,j,k->ijk", a, b, c))

    return make


def _seeded(make: Maker) -> Callable[[int], list[axial.Instance]]:
    return lambda first: [make(seed) for seed in range(first, first + _SEEDS_PER_FAMILY)]


def _balas_saltzman(_: int) -> list[axial.Instance]:
    return [axial.load(entry.name) for entry in entries("balas-saltzman") if entry.n >= 20]


def _grundel(_: int) -> list[axial.Instance]:
    return [axial.read(path) for path in sorted(GRUNDEL.glob("ap3.[35]0.*.txt"))]


FAMILIES = {
    "balas-saltzman": Family(_balas_saltzman, 200),
    "stand-in-i-66": Family(_seeded(crama_spieksma(1, 66)), 300),
    "stand-in-ii-66": Family(_seeded(crama_spieksma(2, 66)), 300),
    "stand-in-iii-66": Family(_seeded(crama_spieksma(3, 66)), 300),
    "uniform-30": Family(_seeded(uniform(30)), 100),
    "pairwise-50": Family(_seeded(pairwise(50)), 300),
    "grundel": Family(_grundel, 30),
    "products-30": Family(_seeded(products(30)), 30),
    "four-axes-15": Family(_seeded(uniform(15, 4)), 30),
}
