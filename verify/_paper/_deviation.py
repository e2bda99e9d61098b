"""How far a cost lies above the optimum."""

from collections.abc import Mapping
from typing import Any


def deviation(row: Mapping[str, Any], method: str) -> float | None:
    """100 (c - c*) / c*, where c* is not 0."""
    return float(100 * (row[method] - row["optimum"]) / row["optimum"]) if row["optimum"] else None
