"""Exact numbers: users' costs on the way in, totals on the way out."""

import math
import re
import sys
import warnings
from collections.abc import Iterable, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import numpy.typing as npt

from ..support._arrays import Array, chunks
from ..support._errors import InputError, excerpt
from ..support._integers import extremes_of
from ..support._limits import MAX_DIGITS

Cost: TypeAlias = int | float | Decimal
NumbersLike: TypeAlias = npt.ArrayLike | Sequence[object]  # Decimals, text and None may be in it.

# Integers below this stay in int64, where `MOST_INT64_TERMS` of them can still be added.
INT64_LIMIT = 2**57
MOST_INT64_TERMS = 45  # These are the pairs of ten axes.
EXACT_FLOAT_LIMIT = 2**53  # A float64 holds every integer below this.

# A parsed number is (digits, decimals). These decimals mark an infinity, with its sign as digits.
NOT_FINITE = -1
MISSING = (0, NOT_FINITE)  # Forbids a tuple in either sense.

_MAX_DECIMALS = 3 * MAX_DIGITS  # Enough for the smallest float.
_GLANCE = 64  # So many entries mostly settle a question about all of them.

_DECIMAL = re.compile(r"([+-]?)(\d*)(?:\.(\d*))?(?:[eE]([+-]?\d{1,4}))?", re.ASCII)
_INFINITY = re.compile(r"([+-]?)(?:inf|infinity|∞)", re.IGNORECASE)


class Numbers(NamedTuple):
    """Costs without loss: `values / 10**decimals`, or binary floats as they are.

    `values` is int64, float64, or Python integers. It is 0 where `allowed` is false.
    `infinities` holds the signs of the infinities that forbade those entries.
    """

    values: Array
    decimals: int = 0
    allowed: Array | None = None
    infinities: frozenset[int] = frozenset()

    @property
    def are_whole_floats(self) -> bool:
        """Whole floats stay floats only where one is too large for int64."""
        return self.values.dtype.kind == "f" and _are_whole(self.values)

    def exactly(self) -> "Numbers":
        """The same finite numbers, with no float among them."""
        if self.values.dtype.kind != "f":
            return self
        return _from_objects(self.values, "costs")

    def at(self, places: Array) -> "Numbers":
        """Some of flat numbers."""
        if self.allowed is None or self.allowed[places].all():
            return Numbers(self.values[places], self.decimals)
        return Numbers(self.values[places], self.decimals, self.allowed[places], self.infinities)

    def piece(self, start: int, shape: Sequence[int]) -> "Numbers":
        """Cut an array of this shape from flat numbers."""
        where = slice(start, start + math.prod(shape))
        values = self.values[where].reshape(shape)
        if self.allowed is None or self.allowed[where].all():
            return Numbers(values, self.decimals)
        return Numbers(values, self.decimals, self.allowed[where].reshape(shape), self.infinities)


def joined(parts: Sequence[Numbers]) -> Numbers:
    """Flat numbers one after the other, in a kind that holds them all."""
    if len({part.values.dtype.kind == "f" for part in parts}) > 1:
        parts = [part.exactly()._replace(allowed=part.allowed) for part in parts]
    values = np.concatenate([part.values for part in parts])
    lengths = [len(part.values) for part in parts]
    numbers = Numbers(values)
    if values.dtype.kind != "f":
        numbers = from_decimals(values, np.repeat([part.decimals for part in parts], lengths))
    masks = [
        np.ones(len(part.values), bool) if part.allowed is None else part.allowed for part in parts
    ]
    allowed = np.concatenate(masks)
    infinities = frozenset(sign for part in parts for sign in part.infinities)
    return numbers._replace(allowed=None if allowed.all() else allowed, infinities=infinities)


def forbidding(array: Array, what: str, missing: Array, words: Iterable[str]) -> Numbers:
    """Return the array's numbers. The missing ones are forbidden, as are those that a word states.

    A float is compared at the precision at which it is stored.
    """
    numbers = as_numbers(array, what)
    allowed = ~missing if numbers.allowed is None else numbers.allowed & ~missing
    for word in words:
        if not _DECIMAL.fullmatch(word) or not any(map(str.isdigit, word)):
            continue
        value = Fraction(word) * 10**numbers.decimals
        if array.dtype.kind == "f" and array.dtype.itemsize <= 8:
            with np.errstate(over="ignore"):
                allowed &= array != array.dtype.type(to_float(Fraction(word)))
        elif numbers.values.dtype.kind == "f":
            allowed &= numbers.values != to_float(value)
        elif value.denominator == 1:
            allowed &= numbers.values != value.numerator
    if allowed.all():
        return numbers
    return numbers._replace(values=np.where(allowed, numbers.values, 0), allowed=allowed)


def magnitude(values: Array) -> Any:
    """The largest absolute value, as a Python number."""
    if not values.size:
        return 0
    convert = float if values.dtype.kind == "f" else int
    least, greatest = extremes_of(values)
    return max(convert(greatest), -convert(least))


def compact(integers: Array) -> Array:
    """Copy integers to int64 where they are small enough, and to Python integers where not."""
    return integers.astype(np.int64 if magnitude(integers) < INT64_LIMIT else object)


def parse_decimal(text: str) -> tuple[int, int]:
    """Read text as (digits, decimals), which stands for digits / 10**decimals."""
    text = text.strip().replace("−", "-")
    match = _DECIMAL.fullmatch(text)
    if match is None:
        return _parse_infinity(text)
    sign, whole, fraction, exponent = match.groups("")
    if not whole and not fraction:
        raise _no_number(text)
    fraction = fraction.rstrip("0")
    decimals = len(fraction)
    if exponent:
        decimals -= int(exponent)
    if len(whole) > MAX_DIGITS or max(len(fraction), abs(decimals)) > _MAX_DECIMALS:
        raise InputError(f"{excerpt(text)} has too many digits")
    digits = int(f"{sign}0{whole}{fraction}")
    if digits == 0:
        return 0, 0
    if decimals < 0:
        digits *= 10**-decimals
        decimals = 0
    if _is_longer(digits, MAX_DIGITS + decimals):
        raise InputError(f"{excerpt(text)} has too many digits")
    return digits, decimals


def _parse_infinity(text: str) -> tuple[int, int]:
    infinity = _INFINITY.fullmatch(text)
    if infinity is None:
        raise _no_number(text)
    sign = -1 if infinity[1] == "-" else 1
    return sign, NOT_FINITE


def _no_number(text: str) -> InputError:
    return InputError(f"{excerpt(text)} is not a number" if text else "the cost is empty")


def _is_longer(integer: int, digit_count: int) -> bool:
    """Judged by its bits, of which a decimal digit takes about 10/3."""
    return integer.bit_length() > digit_count * 10 // 3


def from_decimals(digits: Array, decimals: Array) -> Numbers:
    """Bring parsed numbers over their least common power of ten."""
    allowed = decimals != NOT_FINITE
    signs = frozenset(int(sign) for sign in np.unique(digits[~allowed]) if sign)
    all_allowed = allowed.all()
    if not all_allowed:
        digits = np.where(allowed, digits, 0)
        decimals = np.maximum(decimals, 0)
    common = int(decimals.max(initial=0))
    if common:
        digits = _padded(digits, decimals, common)
    if digits.dtype != np.int64 or magnitude(digits) >= INT64_LIMIT:
        digits = compact(digits)
    while common and _all_end_in_zero(digits):
        digits = compact(digits // 10)
        common -= 1
    return Numbers(digits, common, None if all_allowed else allowed, signs)


def _padded(digits: Array, decimals: Array, common: int) -> Array:
    """A copy of the digits, with zeros added until each number has `common` decimals."""
    digits = np.array(digits)
    occurrences = np.bincount(decimals.ravel())
    for count in np.flatnonzero(occurrences[:common]).tolist():
        where = decimals == count
        factor = 10 ** (common - count)
        if max(magnitude(digits[where]), 1) * factor >= INT64_LIMIT:
            digits = digits.astype(object, copy=False)
        digits[where] *= factor
    return digits


def _all_end_in_zero(digits: Array) -> bool:
    if (digits.ravel()[:_GLANCE] % 10).any():
        return False
    return not (digits % 10).any()


def as_array(data: object, what: str) -> Array:
    """Like `numpy.asarray`, but large integers never turn into floats, and masks into None."""
    # No masked array exists before numpy.ma is imported, which takes long.
    if "numpy.ma" in sys.modules and np.ma.isMaskedArray(data) and np.ma.is_masked(data):
        return np.where(np.ma.getmaskarray(data), np.array(None), np.asarray(data).astype(object))
    try:
        array = np.asarray(data)
    except (ValueError, TypeError):
        raise InputError(f"{what} must be a regular array: its rows differ in length") from None
    may_be_rounded = array.dtype.kind == "f" and not isinstance(data, np.ndarray)
    if may_be_rounded and magnitude(array[np.isfinite(array)]) >= EXACT_FLOAT_LIMIT:
        return np.asarray(data, dtype=object)
    return array


def as_numbers(data: object, what: str) -> Numbers:
    """Take any array of costs without rounding one. The result shares no memory with `data`."""
    array = as_array(data, what)
    if array.dtype.kind in "iub":
        return Numbers(compact(array))
    if array.dtype.kind == "f" and array.dtype.itemsize <= 8:
        return from_floats(array.astype(np.float64), what)
    if array.dtype.kind not in "OUf":
        raise InputError(f"{what} must hold real numbers, not {array.dtype}")
    missing = np.array([item is None for item in array.flat], dtype=bool).reshape(array.shape)
    if _are_floats(array[~missing].tolist()):
        floats = np.where(missing, 0, array).astype(np.float64)
        return from_floats(floats, what, missing)
    return _from_objects(array, what)


def _are_floats(items: list[object]) -> bool:
    """Whether some item is a finite float, and a float holds each of the others exactly."""
    if not any(isinstance(item, float) and math.isfinite(item) for item in items):
        return False
    others = (item for item in items if not isinstance(item, float))
    return all(isinstance(item, int) and abs(item) < EXACT_FLOAT_LIMIT for item in others)


def from_floats(array: Array, what: str, missing: Array | None = None) -> Numbers:
    """The array is changed. Floats that are all whole numbers become integers."""
    allowed = None
    signs: frozenset[int] = frozenset()
    largest = magnitude(array)
    if not math.isfinite(largest):
        if np.isnan(array).any():
            place = np.argwhere(np.isnan(array))[0].tolist()
            raise InputError(f"{what}{place} is NaN; to forbid a tuple, use inf (-inf to maximise)")
        signs = frozenset(sign for sign in (-1, 1) if (array == sign * np.inf).any())
        allowed = np.isfinite(array)
        np.copyto(array, 0, where=~allowed)
        largest = magnitude(array)
    if missing is not None and missing.any():
        allowed = ~missing if allowed is None else allowed & ~missing
    if largest == sys.float_info.max:
        warnings.warn(
            f"{what} holds the largest float, which numpy.nan_to_num puts in place of inf; it "
            "counts as a cost, and only inf forbids a tuple",
            stacklevel=2,
        )
    if largest < INT64_LIMIT and _are_whole(array):
        array = array.astype(np.int64)
    return Numbers(array, 0, allowed, signs)


def _are_whole(floats: Array) -> bool:
    if floats.size and not floats.item(0).is_integer():
        return False
    return all((chunk == np.rint(chunk)).all() for chunk in chunks(floats.ravel(order="K")))


def _from_objects(array: Array, what: str) -> Numbers:
    digits = np.zeros(array.size, object)
    decimals = np.zeros(array.size, np.int16)
    for position, item in enumerate(array.flat):
        try:
            digits[position], decimals[position] = _parse_object(item)
        except InputError as error:
            place = [int(index) for index in np.unravel_index(position, array.shape)]
            raise InputError(f"{what}{place}: {error}") from None
    return from_decimals(digits.reshape(array.shape), decimals.reshape(array.shape))


def _parse_object(item: object) -> tuple[int, int]:
    if item is None:
        return MISSING
    if isinstance(item, int | np.integer):
        if _is_longer(int(item), MAX_DIGITS):
            raise InputError(f"an integer has more than {MAX_DIGITS} digits")
        return int(item), 0
    if isinstance(item, float | np.floating) and np.isfinite(item):
        item = Fraction(*item.as_integer_ratio())
    if isinstance(item, Fraction):
        if 10**_MAX_DECIMALS % item.denominator:
            raise InputError(f"{item} has no finite decimal form; scale the costs to integers")
        item = to_decimal(item)
    return parse_decimal(str(item))


def as_fraction(number: object, what: str) -> Fraction:
    """Take one finite number exactly."""
    try:
        digits, decimals = _parse_object(number)
    except InputError as error:
        raise InputError(f"{what}: {error}") from None
    if decimals == NOT_FINITE:
        raise InputError(f"{what} must be a finite number")
    return Fraction(digits, 10**decimals)


def to_decimal(value: Fraction) -> Decimal:
    """Write a fraction whose denominator divides a power of ten, with no rounding."""
    places = 0
    while 10**places % value.denominator:
        places += 1
    digits = value.numerator * 10**places // value.denominator
    return Decimal(f"{digits}e-{places}")


def to_float(value: Fraction, towards: int = 0) -> float:
    """The nearest float, or the nearest that lies below (-1) or above (1) the value."""
    return ratio_to_float(*value.as_integer_ratio(), towards)


def ratio_to_float(numerator: int, denominator: int, towards: int = 0) -> float:
    """Like `to_float`, for a fraction with a positive denominator that need not be reduced."""
    try:
        nearest = numerator / denominator
    except OverflowError:
        return math.inf if numerator > 0 else -math.inf
    if not towards:
        return nearest
    own_numerator, own_denominator = nearest.as_integer_ratio()
    excess = own_numerator * denominator - numerator * own_denominator
    return math.nextafter(nearest, towards * math.inf) if excess * towards < 0 else nearest


def to_float_or_whole(value: Fraction, towards: int = 0) -> float | int:
    """Like `to_float`, but a total that is too large for a float comes as an integer."""
    nearest = to_float(value, towards)
    if math.isfinite(nearest):
        return nearest
    return math.ceil(value) if towards > 0 else math.floor(value)


def exact_number(value: Any) -> Fraction:
    """An entry of an array of floats or integers."""
    return Fraction(value if isinstance(value, float) else int(value))
