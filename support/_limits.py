"""Limits on input, checked before anything is allocated. docs/formats.md states them."""

import math
from collections.abc import Sequence

from ._errors import InputError

MAX_AXES = 10  # Of an array or a table.
MAX_SETS = 1000  # The axes of pairwise costs, or of a list of tuples.
MAX_AXIS_SIZE = 10**7
MAX_COSTS = 2**28
MAX_BYTES = 2**31
MAX_DIGITS = 400


def check_axis_count(count: int, most: int = MAX_AXES) -> None:
    if not 2 <= count <= most:
        hint = f", and pairwise costs may have {MAX_SETS:,}" if most < count <= MAX_SETS else ""
        raise InputError(
            f"a problem has 2 to {most:,} axes, one per index set; this has {count}{hint}"
        )


def check_shape(shape: Sequence[int], most_axes: int = MAX_AXES) -> None:
    """Refuse a shape that no instance may have."""
    check_axis_count(len(shape), most_axes)
    if min(shape) < 0 or max(shape) > MAX_AXIS_SIZE:
        raise InputError(
            f"each axis must have 0 to {MAX_AXIS_SIZE:,} indices; the shape is {tuple(shape)}"
        )


def check_cost_count(shape: Sequence[int]) -> None:
    """Refuse an array of this shape if it would hold too many costs."""
    count = math.prod(shape)
    if count > MAX_COSTS:
        raise InputError(f"shape {tuple(shape)} means {count:,} costs; the limit is {MAX_COSTS:,}")


def check_pairwise_shape(shape: Sequence[int]) -> None:
    """Refuse pairwise costs with too large a matrix, or on many axes with too many costs in all."""
    check_shape(shape, MAX_SETS)
    check_cost_count(sorted(shape)[-2:])
    count = (sum(shape) ** 2 - sum(size**2 for size in shape)) // 2
    if len(shape) > MAX_AXES and count > MAX_COSTS:
        raise InputError(
            f"{len(shape)} sets with {sum(shape):,} members have {count:,} pairs; "
            f"the limit is {MAX_COSTS:,}"
        )


def check_byte_count(count: int) -> None:
    """Refuse a file that is, or unpacks to, this many bytes if that is too many."""
    if count > MAX_BYTES:
        raise InputError(f"the content is larger than the limit of {MAX_BYTES:,} bytes")
