# Settling the inverse by substitution, in about half the steps.
#
# The inverse times a basic column is a unit vector. So the inverse's column for one row of that
# basic column follows from the inverse's columns for its other rows.

cdef enum:
    FEW_PENDING = 3  # With at most this many pending pivots, the inverse is settled directly.


@cython.final
cdef class Substitution:
    """Plans which columns of an inverse are derived. All its arrays are scratch space."""

    cdef Integer[::1] rows  # By step: the row whose column is derived.
    cdef Integer[::1] places  # By step: the place of the basic column that is used for it.
    cdef Flag[::1] is_seen  # By row.

    def __init__(self, Index row_count):
        self.rows = new_array(row_count, INT64)
        self.places = new_array(row_count, INT64)
        self.is_seen = new_array(row_count + 1, BOOL)

    cdef void settle(self, Inverse inverse, Columns columns, Identity[::1] head) noexcept nogil:
        """Settle the inverse of the basis whose columns have the identities `head`."""
        cdef Index count = 0
        cdef Index step, place
        if inverse.pending > FEW_PENDING and columns.inequality_count == 0:
            count = self._plan(columns, head)
        for step in range(count):
            inverse.is_left_out[self.rows[step]] = True
        inverse.settle()
        for step in range(count):
            place = self.places[step]
            inverse.derive_column(self.rows[step], columns, columns.position[head[place]], place)

    cdef Index _plan(self, Columns columns, Identity[::1] head) noexcept nogil:
        """Use each basic column for a row that no earlier one has. Return the number of steps."""
        cdef Flag *is_seen = &self.is_seen[0]
        cdef Index count = 0
        cdef Index place, j, axis, row, new_row
        memset(is_seen, False, columns.row_count)
        is_seen[columns.row_count] = True
        for place in range(columns.row_count):
            if head[place] < 0:
                continue
            j = columns.position[head[place]]
            new_row = -1
            for axis in range(columns.axes):
                row = columns.rows[j, axis]
                new_row = max(new_row, (row + 1) * (1 - is_seen[row]) - 1)  # This needs no jump.
                is_seen[row] = True
            self.rows[count] = new_row
            self.places[count] = place
            count += new_row >= 0
        return count
