"""How often each index must and may be used. All options on that are turned into one `Uses`."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..support._arrays import Array
from ..support._kernels.arrays import keeps_limits
from ._tuples import repeats, sorted_tuples


@dataclass(frozen=True, eq=False)
class Uses:
    """The lower and upper limits on how often a solution uses each index.

    `least` and `most` hold an array for each axis, with an entry for each index. No solution has
    fewer than `fewest` tuples.

    A *row* is an index of any axis. Rows are numbered through the axes in turn. A *required* row
    must be used, and an *optional* row need not be. A *unit row* may be used at most once. Bounds
    on the cost group the tuples by their rows on the `lead` axis.

    A *dummy* is an index with no limit, so tuples that share only a dummy are independent.
    `dummies` has an index or None for each axis, or is empty if no axis has a dummy.
    """

    least: tuple[Array, ...]
    most: tuple[Array, ...]
    lead: int
    dummies: tuple[int | None, ...] = ()
    fewest: int = 0
    keeps_all: bool = False  # Whether solutions with a needless tuple count, as for the k best.
    repeats: bool = False  # Whether a tuple may be chosen many times, because rows were merged.
    stated_limit: int | None = None  # The most tuples that the limits allow, if any are stated.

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
        """Whether no index has to be used, so that any tuple may be dropped from a solution."""
        if self.fewest or self.keeps_all:
            return False
        return not any(least.any() for least in self.least)

    @cached_property
    def is_plain(self) -> bool:
        """Whether all rows are unit rows, and each axis is wholly required or wholly optional.

        If any axis is required, the lead axis must be too. If none is, `all_optional` must hold.
        """
        if self.dummies or self.repeats or any((most != 1).any() for most in self.most):
            return False
        required = self.required_axes
        others = (least for axis, least in enumerate(self.least) if axis not in required)
        if any(least.any() for least in others):
            return False
        return self.lead in required if required else self.all_optional

    @cached_property
    def has_unit_in_each_tuple(self) -> bool:
        """Whether every tuple has a unit row, which keeps it from being chosen twice.

        Otherwise a solver must enforce that each tuple is chosen at most once.
        """
        if self.repeats:  # Each copy of a merged tuple stands for one with unit rows of its own.
            return True
        real_most = [
            np.delete(own, [] if dummy is None else dummy) for own, dummy in self._with_dummies()
        ]
        are_unit = [bool((own <= 1).all()) for own in real_most]
        has_no_dummy = [dummy is None for _, dummy in self._with_dummies()]
        return all(are_unit) or any(map(all, zip(are_unit, has_no_dummy, strict=True)))

    def _with_dummies(self) -> list[tuple[Array, int | None]]:
        return list(zip(self.most, self.dummies or [None] * len(self.most), strict=True))

    @cached_property
    def has_all_dummies(self) -> bool:
        """Whether every axis has a dummy, so that a tuple may have a single real index."""
        return bool(self.dummies) and None not in self.dummies

    @cached_property
    def dummy_rows(self) -> Array:
        rows = [self.starts[axis] + own for axis, own in enumerate(self.dummies) if own is not None]
        return np.array(rows, np.int64)

    def linking_rows(self, tuples: Array) -> Array:
        """Return the rows of these tuples, with each dummy replaced by the first other row."""
        rows = tuples + self.starts
        if not self.dummies:
            return np.asarray(rows)
        is_dummy = np.isin(rows, self.dummy_rows)
        first_real = rows[np.arange(len(rows)), is_dummy.argmin(axis=1)]
        return np.where(is_dummy, first_real[:, None], rows)

    @cached_property
    def all_rows(self) -> Array:
        return np.arange(sum(self.shape))

    @cached_property
    def least_by_row(self) -> Array:
        return np.concatenate(self.least, dtype=np.int64)

    @cached_property
    def most_by_row(self) -> Array:
        return np.concatenate(self.most, dtype=np.int64)

    @cached_property
    def most_of_all_rows(self) -> int:
        return int(self.most_by_row.sum())

    @cached_property
    def optional_rows(self) -> Array:
        return np.flatnonzero(self.least_by_row == 0)

    @cached_property
    def loose_rows(self) -> Array:
        """The rows whose lower limit is below their upper limit."""
        return np.flatnonzero(self.least_by_row < self.most_by_row)

    @cached_property
    def lead_rows(self) -> Array:
        return np.asarray(self.starts[self.lead] + np.arange(self.shape[self.lead]))

    @cached_property
    def lead_first(self) -> Array:
        """The lead axis, then the others."""
        others = [axis for axis in range(len(self.shape)) if axis != self.lead]
        return np.array([self.lead, *others])

    @cached_property
    def places_of_axes(self) -> Array:
        """The position of each axis in `lead_first`."""
        return np.argsort(self.lead_first)

    @cached_property
    def most_tuples(self) -> int:
        """No solution has more tuples than this."""
        return int(self.most[self.lead].sum())

    @property
    def stated_most_tuples(self) -> int:
        """The upper limit on the number of tuples that a certificate may assume."""
        return self.most_tuples if self.stated_limit is None else self.stated_limit

    def are_met_by(self, tuples: Array) -> bool:
        """Return whether the tuples lie within the shape and keep all limits, repeats included."""
        tuples = tuples.astype(np.int64, copy=False)
        if not keeps_limits(tuples, self.shape, self.least_by_row, self.most_by_row):
            return False
        return self.has_unit_in_each_tuple or not repeats(sorted_tuples(tuples)).any()

    def of_rows(self, rows: Array, shape: tuple[int, ...]) -> "Uses":
        """Return the limits of some ascending rows. `shape` says how many lie on each axis."""
        by_axis = np.split(rows, row_starts(shape)[1:])
        indices = [own - start for own, start in zip(by_axis, self.starts, strict=True)]
        least = tuple(counts[own] for counts, own in zip(self.least, indices, strict=True))
        most = tuple(counts[own] for counts, own in zip(self.most, indices, strict=True))
        dummies = tuple(map(_place_among, self.dummies, indices))
        has_dummy = any(dummy is not None for dummy in dummies)
        return Uses(least, most, self.lead, dummies if has_dummy else ())


def _place_among(index: int | None, ascending: Array) -> int | None:
    """Return the position of an index in an ascending array, or None if it is not there."""
    if index is None or index not in ascending:
        return None
    return int(np.searchsorted(ascending, index))


def row_starts(shape: tuple[int, ...]) -> Array:
    """Return the first row of each axis."""
    return np.cumsum((0, *shape[:-1]))


def overfull_axes(uses: Uses) -> tuple[int, int] | None:
    """Return two axes such that the first needs more tuples than the second has capacity for.

    Return None if there are no such axes, or if the problem states no limits.
    """
    if uses.stated_limit is None:
        return None
    needs = [int(least.sum()) for least in uses.least]
    capacities = [int(most.sum()) for most in uses.most]
    if max(needs) <= min(capacities):
        return None
    return needs.index(max(needs)), capacities.index(min(capacities))
