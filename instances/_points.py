"""Pairwise costs as the distances between points."""

import numbers
from collections.abc import Callable, Hashable, Iterator, Sequence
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
_ROUNDING = 1e-12  # Among numbers of about 1, anything smaller is taken for a rounded 0.


class Distance:
    """One of SciPy's metrics. One that needs variances takes them from all the points together."""

    def __init__(self, metric: MetricLike, caliper: object, all_points: Array) -> None:
        self._metric: Any = metric.lower() if isinstance(metric, str) else metric
        self._caliper = _as_caliper(caliper)
        self._scales: dict[str, Any] = {}
        self._name = _name_in_scipy(self._metric)
        if self._name in ("mahalanobis", "mahal", "mah"):
            self._scales["VI"] = _inverse_covariance(all_points)
        elif self._name in ("seuclidean", "se", "s"):
            self._scales["V"] = _variances(all_points)
        self.between(all_points[:1], all_points[:0])  # An unknown metric shows at once.

    def between(self, first: Array, second: Array) -> Term:
        from scipy.spatial.distance import cdist

        try:
            with np.errstate(all="ignore"):
                distances = cdist(first, second, self._metric, **self._scales)
        except (ValueError, TypeError) as error:
            raise InputError(f"the metric {excerpt(self._metric)} fails: {error}") from None
        if not np.isfinite(distances).all():
            raise InputError(f"the metric {excerpt(self._metric)} has no value for some two points")
        if self._name is not None and distances.min(initial=0) < -_ROUNDING:
            raise InputError(
                f"the metric {self._name!r} gives a negative distance, so it does not fit these "
                "coordinates; a metric for yes and no needs the values 0 and 1"
            )
        if self._caliper is None:
            return Term(distances)
        allowed = distances <= self._caliper
        distances *= allowed
        return Term(distances, None if allowed.all() else allowed)

    def table(self, sets: Sequence[Array], dummy_cost: float | None = None) -> PairTable:
        """With a `dummy_cost`, each axis begins with a dummy, which costs that beside any point."""
        dummies = int(dummy_cost is not None)
        shape = tuple(dummies + len(points) for points in sets)
        check_pairwise_shape(shape)
        layout = layout_of(shape)
        values = np.zeros(layout.size)
        all_points = np.concatenate(sets)
        is_real = np.concatenate([np.arange(size) >= dummies for size in shape])
        allowed = None if self._caliper is None else np.ones(layout.size, bool)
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


def _name_in_scipy(metric: MetricLike) -> str | None:
    """Return the name of a metric of SciPy's, or None for a function of the user's own."""
    from scipy.spatial import distance

    if isinstance(metric, str):
        return metric
    name = getattr(metric, "__name__", "")
    return name if getattr(distance, name, None) is metric else None


def _as_caliper(caliper: object) -> float | None:
    if caliper is None:
        return None
    if (
        isinstance(caliper, bool)
        or not isinstance(caliper, numbers.Real)
        or not float(caliper) >= 0
    ):
        raise InputError(f"caliper must be a distance, 0 or more, not {excerpt(caliper)}")
    return float(caliper)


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
            "the Mahalanobis distance needs coordinates of which none follows from others"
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
    distance = Distance(metric, caliper, np.concatenate(sets))
    price = None if dummy_cost is None else to_float(as_fraction(dummy_cost, "dummy_cost"))
    return costs_of_table(distance.table(sets, price))


def costs_of_table(table: PairTable) -> ArrayCosts:
    return flat_pairwise_costs(
        table.layout.shape, Numbers(table.flat.values, 0, table.flat.allowed)
    )
