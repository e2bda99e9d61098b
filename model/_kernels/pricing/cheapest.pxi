# Each row's cheapest tuples, and the pricing of a list. `_relaxation/pricing.py` defines the terms.

# Reduced costs of allowed tuples lie below 2**56, and those of forbidden tuples above it.
cdef const Cost NONE = 0x100000000000000
cdef const Cost FORBIDDEN = 0x200000000000000  # This is the value of a forbidden entry.

globals().update(NONE=NONE, FORBIDDEN=FORBIDDEN)


@cython.final
cdef class CheapestLists:
    """Keeps each row's cheapest tuples in two arrays, in ascending order of reduced cost.

    At first every place of `reduced` must hold NONE.
    """

    cdef Cost[:, ::1] reduced
    cdef Integer[:, ::1] serials
    # The last column of `reduced`. This copy is contiguous, for the sake of vector instructions.
    cdef Cost[::1] threshold

    def __init__(self, Cost[:, ::1] reduced, Integer[:, ::1] serials):
        self.reduced = reduced
        self.serials = serials
        self.threshold = filled_array(reduced.shape[0], INT64, NONE)

    cdef inline void offer(self, Index row, Cost reduced, Integer serial) noexcept nogil:
        """Insert a tuple among a row's cheapest, if its reduced cost is below the threshold."""
        cdef Index last = self.reduced.shape[1] - 1
        cdef Index place = last
        if reduced >= self.threshold[row]:
            return
        while place > 0 and reduced < self.reduced[row, place - 1]:
            self.reduced[row, place] = self.reduced[row, place - 1]
            self.serials[row, place] = self.serials[row, place - 1]
            place -= 1
        self.reduced[row, place] = reduced
        self.serials[row, place] = serial
        self.threshold[row] = self.reduced[row, last]


def price_list(
    const Number[:, ::1] rows,
    const Cost[::1] values,
    const Cost[::1] y,
    Index first,
    Index stop,
    CheapestLists best not None,
):
    """Offer the listed tuples at the positions from `first` up to `stop` to their rows."""
    cdef Index serial, axis
    cdef Cost reduced
    with nogil:
        for serial in range(first, stop):
            reduced = values[serial]
            for axis in range(rows.shape[1]):
                reduced -= y[rows[serial, axis]]
            for axis in range(rows.shape[1]):
                best.offer(rows[serial, axis], reduced, serial)
