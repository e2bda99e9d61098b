"""Whether a matrix is rather a list of tuples with their costs."""

import math

import numpy as np

from ..support._arrays import Array
from ..support._limits import MAX_AXES

_LEAST_ROWS = 4


def looks_like_tuple_rows(matrix: Array) -> bool:
    """All columns but the last count from 0 or 1, and no two rows agree on them."""
    if matrix.ndim != 2 or matrix.dtype.kind not in "iuf":
        return False
    height, width = matrix.shape
    if not 3 <= width <= MAX_AXES + 1 or height < max(_LEAST_ROWS, width + 1):
        return False
    indices = matrix[:, :-1]
    sizes = [_count_from_start(column) for column in indices.T]
    if not all(sizes) or max(sizes) == 1 or len(np.unique(indices, axis=0)) < height:
        return False
    costs = matrix[:, -1]
    stand_out = costs.max() > max(sizes) or costs.min() < 0 or (costs != np.rint(costs)).any()
    return bool(stand_out) or math.prod(sizes) == height


def _count_from_start(column: Array) -> int:
    """How many different numbers there are, or 0 unless they run from 0 or 1 with no gap."""
    numbers = np.unique(column)
    if numbers[0] not in (0, 1) or not (np.diff(numbers) == 1).all():
        return 0
    return len(numbers)
