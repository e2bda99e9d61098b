"""The inverse of a basis: a dense matrix, less a product of two vectors for each pending pivot.

A pivot needs only one line and one column of the inverse. So the matrix is brought up to date for
many pivots at once, and not at all in a leaf. That reads the *source* slot and writes the *target*
slot, so a tree keeps the inverses of its waiting splits with no copying.
"""

from typing import NamedTuple

import numpy as np

from ...support._arrays import Array
from ...support._jit import inlined, inner, kernel

SOURCE, TARGET, PENDING = range(3)
MOST_PENDING = 48
_GROUP = 4  # So many products are subtracted in one pass over a line. The loop spells them out.
_ZERO = 1e-11


class Inverse(NamedTuple):
    """Lines have a last entry of 0 for the padding row, and come in whole vectors."""

    slots: Array
    factors: Array  # By pending pivot: what each line loses, as a multiple of
    lines: Array  # this line.
    counts: Array  # At SOURCE, TARGET and PENDING.
    chosen: Array  # Scratch: pending pivots.


def padded_width(rows: int) -> int:
    return (rows + 4) // 4 * 4


def new_inverse(rows: int, slot_count: int) -> Inverse:
    """The lines beyond the pending ones are finite, and the last is 0 for good."""
    width = padded_width(rows)
    return Inverse(
        slots=np.empty((slot_count, rows, width)),
        factors=np.zeros((MOST_PENDING + 1, rows)),
        lines=np.zeros((MOST_PENDING + 1, width)),
        counts=np.zeros(3, np.int64),
        chosen=np.empty(MOST_PENDING + _GROUP, np.uint32),
    )


def matrix_of(inverse: Inverse, weights: Array) -> Array:
    """The whole inverse as it is now, with no padding."""
    settle(inverse, weights)
    return np.asarray(inverse.slots[inverse.counts[SOURCE], :, : len(weights)])


@inner
def set_to_identity(inverse: Inverse) -> None:
    matrix = inverse.slots[inverse.counts[TARGET]]
    for i in range(len(matrix)):
        for j in range(matrix.shape[1]):
            matrix[i, j] = 0.0
        matrix[i, i] = 1.0
    inverse.counts[SOURCE] = inverse.counts[TARGET]
    inverse.counts[PENDING] = 0


@inlined
def read_line(inverse: Inverse, row: int, sign: float, result: Array) -> None:
    """One line of the inverse, times a sign."""
    line = inverse.slots[inverse.counts[SOURCE], row]
    for j in range(len(result)):
        result[j] = sign * line[j]
    for first in range(0, _choose_pivots(inverse, row), _GROUP):
        _subtract_group(inverse, row, first, sign, result)


@inlined
def solve_column(inverse: Inverse, rows: Array, sums: Array, result: Array) -> None:
    """The inverse times a column: 1 in these rows, and these coefficients in the last ones."""
    matrix = inverse.slots[inverse.counts[SOURCE]]
    if len(rows) == 3 and not len(sums):  # Unrolled, as this is the usual case.
        a, b, c = rows[0], rows[1], rows[2]
        for i in range(len(result)):
            result[i] = matrix[i, a] + matrix[i, b] + matrix[i, c]
    else:
        for i in range(len(result)):
            result[i] = _times_column(matrix[i], rows, sums, len(result))
    for pivot in range(inverse.counts[PENDING]):
        share = _times_column(inverse.lines[pivot], rows, sums, len(result))
        if abs(share) > _ZERO:
            factors = inverse.factors[pivot]
            for i in range(len(result)):
                result[i] -= share * factors[i]


@inlined
def _times_column(line: Array, rows: Array, sums: Array, row_count: int) -> float:
    total = 0.0
    for axis in range(len(rows)):
        total += line[rows[axis]]
    for number in range(len(sums)):
        total += line[row_count - len(sums) + number] * sums[number]
    return total


@inlined
def _choose_pivots(inverse: Inverse, row: int) -> int:
    """List the pending pivots that change a line, fill up their last group, and count them."""
    count = 0
    for pivot in range(inverse.counts[PENDING]):
        inverse.chosen[count] = pivot
        count += abs(inverse.factors[pivot, row]) > _ZERO
    for place in range(_GROUP):
        inverse.chosen[count + place] = MOST_PENDING
    return count


@inlined
def _subtract_group(inverse: Inverse, row: int, first: int, sign: float, result: Array) -> None:
    a, b, c, d = inverse.chosen[first : first + _GROUP]
    times_a = sign * inverse.factors[a, row]
    times_b = sign * inverse.factors[b, row]
    times_c = sign * inverse.factors[c, row]
    times_d = sign * inverse.factors[d, row]
    lines = inverse.lines
    for j in range(len(result)):
        first_half = times_a * lines[a, j] + times_b * lines[b, j]
        result[j] -= first_half + times_c * lines[c, j] + times_d * lines[d, j]


@kernel
def settle(inverse: Inverse, weights: Array) -> None:
    """Put the whole inverse into the target slot, and its lines' squared norms into `weights`."""
    source = inverse.slots[inverse.counts[SOURCE]]
    target = inverse.slots[inverse.counts[TARGET]]
    is_in_place = inverse.counts[SOURCE] == inverse.counts[TARGET]
    for row in range(len(weights)):
        line = target[row]
        if not is_in_place:
            for j in range(len(line)):
                line[j] = source[row, j]
        count = _choose_pivots(inverse, row)
        for first in range(0, count, _GROUP):
            _subtract_group(inverse, row, first, 1.0, line)
        if count:
            weights[row] = squared_norm(line)
    inverse.counts[SOURCE] = inverse.counts[TARGET]
    inverse.counts[PENDING] = 0


@inlined
def squared_norm(line: Array) -> float:
    total = 0.0
    for j in range(len(line)):
        total += line[j] * line[j]
    return total
