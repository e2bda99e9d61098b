"""The options that define a problem, as the user gave them, and the uses that they stand for."""

import hashlib
import math
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np

from ..support._arrays import Array
from ..support._errors import InputError
from ._limits import NO_LIMITS, NOT_STATED, UNLIMITED, Limits
from ._uses import Uses

_FEW_ROWS = 64
_LONGEST_WORD = 40
_DIGEST_DIGITS = 16


@dataclass(frozen=True, eq=False, kw_only=True)
class Rules:
    """Solvers never read these. They get costs to minimise, and `Uses`."""

    maximize: bool = False
    partial: bool = False
    at_least: object = None
    at_most: object = None
    dummy: object = None
    most_tuples: bool = False

    def __post_init__(self) -> None:
        for flag in ("maximize", "partial", "most_tuples"):
            object.__setattr__(self, flag, bool(getattr(self, flag)))

    @property
    def has_limits(self) -> bool:
        return self.at_least is not None or self.at_most is not None or self.dummy is not None

    @property
    def further(self) -> dict[str, object]:
        """The limits that are given, under the names of their flags."""
        limits = {"at-least": self.at_least, "at-most": self.at_most, "dummy": self.dummy}
        return {word: value for word, value in limits.items() if value is not None}

    def as_understood(self, limits: Limits) -> "Rules":
        """Without the options that say nothing, which a certificate must not name either."""
        return replace(
            self,
            at_least=None if limits.at_least is None else self.at_least,
            at_most=None if limits.at_most is None else self.at_most,
            dummy=None if limits.dummies is None else self.dummy,
        )

    def uses(self, shape: tuple[int, ...], limits: Limits = NO_LIMITS) -> Uses:
        """Where nothing else is said, the axes with the least room are filled."""
        if limits is NO_LIMITS:
            make = _usual_uses_kept if sum(shape) <= _FEW_ROWS else _usual_uses
            return make(shape, not self.partial and not self.most_tuples)
        dummies = limits.dummies or (None,) * len(shape)
        most = [_stated(limits.at_most, axis, 1, size) for axis, size in enumerate(shape)]
        totals = [_total_without(own, dummy) for own, dummy in zip(most, dummies, strict=True)]
        least = []
        for axis, size in enumerate(shape):
            usual = self._usual_least(limits, most[axis], totals[axis] == min(totals))
            least.append(_stated(limits.at_least, axis, usual, size))
        rooms = [
            UNLIMITED if dummy is not None else total
            for dummy, total in zip(dummies, totals, strict=True)
        ]
        most_tuples = min(*rooms, sum(totals), math.prod(shape))
        for axis, dummy in enumerate(dummies):
            if dummy is not None:
                least[axis][dummy] = 0
                most[axis][dummy] = UNLIMITED
            reachable = min(most_tuples, math.prod(shape) // max(shape[axis], 1), UNLIMITED)
            most[axis] = np.minimum(most[axis], np.maximum(least[axis], max(reachable, 1)))
        lead = min(range(len(shape)), key=lambda axis: (bool((most[axis] > 1).any()), rooms[axis]))
        has_dummy = any(dummy is not None for dummy in dummies)
        return Uses(
            tuple(least), tuple(most), lead, dummies if has_dummy else (), stated_limit=most_tuples
        )

    def _usual_least(self, limits: Limits, most: Array, has_least_room: bool) -> Array | int:
        if self.partial:
            return 0
        if limits.dummies is not None:
            return np.asarray(np.minimum(most, 1))
        if limits.at_least is not None or self.most_tuples or not has_least_room:
            return 0
        if (most == UNLIMITED).any():
            raise InputError(
                "every axis has an index with no upper limit, so no axis can be used in full; say "
                "which indices must be used with at_least, or give partial"
            )
        return most

    def certificate_words(self) -> list[str]:
        """How a certificate's line `problem` states them."""
        return ["max" if self.maximize else "min", "partial" if self.partial else "full"]

    def further_words(self) -> list[str]:
        """How its line `rules` does, if it has one."""
        words = list(self.further) if self.has_limits else []
        return [*words, "most-tuples"] if self.most_tuples else words

    def table_words(self) -> list[str]:
        """How a baseline table states them."""
        words = ["maximize" if self.maximize else "minimize"]
        if self.partial:
            words.append("partial")
        words += [f"{word}={_short_text(value)}" for word, value in self.further.items()]
        if self.most_tuples:
            words.append("most-tuples")
        return words


USUAL_RULES = Rules()


def _usual_uses(shape: tuple[int, ...], fills_shortest: bool) -> Uses:
    shortest = min(shape)
    least = [_same_for_all(int(size == shortest and fills_shortest), size) for size in shape]
    most = [_same_for_all(1, size) for size in shape]
    return Uses(tuple(least), tuple(most), lead=shape.index(shortest))


# A tiny problem takes less time to solve than all that its uses work out about themselves.
_usual_uses_kept = lru_cache(maxsize=1024)(_usual_uses)


def _same_for_all(count: int, size: int) -> Array:
    """It takes no memory, however long the axis is."""
    return np.broadcast_to(np.int64(count), size)


def _stated(counts: tuple[Array, ...] | None, axis: int, usual: Array | int, size: int) -> Array:
    own = np.full(size, NOT_STATED) if counts is None else counts[axis]
    return np.where(own == NOT_STATED, usual, own)


def _total_without(counts: Array, dummy: int | None) -> int:
    real = counts if dummy is None else np.delete(counts, dummy)
    is_unlimited = real == UNLIMITED
    return int(real[~is_unlimited].sum()) + UNLIMITED * int(is_unlimited.sum())


def _short_text(value: object) -> str:
    text = repr(_plain(value)).replace(", ", ",").replace(": ", ":")
    if len(text) <= _LONGEST_WORD:
        return text
    return hashlib.sha256(text.encode()).hexdigest()[:_DIGEST_DIGITS]


def _plain(value: Any) -> object:
    """With no array in it, whose text would leave entries out."""
    if hasattr(value, "items"):
        return {_plain(key): _plain(item) for key, item in value.items()}
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, list | tuple | range):
        return list(map(_plain, value))
    return value
