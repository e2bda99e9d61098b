"""The search for a congruence, which generalises an argument by parity to any modulus.

A *congruence* gives each row a weight. Modulo some number, each of some columns has a weighted
total of 0, but the right-hand side b does not. So those columns alone hold no solution. This is our
variation of the separation of mod-k cuts (Caprara, Fischetti and Letchford, 2000), with composite
moduli so that one elimination covers several primes.
"""

import math
from typing import NamedTuple

import numpy as np

from ...support._arrays import Array
from .._base.effort import Effort
from .._kernels.tree import Span

# Every prime up to 31 divides one of these. Twice the square of each fits an int64.
_MODULI = (2**12 * 3**3 * 5**2 * 7**2, 11 * 13 * 17 * 19 * 23 * 29 * 31)
_SLICE_STEPS = 2**21  # The kernel returns to Python after this many steps.
_WORK_PER_STEP = 4e-9  # This is the measured work of one step.


class Congruence(NamedTuple):
    """Weights under which the first `column_count` columns have a total of 0, and b does not."""

    column_count: int
    modulus: int
    weights: Array


def lattice_work(rows: int) -> float:
    """Return a guess at the work of `longest_congruence` for this many rows."""
    return len(_MODULI) * _WORK_PER_STEP * rows**3 / 6


def longest_congruence(rows: Array, inequalities: Array, b: Array, effort: Effort) -> Congruence:
    """Return the congruence that holds for the longest prefix of the columns.

    Column j has a 1 in each of `rows[j]`, and the coefficients `inequalities[j]` in the last rows.
    """
    found = [_congruence(rows, inequalities, b, modulus, effort) for modulus in _MODULI]
    return max(found, key=lambda congruence: congruence.column_count)


def _congruence(
    rows: Array, inequalities: Array, b: Array, modulus: int, effort: Effort
) -> Congruence:
    """Return the longest congruence whose modulus divides this one."""
    span = Span(rows, inequalities, b, modulus)
    while not span.is_finished:
        effort.spend(span.go_on(_SLICE_STEPS) * _WORK_PER_STEP)
    return _strongest_multiple(span.column_count, np.asarray(span.witness), modulus)


def _strongest_multiple(column_count: int, generator: Array, modulus: int) -> Congruence:
    """Return the multiple of a generator that leaves b the largest remainder, in lowest terms."""
    remainder = int(generator[-1])
    if remainder == 0:
        return Congruence(0, 1, generator[:-2])
    common = math.gcd(remainder, modulus)
    order = modulus // common
    weights = generator[:-2] * pow(-remainder // common, -1, order) % modulus
    divisor = math.gcd(modulus, *weights.tolist())
    return Congruence(column_count, modulus // divisor, weights // divisor)
