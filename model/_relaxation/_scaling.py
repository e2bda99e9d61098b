"""From exact costs of any size to the small integers that the kernels work in.

There are three units. *Scaled* costs are the instance's, times `Costs.scale`. *Levels* are what a
certificate counts in: a tuple's scaled cost, less its rows' offsets, in whole `unit`s. *Ticks* are
the kernels': (level - base of its rows) * 2**exponent. Every step rounds down, so a bound proved
in ticks holds in levels, and one in levels holds for the instance.
"""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from ...instances._costs import Costs, Term
from ...instances._numbers import INT64_LIMIT, magnitude
from ...support._arrays import Array
from ...support._random import Stream
from .._subproblem import MAX_ROWS, Piece
from ._scan import FORBIDDEN, NOISE_STARTS, NONE, Grid

_LINE = 256
_NOISE = Stream("noise").below(2**30, NOISE_STARTS + MAX_ROWS)


@dataclass(frozen=True)
class Levels:
    """The costs of a piece in levels: each is at least the sum of its terms times 2**dropped."""

    offsets: list[int]
    unit: int
    costs: Costs
    dropped: int
    base: list[int]
    room: int = 0  # How far above the base a cutoff may lie.


def levels_of(piece: Piece, best: int | None) -> Levels:
    """Take out offsets and common factors, and cap costs that rule out beating `best`."""
    terms, shift, exact = list(piece.costs.terms), 0, True
    if piece.costs.binary:
        terms, shift, exact = _fixed_point(piece, _capped(piece, terms, best, piece.costs.scale))
    offsets = np.zeros(piece.row_count, object)
    terms = [_reduced(piece, term, offsets) for term in terms]
    factor = _common_factor(terms) if exact else 1
    if factor > 1:
        terms = [Term(t.axes, t.values // factor, t.allowed) for t in terms]
    if not piece.costs.binary:
        left = None if best is None else -((sum(offsets) - best) // factor)
        terms = _capped(piece, terms, left, 1)
    costs = Costs(piece.costs.shape, tuple(terms), listed=piece.costs.listed)
    unit, dropped = (factor << shift, 0) if exact else (1, shift)
    return Levels((offsets << shift).tolist(), unit, costs, dropped, [0] * piece.row_count)


def zoomed(piece: Piece, levels: Levels, tuples: Array, base: list[int], best: int) -> Levels:
    """The exact levels of just these tuples, less `base`, so that small differences show."""
    rows = tuples + piece.starts
    scaled = piece.costs.exact(tuples).astype(object)
    values = (scaled - np.array(levels.offsets, object)[rows].sum(axis=1)) // levels.unit
    values -= np.array(base, object)[rows].sum(axis=1)
    costs = Costs(piece.costs.shape, (Term((), values),), listed=tuples)
    return Levels(levels.offsets, levels.unit, costs, 0, base, best - sum(base))


def _capped(piece: Piece, terms: list[Term], best: int | None, scale: int) -> list[Term]:
    """Lower the entries that no better solution can use, such as a big M, to a power of two."""
    if best is None:
        return terms
    debts = math.ceil(
        sum(max(Fraction(0), -_fraction(term.values.min())) for term in terms) * scale
    )
    useless = debts if piece.uses.all_optional else max(best, 0) + piece.uses.most_tuples * debts
    exact_cap = max(Fraction(2 << useless.bit_length(), scale), Fraction(1, 2**1074))
    kind = float if piece.costs.binary else int
    return [
        Term(term.axes, np.minimum(term.values, kind(exact_cap)), term.allowed)
        if _fraction(term.values.max()) > exact_cap
        else term
        for term in terms
    ]


def _fraction(value: Any) -> Fraction:
    return Fraction(value if isinstance(value, float) else int(value))


def _fixed_point(piece: Piece, terms: list[Term]) -> tuple[list[Term], int, bool]:
    """Round floats down to int64 times 2**shift scaled units, and say if nothing was lost."""
    finest = piece.costs.scale.bit_length() - 1
    top = max(math.frexp(magnitude(term.values))[1] for term in terms)
    power = min(finest, INT64_LIMIT.bit_length() - 2 - top)
    rounded, exact = [], True
    for term in terms:
        whole = np.floor(np.ldexp(term.values, power))
        whole[(whole == 0) & (term.values < 0)] = -1  # An underflow must not round up.
        exact = exact and np.array_equal(np.ldexp(whole, -power), term.values)
        rounded.append(Term(term.axes, whole.astype(np.int64), term.allowed))
    return rounded, finest - power, exact


def _reduced(piece: Piece, term: Term, offsets: Array) -> Term:
    """Move the least entry of each required row from the term to the offsets."""
    values, listed = term.values, piece.costs.listed
    allowed = True if term.allowed is None else term.allowed
    for axis, size in enumerate(piece.costs.shape):
        if axis not in piece.uses.required_axes:
            continue
        if listed is not None:
            least = np.full(size, values.max(), values.dtype)
            np.minimum.at(least, listed[:, axis], values)
            values = values - least[listed[:, axis]]
        elif axis in term.axes:
            others = tuple(place for place, own in enumerate(term.axes) if own != axis)
            least = values.min(others, keepdims=True, initial=values.max(), where=allowed)
            values = values - least
        else:
            continue
        offsets[piece.starts[axis] : piece.starts[axis] + size] += least.ravel().astype(object)
    return Term(term.axes, values if term.allowed is None else values * allowed, term.allowed)


def _common_factor(terms: list[Term]) -> int:
    factor = 0
    for sample in (slice(64), slice(None)):
        for term in terms:
            if factor != 1:
                factor = math.gcd(factor, int(np.gcd.reduce(term.values.ravel()[sample])))
    return factor or 1


class Frame:
    """Levels as ticks. `grain` ticks are the least difference that the kernels can tell."""

    def __init__(self, piece: Piece, levels: Levels) -> None:
        self.piece, self.levels = piece, levels
        rows, axes, terms = piece.row_count, len(piece.costs.shape), levels.costs.terms
        self.reach = min(2**50, 2**62 // (rows * (axes + 2)))
        self.grain = 1 << (256 * rows).bit_length()
        low = sum(min(int(term.values.min()), 0) for term in terms)
        high = sum(max(int(term.values.max()), 0) + bool(levels.dropped) for term in terms)
        self.span = max(high - low, levels.room, 1) << levels.dropped
        # Multipliers must be able to exceed the cost of any solution, to prove that there is none.
        bits = (self.reach // (16 * piece.uses.most_tuples)).bit_length() - 1
        self.exponent = min(bits - self.span.bit_length(), self.grain.bit_length() - 1)
        self.exact = not levels.dropped and self.ticks_per(1) == self.grain
        self.resolution = _shifted(self.grain, -self.exponent)  # In levels.
        self._base = sum(levels.base)
        self.floor = self._base + (piece.uses.most_tuples * low << levels.dropped)
        unused = -sum(levels.base[row] for row in piece.uses.optional_rows.tolist())
        self.top = self._base + unused + (piece.uses.most_tuples * high << levels.dropped)
        self.ceiling = np.full(rows, self.reach)
        for row in piece.uses.optional_rows.tolist():
            self.ceiling[row] = min(self.ticks_per(-levels.base[row]), self.reach // 8)
        self.idle = np.zeros(rows, np.int64)
        self.idle[piece.uses.lead_rows] = 0 if piece.uses.all_optional else NONE

    def ticks_per(self, levels: int) -> int:
        return _shifted(levels, self.exponent)

    def limit(self, level: int) -> int:
        """A bound above this many ticks proves that a solution's level is above `level`."""
        return max(self.ticks_per(level - self._base), -(2**61))

    def level_below(self, ticks: int) -> int:
        """The highest level that a bound of this many ticks rules out."""
        return self._base - _shifted(-ticks, -self.exponent) - 1

    def multipliers(self, y: Array) -> list[int]:
        """Multipliers in ticks as whole levels."""
        pairs = zip(self.levels.base, y.tolist(), strict=True)
        return [base + _shifted(value, -self.exponent) for base, value in pairs]

    def tuples(self, serials: Array) -> Array:
        costs = self.levels.costs
        if costs.listed is not None:
            return np.asarray(costs.listed[serials])
        return np.column_stack(np.unravel_index(serials, costs.shape))

    @cached_property
    def grid(self) -> Grid:
        costs, piece = self.levels.costs, self.piece
        arrays = [self._ticks(term) for term in costs.terms]
        strides = np.zeros((len(arrays), len(costs.shape)), np.int64)
        if costs.listed is None:
            listed, width = np.zeros((0, len(costs.shape)), np.uint16), costs.shape[-1]
            for number, term in enumerate(costs.terms):
                for place, axis in enumerate(term.axes):
                    strides[number, axis] = math.prod(term.values.shape[place + 1 :])
        else:
            listed, width = (costs.listed + piece.starts).astype(np.uint16, order="C"), _LINE
            arrays = [sum(arrays[1:], arrays[0])]
        return Grid(
            np.array(costs.shape),
            piece.starts,
            np.concatenate(arrays) if len(arrays) > 1 else arrays[0],
            np.cumsum([0, *(len(array) for array in arrays[:-1])]),
            strides,
            listed,
            _NOISE[: NOISE_STARTS + width] % (self.grain // (16 * piece.uses.most_tuples)),
            np.empty(width, np.int64),
            np.empty(len(costs.shape), np.int64),
        )

    def _ticks(self, term: Term) -> Array:
        power = self.exponent + self.levels.dropped
        if power < -62 and term.values.dtype != object:
            power = -62
        shifted = term.values << power if power >= 0 else term.values >> -power
        ticks = shifted.astype(np.int64, copy=False)
        if term.allowed is not None:
            ticks[~term.allowed] = FORBIDDEN
        return np.asarray(ticks.ravel())


def _shifted(value: int, power: int) -> int:
    return value << power if power >= 0 else value >> -power
