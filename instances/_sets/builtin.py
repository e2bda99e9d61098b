"""The built-in instances: Balas–Saltzman, regenerated, and stand-ins for Crama–Spieksma."""

import itertools
import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...support._arrays import Array
from ...support._errors import InputError, excerpt
from ...support._random import RandomGenerator
from .._costs.pair_table import axis_pairs
from .._instance import Instance
from .families import FAMILY_SETS, family_hint, member_named
from .published import BALAS_SALTZMAN_OPTIMA

BALAS_SALTZMAN = "balas-saltzman"
CRAMA_SPIEKSMA = "crama-spieksma"
SETS = (BALAS_SALTZMAN, CRAMA_SPIEKSMA)

_LEAST_LIKENESS = 0.7  # Of a misspelt name and the one that is suggested for it.

# The linear congruential generator behind the costs of Balas and Saltzman.
_MULTIPLIER = 1103515245
_INCREMENT = 12345
_MODULUS = 2**31
_COST_RANGE = 100

# Points lie on a grid of this many steps per unit, so that distances are exact integer roots.
_STEPS = 3000
_SIDE = 100 * _STEPS
_THIRD = _SIDE // 3


class _Box(NamedTuple):
    """Where the points of one axis lie."""

    corner: tuple[int, int]
    size: tuple[int, int]


_BOXES = {  # By type, for I, J and K.
    1: [_Box(corner=(0, 0), size=(_SIDE, _SIDE))] * 3,
    2: [
        _Box(corner=(0, 0), size=(_THIRD, _SIDE)),
        _Box(corner=(0, 0), size=(_SIDE, _THIRD)),
        _Box(corner=(_THIRD, 0), size=(_SIDE - _THIRD, _SIDE)),
    ],
}


@dataclass(frozen=True)
class CatalogueEntry:
    """A built-in instance. Stand-ins have a type (1 to 3) and no reference optimum."""

    name: str
    set: str
    n: int
    number: int
    reference: int | None = None
    type: int | None = None


def _all_entries() -> Iterator[CatalogueEntry]:
    for n, optima in BALAS_SALTZMAN_OPTIMA.items():
        for number, optimum in enumerate(optima, 1):
            yield CatalogueEntry(f"bs-{n}-{number}", BALAS_SALTZMAN, n, number, reference=optimum)
    for kind, numeral in enumerate(("i", "ii", "iii"), 1):
        for n, number in itertools.product((33, 66), (1, 2, 3)):
            yield CatalogueEntry(
                f"cs-standin-{numeral}-{n}-{number}", CRAMA_SPIEKSMA, n, number, type=kind
            )


CATALOGUE = {entry.name: entry for entry in _all_entries()}


def entries(set_name: str) -> list[CatalogueEntry]:
    if set_name not in SETS:
        raise InputError(f"unknown set {excerpt(set_name)}; the sets are {' and '.join(SETS)}")
    return [entry for entry in CATALOGUE.values() if entry.set == set_name]


def names_in(set_name: str) -> list[str] | None:
    """Return the members of any named set, or None if there is no such set."""
    if set_name in FAMILY_SETS:
        return [member.name for member in FAMILY_SETS[set_name]]
    return [entry.name for entry in entries(set_name)] if set_name in SETS else None


def is_built_in(name: str) -> bool:
    return name in CATALOGUE or member_named(name) is not None


def built_in(name: str) -> Instance:
    if member := member_named(str(name)):
        return member.instance()
    entry = CATALOGUE.get(str(name))
    if entry is None:
        raise InputError(f"no built-in instance is named {excerpt(name)}; {name_hint(str(name))}")
    if entry.type is not None:
        return Instance.from_pairwise(*stand_in(entry.type, entry.n, entry.number), name=name)
    return Instance(_balas_saltzman_cube(entry.n, entry.number), name=name)


def name_hint(name: str) -> str:
    import difflib

    close = difflib.get_close_matches(name.lower(), CATALOGUE, n=1, cutoff=_LEAST_LIKENESS)
    if close:
        return f"did you mean {close[0]}?"
    return family_hint(name) or "`axial list` shows the names"


def _balas_saltzman_cube(n: int, number: int) -> Array:
    """The instances take their costs from one sequence in turn, the smallest first."""
    smaller = [size for size in BALAS_SALTZMAN_OPTIMA if size < n]
    start = _cost_count(smaller) + (number - 1) * n**3
    return _balas_saltzman_costs(start, n**3).reshape(n, n, n)


def _cost_count(sizes: Iterable[int]) -> int:
    """How many costs the instances of these sizes have together."""
    return sum(len(BALAS_SALTZMAN_OPTIMA[n]) * n**3 for n in sizes)


def _balas_saltzman_costs(start: int, count: int) -> Array:
    """A run of the costs floor(100 s / 2**31) along s -> (1103515245 s + 12345) mod 2**31."""
    multiplier, increment = _steps(start + 1)
    states = np.array([(multiplier + increment) % _MODULUS], np.int64)  # The seed is 1.
    while len(states) < count:
        multiplier, increment = _steps(len(states))
        states = np.concatenate([states, (multiplier * states + increment) % _MODULUS])
    return _COST_RANGE * states[:count] // _MODULUS


def _steps(count: int) -> tuple[int, int]:
    """Return the multiplier and the increment that take so many steps of the sequence at once."""
    power = pow(_MULTIPLIER, count, _MODULUS * (_MULTIPLIER - 1))
    geometric_sum = (power - 1) // (_MULTIPLIER - 1)
    return power % _MODULUS, _INCREMENT * geometric_sum % _MODULUS


def stand_in(kind: int, n: int, number: int, seed: int = 0) -> list[Array]:
    """The matrices IJ, IK and JK of a stand-in of type I, II or III; see docs/paper.md."""
    generator = RandomGenerator("stand-in", kind, n, number, seed)
    if kind == 3:
        return [_ones_and_twos(generator, n) for _ in axis_pairs(3)]
    points = [_points(generator, box, n) for box in _BOXES[kind]]
    return [_distances(points[a], points[b]) for a, b in axis_pairs(3)]


def _ones_and_twos(generator: RandomGenerator, n: int) -> Array:
    entries_per_one = 16 if n <= 33 else 50
    is_one = generator.below(entries_per_one, n, n) == 0
    return np.where(is_one, 1, 2)


def _points(generator: RandomGenerator, box: _Box, n: int) -> Array:
    coordinates = []
    for low, extent in zip(box.corner, box.size, strict=True):
        coordinates.append(low + generator.below(extent + 1, n))
    return np.column_stack(coordinates)


def _distances(these: Array, those: Array) -> Array:
    """Euclidean distances rounded up, which keeps the triangle inequality."""
    differences = these[:, np.newaxis] - those[np.newaxis]
    squares = (differences**2).sum(axis=2)
    longest = math.isqrt(int(squares.max())) // _STEPS + 1
    whole_distances = np.arange(longest + 1) * _STEPS
    return np.asarray(np.searchsorted(whole_distances**2, squares))
