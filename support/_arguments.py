"""Validation of the plain arguments of entry points."""

import numbers
import os
from collections.abc import Collection

from ._errors import InputError, excerpt

_ENDLESS_SECONDS = 1e9  # Limits from here on count as none, since they would overflow timers.
_WHOLE_NUMBERS = (int, numbers.Integral)  # An int is recognised far sooner under its own name.


def as_count(value: object, what: str, least: int = 1) -> int:
    if isinstance(value, bool) or not isinstance(value, _WHOLE_NUMBERS) or int(value) < least:
        raise InputError(f"{what} must be a whole number of at least {least}, not {excerpt(value)}")
    return int(value)


def as_workers(value: object, what: str) -> int:
    """None stands for all the cores that this process may use."""
    if value is None:
        return _usable_cores()
    return as_count(value, what)


def _usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    cores = os.cpu_count()
    return 1 if cores is None else cores


def as_seconds(value: object, what: str = "time_limit") -> float | None:
    if value is None:
        return None
    if isinstance(value, bool) or not isinstance(value, numbers.Real) or not float(value) >= 0:
        raise InputError(f"{what} must be a number of seconds, 0 or more, not {excerpt(value)}")
    seconds = float(value)
    return seconds if seconds < _ENDLESS_SECONDS else None


def as_choice(value: object, what: str, choices: Collection[str]) -> str:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"unknown {what} {excerpt(value)}; choose from {', '.join(choices)}")
    return value
