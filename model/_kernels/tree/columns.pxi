# The columns of a relaxation.
#
# The relaxation is min c x subject to A x = b and x >= 0. Each row whose number of uses is not
# fixed has a slack column. In a plain problem, b is all ones.
#
# A column may have an upper bound. A nonbasic column at its upper bound is negated. The last rows
# may be inequalities, in which each column has a small integer coefficient.

ctypedef unsigned short Row  # A row of a relaxation, which has at most a few thousand.
ctypedef int Identity  # A number that stays with a column when it moves.


@cython.final
cdef class Columns:
    """The columns by position. The first `count` are *free*, and the others are held at 0.

    The free columns are in no particular order. A column is dropped by swapping it behind them.
    `row_count` includes the inequalities. `upper` is empty if no column has an upper bound.
    """

    # The row on the lead axis comes first. All rows of a slack but its first are the padding row.
    cdef readonly Row[:, ::1] rows
    cdef readonly Cost[::1] cost
    cdef readonly signed char[:, ::1] inequalities  # The coefficients, by inequality and position.
    cdef readonly double[::1] reduced  # The simplex's reduced costs, and some padding.
    cdef readonly Identity[::1] identity  # By position.
    cdef readonly int[::1] position  # By identity.
    cdef readonly const double[::1] upper  # By identity.
    cdef readonly double[::1] sign  # By identity: -1 at the upper bound, and otherwise 1.
    cdef readonly Index count
    cdef readonly Index size  # The number of all columns.
    cdef readonly Index inequality_count
    cdef Index first_inequality
    cdef Index row_count
    cdef Index axes
    cdef bint has_bounds

    def __init__(self, Index row_count, rows, cost, upper, inequalities=None):
        self.rows = rows
        self.cost = cost
        self.upper = upper
        self.size = self.cost.shape[0]
        if inequalities is None:
            inequalities = new_array((0, self.size), np.int8)
        self.inequalities = inequalities
        self.reduced = filled_array(self.size + WIDTH, FLOAT64, 0)
        self.identity = new_array(self.size, np.int32)
        self.position = new_array(self.size, np.int32)
        self.sign = new_array(self.upper.shape[0], FLOAT64)
        self.inequality_count = self.inequalities.shape[0]
        self.first_inequality = row_count - self.inequality_count
        self.row_count = row_count
        self.axes = self.rows.shape[1]
        self.has_bounds = self.upper.shape[0] > 0
        self.renumber()

    cdef void renumber(self) noexcept nogil:
        """Make all columns free, and give each its position as its identity."""
        cdef Index j
        self.count = self.size
        for j in range(self.size):
            self.identity[j] = <Identity> j
            self.position[j] = <int> j
        for j in range(self.sign.shape[0]):
            self.sign[j] = 1.0

    cdef inline bint is_slack(self, Index j) noexcept nogil:
        return self.rows[j, 1] == self.row_count

    cdef inline bint is_at_upper(self, Index j) noexcept nogil:
        return self.has_bounds and self.sign[self.identity[j]] < 0

    cdef inline double upper_bound(self, Identity identity) noexcept nogil:
        return self.upper[identity] if self.has_bounds else INFINITY

    cdef inline Index free_position(self, Identity identity) noexcept nogil:
        """Return the position of a column, or -1 if it is not free or the identity is -1."""
        if identity < 0 or self.position[identity] >= self.count:
            return -1
        return self.position[identity]

    cdef inline bint has_row(self, Index j, Index row) noexcept nogil:
        cdef bint answer = False
        cdef Index axis
        if self.axes == 3:  # Three axes are the usual case, and get code of their own.
            return (self.rows[j, 0] == row) | (self.rows[j, 1] == row) | (self.rows[j, 2] == row)
        for axis in range(self.axes):
            answer |= self.rows[j, axis] == row
        return answer

    cdef inline void drop(self, Index j) noexcept nogil:
        """Drop a free column. The last free column takes its position."""
        self.count -= 1
        self.swap(j, self.count)

    cdef inline void swap(self, Index j, Index k) noexcept nogil:
        cdef Index axis, cut
        for axis in range(self.axes):
            self.rows[j, axis], self.rows[k, axis] = self.rows[k, axis], self.rows[j, axis]
        for cut in range(self.inequality_count):
            self.inequalities[cut, j], self.inequalities[cut, k] = (
                self.inequalities[cut, k],
                self.inequalities[cut, j],
            )
        self.cost[j], self.cost[k] = self.cost[k], self.cost[j]
        self.reduced[j], self.reduced[k] = self.reduced[k], self.reduced[j]
        self.identity[j], self.identity[k] = self.identity[k], self.identity[j]
        self.position[self.identity[j]] = <int> j
        self.position[self.identity[k]] = <int> k

    cdef inline double times(self, Index j, const double *vector) noexcept nogil:
        """Return the product of one column and a vector."""
        cdef double total = 0
        cdef Index axis, cut
        if self.axes == 3 and self.inequality_count == 0:
            return vector[self.rows[j, 0]] + vector[self.rows[j, 1]] + vector[self.rows[j, 2]]
        for axis in range(self.axes):
            total += vector[self.rows[j, axis]]
        for cut in range(self.inequality_count):
            total += vector[self.first_inequality + cut] * self.inequalities[cut, j]
        return total

    cdef void multiply(self, Index first, const double[::1] vector, double[::1] out) noexcept nogil:
        """Write the product of a vector and each free column from `first` on to `out`."""
        cdef Index j, axis, cut
        cdef double total, factor
        if self.axes == 3:
            for j in range(first, self.count):
                out[j] = vector[self.rows[j, 0]] + vector[self.rows[j, 1]] + vector[self.rows[j, 2]]
        else:
            for j in range(first, self.count):
                total = 0
                for axis in range(self.axes):
                    total += vector[self.rows[j, axis]]
                out[j] = total
        for cut in range(self.inequality_count):
            factor = vector[self.first_inequality + cut]
            if factor != 0:
                for j in range(first, self.count):
                    out[j] += factor * self.inequalities[cut, j]
