"""What the two tables are made of, and how far a cost lies above the optimum."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeVar

TableRow = Mapping[str, Any]  # By column.
Summary = Mapping[str, Any]  # Figures over all rows.

_Member = TypeVar("_Member")


def deviation(costs: Mapping[str, Any], method: str) -> float | None:
    """100 (c - c*) / c*, where c* is not 0."""
    optimum = costs["optimum"]
    if not optimum:
        return None
    return float(100 * (costs[method] - optimum) / optimum)


def defined_deviations(instances: Iterable[Mapping[str, Any]], method: str) -> list[float]:
    deviations = [deviation(costs, method) for costs in instances]
    return [percent for percent in deviations if percent is not None]


def batched(members: Sequence[_Member], size: int) -> list[Sequence[_Member]]:
    return [members[start : start + size] for start in range(0, len(members), size)]
