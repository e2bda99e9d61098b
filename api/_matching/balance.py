"""How alike the groups are, before and after matching: means and standardised differences."""

import itertools
import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from ..support._arrays import Array
from .covariates import Covariate
from .people import People


class Difference(NamedTuple):
    """`before` and `after` are the first group's mean less the second's.

    Both are divided by the two groups' pooled standard deviation before matching.
    """

    covariate: str
    first: str
    second: str
    before: float
    after: float
    first_before: float
    second_before: float
    first_after: float
    second_after: float
    is_date: bool

    def figures(self) -> dict[str, Any]:
        """Return the fields that a user sees."""
        return {name: value for name, value in self._asdict().items() if name != "is_date"}


class _Summary(NamedTuple):
    variance: float
    before: float
    after: float


def differences(people: People, set_numbers: Array) -> list[Difference]:
    weights = [_weights(set_numbers[rows]) for rows in people.members]
    found = []
    for line in itertools.chain.from_iterable(map(_lines, people.balanced)):
        by_group = zip(people.members, weights, strict=True)
        summaries = [_summary(line.values[rows], own) for rows, own in by_group]
        named = zip(people.groups, summaries, strict=True)
        for (first_name, first), (second_name, second) in itertools.combinations(named, 2):
            spread = math.sqrt((first.variance + second.variance) / 2)
            difference = Difference(
                covariate=line.name,
                first=first_name,
                second=second_name,
                before=_standardised(first.before, second.before, spread),
                after=_standardised(first.after, second.after, spread),
                first_before=first.before,
                second_before=second.before,
                first_after=first.after,
                second_after=second.after,
                is_date=line.is_date,
            )
            found.append(difference)
    return found


def _weights(set_numbers: Array) -> Array:
    """Each set counts once in each of its groups, so two controls of one case count half each."""
    sizes = np.bincount(set_numbers)
    return np.where(set_numbers > 0, 1 / sizes[set_numbers], 0)


def _lines(covariate: Covariate) -> Iterator[Covariate]:
    """Yield the numbers themselves or a share for each level, and the share that is missing."""
    is_missing = np.isnan(covariate.values)
    if covariate.levels is None:
        yield covariate
    for code, level in enumerate(covariate.levels or ()):
        shares = np.where(is_missing, np.nan, covariate.values == code)
        yield Covariate(f"{covariate.name} = {level}", shares)
    if is_missing.any():
        yield Covariate(f"{covariate.name} is missing", is_missing.astype(float))


def _summary(values: Array, weights: Array) -> _Summary:
    is_present = ~np.isnan(values)
    values = values[is_present]
    weights = weights[is_present]
    if not len(values):
        return _Summary(0.0, math.nan, math.nan)
    offsets = values - values[0]  # A constant then has exactly its value as its mean.
    after = values[0] + np.average(offsets, weights=weights) if weights.any() else math.nan
    variance = offsets.var(ddof=1) if len(values) > 1 else 0.0
    return _Summary(float(variance), float(values[0] + offsets.mean()), float(after))


def _standardised(first: float, second: float, spread: float) -> float:
    if spread == 0:
        return 0.0 if first == second else math.nan
    return (first - second) / spread
