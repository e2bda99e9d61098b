"""Limits on input, checked before anything is allocated. docs/formats.md states them."""

import math
from collections.abc import Sequence

from ._errors import InputError

MAX_AXES = 10
MAX_AXIS_SIZE = 10**7
MAX_COSTS = 2**28
MAX_BYTES = 2**31
MAX_DIGITS = 400


def check_axis_count(count: int) -> None:
    if not 2 <= count <= MAX_AXES:
        raise InputError(f"a problem has 2 to {MAX_AXES} axes, one per index set; this has {count}")


def check_shape(shape: Sequence[int]) -> None:
    """Refuse a shape that no instance may have."""
    check_axis_count(len(shape))
    if min(shape) < 0 or max(shape) > MAX_AXIS_SIZE:
        raise InputError(
            f"each axis must have 0 to {MAX_AXIS_SIZE:,} indices; the shape is {tuple(shape)}"
        )


def check_cost_count(shape: Sequence[int]) -> None:
    """Refuse an array of this shape if it would hold too many costs."""
    count = math.prod(shape)
    if count > MAX_COSTS:
        raise InputError(f"shape {tuple(shape)} means {count:,} costs; the limit is {MAX_COSTS:,}")


def check_byte_count(count: int) -> None:
    """Refuse a file that is, or unpacks to, this many bytes if that is too many."""
    if count > MAX_BYTES:
        raise InputError(f"the content is larger than the limit of {MAX_BYTES:,} bytes")
