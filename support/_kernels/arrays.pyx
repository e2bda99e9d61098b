"""Exact work on arrays in one pass each. With numpy, each would take many passes and calls."""

include "common.pxi"

from libc.math cimport frexp, ldexp

cdef Word SIGN_BIT = <Word> 1 << 63
cdef Integer HIDDEN_BIT = <Integer> 1 << 52
cdef Integer EXPONENT_BITS = <Integer> 0x7FF << 52
cdef double INT64_LIMIT = 2.0**63
cdef int LARGEST_SAFE_POWER = 1020  # Up to this size, a power of two is a normal float.


def survey_floats(const double[::1] values):
    """Return the fields of a `FloatSurvey`. There must be at least one value."""
    cdef double least = values[0]
    cdef double greatest = values[0]
    # The bits of floats without their signs are ordered as the sizes.
    cdef Word below_smallest_size = ~(<Word> 0)
    cdef Word used_bits = 0
    cdef bint has_zero = False
    cdef Word size
    cdef Index place
    cdef int exponent = 0
    with nogil:
        for place in range(values.shape[0]):
            least = min(least, values[place])
            greatest = max(greatest, values[place])
            size = <Word> bits_of(values[place]) & ~SIGN_BIT
            below_smallest_size = min(below_smallest_size, size - 1)  # A zero wraps round.
            used_bits |= size
            has_zero |= size == 0
        frexp(with_bits(<Integer> (below_smallest_size + 1)), &exponent)
    return least, greatest, min(exponent, 0) if has_zero else exponent, used_bits


def scale_down_floats(Integer[::1] entries, int power, Integer largest):
    """Replace each entry, which holds the bits of a float x, by floor(x * 2**power).

    Return False, with the entries spoilt, if the size of a product is `largest` + 1 or more.
    """
    cdef bint is_safe = -LARGEST_SAFE_POWER <= power <= LARGEST_SAFE_POWER
    cdef double factor = ldexp(1.0, power) if is_safe else 0.0
    cdef double value, product
    cdef Integer whole
    cdef Index place
    cdef bint fits = True
    with nogil:
        for place in range(entries.shape[0]):
            value = with_bits(entries[place])
            product = value * factor if is_safe else ldexp(value, power)
            if not fabs(product) < INT64_LIMIT:
                fits = False
                break
            whole = <Integer> product
            fits &= -largest <= whole <= largest
            # The product is exact unless it underflows, and an underflow must not round up.
            entries[place] = whole - (product < whole or (value < 0 and product == 0))
    return fits


def keeps_limits(
    const Integer[:, :] tuples, tuple shape, const Integer[::1] least, const Integer[::1] most
):
    """Return whether the tuples lie within the shape, and use each row within its limits."""
    cdef Integer[::1] uses = np.zeros(least.shape[0], INT64)
    cdef Index start = 0
    cdef Index axis, size, place, row
    for axis, size in enumerate(shape):
        for place in range(tuples.shape[0]):
            if not 0 <= tuples[place, axis] < size:
                return False
            uses[start + tuples[place, axis]] += 1
        start += size
    for row in range(least.shape[0]):
        if not least[row] <= uses[row] <= most[row]:
            return False
    return True


def keep_low_bits_of_floats(Integer[::1] entries, int power, int count):
    """Replace each entry, the bits of a float x, by floor(x * 2**power) mod 2**count."""
    cdef Word mask = (<Word> 1 << count) - 1
    cdef Integer digits
    cdef Index place
    cdef int shift
    with nogil:
        for place in range(entries.shape[0]):
            digits = digits_of(entries[place])
            shift = exponent_of(entries[place]) + power
            if shift >= 0:
                entries[place] = (<Word> digits << shift) & mask if shift < count else 0
            else:
                entries[place] = (digits >> min(-shift, 63)) & mask


cdef inline Integer digits_of(Integer bits) noexcept nogil:
    """Return the integer that, times 2**`exponent_of`, is the float with these bits."""
    cdef Integer digits = bits & (HIDDEN_BIT - 1)
    if bits & EXPONENT_BITS:
        digits |= HIDDEN_BIT
    return -digits if bits < 0 else digits


cdef inline int exponent_of(Integer bits) noexcept nogil:
    return max((bits & EXPONENT_BITS) >> 52, 1) - 1075


include "arrays/pairs.pxi"
