# The inverse of a basis, as a dense matrix minus a rank-one term for each pending pivot.
#
# This is a variation of the product form of the inverse (Dantzig and Orchard-Hays, 1954). A pivot
# needs only one line and one column of the inverse. So pivots stay *pending* until many can be
# applied to the matrix at once, which is called *settling* it. A leaf of a tree never settles.
#
# A *slot* holds one matrix. Settling reads the *source* slot and writes the *target* slot. So a
# tree keeps the inverses of its waiting nodes without copying them.
#
# Every result is a weighted sum of stored vectors. Its *terms* are listed first, without those of
# weight 0, and are then added up one *block* at a time. A block fits in the vector registers.

cdef enum:
    MOST_PENDING = 48  # The inverse is settled once this many pivots are pending.
    TILE = 32  # This many columns are settled together, while a block of each factor is cached.

# The stored vectors are numbered. The columns of each slot's matrix follow these.
cdef enum:
    FACTORS = 0  # By pending pivot: the multiple of the pivot's line that each line loses.
    LINES = FACTORS + MOST_PENDING  # By pending pivot: the pivot's line.
    SCRATCH = LINES + MOST_PENDING
    FIRST_SLOT = SCRATCH + 1

cdef const double ZERO = 1e-11  # An entry of at most this magnitude counts as 0.


@cython.final
cdef class Inverse:
    cdef double[:, ::1] vectors
    cdef Index rows
    cdef Index slot_count
    cdef Index source
    cdef Index target
    cdef Index pending
    cdef Integer[::1] term_offsets
    cdef double[::1] term_weights
    cdef Index term_count
    cdef Index block_count  # A sum is written in this many blocks.
    cdef Index block_size
    cdef Flag[::1] is_left_out  # By row: whether `settle` skips its column, which is then derived.

    def __init__(self, Index rows, Index slot_count):
        self.vectors = new_vectors(FIRST_SLOT + slot_count * rows, rows)
        self.vectors[:FIRST_SLOT, :] = 0
        self.rows = rows
        self.slot_count = slot_count
        most_terms = TILE * (MOST_PENDING + 1) + 2 * rows
        self.term_offsets = new_array(most_terms, INT64)
        self.term_weights = new_array(most_terms, FLOAT64)
        # The blocks are of nearly equal size, and each has an even number of registers.
        self.block_count = block_count(padded(rows), MOST_PARTS * WIDTH)
        self.block_size = 2 * WIDTH * block_count(padded(rows), 2 * WIDTH * self.block_count)
        self.is_left_out = filled_array(rows + 1, BOOL, 0)

    cdef inline Index _column(self, Index slot, Index row) noexcept nogil:
        """Return the number of the vector that is a matrix's column for this row."""
        return FIRST_SLOT + slot * self.rows + row

    cdef object by_column(self):
        """Settle the inverse, and return a view of it that is indexed by column and line."""
        self.settle()
        first = self._column(self.source, 0)
        return np.asarray(self.vectors)[first : first + self.rows, : self.rows]

    cdef void set_to_identity(self) noexcept nogil:
        """Write the identity matrix to the target slot, and discard the pending pivots."""
        cdef Index row, column, i
        for row in range(self.rows):
            column = self._column(self.target, row)
            for i in range(padded(self.rows)):
                self.vectors[column, i] = 0.0
            self.vectors[column, row] = 1.0
        self.go_back_to(self.target)

    cdef inline void go_back_to(self, Index slot) noexcept nogil:
        """Become the matrix in this slot."""
        self.source = slot
        self.pending = 0

    cdef void read_line(self, Index row, double sign, double[::1] line) noexcept nogil:
        """Write one line of the inverse, times a sign, to `line`."""
        cdef Index first = self._column(self.source, 0)
        cdef Index j, pivot
        for j in range(self.rows):
            self.vectors[SCRATCH, j] = self.vectors[first + j, row]
        self.term_count = 0
        self._add_term(SCRATCH, sign)
        for pivot in range(self.pending):
            self._add_term(LINES + pivot, -sign * self.vectors[FACTORS + pivot, row])
        self._write_sum(&line[0])
        line[self.rows] = 0.0

    cdef void solve_column(self, Columns columns, Index j, double *result) noexcept nogil:
        """Write the inverse times column j to `result`."""
        cdef Index axis, row, cut, pivot
        self.term_count = 0
        for axis in range(columns.axes):
            row = columns.rows[j, axis]
            self._add_term(self._column(self.source, row), row < self.rows)
        for cut in range(columns.inequality_count):
            row = columns.first_inequality + cut
            self._add_term(self._column(self.source, row), columns.inequalities[cut, j])
        for pivot in range(self.pending):
            self._add_term(FACTORS + pivot, -columns.times(j, &self.vectors[LINES + pivot, 0]))
        self._write_sum(result)

    cdef void solve_vector(self, const double[::1] vector, double[::1] result) noexcept nogil:
        """Settle the inverse, and write its product with a vector to `result`."""
        cdef Index row
        self.settle()
        self.term_count = 0
        for row in range(self.rows):
            self._add_term(self._column(self.source, row), vector[row])
        self._write_sum(&result[0])

    cdef const double *add_pivot(
        self, Columns columns, Index j, Index row, double pivot, double[::1] line, double sign
    ) noexcept nogil:
        """Let column j enter at the place `row`, and return the factors of that pivot.

        `line` must hold that line of the inverse, times the sign.
        """
        cdef double *factors = &self.vectors[FACTORS + self.pending, 0]
        cdef double scale = sign / pivot
        cdef Index i
        self.solve_column(columns, j, factors)
        factors[row] = pivot - 1.0
        for i in range(padded(self.rows)):
            self.vectors[LINES + self.pending, i] = scale * line[i]
        self.pending += 1
        return factors

    cdef void settle(self) noexcept nogil:
        """Apply the pending pivots, and write the whole inverse to the target slot."""
        cdef Index block, start
        if self.source == self.target and self.pending == 0:
            return
        for block in range(block_count(self.rows, TILE)):
            start = block * TILE
            self._settle_tile(start, min(<Index> TILE, self.rows - start))
        self.go_back_to(self.target)

    cdef void derive_column(self, Index row, Columns columns, Index j, Index place) noexcept nogil:
        """Compute the column for a row of column j, which is basic at this place.

        The inverse's columns for all other rows of column j must be up to date.
        """
        cdef double *result = &self.vectors[self._column(self.source, row), 0]
        cdef Index axis, other, is_term
        self.term_count = 0
        for axis in range(columns.axes):
            other = columns.rows[j, axis]
            is_term = (other != row) & (other < self.rows)
            self._add_term(self._column(self.source, other), -is_term)
        self._write_sum(result)
        result[place] += 1.0
        self.is_left_out[row] = False

    cdef void _settle_tile(self, Index start, Index size) noexcept nogil:
        """Settle `size` columns of the inverse, beginning with column `start`."""
        cdef Index[TILE + 1] bounds  # Where the terms of each column begin.
        cdef Index[TILE] rows
        cdef Index count = 0
        cdef Index place, pivot, block, row
        cdef double *column
        self.term_count = 0
        bounds[0] = 0
        for row in range(start, start + size):
            rows[count] = row
            count += 1 - self.is_left_out[row]
        for place in range(count):
            self._add_term(self._column(self.source, rows[place]), 1.0)
            for pivot in range(self.pending):
                self._add_term(FACTORS + pivot, -self.vectors[LINES + pivot, rows[place]])
            bounds[place + 1] = self.term_count
        for block in range(self.block_count):
            for place in range(count):
                column = &self.vectors[self._column(self.target, rows[place]), 0]
                self._write_block(bounds[place], bounds[place + 1], block, column)

    cdef inline void _add_term(self, Index vector, double weight) noexcept nogil:
        self.term_offsets[self.term_count] = vector * self.vectors.shape[1]
        self.term_weights[self.term_count] = weight
        self.term_count += fabs(weight) > ZERO

    cdef inline void _write_sum(self, double *result) noexcept nogil:
        cdef Index block
        for block in range(self.block_count):
            self._write_block(0, self.term_count, block, result)

    cdef inline void _write_block(
        self, Index first_term, Index stop, Index block, double *result
    ) noexcept nogil:
        """Add up some terms, and write one block of their sum to its place in `result`."""
        cdef Index first = block * self.block_size
        cdef Index parts = min(self.block_size, padded(self.rows) - first) // WIDTH
        cdef Terms terms
        terms.offsets = &self.term_offsets[first_term]
        terms.weights = &self.term_weights[first_term]
        terms.count = stop - first_term
        add_up_block(result + first, &self.vectors[0, first], terms, parts)
