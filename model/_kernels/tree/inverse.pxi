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
# weight 0, and are then added up one block of lanes at a time.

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
    cdef Number[::1] term_vectors
    cdef double[::1] term_weights
    cdef Index term_count

    def __init__(self, Index rows, Index slot_count):
        self.vectors = new_vectors(FIRST_SLOT + slot_count * rows, rows)
        self.vectors[:FIRST_SLOT, :] = 0
        self.rows = rows
        self.slot_count = slot_count
        most_terms = TILE * (MOST_PENDING + 1) + 2 * rows
        self.term_vectors = new_array(most_terms, UINT32)
        self.term_weights = new_array(most_terms, FLOAT64)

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

    cdef void _settle_tile(self, Index start, Index size) noexcept nogil:
        """Settle `size` columns of the inverse, beginning with column `start`."""
        cdef Index[TILE + 1] bounds  # Where the terms of each column begin.
        cdef Index place, pivot, block, first
        cdef double *result
        self.term_count = 0
        bounds[0] = 0
        for place in range(size):
            self._add_term(self._column(self.source, start + place), 1.0)
            for pivot in range(self.pending):
                self._add_term(FACTORS + pivot, -self.vectors[LINES + pivot, start + place])
            bounds[place + 1] = self.term_count
        for block in range(block_count(self.rows, LANES)):
            first = block * LANES
            for place in range(size):
                result = &self.vectors[self._column(self.target, start + place), first]
                self._write_block(bounds[place], bounds[place + 1], first, result)

    cdef inline void _add_term(self, Index vector, double weight) noexcept nogil:
        self.term_vectors[self.term_count] = <Number> vector
        self.term_weights[self.term_count] = weight
        self.term_count += fabs(weight) > ZERO

    cdef inline void _write_sum(self, double *result) noexcept nogil:
        cdef Index block, first
        for block in range(block_count(self.rows, LANES)):
            first = block * LANES
            self._write_block(0, self.term_count, first, result + first)

    cdef inline void _write_block(
        self, Index first_term, Index stop, Index first, double *result
    ) noexcept nogil:
        """Add up some terms, in the block of lanes that begins at the entry `first`."""
        cdef Block sums
        cdef Index term
        clear_block(&sums)
        for term in range(first_term, stop):
            add_to_block(
                &sums, self.term_weights[term], &self.vectors[self.term_vectors[term], first]
            )
        store_block(result, &sums)
