# Huang and Lim's local search on a small cube of integers.
#
# A step changes few tuples. So each axis keeps its prices from its last linear assignment, and only
# the tuples that these prices do not justify are assigned again, by shortest augmenting paths.
#
# A *bidder* is a tuple, known by its position, that is to get an index of the current axis. Its
# reduced cost for an index is the cost less the index's price. Throughout, every bidder that holds
# an index has no index of a lower reduced cost, so the assignment is optimal once all hold one.
#
# A *tagged* number is `number * TAGS + tag`, where the tag is an index or a bidder. One `min` then
# finds the least number and where it is, in a loop with no jump.

cdef enum:
    CUBE_AXES = 3
    NOBODY = -1
    TAG_BITS = 8
    TAGS = 1 << TAG_BITS

cdef const Cost FAR = 1099511627776  # This is 2**40, which is beyond every tagged distance.
cdef const Cost SETTLED = 2199023255552  # Added to a tagged distance, it loses even to FAR.

LARGEST_CUBE = TAGS
LARGEST_CUBE_COST = 2**18  # Prices drift by a few times this with each assignment.


@cython.final
cdef class CubeDescent:
    """`cubes` holds the costs once for each axis, flattened so that this axis runs fastest."""

    cdef const int[:, ::1] cubes
    cdef Index n
    cdef Index axis  # The axis that is being reassigned.
    cdef Cost[:, ::1] prices  # By axis and index.
    cdef Integer[::1] lines  # By bidder: where its costs for all indices of the axis begin.
    cdef Integer[::1] choice  # By bidder: its index, or NOBODY.
    cdef Integer[::1] holder  # By index: its bidder, or NOBODY.
    cdef Cost[::1] distance  # By index: the shortest path's length, tagged with its last bidder.
    cdef Cost[::1] penalty  # By index: SETTLED once its distance is final, and 0 until then.

    def __init__(self, const int[:, ::1] cubes, Index n):
        self.cubes = cubes
        self.n = n
        self.prices = new_array((CUBE_AXES, n), INT64)
        self.lines = new_array(n, INT64)
        self.choice = new_array(n, INT64)
        self.holder = new_array(n, INT64)
        self.distance = new_array(n, INT64)
        self.penalty = new_array(n, INT64)

    def descend(self, Integer[:, :, ::1] solutions):
        """Replace each solution by the local optimum that it leads to."""
        cdef Index number
        with nogil:
            for number in range(solutions.shape[0]):
                self._descend(solutions[number])

    cdef void _descend(self, Integer[:, ::1] tuples) noexcept nogil:
        cdef Index optimal_axes = 0  # An axis that has just been reassigned is one.
        self.prices[:, :] = 0
        self.axis = 0
        while optimal_axes < CUBE_AXES:
            optimal_axes = 1 if self._reassign(tuples) else optimal_axes + 1
            self.axis = (self.axis + 1) % CUBE_AXES

    cdef inline Cost _cost(self, Index bidder, Index index) noexcept nogil:
        return self.cubes[self.axis, self.lines[bidder] + index]

    cdef bint _reassign(self, Integer[:, ::1] tuples) noexcept nogil:
        """Solve one linear assignment. Take it if it is strictly better, and say whether it was."""
        cdef Cost gain = 0
        cdef Index bidder
        self._assign_greedily(tuples)
        for bidder in range(self.n):
            if self.choice[bidder] == NOBODY:
                self._augment(self._nearest_free_index(bidder))
        for bidder in range(self.n):
            gain += self._cost(bidder, tuples[bidder, self.axis])
            gain -= self._cost(bidder, self.choice[bidder])
        if gain <= 0:
            return False
        for bidder in range(self.n):
            tuples[bidder, self.axis] = self.choice[bidder]
        return True

    cdef void _assign_greedily(self, Integer[:, ::1] tuples) noexcept nogil:
        """Give each bidder its index of least reduced cost, if that is free. Its own wins a tie."""
        cdef Index n = self.n
        cdef Index axis = self.axis
        cdef Index slow_axis = 1 if axis == 0 else 0
        cdef Index middle_axis = 1 if axis == 2 else 2
        cdef Index bidder, index, line, wanted
        cdef Cost reduced, least
        for index in range(n):
            self.holder[index] = NOBODY
        for bidder in range(n):
            line = (tuples[bidder, slow_axis] * n + tuples[bidder, middle_axis]) * n
            self.lines[bidder] = line
            least = FAR
            for index in range(n):
                reduced = self.cubes[axis, line + index] - self.prices[axis, index]
                least = min(least, reduced * TAGS + index)
            wanted = tuples[bidder, axis]
            if self._cost(bidder, wanted) - self.prices[axis, wanted] != least >> TAG_BITS:
                wanted = least & (TAGS - 1)
            self.choice[bidder] = NOBODY
            if self.holder[wanted] == NOBODY:
                self.holder[wanted] = bidder
                self.choice[bidder] = wanted

    cdef Index _nearest_free_index(self, Index bidder) noexcept nogil:
        """Return the free index nearest to a bidder in reduced costs, by Dijkstra's algorithm."""
        cdef Cost offset = 0  # Added to a reduced cost of the bidder, it gives a distance.
        cdef Cost nearest, length
        cdef Index index
        for index in range(self.n):
            self.distance[index] = FAR
            self.penalty[index] = 0
        while True:
            nearest = self._scan(bidder, offset)
            index = nearest & (TAGS - 1)
            bidder = self.holder[index]
            if bidder == NOBODY:
                return index
            self.penalty[index] = SETTLED
            length = nearest >> (2 * TAG_BITS)
            offset = length - (self._cost(bidder, index) - self.prices[self.axis, index])

    cdef inline Cost _scan(self, Index bidder, Cost offset) noexcept nogil:
        """Shorten the paths through a bidder. Return the least open distance, tagged once more."""
        cdef Index axis = self.axis
        cdef Index line = self.lines[bidder]
        cdef Cost nearest = 2 * SETTLED * TAGS
        cdef Cost length, distance
        cdef Index index
        for index in range(self.n):
            length = offset + self.cubes[axis, line + index] - self.prices[axis, index]
            distance = min(self.distance[index], length * TAGS + bidder + self.penalty[index])
            nearest = min(nearest, (distance + self.penalty[index]) * TAGS + index)
            self.distance[index] = distance
        return nearest

    cdef void _augment(self, Index free_index) noexcept nogil:
        """Move each bidder on the shortest path to its next index, at prices that justify that."""
        cdef Cost length = self.distance[free_index] >> TAG_BITS
        cdef Index index, bidder, given_up
        for index in range(self.n):
            if self.penalty[index] == SETTLED:
                self.prices[self.axis, index] += (self.distance[index] >> TAG_BITS) - length
        index = free_index
        while index != NOBODY:
            bidder = self.distance[index] & (TAGS - 1)
            given_up = self.choice[bidder]
            self.holder[index] = bidder
            self.choice[bidder] = index
            index = given_up
