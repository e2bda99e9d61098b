"""How often each index must and may be used. Every rule about that is turned into this, once."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..support._arrays import Array


@dataclass(frozen=True, eq=False)
class Uses:
    """`least` and `most` hold an array for each axis, with an entry for each index.

    A *row* is an index of any axis, numbered through the axes in turn. A *required* row must be
    used, and an *optional* one need not be. Bounds are taken row by row along the `lead` axis.
    """

    least: tuple[Array, ...]
    most: tuple[Array, ...]
    lead: int

    @cached_property
    def shape(self) -> tuple[int, ...]:
        return tuple(len(own) for own in self.least)

    @cached_property
    def starts(self) -> Array:
        """The first row of each axis."""
        return row_starts(self.shape)

    @cached_property
    def required_axes(self) -> tuple[int, ...]:
        """The axes on which every index is used exactly once."""
        return tuple(
            axis
            for axis, (least, most) in enumerate(zip(self.least, self.most, strict=True))
            if (least == 1).all() and (most == 1).all()
        )

    @cached_property
    def all_optional(self) -> bool:
        """Whether no index has to be used, so that a solution can do without any of its tuples."""
        return not any(least.any() for least in self.least)

    @cached_property
    def least_by_row(self) -> Array:
        return np.concatenate(self.least)

    @cached_property
    def most_by_row(self) -> Array:
        return np.concatenate(self.most)

    @cached_property
    def optional_rows(self) -> Array:
        return np.flatnonzero(self.least_by_row == 0)

    @cached_property
    def lead_rows(self) -> Array:
        return np.asarray(self.starts[self.lead] + np.arange(self.shape[self.lead]))

    @cached_property
    def most_tuples(self) -> int:
        """No solution has more tuples than this."""
        return int(self.most[self.lead].sum())

    def are_met_by(self, tuples: Array) -> bool:
        counts = np.bincount((tuples + self.starts).ravel(), minlength=sum(self.shape))
        return bool((self.least_by_row <= counts).all() and (counts <= self.most_by_row).all())

    def of_rows(self, rows: Array, shape: tuple[int, ...]) -> "Uses":
        """The uses of some ascending rows, of which `shape` says how many lie on each axis."""
        later_starts = row_starts(shape)[1:]
        least = np.split(self.least_by_row[rows], later_starts)
        most = np.split(self.most_by_row[rows], later_starts)
        return Uses(tuple(least), tuple(most), self.lead)


def row_starts(shape: tuple[int, ...]) -> Array:
    """The first row of each axis."""
    return np.cumsum((0, *shape[:-1]))
