# The two containers of a flow: its held arcs, and the heap of its search.

cdef enum:
    NO_ROW = -1
    NO_SLOT = -1


@cython.final
cdef class HeldArcs:
    """Each held arc has a *slot*, and is in a doubly linked list for each of its two rows."""

    cdef Integer[::1] first  # By row: the first slot of its list.
    cdef Integer[:, ::1] ends  # This and the next two are indexed by slot and side.
    cdef Integer[:, ::1] later
    cdef Integer[:, ::1] earlier
    cdef Cost[::1] costs
    cdef Index slot_count  # The slots from here on have never been used.
    cdef Index spare  # The released slots form a list too.

    def __init__(self, Index most_rows, Index most_slots):
        self.first = new_array(most_rows, INT64)
        self.ends = new_array((most_slots, 2), INT64)
        self.later = new_array((most_slots, 2), INT64)
        self.earlier = new_array((most_slots, 2), INT64)
        self.costs = new_array(most_slots, INT64)

    cdef object pairs(self):
        """Return the two rows of each held arc."""
        ends = np.asarray(self.ends)[: self.slot_count]
        return ends[ends[:, 0] != NO_ROW]

    cdef void clear(self, Index rows) noexcept nogil:
        self.first[:rows] = NO_SLOT
        self.slot_count = 0
        self.spare = NO_SLOT

    cdef inline void add(self, Index first_end, Index second_end, Cost cost) noexcept nogil:
        cdef Index slot = self.spare
        cdef Index side, row
        if slot == NO_SLOT:
            slot = self.slot_count
            self.slot_count += 1
        else:
            self.spare = self.later[slot, 0]
        self.costs[slot] = cost
        for side in range(2):
            row = second_end if side else first_end
            self.ends[slot, side] = row
            self.later[slot, side] = self.first[row]
            self.earlier[slot, side] = NO_SLOT
            if self.first[row] != NO_SLOT:
                self.earlier[self.first[row], side] = slot
            self.first[row] = slot

    cdef inline void release(self, Index slot) noexcept nogil:
        cdef Index side, earlier, later
        for side in range(2):
            earlier = self.earlier[slot, side]
            later = self.later[slot, side]
            if earlier == NO_SLOT:
                self.first[self.ends[slot, side]] = later
            else:
                self.later[earlier, side] = later
            if later != NO_SLOT:
                self.earlier[later, side] = earlier
        self.ends[slot, 0] = NO_ROW
        self.later[slot, 0] = self.spare
        self.spare = slot


@cython.final
cdef class RowHeap:
    """A binary min-heap of rows. Their keys are in an array that belongs to its owner."""

    cdef Cost[::1] keys
    cdef Integer[::1] rows
    cdef Integer[::1] places  # By row.
    cdef Index count

    def __init__(self, Cost[::1] keys):
        self.keys = keys
        self.rows = new_array(keys.shape[0], INT64)
        self.places = new_array(keys.shape[0], INT64)

    cdef inline Index top(self) noexcept nogil:
        return self.rows[0]

    cdef inline void _put(self, Index place, Index row) noexcept nogil:
        self.rows[place] = row
        self.places[row] = place

    cdef inline void lower(self, Index row, bint is_new) noexcept nogil:
        """Add a row, or move it up after its key was lowered."""
        cdef Index place = self.count if is_new else self.places[row]
        self.count += is_new
        while place > 0 and self.keys[self.rows[(place - 1) >> 1]] > self.keys[row]:
            self._put(place, self.rows[(place - 1) >> 1])
            place = (place - 1) >> 1
        self._put(place, row)

    cdef inline void pop(self) noexcept nogil:
        cdef Index row = self.rows[self.count - 1]
        cdef Index place = 0
        cdef Index child
        self.count -= 1
        while 2 * place + 1 < self.count:
            child = 2 * place + 1
            if child + 1 < self.count:
                child += self.keys[self.rows[child + 1]] < self.keys[self.rows[child]]
            if self.keys[self.rows[child]] >= self.keys[row]:
                break
            self._put(place, self.rows[child])
            place = child
        self._put(place, row)

    cdef inline void clear(self, Cost key) noexcept nogil:
        """Remove all rows, and give them this key."""
        cdef Index place
        for place in range(self.count):
            self.keys[self.rows[place]] = key
        self.count = 0
