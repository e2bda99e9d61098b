"""The rows of a table of people as points, and the distance between them."""

import numpy as np

from ..instances._points import Distance, MetricLike, scipy_name
from ..support._arrays import Array
from .covariates import Covariate
from .people import People

# Two rows of different levels differ in two indicators. With this height they are 1 apart.
_INDICATOR_HEIGHTS = {"chebyshev": 1.0, "cityblock": 0.5}
_USUAL_HEIGHT = 0.5**0.5


def points_and_distance(
    people: People, metric: MetricLike, caliper: object, with_strata: bool = False
) -> tuple[Array, Distance]:
    """Return a point for each row. After its coordinates come the columns that have a caliper.

    `with_strata` adds the stratum as such a column, with a caliper of 0.
    """
    limited = list(people.calipers)
    if with_strata and people.strata.any():
        limited.append((Covariate("stratum", people.strata.astype(float)), 0))
    columns = [own for covariate in people.covariates for own in _coordinates(covariate, metric)]
    columns += [covariate for covariate, _ in limited]
    points = np.column_stack([column.values for column in columns])
    precision = np.array([column.precision for column in columns])
    return points, Distance(metric, caliper, points, [width for _, width in limited], precision)


def _coordinates(covariate: Covariate, metric: MetricLike) -> list[Covariate]:
    """A category has an indicator for each level, but for one that would follow from the rest."""
    if covariate.levels is None or len(covariate.levels) <= 2:
        return [covariate]
    name = scipy_name(metric)
    height = _INDICATOR_HEIGHTS.get(name or "", _USUAL_HEIGHT)
    levels = range(name == "mahalanobis", len(covariate.levels))
    return [Covariate(covariate.name, height * (covariate.values == level)) for level in levels]
