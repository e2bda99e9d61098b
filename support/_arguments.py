"""Validation of the plain arguments of entry points."""

import numbers
import os
from collections.abc import Collection

from ._errors import InputError, excerpt


def as_count(value: object, what: str, least: int = 1) -> int:
    if isinstance(value, bool) or not isinstance(value, numbers.Integral) or int(value) < least:
        raise InputError(f"{what} must be a whole number of at least {least}, not {excerpt(value)}")
    return int(value)


def as_workers(value: object, what: str) -> int:
    """None stands for all the cores that this process may use."""
    if value is not None:
        return as_count(value, what)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def as_seconds(value: object, what: str = "time_limit") -> float | None:
    if value is None:
        return None
    if isinstance(value, bool) or not isinstance(value, numbers.Real) or not float(value) >= 0:
        raise InputError(f"{what} must be a number of seconds, 0 or more, not {excerpt(value)}")
    return float(value) if float(value) < 1e9 else None  # Longer ones overflow timers.


def as_choice(value: object, what: str, choices: Collection[str]) -> str:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"unknown {what} {excerpt(value)}; choose from {', '.join(choices)}")
    return value
