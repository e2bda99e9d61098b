"""Work on the bits of a word, for kernels."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numba import types
from numba.extending import intrinsic

from ._jit import inlined


def _bit_count(context: Any, word: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.ctpop(arguments[0])

    return types.int64(types.uint64), generate


def _lowest_bit(context: Any, word: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], context.get_constant(types.boolean, False))

    return types.int64(types.uint64), generate


bit_count: Callable[[np.uint64], int] = intrinsic(_bit_count)
lowest_bit: Callable[[np.uint64], int] = intrinsic(_lowest_bit)


@inlined
def place_mask(count: int) -> int:
    """Enough low bits to hold any place among so many."""
    mask = 1
    while mask < count:
        mask = 2 * mask + 1
    return mask


@inlined
def ranked(score: float, place: int, mask: int) -> int:
    """A score's bits, with its place in the last of them. It exceeds the mask if the score is > 0.

    Positive floats are ordered like their bits. Unlike a search for the best score and its place,
    the greatest of these integers is found in vector instructions.
    """
    bits = int(np.float64(score).view(np.int64))
    return bits & ~mask | place
