# Pricing of dense and pairwise costs by a scan of every tuple, without listing the tuples.
#
# A *line* consists of the tuples that differ only in their last index. A tuple's serial is its
# lexicographic rank. Each line takes its noise from a run of the noise table that a hash picks.

cdef enum:
    NOISE_STARTS = 4096  # A line's noise begins at one of this many places in the table.

cdef const Integer SCATTER = 2654435761  # This is the multiplier of the hash.

globals().update(NOISE_STARTS=NOISE_STARTS)


cpdef inline Index noise_start(Integer line) noexcept nogil:
    """Return the place in the noise table at which the noise of a line begins."""
    return (line * SCATTER >> 7) & (NOISE_STARTS - 1)


@cython.final
cdef class ArrayScan:
    """The costs as a sum of terms, which lie one after another in `values`.

    `origins` says where each term begins, and `strides` is by term and axis.
    """

    cdef const Integer[::1] sizes
    cdef const Integer[::1] starts  # The first row of each axis.
    cdef const Cost[::1] values
    cdef const Integer[::1] origins
    cdef const Integer[:, ::1] strides
    cdef const Cost[::1] noise
    cdef Index last_axis
    cdef Index width  # The number of tuples in a line.
    cdef Cost[::1] line  # The reduced costs of the current line.
    cdef Integer[::1] indices  # The indices that all tuples of that line have.

    def __init__(self, *, sizes, starts, values, origins, strides, noise):
        self.sizes = sizes
        self.starts = starts
        self.values = values
        self.origins = origins
        self.strides = strides
        self.noise = noise
        self.last_axis = self.sizes.shape[0] - 1
        self.width = self.sizes[self.last_axis]
        self.line = new_array(self.width, INT64)
        self.indices = new_array(self.last_axis, INT64)

    def look_up(self, const Integer[:, ::1] tuples, Integer[::1] serials, Cost[::1] costs):
        """Write the serial and the cost of each of these tuples. Any thread may call this."""
        cdef Index place
        with nogil:
            for place in range(tuples.shape[0]):
                serials[place] = self._serial_of(tuples, place)
                costs[place] = self._cost_of(tuples, place, serials[place] // self.width)

    def price(self, const Cost[::1] y, Index first, Index stop, CheapestLists best not None):
        """Offer the tuples of the lines from `first` up to `stop` to their rows."""
        cdef Index number
        with nogil:
            self._go_to(first)
            for number in range(first, stop):
                self._fill_line(y, number)
                self._offer_line(number, best)
                self._go_to_next()

    def collect(
        self,
        const Cost[::1] y,
        Index first,
        Index stop,
        Cost threshold,
        Integer[::1] serials,
        Cost[::1] reduced,
    ):
        """Store the tuples of these lines at or below the threshold, and return their number."""
        cdef Index count = 0
        cdef Index number, j
        with nogil:
            self._go_to(first)
            for number in range(first, stop):
                self._fill_line(y, number)
                for j in range(self.width):
                    if self.line[j] <= threshold:
                        serials[count] = number * self.width + j
                        reduced[count] = self.line[j]
                        count += 1
                self._go_to_next()
        return count

    cdef Integer _serial_of(self, const Integer[:, ::1] tuples, Index place) noexcept nogil:
        cdef Integer serial = 0
        cdef Index axis
        for axis in range(self.last_axis + 1):
            serial = serial * self.sizes[axis] + tuples[place, axis]
        return serial

    cdef Cost _cost_of(self, const Integer[:, ::1] tuples, Index place, Index line) noexcept nogil:
        cdef Cost cost = -self.noise[noise_start(line) + tuples[place, self.last_axis]]
        cdef Index term, axis, entry
        for term in range(self.origins.shape[0]):
            entry = self.origins[term]
            for axis in range(self.last_axis + 1):
                entry += self.strides[term, axis] * tuples[place, axis]
            cost += self.values[entry]
        return cost

    cdef void _go_to(self, Index number) noexcept nogil:
        """Set `indices` to those of the line with this number."""
        cdef Index axis
        for axis in reversed(range(self.last_axis)):
            self.indices[axis] = number % self.sizes[axis]
            number //= self.sizes[axis]

    cdef inline void _go_to_next(self) noexcept nogil:
        cdef Index axis
        for axis in reversed(range(self.last_axis)):
            self.indices[axis] += 1
            if self.indices[axis] < self.sizes[axis]:
                return
            self.indices[axis] = 0

    cdef inline Index _line_origin(self, Index term) noexcept nogil:
        """Return the place in `values` of a term's entry for the first tuple of the line."""
        cdef Index origin = self.origins[term]
        cdef Index axis
        for axis in range(self.last_axis):
            origin += self.strides[term, axis] * self.indices[axis]
        return origin

    cdef void _fill_line(self, const Cost[::1] y, Index number) noexcept nogil:
        """Compute the reduced costs of the current line, which has this number."""
        cdef Index noise = noise_start(number)
        cdef Index last_start = self.starts[self.last_axis]
        cdef Cost shared = 0
        cdef Index axis, term, origin, j
        for axis in range(self.last_axis):
            shared -= y[self.starts[axis] + self.indices[axis]]
        for term in range(self.origins.shape[0]):
            if self.strides[term, self.last_axis] == 0:
                shared += self.values[self._line_origin(term)]
        for j in range(self.width):
            self.line[j] = shared - y[last_start + j] - self.noise[noise + j]
        for term in range(self.origins.shape[0]):
            if self.strides[term, self.last_axis] != 0:
                origin = self._line_origin(term)
                for j in range(self.width):
                    self.line[j] += self.values[origin + j]

    cdef void _offer_line(self, Index number, CheapestLists best) noexcept nogil:
        """Offer the tuples of the current line, which has this number, to their rows."""
        cdef Index last_start = self.starts[self.last_axis]
        cdef Cost shared_threshold = -NONE
        cdef Cost sign_bits = 0
        cdef Integer serial
        cdef Index axis, row, j
        for axis in range(self.last_axis):
            row = self.starts[axis] + self.indices[axis]
            shared_threshold = max(shared_threshold, best.threshold[row])
        # Most lines have no tuple below any threshold. An OR of the sign bits detects that case in
        # vector instructions.
        for j in range(self.width):
            sign_bits |= self.line[j] - best.threshold[last_start + j]
            sign_bits |= self.line[j] - shared_threshold
        if sign_bits >= 0:
            return
        for j in range(self.width):
            serial = number * self.width + j
            best.offer(last_start + j, self.line[j], serial)
            if self.line[j] < shared_threshold:
                for axis in range(self.last_axis):
                    best.offer(self.starts[axis] + self.indices[axis], self.line[j], serial)
