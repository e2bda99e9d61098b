# Estimates of the steepest-edge weights, which are the squared norms of the inverse's lines.
#
# The *sketch* is the inverse times a few vectors of random signs. This is a random projection
# (Achlioptas, 2003), so its lines have about the same norms as those of the inverse. A pivot
# updates the sketch as it updates x, in far fewer steps than exact norms would take. In return, the
# simplex needs more pivots, but less than a tenth more.
#
# This is our own variation of dual steepest edge (Forrest and Goldfarb, 1992).

cdef enum:
    SKETCH_SIZE = 16  # The number of random vectors.

cdef const float SKETCH_ENTRY = 0.25  # The squares of so many entries add up to 1.


cdef inline unsigned int random_signs(Index place) noexcept nogil:
    """Return a random bit for each vector of the sketch, as a hash of a place."""
    cdef Word word = <Word> (place + 1) * 0x9E3779B97F4A7C15ULL
    word = (word ^ word >> 32) * 0xD6E8FEB86659FD93ULL
    return <unsigned int> (word >> 32)


cdef inline float sketch_entry(unsigned int signs, int number) noexcept nogil:
    return SKETCH_ENTRY * (2 * <int> (signs >> number & 1) - 1)


@cython.final
cdef class Sketch:
    cdef float[:, ::1] vectors
    cdef double[::1] weights  # By place in the basis.
    cdef Index rows

    def __init__(self, vectors, weights, Index rows):
        self.vectors = vectors
        self.weights = weights
        self.rows = rows

    cdef void set_to_identity(self) noexcept nogil:
        """Become the sketch of the identity matrix."""
        cdef Index i
        cdef int number
        for i in range(self.rows):
            self.weights[i] = 1.0
            for number in range(SKETCH_SIZE):
                self.vectors[number, i] = sketch_entry(random_signs(i), number)

    cdef void pivot(self, Index row, double pivot, const double *factors) noexcept nogil:
        """Update the sketch and the weights for a pivot at the place `row`.

        Each line loses its factor times the pivot's line, divided by the pivot.
        """
        cdef float[SKETCH_SIZE] shares
        cdef float *entries = &self.vectors[0, 0]
        cdef double *weights = &self.weights[0]
        cdef Index width = self.vectors.shape[1]
        cdef FloatVector own_factors, updated, squares
        cdef Index number, part, i
        for number in range(SKETCH_SIZE):
            shares[number] = self.vectors[number, row] * <float> (1 / pivot)
        for part in range(block_count(self.rows, FLOAT_WIDTH)):
            i = part * FLOAT_WIDTH
            own_factors = load_narrowed(factors + i)
            squares = own_factors - own_factors
            for number in range(SKETCH_SIZE):
                updated = load_floats(entries + number * width + i) - shares[number] * own_factors
                store_floats(entries + number * width + i, updated)
                squares += updated * updated
            store_widened(weights + i, squares)
