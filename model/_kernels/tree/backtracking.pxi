# A search for a solution by simple backtracking (Golomb and Baumert, 1965).


@cython.final
cdef class Backtracker:
    """Chooses disjoint tuples, one for each lead row.

    Each depth stands for a lead row, whose tuples run from `starts[depth]` to `starts[depth + 1]`.
    """

    cdef readonly Integer[::1] chosen  # By depth.
    cdef const Row[:, ::1] rows
    cdef const Cost[::1] reduced
    cdef const Integer[::1] starts
    cdef Flag[::1] is_used  # By row.

    def __init__(self, rows, reduced, starts, Index row_count):
        self.rows = rows
        self.reduced = reduced
        self.starts = starts
        self.chosen = new_array(len(starts) - 1, INT64)
        self.is_used = filled_array(row_count, BOOL, 0)

    def search(self, Cost gap, Index most_steps):
        """Fill `chosen` with reduced costs of at most `gap` in all. Return whether that worked."""
        cdef bint has_found
        with nogil:
            has_found = self._search(gap, most_steps)
        return has_found

    cdef bint _search(self, Cost gap, Index most_steps) noexcept nogil:
        cdef Index depth = 0
        cdef Index j = self.starts[0]
        cdef Index _step
        for _step in range(most_steps):
            if depth == self.chosen.shape[0]:
                return True
            if j == self.starts[depth + 1]:
                if depth == 0:
                    return False
                depth -= 1
                j = self.chosen[depth]
                self._mark(j, False)
                gap += self.reduced[j]
                j += 1
            elif self._clashes(j) or self.reduced[j] > gap:
                j += 1
            else:
                self._mark(j, True)
                gap -= self.reduced[j]
                self.chosen[depth] = j
                depth += 1
                j = self.starts[depth]
        return False

    cdef inline bint _clashes(self, Index j) noexcept nogil:
        cdef bint clashes = False
        cdef Index axis
        for axis in range(self.rows.shape[1]):
            clashes |= self.is_used[self.rows[j, axis]]
        return clashes

    cdef inline void _mark(self, Index j, bint is_used) noexcept nogil:
        cdef Index axis
        for axis in range(self.rows.shape[1]):
            self.is_used[self.rows[j, axis]] = is_used
