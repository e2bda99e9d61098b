# A flow for each pair of axes in turn, whose multipliers add up to those of the whole problem.
#
# Two tuples of a solution may share a pair, so these flows may hold an arc many times. A row's
# *message* from a pair is its multiplier there. No entry is below the messages of its two rows.


@cython.final
cdef class PairFlows:
    """One pass over the pairs, which can stop at any step and resume later.

    `entries` is a flat table of pairs, with FORBIDDEN_ENTRY where a pair is forbidden. `messages`
    is indexed by row and by the pair's other axis. If `y` is given, it has each row's multiplier
    under those messages, and a flow is charged what the other pairs add to it.
    """

    cdef readonly Index a  # The present pair.
    cdef readonly Index b
    cdef readonly Flow flow
    cdef const Cost[::1] entries
    cdef const Integer[::1] origins
    cdef const Integer[::1] starts
    cdef const Integer[::1] least
    cdef const Integer[::1] most
    cdef Cost[:, ::1] messages
    cdef Cost[::1] y
    cdef bint has_y
    cdef Cost largest_entry
    cdef Cost largest_message
    cdef Cost[::1] matrix  # The present pair's entries, with a line for each row of the near side.
    cdef int side  # The near side, or -1 before the pair has begun.

    def __init__(self, *, entries, layout, least, most, messages, y, largest_entry, most_held):
        self.entries = entries
        self.origins = layout.origins
        self.starts = layout.starts
        self.least = least
        self.most = most
        self.messages = messages
        self.has_y = y is not None
        self.y = y
        self.largest_entry = largest_entry
        self.largest_message = 2 * FORBIDDEN_ENTRY // len(layout.shape)
        second, first = layout.largest_pair
        self.flow = Flow(first + second, most_held, may_repeat=True)
        self.matrix = new_array(first * second, INT64)
        self.a = 0
        self.b = 1
        self.side = -1

    @property
    def is_finished(self):
        return self.b == self.starts.shape[0] - 1

    def go_on(self, Index most_work):
        """Work on further pairs, unless a flow gets stuck. Return the work, in entries."""
        cdef Index axes = self.starts.shape[0] - 1
        self.flow.work = 0
        with nogil:
            while self.b < axes and self.flow.work < most_work:
                if self.side < 0:
                    self._begin_pair()
                self.flow.serve(self.side, Arcs(&self.matrix[0], NULL, NULL, False), most_work)
                if self.flow.is_stuck:
                    break
                if self.flow.next_short_row(self.side) != NO_ROW:
                    continue
                if self.side == 0 and self.flow.next_short_row(1) != NO_ROW:
                    self._copy_matrix(1)
                    continue
                self._send_messages()
                self.side = -1
                self.b += 1
                if self.b == axes:
                    self.a += 1
                    self.b = self.a + 1
        return self.flow.work

    cdef inline Index _size(self, Index axis) noexcept nogil:
        return self.starts[axis + 1] - self.starts[axis]

    cdef inline const Cost *_line(self, Index i) noexcept nogil:
        return &self.entries[self.origins[self.starts[self.a] + i] + self.starts[self.b]]

    cdef void _copy_matrix(self, int side) noexcept nogil:
        cdef Index height = self._size(self.a)
        cdef Index width = self._size(self.b)
        cdef const Cost *line
        cdef Index i, j
        self.side = side
        for i in range(height):
            line = self._line(i)
            if side == 0:
                memcpy(&self.matrix[i * width], line, width * sizeof(Cost))
                continue
            for j in range(width):
                self.matrix[j * height + i] = line[j]
        self.flow.work += 4 * height * width

    cdef void _begin_pair(self) noexcept nogil:
        cdef Index height = self._size(self.a)
        cdef Index i
        self._copy_matrix(0)
        self._set_limits(self.a, self.b, 0)
        self._set_limits(self.b, self.a, height)
        for i in range(height):
            self.flow.y[i] = min(self.flow.y[i], self._least_reduced(i))
        self.flow.begin(height, self._size(self.b))

    cdef void _set_limits(self, Index axis, Index other, Index first) noexcept nogil:
        cdef Index i, row
        cdef Cost kink
        for i in range(self._size(axis)):
            row = self.starts[axis] + i
            kink = 0
            if self.has_y and self.least[row] < self.most[row]:
                kink = self.messages[row, other] - self.y[row]
                kink = min(max(kink, -self.largest_entry), self.largest_entry)
            self.flow.least[first + i] = self.least[row]
            self.flow.most[first + i] = self.most[row]
            self.flow.kinks[first + i] = kink
            self.flow.y[first + i] = kink

    cdef inline Cost _least_reduced(self, Index i) noexcept nogil:
        """Return the least entry of a line, less the multiplier of its row on axis b."""
        cdef const Cost *line = self._line(i)
        cdef const Cost *far_y = &self.flow.y[self._size(self.a)]
        cdef Cost least = self.largest_message
        cdef Index j
        for j in range(self._size(self.b)):
            least = min(least, line[j] - far_y[j])
        return least

    cdef void _send_messages(self) noexcept nogil:
        """Raise the flow's multipliers on each side as far as the entries allow, and keep them."""
        cdef Index height = self._size(self.a)
        cdef Index width = self._size(self.b)
        cdef Cost *far_y = &self.flow.y[height]
        cdef const Cost *line
        cdef Index i, j
        for i in range(height):
            self.flow.y[i] = self._least_reduced(i)
        for j in range(width):
            far_y[j] = self.largest_message
        for i in range(height):
            line = self._line(i)
            for j in range(width):
                far_y[j] = min(far_y[j], line[j] - self.flow.y[i])
            self._send(self.starts[self.a] + i, self.b, self.flow.y[i])
        for j in range(width):
            self._send(self.starts[self.b] + j, self.a, far_y[j])

    cdef inline void _send(self, Index row, Index other, Cost message) noexcept nogil:
        if self.has_y:
            self.y[row] += message - self.messages[row, other]
        self.messages[row, other] = message
