# The layout of the simplex's vectors, which suits vector instructions.
#
# Each vector of the simplex is padded with zeros to a whole number of cache lines. The padding
# begins at the *padding row*, which follows the last row.

cdef extern from "vectors.h" nogil:
    enum:
        MOST_PARTS
        WIDTH
        FLOAT_WIDTH

    # Cython takes these for numbers, and so leaves their operators to the C compiler.
    ctypedef double Vector
    ctypedef float FloatVector
    ctypedef struct Terms:
        const Integer *offsets
        const double *weights
        Integer count

    Vector load(const double *entries)
    void store(double *entries, Vector vector)
    Vector repeated(double number)
    Vector greater(Vector one, Vector other)
    Vector tagged(Vector scores, Integer first, Integer mask)
    Vector rough_reciprocal(Vector vector)
    double sum_of(Vector vector)
    double greatest_of(Vector vector)
    void add_up_block(double *result, const double *entries, Terms terms, Integer parts)
    FloatVector load_floats(const float *entries)
    void store_floats(float *entries, FloatVector vector)
    FloatVector load_narrowed(const double *entries)
    void store_widened(double *entries, FloatVector vector)

cdef enum:
    CACHE_LINE = 64  # In bytes.
    LINE_ENTRIES = 8


cdef inline Index padded(Index rows) noexcept nogil:
    """Return the number of entries in the cache lines that hold so many rows."""
    return block_count(rows, LINE_ENTRIES) * LINE_ENTRIES


cdef object new_vectors(Index count, Index rows):
    """Return so many padded vectors, with no values yet. Each begins on a cache line."""
    # With an odd number of cache lines, the vectors do not compete for the same places in a cache.
    width = (block_count(rows + 1, LINE_ENTRIES) | 1) * LINE_ENTRIES
    memory = new_array(count * width + LINE_ENTRIES, FLOAT64)
    cdef double[::1] entries = memory
    skipped = -<size_t> &entries[0] % CACHE_LINE // sizeof(double)
    return np.ndarray((count, width), FLOAT64, memory, skipped * sizeof(double))


cdef inline void add_multiple(
    double *target, double factor, const double *source, Index count
) noexcept nogil:
    """Both arrays must go on to the end of a vector, and the source must have zeros there."""
    cdef Index part, i
    for part in range(block_count(count, WIDTH)):
        i = part * WIDTH
        store(target + i, load(target + i) + factor * load(source + i))


cdef inline double squared_norm(const double[::1] vector, Index rows) noexcept nogil:
    cdef Vector sums = repeated(0)
    cdef Vector entries
    cdef Index part
    for part in range(block_count(rows, WIDTH)):
        entries = load(&vector[part * WIDTH])
        sums += entries * entries
    return sum_of(sums)


cdef inline Integer place_mask(Index count) noexcept nogil:
    """Return enough low bits to hold any place among so many."""
    cdef Integer mask = 1
    while mask < count:
        mask = 2 * mask + 1
    return mask


cdef inline Index best_place(Vector best, Integer mask) noexcept nogil:
    """Return the place of the greatest of some tagged scores, or -1 if none is positive.

    A *tagged* score has its place in its last bits. So one search for a maximum finds both.
    """
    cdef Integer bits = bits_of(greatest_of(best))
    return bits & mask if bits > mask else -1
