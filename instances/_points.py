"""Pairwise costs as the distances between points."""

import math
import numbers
import sys
from collections.abc import Callable, Hashable, Iterator, Sequence
from decimal import Decimal
from typing import Any, TypeAlias

import numpy as np

from ..support._arrays import Array
from ..support._errors import InputError, excerpt
from ..support._limits import MAX_SETS, check_axis_count, check_pairwise_shape
from ._costs.arrays import ArrayCosts
from ._costs.base import Term
from ._costs.pair_table import PairTable, layout_of
from ._costs.pairwise import flat_pairwise_costs
from ._labelled_matrices import is_dataframe
from ._numbers import Numbers, as_fraction, to_float

MetricLike: TypeAlias = str | Callable[[Array, Array], float]

_CHUNK_ENTRIES = 2**18
_DOUBLE_PRECISION = sys.float_info.epsilon
_FULL_NAMES = {
    **dict.fromkeys(("mah", "mahal"), "mahalanobis"),
    **dict.fromkeys(("s", "se"), "seuclidean"),
    **dict.fromkeys(("sqe", "sqeuclid"), "sqeuclidean"),
}
_ROUNDING = 1e-12  # Among numbers of about 1, anything smaller is taken for a rounded 0.


class Distance:
    """One of SciPy's metrics. One that needs variances takes them from all the points together.

    A point may have further columns after its coordinates, with a caliper each in `own_calipers`.
    `precision` is the machine epsilon of each column, as it was stored.
    """

    def __init__(
        self,
        metric: MetricLike,
        caliper: object,
        all_points: Array,
        own_calipers: Sequence[float] = (),
        precision: Array | float = _DOUBLE_PRECISION,
    ) -> None:
        self._metric: Any = metric.lower() if isinstance(metric, str) else metric
        self._caliper = None if caliper is None else as_caliper(caliper, "caliper")
        self._own_calipers = own_calipers
        self._precision = precision
        self._width = all_points.shape[1] - len(own_calipers)
        self._name = scipy_name(metric)
        self._scales: dict[str, Any] = {}
        self._units = np.ones(self._width)  # By how much a step of 1 may change a distance.
        coordinates = all_points[:, : self._width]
        if self._name == "mahalanobis":
            self._scales["VI"] = _inverse_covariance(coordinates)
            self._units = np.sqrt(np.diag(self._scales["VI"]))
        elif self._name == "seuclidean":
            self._scales["V"] = _variances(coordinates)
            self._units = self._scales["V"] ** -0.5
        elif self._name == "sqeuclidean" and self._caliper is not None:
            self._units *= 2 * math.sqrt(min(self._caliper, sys.float_info.max))
        self.between(all_points[:1], all_points[:0])  # An unknown metric shows at once.

    @property
    def has_caliper(self) -> bool:
        return self._caliper is not None or bool(self._own_calipers)

    def between(self, first: Array, second: Array) -> Term:
        """A pair is within a caliper if only the rounding of its floats could put it beyond."""
        distances = self._distances(first[:, : self._width], second[:, : self._width])
        if not self.has_caliper:
            return Term(distances)
        first_errors = self._rounding_errors(first)
        second_errors = self._rounding_errors(second)
        allowed = np.ones(distances.shape, bool)
        if self._caliper is not None:
            reach = _widened(self._caliper) + first_errors[:, : self._width] @ self._units
            allowed &= distances <= reach[:, None] + second_errors[:, : self._width] @ self._units
        for column, caliper in enumerate(self._own_calipers, self._width):
            reach = _widened(caliper) + first_errors[:, column]
            differences = np.abs(first[:, column, None] - second[:, column])
            allowed &= differences <= reach[:, None] + second_errors[:, column]
        distances *= allowed
        return Term(distances, None if allowed.all() else allowed)

    def _rounding_errors(self, points: Array) -> Array:
        """Return how far each coordinate may lie from the number that was meant."""
        errors = 2 * np.abs(points) * self._precision
        return np.where(points == np.rint(points), 0, errors)

    def _distances(self, first: Array, second: Array) -> Array:
        from scipy.spatial.distance import cdist

        try:
            with np.errstate(all="ignore"):
                distances: Array = cdist(first, second, self._metric, **self._scales)
        except (ValueError, TypeError) as error:
            raise InputError(f"the metric {excerpt(self._metric)} fails: {error}") from None
        if not np.isfinite(distances).all():
            raise InputError(
                f"the metric {excerpt(self._metric)} is undefined for at least one pair of points"
            )
        if self._name is not None and distances.min(initial=0) < -_ROUNDING:
            raise InputError(
                f"the metric {self._name!r} gives a negative distance, so it does not fit these "
                "coordinates; a metric for yes and no needs the values 0 and 1"
            )
        return distances

    def table(self, sets: Sequence[Array], dummy_cost: float | None = None) -> PairTable:
        """With a `dummy_cost`, each axis begins with a dummy, which costs that beside any point."""
        dummies = int(dummy_cost is not None)
        shape = tuple(dummies + len(points) for points in sets)
        check_pairwise_shape(shape)
        layout = layout_of(shape)
        values = np.zeros(layout.size)
        all_points = np.concatenate(sets)
        is_real = np.concatenate([np.arange(size) >= dummies for size in shape])
        allowed = np.ones(layout.size, bool) if self.has_caliper else None
        for axis, slab in enumerate(layout.slabs(values)):
            later = is_real[layout.starts[axis + 1] :]
            columns = later if dummies else slice(None)
            later_points = all_points[len(all_points) - np.count_nonzero(later) :]
            if dummy_cost is not None:
                slab[0, later] = dummy_cost
                slab[1:, ~later] = dummy_cost
            step = 1 + _CHUNK_ENTRIES // max(len(later), 1)
            for first in range(0, len(sets[axis]), step):
                term = self.between(sets[axis][first : first + step], later_points)
                lines = slice(dummies + first, dummies + first + step)
                slab[lines, columns] = term.values
                if allowed is not None and term.allowed is not None:
                    layout.slab(allowed, axis)[lines, columns] = term.allowed
        return PairTable(shape, Term(values, None if allowed is None or allowed.all() else allowed))


def scipy_name(metric: MetricLike) -> str | None:
    """Return the full name of a metric of SciPy's, or None for a function of the user's own."""
    from scipy.spatial import distance

    if isinstance(metric, str):
        return _FULL_NAMES.get(metric.lower(), metric.lower())
    name = getattr(metric, "__name__", "")
    return name if getattr(distance, name, None) is metric else None


def as_caliper(caliper: object, what: str) -> float:
    width = -1.0
    if isinstance(caliper, np.floating):
        width = float(str(caliper))  # The float32 0.7 stands for 0.7, although it is less.
    elif isinstance(caliper, numbers.Real | Decimal) and not isinstance(caliper, bool):
        width = float(caliper)
    if not width >= 0:
        raise InputError(f"{what} must be a distance, 0 or more, not {excerpt(caliper)}")
    return width


def _widened(caliper: float) -> float:
    """Allow for the rounding of the caliper itself, and for that of a metric's arithmetic."""
    return caliper * (1 + 4 * _DOUBLE_PRECISION)


def precision_of(data: object) -> float:
    """Return the machine epsilon of the coarsest type of float in an array or a DataFrame."""
    dtypes: Any = data.dtypes if is_dataframe(data) else [getattr(data, "dtype", None)]
    sizes = [own.itemsize for own in dtypes if getattr(own, "kind", "") == "f"]
    return float(np.finfo(f"f{min([8, *sizes])}").eps)


def _variances(points: Array) -> Array:
    variances = points.var(axis=0, ddof=1) if len(points) > 1 else np.zeros(1)
    if not variances.all():
        raise InputError("this metric divides by each coordinate's variance, and one is constant")
    return np.asarray(variances)


def _inverse_covariance(points: Array) -> Array:
    spreads = np.sqrt(_variances(points))
    correlations = np.atleast_2d(np.cov(points / spreads, rowvar=False))
    if np.linalg.matrix_rank(correlations, tol=_ROUNDING, hermitian=True) < len(correlations):
        raise InputError(
            "the Mahalanobis distance needs linearly independent coordinates, and one of these "
            "follows from the others"
        )
    return np.asarray(np.linalg.inv(correlations) / np.outer(spreads, spreads))


def as_points(data: object, what: str) -> Array:
    """A row per point. A flat list is points on a line."""
    try:
        points = np.ma.asarray(data, dtype=np.float64).filled(np.nan)
    except (ValueError, TypeError):
        raise InputError(f"{what} must be a regular array of numbers, a row per point") from None
    if points.ndim not in (1, 2):
        raise InputError(f"{what} must have a row per point; its shape is {points.shape}")
    if points.ndim == 1:
        points = points[:, np.newaxis]
    for row, _ in np.argwhere(~np.isfinite(points))[:1]:
        raise InputError(f"{what}, point {row}: a coordinate is missing or infinite")
    return points


def _in_one_order(sets: Sequence[object]) -> Iterator[object]:
    """Yield the sets, with the columns of each DataFrame in the order of the first DataFrame."""
    order: list[Hashable] = []
    for number, points in enumerate(sets):
        if is_dataframe(points) and points.columns.is_unique:
            own: list[Hashable] = list(points.columns)
            order = order or own
            moved = [name for name in own if name in order and order.index(name) != own.index(name)]
            if set(own) == set(order):
                points = points[order]
            elif moved:
                raise InputError(
                    f"set {number} has other columns than an earlier set, and {excerpt(moved[0])} "
                    "in another place; give all sets the same columns"
                )
        yield points


def point_costs(
    given: Sequence[object], metric: MetricLike, caliper: object, dummy_cost: object
) -> ArrayCosts:
    check_axis_count(len(given), MAX_SETS)
    sets = [as_points(data, f"set {number}") for number, data in enumerate(_in_one_order(given))]
    widths = {points.shape[1] for points in sets if len(points)} or {1}
    if len(widths) > 1:
        raise InputError(f"all points need equally many coordinates; these have {sorted(widths)}")
    sets = [points.reshape(len(points), max(widths)) for points in sets]
    distance = Distance(metric, caliper, np.concatenate(sets), (), max(map(precision_of, given)))
    price = None if dummy_cost is None else to_float(as_fraction(dummy_cost, "dummy_cost"))
    return costs_of_table(distance.table(sets, price))


def costs_of_table(table: PairTable) -> ArrayCosts:
    return flat_pairwise_costs(
        table.layout.shape, Numbers(table.flat.values, 0, table.flat.allowed)
    )
