# Simulated annealing of a draft with pairwise costs (Kirkpatrick, Gelatt and Vecchi, 1983).
#
# A move changes one axis. It swaps the rows of two tuples there, or gives a tuple a row with
# capacity to spare. So every draft keeps the limits on the uses.

cdef enum:
    LARGEST_RISE = 12  # In temperatures. A larger one is never accepted.
    RANDOM_LEVELS = 1 << 24

# An optional tuple that gains nothing counts with this share of its cost.
cdef double LOSS_SHARE = 0.05


@cython.final
cdef class Annealing:
    """It changes `rows` in place, which has a line for each tuple.

    `table` has the cost of each two rows, and 0 for two of one axis. `spare` and `surplus` say by
    row how many uses may be added and removed. A tuple of dummies alone costs nothing.
    """

    cdef const double[:, ::1] table
    cdef Integer[:, ::1] rows
    cdef const Integer[::1] starts
    cdef const Integer[::1] is_real
    cdef Integer[::1] spare
    cdef Integer[::1] surplus
    cdef double[::1] totals
    cdef Integer[::1] real_counts
    cdef bint is_optional
    cdef Word random

    def __init__(self, table, rows, starts, is_real, spare, surplus, totals, is_optional, seed):
        self.table = table
        self.rows = rows
        self.starts = starts
        self.is_real = is_real
        self.spare = spare
        self.surplus = surplus
        self.totals = totals
        self.real_counts = is_real[rows].sum(axis=1)
        self.is_optional = is_optional
        self.random = seed | 1

    def go_on(self, Index moves, double temperature):
        """Try so many moves, and return how many of them have raised the cost."""
        cdef Index rises = 0
        cdef Index _move
        with nogil:
            for _move in range(moves):
                rises += self._try_move(temperature)
        return rises

    cdef inline bint _try_move(self, double temperature) noexcept nogil:
        cdef Index count = self.rows.shape[0]
        cdef Index axis = random_below(&self.random, self.rows.shape[1])
        cdef Index first = random_below(&self.random, count)
        cdef Index old = self.rows[first, axis]
        cdef Index size = self.starts[axis + 1] - self.starts[axis]
        cdef Index new = self.starts[axis] + random_below(&self.random, size)
        cdef Index second = -1
        cdef bint may_replace = self.spare[new] > 0 and self.surplus[old] > 0
        if not may_replace or random_below(&self.random, 2):
            second = random_below(&self.random, count)
            new = self.rows[second, axis]
        if new == old:
            return False

        cdef double first_change = self._change(first, old, new)
        cdef double second_change = 0
        cdef double rise = self._rise(first, first_change, old, new)
        if second >= 0:
            second_change = self._change(second, new, old)
            rise += self._rise(second, second_change, new, old)
        if rise > 0 and not self._is_accepted(rise / temperature):
            return False

        self._put(first, axis, new, first_change)
        if second >= 0:
            self._put(second, axis, old, second_change)
        return rise > 0

    cdef inline bint _is_accepted(self, double scaled_rise) noexcept nogil:
        if scaled_rise > LARGEST_RISE:
            return False
        return random_below(&self.random, RANDOM_LEVELS) < exp(-scaled_rise) * RANDOM_LEVELS

    cdef inline double _change(self, Index place, Index old, Index new) noexcept nogil:
        """Return by how much a tuple's cost changes with the new row in place of the old."""
        cdef double change = 0
        cdef Index axis, row
        for axis in range(self.rows.shape[1]):
            row = self.rows[place, axis]
            change += self.table[new, row] - self.table[old, row]
        return change

    cdef inline double _rise(self, Index place, double change, Index old, Index new) noexcept nogil:
        cdef Index real_count = self.real_counts[place]
        cdef double before = self._value(self.totals[place], real_count)
        real_count += self.is_real[new] - self.is_real[old]
        return self._value(self.totals[place] + change, real_count) - before

    cdef inline double _value(self, double total, Index real_count) noexcept nogil:
        if real_count == 0:
            return 0
        return LOSS_SHARE * total if self.is_optional and total > 0 else total

    cdef inline void _put(self, Index place, Index axis, Index new, double change) noexcept nogil:
        cdef Index old = self.rows[place, axis]
        self.rows[place, axis] = new
        self.totals[place] += change
        self.real_counts[place] += self.is_real[new] - self.is_real[old]
        self.spare[old] += 1
        self.surplus[old] -= 1
        self.spare[new] -= 1
        self.surplus[new] += 1
