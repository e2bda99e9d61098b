"""The built-in instances: Balas–Saltzman, regenerated, and stand-ins for Crama–Spieksma."""

import difflib
import math
from dataclasses import dataclass
from functools import cache

import numpy as np

from ...support._arrays import Array
from ...support._errors import InputError, excerpt
from ...support._random import RandomGenerator
from .._costs._arrays import axis_pairs
from .._instance import Instance
from ._published import BALAS_SALTZMAN_OPTIMA

BALAS_SALTZMAN, CRAMA_SPIEKSMA = SETS = ("balas-saltzman", "crama-spieksma")


@dataclass(frozen=True)
class Entry:
    """A built-in instance. Stand-ins have a type (1 to 3) and no reference optimum."""

    name: str
    set: str
    n: int
    number: int
    reference: int | None = None
    type: int | None = None


CATALOGUE = {
    entry.name: entry
    for entry in [
        *(
            Entry(f"bs-{n}-{number}", BALAS_SALTZMAN, n, number, reference=optimum)
            for n, optima in BALAS_SALTZMAN_OPTIMA.items()
            for number, optimum in enumerate(optima, 1)
        ),
        *(
            Entry(f"cs-standin-{'i' * kind}-{n}-{number}", CRAMA_SPIEKSMA, n, number, type=kind)
            for kind in (1, 2, 3)
            for n in (33, 66)
            for number in (1, 2, 3)
        ),
    ]
}


def entries(set_name: str) -> list[Entry]:
    if set_name not in SETS:
        raise InputError(f"unknown set {excerpt(set_name)}; the sets are {' and '.join(SETS)}")
    return [entry for entry in CATALOGUE.values() if entry.set == set_name]


def built_in(name: str) -> Instance:
    entry = CATALOGUE.get(str(name))
    if entry is None:
        raise InputError(f"no built-in instance is named {excerpt(name)}; {name_hint(str(name))}")
    if entry.type is not None:
        return Instance.from_pairwise(*stand_in(entry.type, entry.n, entry.number), name=name)
    start = sum(5 * n**3 for n in range(4, entry.n, 2)) + (entry.number - 1) * entry.n**3
    costs = balas_saltzman_costs()[start : start + entry.n**3]
    return Instance(costs.reshape((entry.n,) * 3), name=name)


def name_hint(name: str) -> str:
    close = difflib.get_close_matches(name.lower(), CATALOGUE, 1, 0.7)
    return f"did you mean {close[0]}?" if close else "`axial list` shows the names"


@cache
def balas_saltzman_costs() -> Array:
    """All 331,200 costs: floor(100 s / 2**31) along s -> (1103515245 s + 12345) mod 2**31."""
    count = sum(5 * n**3 for n in BALAS_SALTZMAN_OPTIMA)
    factor, shift = 1103515245, 12345
    states = np.array([factor + shift], np.int64)
    while len(states) < count:  # (factor, shift) advances by len(states) steps.
        states = np.concatenate([states, (factor * states + shift) % 2**31])
        factor, shift = factor * factor % 2**31, (factor * shift + shift) % 2**31
    return (100 * states[:count] >> 31).astype(np.uint8)


# Points lie on a grid of this many steps per unit, so that distances are exact integer roots.
_STEPS = 3000
_SIDE, _THIRD = 100 * _STEPS, 100 * _STEPS // 3
_BOXES = {  # For I, J and K: the lower corner and the size.
    1: [((0, 0), (_SIDE, _SIDE))] * 3,
    2: [
        ((0, 0), (_THIRD, _SIDE)),
        ((0, 0), (_SIDE, _THIRD)),
        ((_THIRD, 0), (_SIDE - _THIRD, _SIDE)),
    ],
}


def stand_in(kind: int, n: int, number: int, seed: int = 0) -> list[Array]:
    """The matrices IJ, IK and JK of a stand-in of type I, II or III; see docs/paper.md."""
    generator = RandomGenerator("stand-in", kind, n, number, seed)
    if kind == 3:
        odds = 16 if n <= 33 else 50
        return [np.where(generator.below(odds, n, n) == 0, 1, 2) for _ in range(3)]
    points = [
        np.column_stack([low + generator.below(s + 1, n) for low, s in zip(*box, strict=True)])
        for box in _BOXES[kind]
    ]
    return [_distances(points[a], points[b]) for a, b in axis_pairs(3)]


def _distances(these: Array, those: Array) -> Array:
    """Euclidean distances rounded up, which keeps the triangle inequality."""
    squares = ((these[:, None] - those[None]) ** 2).sum(axis=2)
    whole = np.arange(math.isqrt(int(squares.max())) // _STEPS + 2) * _STEPS
    return np.asarray(np.searchsorted(whole**2, squares))
