# Algorithm 1 of Afraimovich and Emelin (2021).
#
# Both parents use the indices 0..n-1 of every axis, so a tuple is known by its first index. For
# each further axis, `links` leads from the second parent's tuple i to the first parent's tuple with
# the same index there. Each column of `links` is a permutation, so following links forwards alone
# reaches a whole component.

cdef enum:
    SOURCES = 64  # A search waits for memory at each step, so this many searches go on at once.
    AHEAD = 12  # Links are fetched this many places of the queue before they are needed.

ctypedef fused Value:
    Cost
    double


@cython.final
cdef class Pairing:
    """The components of two parents of n tuples. One object can serve any number of pairs."""

    cdef Number[:, ::1] positions  # By parent and first index: where the tuple stands.
    cdef Number[::1] labels  # By first index: the number of the component.
    cdef Index n
    cdef Index axes
    cdef Number[:, ::1] links  # By first index and further axis.
    # Scratch: by index of one axis, the first index of the first parent's tuple. Once the links are
    # made, it holds the queue of the search.
    cdef Number[::1] owner
    cdef unsigned char[:, ::1] seen  # By axis: a bit for each index, so that it stays in the cache.
    cdef Number[SOURCES] leader  # By source: the first source known to share its component.

    def __init__(self, Index n, Index axes):
        if n >= 2**32:
            raise MemoryError("a parent has 2**32 tuples or more")
        self.n = n
        self.axes = axes
        self.positions = new_array((2, n), UINT32)
        self.labels = new_array(n, UINT32)
        self.links = new_array((n, axes - 1), UINT32)
        self.owner = new_array(n + 1, UINT32)
        self.seen = new_array((axes, n // 8 + 1), np.uint8)

    @property
    def place(self):
        return np.asarray(self.positions)

    @property
    def component(self):
        return np.asarray(self.labels)

    def is_solution(self, const Integer[:, ::1] parent):
        """Return whether every column of a parent is a permutation of 0..n-1."""
        cdef bint answer
        with nogil:
            answer = self._is_solution(parent)
        return answer

    def find_components(self, const Integer[:, ::1] first, const Integer[:, ::1] second):
        """Number the components in the order of their least first index, and count them."""
        cdef Index count
        with nogil:
            count = self._find_components(first, second)
        return count

    def add_up(self, Index side, values, sums):
        """Add the value of each tuple of one parent to the sum of its component."""
        if sums.dtype == FLOAT64:
            add_up_side[double](self, side, values, sums)
        else:
            add_up_side[Cost](self, side, values, sums)

    def assemble(
        self,
        const Integer[:, ::1] first,
        const Integer[:, ::1] second,
        const Flag[::1] take_second,
        Integer[:, ::1] result,
    ):
        """Fill `result`, in sorted order, with the chosen side of each component."""
        with nogil:
            self._assemble(first, second, take_second, result)

    def chain(self, Integer[:, :, ::1] solutions, Cost[:, ::1] values):
        """Replace each sorted solution but the first by its combination with the one before it.

        `values` has the cost of each tuple of each solution, and is replaced likewise.
        """
        cdef Cost[::1] savings = new_array(self.n, INT64)
        cdef Index step
        with nogil:
            for step in range(1, solutions.shape[0]):
                self._find_components(solutions[step - 1], solutions[step])
                self._take_earlier_sides(solutions, values, step, savings)

    cdef bint _is_solution(self, const Integer[:, ::1] parent) noexcept nogil:
        cdef unsigned char[:, ::1] seen = self.seen
        cdef Index position, axis
        cdef Word index
        cdef Word n = self.n
        cdef unsigned char bit
        cdef unsigned char seen_twice = 0
        seen[:, :] = 0
        for position in range(parent.shape[0]):
            for axis in range(parent.shape[1]):
                index = <Word> parent[position, axis]  # A negative index becomes a huge one.
                if index >= n:
                    return False
                bit = 1 << (index % 8)
                seen_twice |= seen[axis, index // 8] & bit
                seen[axis, index // 8] |= bit
        return seen_twice == 0

    cdef Index _find_components(
        self, const Integer[:, ::1] first, const Integer[:, ::1] second
    ) noexcept nogil:
        cdef Index count = 0
        cdef Index start = 0
        cdef Index i, sources, size, member
        self._link(first, second)
        for i in range(self.n):
            self.labels[i] = <Number> self.n  # No label is as high.
        while start < self.n:
            sources = 0
            while start < self.n and sources < SOURCES:
                if self.labels[start] == self.n:
                    self.labels[start] = <Number> sources
                    self.leader[sources] = <Number> sources
                    self.owner[sources] = <Number> start
                    sources += 1
                start += 1
            size = self._spread_labels(sources)
            count = self._number_leaders(sources, count)
            for i in range(size):
                member = self.owner[i]
                self.labels[member] = self.leader[self.labels[member]]
        return count

    cdef void _link(self, const Integer[:, ::1] first, const Integer[:, ::1] second) noexcept nogil:
        """Fill `positions` and `links`."""
        cdef Index position, axis
        for position in range(self.n):
            self.positions[0, first[position, 0]] = <Number> position
            self.positions[1, second[position, 0]] = <Number> position
        for axis in range(1, self.axes):
            for position in range(self.n):
                self.owner[first[position, axis]] = <Number> first[position, 0]
            for position in range(self.n):
                self.links[second[position, 0], axis - 1] = self.owner[second[position, axis]]

    cdef Index _spread_labels(self, Index sources) noexcept nogil:
        """Label all that the sources reach, breadth first, and return the length of the queue."""
        cdef Index head = 0
        cdef Index tail = sources
        cdef Index member, soon, other, axis
        cdef Number own, label
        cdef bint is_new
        while head < tail:
            soon = self.owner[min(head + AHEAD, tail - 1)]
            for axis in range(self.axes - 1):
                prefetch(&self.labels[self.links[soon, axis]])
                prefetch(&self.links[self.links[soon, axis], 0])
            member = self.owner[head]
            own = self.labels[member]
            for axis in range(self.axes - 1):
                other = self.links[member, axis]
                label = self.labels[other]
                # These steps take no jump, as the processor would often guess it wrong.
                is_new = label == self.n
                label += (own - label) * is_new
                self.labels[other] = label
                self.owner[tail] = <Number> other
                tail += is_new
                if self.leader[label] != self.leader[own]:
                    self._join(sources, self.leader[label], self.leader[own])
            head += 1
        return tail

    cdef void _join(self, Index sources, Number one, Number other) noexcept nogil:
        cdef Number earlier = min(one, other)
        cdef Number later = max(one, other)
        cdef Index source
        for source in range(sources):
            self.leader[source] = earlier if self.leader[source] == later else self.leader[source]

    cdef Index _number_leaders(self, Index sources, Index count) noexcept nogil:
        """Put its component's number in place of each source's leader. Return the new count."""
        cdef Index source
        for source in range(sources):
            if self.leader[source] == source:
                self.leader[source] = <Number> count
                count += 1
            else:
                self.leader[source] = self.leader[self.leader[source]]
        return count

    cdef void _assemble(
        self,
        const Integer[:, ::1] first,
        const Integer[:, ::1] second,
        const Flag[::1] take_second,
        Integer[:, ::1] result,
    ) noexcept nogil:
        cdef const Integer *source
        cdef Index i, axis
        for i in range(self.n):
            if take_second[self.labels[i]]:
                source = &second[self.positions[1, i], 0]
            else:
                source = &first[self.positions[0, i], 0]
            for axis in range(self.axes):
                result[i, axis] = source[axis]

    cdef void _take_earlier_sides(
        self, Integer[:, :, ::1] solutions, Cost[:, ::1] values, Index step, Cost[::1] savings
    ) noexcept nogil:
        """Give a solution the tuples of the one before, in each component where it saves nothing.

        `savings` is scratch space.
        """
        cdef Index i, axis
        for i in range(self.n):
            savings[i] = 0
        for i in range(self.n):
            savings[self.labels[i]] += values[step - 1, i] - values[step, i]
        for i in range(self.n):
            if savings[self.labels[i]] <= 0:
                values[step, i] = values[step - 1, i]
                for axis in range(self.axes):
                    solutions[step, i, axis] = solutions[step - 1, i, axis]


cdef void add_up_side(Pairing pairing, Index side, const Value[::1] values, Value[::1] sums):
    cdef Index i
    with nogil:
        for i in range(pairing.n):
            sums[pairing.labels[i]] += values[pairing.positions[side, i]]
