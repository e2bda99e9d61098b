# Max-sum message passing with reinforcement. `_heuristics/message_passing.py` defines the terms.

cdef const float DAMPING = 0.6  # An update moves a message this share of the way to its new value.
cdef const float MOST_BELIEF = 1e9  # Beliefs are clipped to this size, so that none overflows.
# From this total reinforcement on, a run with no conflict ends.
cdef const double LEAST_REINFORCEMENT = 4.0


@cython.final
cdef class Messages:
    """The messages and the beliefs of one run, which is planned for `sweeps` sweeps.

    An edge joins a row and one of its tuples. A row has `most` uses. Leaving one of them spare has
    the value `spare_values`, and at most minus the `penalty` if it is one of the `least` uses.
    """

    cdef readonly float[::1] beliefs  # By tuple.
    cdef readonly bint is_finished
    cdef const Number[::1] bounds  # By row: where its edges begin.
    cdef const Number[::1] members  # By edge: its tuple.
    cdef float[::1] messages  # By edge.
    cdef const Integer[::1] least
    cdef const Integer[::1] most
    cdef const float[::1] spare_values
    cdef float penalty
    cdef float[::1] heap  # Scratch: a min-heap of the greatest values in one row.
    cdef double rate
    cdef double most_reinforcement  # The run ends at this total, even if conflicts are left.
    cdef Index sweep

    def __init__(
        self,
        *,
        bounds,
        members,
        least,
        most,
        spare_values,
        beliefs,
        double penalty,
        Index sweeps,
        double most_reinforcement,
    ):
        self.bounds = bounds
        self.members = members
        self.least = least
        self.most = most
        self.spare_values = as_beliefs(spare_values)
        self.beliefs = as_beliefs(beliefs)
        self.penalty = penalty
        self.messages = filled_array(len(members), FLOAT32, 0)
        self.heap = new_array(most.max() + 1, FLOAT32)
        self.rate = LEAST_REINFORCEMENT / (<double> sweeps * sweeps)
        self.most_reinforcement = most_reinforcement

    def go_on(self, Index most_sweeps):
        """Make up to this many further sweeps, and return how many were made."""
        cdef Index first = self.sweep
        with nogil:
            while not self.is_finished and self.sweep < first + most_sweeps:
                self._sweep()
        return self.sweep - first

    cdef void _sweep(self) noexcept nogil:
        cdef float factor = 1 + self.rate * self.sweep
        cdef double reinforcement = self.rate * self.sweep * self.sweep
        cdef double enough = self.most_reinforcement
        cdef Index conflicts = 0
        cdef Index row, t
        for row in range(self.most.shape[0]):
            if self.most[row] == 1:
                conflicts += self._update_unit_row(row) > 1
            elif self.bounds[row] < self.bounds[row + 1]:
                conflicts += self._update_shared_row(row) > self.most[row]
        for t in range(self.beliefs.shape[0]):
            self.beliefs[t] = min(max(self.beliefs[t] * factor, -MOST_BELIEF), MOST_BELIEF)
        if conflicts == 0:
            enough = LEAST_REINFORCEMENT
        self.is_finished = reinforcement > enough
        self.sweep += 1

    cdef inline float _spare_value(self, Index row, bint is_required) noexcept nogil:
        cdef float value = self.spare_values[row]
        return min(value, -self.penalty) if is_required else value

    cdef inline Index _update_unit_row(self, Index row) noexcept nogil:
        """Update the messages of a row with one use, which needs no heap."""
        cdef float best = self._spare_value(row, self.least[row] > 0)
        cdef float second = best
        cdef float value
        cdef Index edge
        for edge in range(<Index> self.bounds[row], <Index> self.bounds[row + 1]):
            value = self.beliefs[self.members[edge]] + self.messages[edge]
            second = larger(second, smaller(best, value))
            best = larger(best, value)
        return self._send_messages(row, best, second)

    cdef Index _update_shared_row(self, Index row) noexcept nogil:
        cdef Index size = self.most[row] + 1
        cdef float value
        cdef Index place, edge
        for place in range(size):
            self.heap[place] = self._spare_value(row, place <= self.least[row])
        for edge in range(<Index> self.bounds[row], <Index> self.bounds[row + 1]):
            value = self.beliefs[self.members[edge]] + self.messages[edge]
            if value > self.heap[0]:
                self._replace_least(size, value)
        return self._send_messages(row, min(self.heap[1], self.heap[2]), self.heap[0])

    cdef inline void _replace_least(self, Index size, float value) noexcept nogil:
        """Replace the least entry of the heap, which has this size, by a greater value."""
        cdef Index place = 0
        cdef Index child
        while 2 * place + 1 < size:
            child = 2 * place + 1
            if child + 1 < size:
                child += self.heap[child + 1] < self.heap[child]
            if self.heap[child] >= value:
                break
            self.heap[place] = self.heap[child]
            place = child
        self.heap[place] = value

    cdef inline Index _send_messages(
        self, Index row, float last_inside, float first_outside
    ) noexcept nogil:
        """Update a row's messages, and return how many of its tuples have a positive belief.

        The row's uses would go to its best alternatives, down to the value `last_inside`. The next
        value is `first_outside`.
        """
        cdef float[2] alternatives = [last_inside, first_outside]
        cdef float belief, message, change
        cdef Index believed = 0
        cdef Index edge
        for edge in range(<Index> self.bounds[row], <Index> self.bounds[row + 1]):
            belief = self.beliefs[self.members[edge]]
            message = self.messages[edge]
            # An index takes the place of a jump, which the processor would often guess wrong.
            change = DAMPING * (alternatives[belief + message >= last_inside] - message)
            self.messages[edge] = message + change
            self.beliefs[self.members[edge]] = belief - change
            believed += belief > change
        return believed


cdef inline float larger(float one, float other) noexcept nogil:
    return one if one > other else other


cdef inline float smaller(float one, float other) noexcept nogil:
    return one if one < other else other


cdef object as_beliefs(object values):
    return np.clip(values, -MOST_BELIEF, MOST_BELIEF).astype(FLOAT32)
