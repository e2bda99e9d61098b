"""Pricing: the search for tuples of low reduced cost, whatever the kind of costs.

A tuple's *reduced cost* is its cost minus the multipliers y of its rows. All these numbers are
integers. A pricer identifies each tuple by a number, its *serial*.

A pricer subtracts a little noise from each cost, to break ties. A bound for the lowered costs also
holds for the true costs.
"""

import itertools
from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import NamedTuple, Protocol, TypeAlias

import numpy as np

from ...instances._costs.arrays import ArrayCosts
from ...support._arrays import Array
from ...support._random import RandomGenerator
from .._base.effort import Effort
from .._kernels.pricing import FORBIDDEN, NOISE_STARTS, NONE, noise_start

_NOISE = RandomGenerator("noise").below(2**30, 2 * NOISE_STARTS)
_LAYOUT_STEP = 2**15  # This many entries are converted to fixed point at a time.
_SCATTERING_PRIME = 1000003  # Without it, all those runs would have the same noise.
_SLICE_TUPLES = 2**19  # After this many tuples, Python looks at the clock.


# It converts entries of a term to fixed-point costs of type int64.
ToFixedPoint: TypeAlias = Callable[[Array], Array]


class Cheapest(NamedTuple):
    """The cheapest tuples found so far for each row, in ascending order of reduced cost.

    An empty place has the reduced cost NONE, which is above that of any allowed tuple.
    """

    reduced: Array
    serials: Array


class Pricer(Protocol):
    """The questions that the relaxation asks about the costs."""

    def costs_of(self, tuples: Array) -> tuple[Array, Array]:
        """Return the serials and the costs of the allowed tuples among these."""

    def cheapest(self, y: Array, per_row: int, effort: Effort) -> Cheapest:
        """Return the `per_row` tuples of least reduced cost for each row."""

    def cheapest_on(
        self, axis: int, y: Array, per_row: int, threshold: int, effort: Effort
    ) -> Cheapest:
        """Return the cheapest tuples for the rows of one axis.

        Unlike `cheapest`, this may omit the rows of the other axes, and any tuple whose reduced
        cost is not below the threshold.
        """

    def under(self, y: Array, threshold: int, effort: Effort) -> Iterator[tuple[Array, Array]]:
        """Yield batches of serials and reduced costs, for all tuples at or below the threshold."""

    def tuples(self, serials: Array) -> Array:
        """Return the tuples with these serials."""


def new_cheapest(rows: int, per_row: int) -> Cheapest:
    reduced = np.full((rows, per_row), NONE)
    return Cheapest(reduced, np.zeros_like(reduced))


def noise_table(width: int, limit: int) -> Array:
    """Return a table of noise below the limit, long enough for lines of this width."""
    return np.asarray(np.resize(_NOISE, NOISE_STARTS + width) % limit)


def line_slices(
    tuple_count: int, width: int, work_per_tuple: float, effort: Effort
) -> Iterator[tuple[int, int]]:
    """Yield short ranges of lines as (first, stop), and count the work of each range."""
    line_count = (tuple_count + width - 1) // width
    step = max(1, _SLICE_TUPLES // width)
    for first in range(0, line_count, step):
        stop = min(first + step, line_count)
        effort.spend((stop - first) * width * work_per_tuple)
        yield first, stop


def all_under(
    pricer: Pricer, y: Array, threshold: int, most: int, effort: Effort
) -> tuple[Array, Array] | None:
    """Return the serials and reduced costs of all tuples at or below the threshold.

    The serials ascend. Return None if there are more than `most` such tuples.
    """
    batches = [(np.zeros(0, np.int64), np.zeros(0, np.int64))]
    count = 0
    for batch in pricer.under(y, min(threshold, NONE - 1), effort):
        batches.append(batch)
        count += len(batch[0])
        if count > most:
            return None
    serials, reduced = map(np.concatenate, zip(*batches, strict=True))
    order = np.argsort(serials, kind="stable")
    return serials[order], reduced[order]


def lay_out(
    costs: ArrayCosts, to_fixed_point: ToFixedPoint, noise_limit: int
) -> tuple[Array, list[int]]:
    """Return all terms as one array of fixed-point costs, and the place where each term begins.

    Each entry of each term is lowered by noise below `noise_limit`.
    """
    values = np.empty(sum(array.size for array in costs.arrays), np.int64)
    origins = [0, *itertools.accumulate(array.size for array in costs.arrays)]
    for origin, (_, term) in zip(origins, costs.placed_terms(), strict=False):
        source = term.values.reshape(-1)
        for first in range(0, len(source), _LAYOUT_STEP):
            run = slice(first, min(first + _LAYOUT_STEP, len(source)))
            target = values[origin:][run]
            target[:] = to_fixed_point(source[run])
            if noise_limit > 1:
                start = noise_start((origin + first) % _SCATTERING_PRIME)
                target -= _noise_run(noise_limit)[start : start + len(target)]
            if term.allowed is not None:
                target[~term.allowed.reshape(-1)[run]] = FORBIDDEN
    return values, origins[:-1]


@lru_cache(maxsize=1)
def _noise_run(limit: int) -> Array:
    """Return enough noise below the limit for one step of `lay_out`, from any start."""
    return RandomGenerator("noise").below(limit, NOISE_STARTS + _LAYOUT_STEP)
