# Sums over a table of pairs. The entry of a row r and a row s of a later axis is at origins[r] + s.
# A tuple is given as its ascending rows.

cdef enum:
    LIMB_BITS = 32
    ROWS_AT_A_TIME = 2048
cdef Word LIMB_MASK = 0xFFFFFFFF

globals().update(LIMB_BITS=LIMB_BITS)

ctypedef fused Entry:
    double
    Integer
    Flag


def add_up_pairs(
    const Integer[::1] entries,
    object power,
    const Integer[::1] origins,
    const Integer[:, ::1] rows,
    Integer[:, ::1] limbs,
):
    """Add each tuple's entries to its line of limbs, of which limb k counts 2**(32 k) times.

    If `power` is not None, the entries hold the bits of floats, which times 2**power are whole.
    """
    cdef bint are_floats = power is not None
    cdef int shift = power or 0
    cdef Index line, first, second, origin
    cdef Integer entry
    with nogil:
        for line in range(rows.shape[0]):
            for first in range(rows.shape[1] - 1):
                origin = origins[rows[line, first]]
                for second in range(first + 1, rows.shape[1]):
                    entry = entries[origin + rows[line, second]]
                    if not are_floats:
                        limbs[line, 0] += entry & <Integer> LIMB_MASK
                        limbs[line, 1] += entry >> LIMB_BITS
                    elif <Word> entry & ~SIGN_BIT:
                        add_shifted(limbs, line, digits_of(entry), exponent_of(entry) + shift)


cdef inline void add_shifted(
    Integer[:, ::1] limbs, Index line, Integer digits, int shift
) noexcept nogil:
    cdef Integer sign = -1 if digits < 0 else 1
    cdef Word low = (<Word> (sign * digits) & LIMB_MASK) << (shift % LIMB_BITS)
    cdef Word high = (<Word> (sign * digits) >> LIMB_BITS) << (shift % LIMB_BITS)
    cdef Index limb = shift // LIMB_BITS
    limbs[line, limb] += sign * <Integer> (low & LIMB_MASK)
    limbs[line, limb + 1] += sign * <Integer> ((low >> LIMB_BITS) + (high & LIMB_MASK))
    limbs[line, limb + 2] += sign * <Integer> (high >> LIMB_BITS)


def count_marked_pairs(
    const Flag[::1] marks, const Integer[::1] origins, const Integer[:, ::1] rows
):
    """Return, for each tuple, how many of its pairs are marked."""
    counts = np.zeros(rows.shape[0], INT64)
    cdef Integer[::1] own = counts
    cdef Index line, first, second, origin
    with nogil:
        for line in range(rows.shape[0]):
            for first in range(rows.shape[1] - 1):
                origin = origins[rows[line, first]]
                for second in range(first + 1, rows.shape[1]):
                    own[line] += marks[origin + rows[line, second]]
    return counts


def add_lines(
    entries,
    const Integer[::1] origins,
    Index first_row,
    const Integer[::1] owners,
    const Integer[::1] rows,
    double[:, ::1] sums,
):
    """For each k, add the entries of rows[k] with the rows of one axis to the line sums[owners[k]].

    That axis begins at `first_row`, and has none of `rows`.
    """
    cdef const double[::1] floats
    cdef const Integer[::1] integers
    cdef const Flag[::1] flags
    if entries.dtype == FLOAT64:
        floats = entries
        add_lines_of(floats, origins, first_row, owners, rows, sums)
    elif entries.dtype == INT64:
        integers = entries
        add_lines_of(integers, origins, first_row, owners, rows, sums)
    else:
        flags = entries
        add_lines_of(flags, origins, first_row, owners, rows, sums)


cdef void add_lines_of(
    const Entry[::1] entries,
    const Integer[::1] origins,
    Index first_row,
    const Integer[::1] owners,
    const Integer[::1] rows,
    double[:, ::1] sums,
) noexcept:
    """Each loop reads along the table's lines, as reading across them would miss the cache."""
    cdef Index later[ROWS_AT_A_TIME]  # The places of some rows of later axes.
    cdef Index k, j, owner, origin, block, first, count
    with nogil:
        for k in range(rows.shape[0]):
            if rows[k] < first_row:
                owner = owners[k]
                origin = origins[rows[k]] + first_row
                for j in range(sums.shape[1]):
                    sums[owner, j] += entries[origin + j]
        for block in range(block_count(rows.shape[0], ROWS_AT_A_TIME)):
            first = block * ROWS_AT_A_TIME
            count = 0
            for k in range(first, min(first + ROWS_AT_A_TIME, rows.shape[0])):
                later[count] = k
                count += rows[k] > first_row
            for j in range(sums.shape[1] if count else 0):
                origin = origins[first_row + j]
                for k in range(count):
                    sums[owners[later[k]], j] += entries[origin + rows[later[k]]]
