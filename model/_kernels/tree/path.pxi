# The splits above the current node of a depth-first walk, and the log of the finished nodes.

from ...instances import _certificate

# The kinds of line in a log are those of a certificate, and one more.
cdef int CLOSE = _certificate.CLOSE
cdef int EVIDENT = _certificate.EVIDENT
cdef int NARROW = _certificate.NARROW
cdef int SPLIT = _certificate.SPLIT
cdef int PICK = _certificate.PICK
cpdef enum:
    ELSEWHERE = -1  # This line stands for a subtree that was given away.

cdef enum:
    LOG_LINES = 512  # The walk returns to Python when this many lines are full.
    LOG_HEAD = 3  # A line has its kind and its pair of rows, and then the multipliers.

# A split whose APART child is still to come. Few can wait at once, since each TOGETHER child fixes
# a tuple, or ties a unit row to another row for good.
cdef struct Fork:
    Split split
    double bound  # The simplex's bound on the node that was split.
    Index free_count  # The number of its free columns.
    Index fixed_count  # The number of its fixed tuples.
    Index given  # The number of the subtree that has taken over the APART child, or 0.


@cython.final
cdef class Path:
    """A stack of up to `deepest` forks.

    The bases of the deepest forks are kept in a ring, which has a place for each slot of the
    inverse. The other forks keep only their multipliers.
    """

    cdef Basis basis
    cdef object memory  # It owns the forks.
    cdef Fork[::1] forks
    cdef Index depth
    cdef double[:, ::1] multipliers  # By depth.
    cdef double[:, ::1] states  # By place in the ring.
    cdef Integer[::1] depths  # By place in the ring: the depth that it holds, or -1.

    def __init__(self, Basis basis not None, Index deepest):
        self.basis = basis
        self.memory = new_array(deepest * sizeof(Fork), np.uint8)
        cdef unsigned char[::1] memory = self.memory
        self.forks = <Fork[:deepest]> <Fork *> &memory[0]
        self.multipliers = new_array((deepest, basis.rows), FLOAT64)
        self.states = new_array((basis.inverse.slot_count, basis.state_size()), FLOAT64)
        self.depths = filled_array(basis.inverse.slot_count, INT64, -1)

    cdef void push(self, Fork fork) noexcept nogil:
        """Save a fork with the present basis, whose inverse must be settled."""
        cdef Index place = self._place()
        self.forks[self.depth] = fork
        self.basis.save_multipliers(&self.multipliers[self.depth, 0])
        self.basis.save_state(&self.states[place, 0])
        self.depths[place] = self.depth
        self.depth += 1
        self._claim_place()

    cdef inline Fork pop(self) noexcept nogil:
        self.depth -= 1
        return self.forks[self.depth]

    cdef void restore_basis(self) noexcept nogil:
        """Restore the basis of the fork that was just popped, as far as the ring has kept it."""
        cdef Index place = self._place()
        cdef bint is_kept = self.depths[place] == self.depth
        self._claim_place()
        if is_kept:
            self.basis.restore_state(&self.states[place, 0])
            self.basis.inverse.go_back_to(place)
        else:
            self.basis.restart_from(&self.multipliers[self.depth, 0])

    cdef void clear(self) noexcept nogil:
        self.depth = 0
        self._claim_place()

    cdef inline Index _place(self) noexcept nogil:
        return self.depth % self.depths.shape[0]

    cdef inline void _claim_place(self) noexcept nogil:
        """Reserve the ring's place for this depth, so that the node writes its inverse there."""
        self.depths[self._place()] = -1
        self.basis.inverse.target = self._place()


@cython.final
cdef class Log:
    """The finished nodes in depth-first order, one line each."""

    cdef Integer[:, ::1] lines
    cdef object array  # The same lines, for Python.
    cdef Index count

    def __init__(self, Index rows):
        self.array = new_array((LOG_LINES, LOG_HEAD + rows), INT64)
        self.lines = self.array

    cdef inline bint is_filling_up(self) noexcept nogil:
        """Return whether the lines of one more node might not fit."""
        return self.count + 2 > LOG_LINES

    cdef void write(self, int kind, Index a, Index b, const Cost[::1] y) noexcept nogil:
        cdef Index i
        self.lines[self.count, 0] = kind
        self.lines[self.count, 1] = a
        self.lines[self.count, 2] = b
        for i in range(self.lines.shape[1] - LOG_HEAD):
            self.lines[self.count, LOG_HEAD + i] = y[i]
        self.count += 1
