"""The one place where numbers become fixed-width integers, and where arrays of them are scaled.

numpy wraps an integer that does not fit, mostly in silence. A wrapped cost is another problem,
whose optimum would be reported as this one's. These functions raise an error instead.
"""

import sys
from fractions import Fraction
from functools import cache
from typing import Any

import numpy as np
import numpy.typing as npt

from ._arrays import Array
from ._errors import our_bug
from ._kernels.arrays import keep_low_bits_of_floats, scale_down_floats

_INT64_BITS = 63
_INT64_LIMIT = 2**_INT64_BITS


def fixed_width(values: Array, dtype: npt.DTypeLike = np.int64) -> Array:
    """Return a new array of this integer type, in C order. Floats are rounded towards 0."""
    if values.size and not np.can_cast(values.dtype, dtype):
        lowest, highest = _range_of(np.dtype(dtype))
        least, greatest = extremes_of(values)
        if not lowest <= least <= greatest <= highest:  # This fails for NaN too.
            raise our_bug(f"a number does not fit into {np.dtype(dtype)}")
    return values.astype(dtype, order="C")


def scaled_down(values: Array, power: int, limit: int = _INT64_LIMIT) -> Array:
    """Return floor(values * 2**power) as int64. Each product must be below the limit in size.

    The values may be floats, int64 or Python's integers. The result is exact for all three.
    """
    if values.dtype.kind == "f":
        entries = values.astype(np.float64, order="C").view(np.int64)
        if not scale_down_floats(entries.reshape(-1), power, limit - 1):
            raise _too_large(power)
        return entries
    if values.size and not _is_below(extremes_of(values), power, limit):
        raise _too_large(power)
    if power >= 0:
        scaled = values << power
    elif values.dtype == object:
        scaled = values >> -power
    else:
        scaled = values >> min(-power, _INT64_BITS)
    return scaled.astype(np.int64, copy=False)


def low_bits(values: Array, power: int, count: int) -> Array:
    """Return floor(values * 2**power) mod 2**count as int64. Integers need a power up to 0."""
    if values.dtype.kind == "f":
        entries = values.astype(np.float64, order="C").view(np.int64)
        keep_low_bits_of_floats(entries.reshape(-1), power, count)
        return entries
    shift = -power if values.dtype == object else min(-power, _INT64_BITS)
    return fixed_width((values >> shift) & ((1 << count) - 1))


def exponent_above(size: Fraction) -> int:
    """Return an exponent e with size < 2**e <= 4 * size, or 0 for a size of 0."""
    return size.numerator.bit_length() - size.denominator.bit_length() + 1


def times_power_of_two(floats: Array, power: int) -> Array:
    """Return floats * 2**power, which is exact unless it underflows."""
    if abs(power) < sys.float_info.max_exp - 2:  # Then it is a float, and multiplying is quicker.
        return floats * 2.0**power
    return np.asarray(np.ldexp(floats, power))


def binary_digits(floats: Array) -> tuple[Array, Array]:
    """Return int64 digits and exponents, such that each float equals digits * 2**exponent."""
    fractions, exponents = np.frexp(floats)
    digit_count = sys.float_info.mant_dig
    return np.ldexp(fractions, digit_count).astype(np.int64), exponents - digit_count


@cache
def _range_of(dtype: Any) -> tuple[int, int]:
    limits = np.iinfo(dtype)
    return limits.min, limits.max


def extremes_of(values: Array) -> tuple[Any, Any]:
    """Return the least and the greatest value as Python's numbers, which compare exactly."""
    flat = values.ravel(order="K")  # In any other order, a transposed array would be copied.
    return flat.item(flat.argmin()), flat.item(flat.argmax())


def _is_below(extremes: tuple[int, int], power: int, limit: int) -> bool:
    least, greatest = extremes
    return max(-least, greatest) << max(power, 0) < limit << max(-power, 0)


def _too_large(power: int) -> Exception:
    return our_bug(f"a cost times 2**{power} does not fit into a machine integer")
