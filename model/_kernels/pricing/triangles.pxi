# Shares the matrix of each pair of axes among triangles of axes, so that the triangles agree.
#
# This is block-coordinate ascent on a smoothed dual (Hazan and Shashua, 2010), with triangles as in
# (Sontag et al., 2008). A pair keeps a share for itself, its *belief*. Floats only guide: `move`
# rounds the shares to integers, and nothing else counts for a proof.
#
# Within an update, values are scaled so that 2**23 is the cost that halves a weight. The bits of a
# float are then nearly its logarithm (Schraudolph, 1999), so no exponential has to be computed.

cdef enum:
    LANES = 8  # Lines are padded to a multiple of this, which keeps whole loops in vectors.
    UNROLLED = 4  # A soft minimum takes this many lines at a time.

cdef const float HALVING = 8388608.0
cdef const float BITS_OF_ONE = 1065353216.0  # This is 127 * HALVING.
cdef const float PADDING = 1e30


cdef inline float least_of(float first, float second) noexcept nogil:
    return first if first < second else second


cdef inline float weight_of(float exponent) noexcept nogil:
    return float_with_bits(<int> (exponent if exponent > 0 else 0))


cdef void soft_minima(
    const float *x, const float *lines, Index count, Index width, float *minima, float *weights
) noexcept nogil:
    """For each column j, find the soft minimum over k of x[k] + lines[k, j].

    `count` must be a multiple of UNROLLED. `weights` is scratch.
    """
    cdef Index group, j
    cdef const float *own
    cdef float x0, x1, x2, x3, top
    for j in range(width):
        minima[j] = PADDING
        weights[j] = 0
    for group in range(count // UNROLLED):
        own = lines + UNROLLED * group * width
        x0, x1, x2, x3 = x[4 * group], x[4 * group + 1], x[4 * group + 2], x[4 * group + 3]
        for j in range(width):
            top = least_of(x0 + own[j], x1 + own[width + j])
            top = least_of(top, least_of(x2 + own[2 * width + j], x3 + own[3 * width + j]))
            minima[j] = least_of(minima[j], top)
    for group in range(count // UNROLLED):
        own = lines + UNROLLED * group * width
        x0, x1, x2, x3 = x[4 * group], x[4 * group + 1], x[4 * group + 2], x[4 * group + 3]
        for j in range(width):
            top = minima[j]
            weights[j] += (
                weight_of(top - (x0 + own[j]) + BITS_OF_ONE)
                + weight_of(top - (x1 + own[width + j]) + BITS_OF_ONE)
            ) + (
                weight_of(top - (x2 + own[2 * width + j]) + BITS_OF_ONE)
                + weight_of(top - (x3 + own[3 * width + j]) + BITS_OF_ONE)
            )
    for j in range(width):
        minima[j] -= bits_of_float(weights[j]) - BITS_OF_ONE


cdef inline Index padded(Index size) noexcept nogil:
    return LANES * block_count(size, LANES)


cdef void copy_padded(
    const float *source, Index height, Index width, bint turns, float factor, float *target
) noexcept nogil:
    """Copy a matrix times a factor to one of this size. If it `turns`, the source is transposed."""
    cdef Index stride = padded(width)
    cdef Index i, j
    for i in range(height):
        if turns:
            for j in range(width):
                target[i * stride + j] = factor * source[j * height + i]
        else:
            for j in range(width):
                target[i * stride + j] = factor * source[i * width + j]
        for j in range(width, stride):
            target[i * stride + j] = PADDING
    for j in range(height * stride, padded(height) * stride):
        target[j] = PADDING


@cython.final
cdef class Triangles:
    """One thread's view of the shares. Threads may update pairs that have no axis in common.

    A triangle's *sides* are its pairs (a, b), (a, c) and (b, c), each with a matrix in `shares`
    that begins at `places[triangle, side]`. The run of `sides` from `firsts[pair]` on has the
    sides that a pair is, each as 3 * triangle + side.

    If `dummies` has an index for each axis, the shares of two dummies stay 0. A solution may have
    thousands of such pairs, and a bound would lose as many times what their shares fell below 0.
    """

    cdef const Integer[::1] origins
    cdef const Integer[::1] starts
    cdef const Integer[:, ::1] axes
    cdef const Integer[:, ::1] places
    cdef const Integer[::1] firsts
    cdef const Integer[::1] sides
    cdef const float[:, ::1] log_limits  # By row: log2 of its least and its most uses.
    cdef const Integer[::1] dummies
    cdef float[::1] shares
    cdef float[::1] beliefs
    cdef double[::1] y
    cdef double[:, ::1] moved  # By row and other axis: what has gone from that pair to the row.

    # Scratch: three padded matrices, and four padded lines.
    cdef float[:, ::1] matrices
    cdef float[:, ::1] lines
    cdef int[::1] turned_shares

    def __init__(self, *, layout, plan, log_limits, dummies, shares, beliefs, y, moved):
        self.origins = layout.origins
        self.starts = layout.starts
        self.axes, self.places, self.firsts, self.sides = plan
        self.log_limits = log_limits
        self.dummies = dummies
        self.shares = shares
        self.beliefs = beliefs
        self.y = y
        self.moved = moved
        second = padded(layout.largest_pair[0])
        first = padded(layout.largest_pair[1])
        self.matrices = new_array((3, first * second), FLOAT32)
        self.lines = new_array((4, first), FLOAT32)
        self.turned_shares = new_array(first * (second + 1), np.int32)

    def update(self, const Integer[:, ::1] pairs, float temperature):
        """Update these pairs in turn. Each is given by its number and its two axes."""
        cdef Index place
        with nogil:
            for place in range(pairs.shape[0]):
                self._update(pairs[place, 0], pairs[place, 1], pairs[place, 2], temperature)

    cdef inline Index _size(self, Index axis) noexcept nogil:
        return self.starts[axis + 1] - self.starts[axis]

    cdef inline Index _place(self, Index a, Index i, Index b) noexcept nogil:
        """Return where the line of index i of axis a meets axis b, in a flat table."""
        return self.origins[self.starts[a] + i] + self.starts[b]

    cdef void _update(self, Index pair, Index a, Index b, float temperature) noexcept nogil:
        """Give the pair and its triangles one view of it, which then meets the rows' limits."""
        cdef Index height = self._size(a)
        cdef Index width = self._size(b)
        cdef float count = 1 + self.firsts[pair + 1] - self.firsts[pair]
        cdef float scale = HALVING / temperature
        cdef float *belief
        cdef float *share
        cdef Index place, i, j
        for place in range(self.firsts[pair], self.firsts[pair + 1]):
            self._collect(self.sides[place] // 3, self.sides[place] % 3, a, b, scale)
        self._balance(a, b, count, scale)
        if self.dummies.shape[0]:
            self.beliefs[self._place(a, self.dummies[a], b) + self.dummies[b]] = 0
        for place in range(self.firsts[pair], self.firsts[pair + 1]):
            share = &self.shares[self.places[self.sides[place] // 3, self.sides[place] % 3]]
            for i in range(height):
                belief = &self.beliefs[self._place(a, i, b)]
                for j in range(width):
                    share[i * width + j] += belief[j]
            if self.dummies.shape[0]:
                share[self.dummies[a] * width + self.dummies[b]] = 0

    cdef void _collect(
        self, Index triangle, Index side, Index a, Index b, float scale
    ) noexcept nogil:
        """Move all that a triangle knows of one side to that pair's belief."""
        cdef Index height = self._size(a)
        cdef Index width = self._size(b)
        cdef Index depth = self._size(self.axes[triangle, 2 - side])
        cdef float *share = &self.shares[self.places[triangle, side]]
        cdef float *with_a = &self.matrices[0, 0]
        cdef float *with_b = &self.matrices[1, 0]
        cdef float *minima = &self.lines[0, 0]
        cdef Index first_side = 1 if side == 0 else 0
        cdef Index second_side = 1 if side == 2 else 2
        cdef float inverse = 1 / scale
        cdef float *belief
        cdef Index i, j
        copy_padded(
            &self.shares[self.places[triangle, first_side]], height, depth, side == 2, scale, with_a
        )
        copy_padded(
            &self.shares[self.places[triangle, second_side]], depth, width, side == 0, scale, with_b
        )
        for i in range(height):
            self._soft_minima(with_a + i * padded(depth), with_b, depth, width)
            belief = &self.beliefs[self._place(a, i, b)]
            for j in range(width):
                belief[j] += share[i * width + j] + minima[j] * inverse
                share[i * width + j] = -minima[j] * inverse

    cdef inline void _soft_minima(
        self, const float *x, const float *lines, Index count, Index width
    ) noexcept nogil:
        """Write them to the first line of the scratch."""
        count = UNROLLED * block_count(count, UNROLLED)
        soft_minima(x, lines, count, padded(width), &self.lines[0, 0], &self.lines[1, 0])

    cdef void _balance(self, Index a, Index b, float count, float scale) noexcept nogil:
        """Turn the belief into one of `count` equal shares, after two steps of Sinkhorn's."""
        cdef Index height = self._size(a)
        cdef Index width = self._size(b)
        cdef float *plain = &self.matrices[2, 0]
        cdef float *down = &self.lines[2, 0]  # What is added to each line, and to each column.
        cdef float *across = &self.lines[3, 0]
        cdef float inverse = 1 / scale
        cdef float *belief
        cdef Index i, j, _
        for i in range(height):
            memcpy(plain + i * width, &self.beliefs[self._place(a, i, b)], width * sizeof(float))
        copy_padded(plain, height, width, False, scale / count, &self.matrices[0, 0])
        copy_padded(plain, width, height, True, scale / count, &self.matrices[1, 0])
        memset(down, 0, padded(height) * sizeof(float))
        memset(across, 0, padded(width) * sizeof(float))
        for _ in range(2):
            self._soft_minima(across, &self.matrices[1, 0], width, height)
            self._meet_limits(a, scale / count, down)
            self._soft_minima(down, &self.matrices[0, 0], height, width)
            self._meet_limits(b, scale / count, across)
        for i in range(height):
            belief = &self.beliefs[self._place(a, i, b)]
            for j in range(width):
                belief[j] = belief[j] / count + (down[i] + across[j]) * inverse
        self._move_to_rows(a, b, down, count * inverse)
        self._move_to_rows(b, a, across, count * inverse)

    cdef inline void _meet_limits(self, Index axis, float scale, float *added) noexcept nogil:
        """Bring each row's multiplier as near to 0 as the limits on its weight allow."""
        cdef Index i, row
        cdef float taken
        for i in range(self._size(axis)):
            row = self.starts[axis] + i
            taken = -self.y[row] * scale
            taken = max(taken, self.lines[0, i] + HALVING * self.log_limits[row, 0])
            added[i] = -least_of(taken, self.lines[0, i] + HALVING * self.log_limits[row, 1])

    cdef inline void _move_to_rows(
        self, Index axis, Index other, const float *added, float factor
    ) noexcept nogil:
        cdef Index i
        for i in range(self._size(axis)):
            self.y[self.starts[axis] + i] -= factor * added[i]
            self.moved[self.starts[axis] + i, other] -= factor * added[i]

    # The exact step

    def move(
        self,
        Index triangle,
        Index stop,
        int[::1] rounded,
        Cost[::1] entries,
        Cost step,
        float largest_share,
    ):
        """Take some triangles out of a flat table of entries, as a certificate's `triangle` does.

        Their shares of the sides (a, c) and (b, c) are rounded, and written to `rounded` in turn.
        Return how many were written.
        """
        cdef Index written = 0
        cdef Index a, b, c, count, place
        cdef const float *share
        with nogil:
            while triangle < stop:
                a, b, c = self.axes[triangle, 0], self.axes[triangle, 1], self.axes[triangle, 2]
                count = (self._size(a) + self._size(b)) * self._size(c)
                share = &self.shares[self.places[triangle, 1]]
                for place in range(count):
                    rounded[written + place] = <int> max(
                        least_of(share[place], largest_share), -largest_share
                    )
                if self.dummies.shape[0]:
                    self._spare_dummies(a, b, c, &rounded[written])
                self._take_out(a, b, c, &rounded[written], entries, step)
                written += count
                triangle += 1
        return written

    cdef void _spare_dummies(self, Index a, Index b, Index c, int *rounded) noexcept nogil:
        """Raise shares so that the two dummies of (a, b) get no negative sum."""
        cdef int *first = rounded + self.dummies[a] * self._size(c)
        cdef int *second = rounded + (self._size(a) + self.dummies[b]) * self._size(c)
        cdef Index k
        for k in range(self._size(c)):
            first[k] = max(first[k], -second[k])

    cdef void _take_out(
        self, Index a, Index b, Index c, const int *firsts, Cost[::1] entries, Cost step
    ) noexcept nogil:
        cdef Index width = self._size(b)
        cdef Index depth = self._size(c)
        cdef const int *seconds = firsts + self._size(a) * depth
        cdef int *least = &self.turned_shares[0]
        cdef int *turned = least + width
        cdef Index i, j, k
        cdef int first
        for j in range(width):
            add_times(&entries[self._place(b, j, c)], seconds + j * depth, depth, -step)
            for k in range(depth):
                turned[k * width + j] = seconds[j * depth + k]
        for i in range(self._size(a)):
            add_times(&entries[self._place(a, i, c)], firsts + i * depth, depth, -step)
            for j in range(width):
                least[j] = firsts[i * depth] + turned[j]
            for k in range(1, depth):
                first = firsts[i * depth + k]
                for j in range(width):
                    least[j] = min(least[j], first + turned[k * width + j])
            add_times(&entries[self._place(a, i, b)], least, width, step)


cdef inline void add_times(Cost *line, const int *amounts, Index count, Cost step) noexcept nogil:
    """Add multiples of a step to the allowed entries of a line."""
    cdef Index j
    for j in range(count):
        line[j] += 0 if line[j] == FORBIDDEN_ENTRY else step * amounts[j]
