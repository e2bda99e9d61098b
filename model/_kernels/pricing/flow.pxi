# Minimum-cost flow between two sides, by successive shortest paths in integers (Edmonds and Karp,
# 1972). With unit rows this is linear assignment by Jonker and Volgenant's (1987) method.
#
# The rows of side 0 come first, and then those of side 1. An *arc* joins a row of each side, and is
# *held* at most once. Each row must be in at least `least` and at most `most` held arcs.
#
# Each row has a multiplier y, and an arc's reduced cost is its cost less both multipliers. A row's
# *kink* is the reward for each of its uses. Two invariants hold:
#
# - No held arc has a positive reduced cost, and no other arc has a negative one.
# - A row whose y is above its kink has at most `least` uses.
#
# A row is *short* if it has fewer than `least` uses, or if its y is below its kink and it has fewer
# than `most`. Once no row is short, the held arcs are optimal, and the multipliers prove that.
#
# A search starts at a short row. It raises the multipliers on that *near* side, and lowers those on
# the *far* side. A row's *key* is twice its distance, plus 1 if a path cannot end there at once.

cdef enum:
    KEY_BLOCK = 128  # A dense scan finds the least key of this many rows at a time.
    SPARSE_STEP_COST = 8  # A step on a list or in the heap takes as long as so many dense entries.
    SEARCH_COST = 100  # So does a search, beside its steps.

cdef const Cost UNREACHED = 0x1000000000000000  # No key of a real path comes near 2**60.
cdef const Cost SETTLED = 0x4000000000000000  # The key of a row whose distance is final.
cdef const Cost BLOCKED = 0x5000000000000000  # The charge of a row that a scan must pass over.
cdef const Cost FORBIDDEN_ENTRY = 0x1000000000000000  # In a matrix, this stands for no arc.

globals().update(FORBIDDEN_ENTRY=FORBIDDEN_ENTRY)


cdef struct Arcs:
    # The arcs out of the rows of one side. If they are dense, `starts` and `heads` are NULL, and
    # `costs` is a matrix with a line for each of those rows, or else a column for each.
    const Cost *costs
    const Integer *starts
    const Number *heads  # The index of each arc's end, within the other side.
    bint are_columns


@cython.final
cdef class Flow:
    """The held arcs and the multipliers so far, and the state of the search for a path."""

    cdef readonly Integer[::1] least
    cdef readonly Integer[::1] most
    cdef readonly Cost[::1] kinks
    cdef readonly Cost[::1] y
    cdef readonly bint is_stuck  # Whether some row can never get enough uses.
    cdef bint may_repeat  # Whether an arc may be held any number of times.
    cdef Integer[::1] uses
    cdef HeldArcs held
    cdef Index first_row[3]  # The first row of each side, and the number of all rows.
    cdef Index next_row[2]  # On each side, no row before this one is short.
    cdef Index work

    # The search.
    cdef Arcs arcs
    cdef Cost[::1] column  # A copy of the column that is being scanned.
    cdef int near
    cdef Cost[::1] keys
    cdef Cost[::1] charges  # What a far row adds to the key of a path that reaches it.
    cdef Cost[::1] distances
    cdef Integer[::1] came_by  # For a far row the near row before it, and for a near row the slot.
    cdef Integer[::1] settled  # The rows whose distances are final, in that order.
    cdef Index settled_count
    cdef RowHeap heap  # The reached rows. With dense arcs, it has only near ones.
    cdef Index nearest_far  # With dense arcs: the far row with the least key, if that is known.
    cdef bint knows_nearest_far
    cdef Cost distance  # That of the row that was settled last.
    cdef Cost key_limit  # No row with this key or more will be settled.
    cdef Index exit_row  # The shortest path so far ends here.
    cdef Cost exit_distance

    def __init__(self, Index most_rows, Index most_held, *, bint may_repeat=False):
        self.may_repeat = may_repeat
        self.least = new_array(most_rows, INT64)
        self.most = new_array(most_rows, INT64)
        self.kinks = new_array(most_rows, INT64)
        self.y = new_array(most_rows, INT64)
        self.uses = new_array(most_rows, INT64)
        self.held = HeldArcs(most_rows, most_held + 1)
        self.column = new_array(most_rows, INT64)
        self.keys = new_array(most_rows, INT64)
        self.charges = new_array(most_rows, INT64)
        self.distances = new_array(most_rows, INT64)
        self.came_by = new_array(most_rows, INT64)
        self.settled = new_array(most_rows, INT64)
        self.heap = RowHeap(self.keys)

    cpdef void begin(self, Index first_count, Index second_count) noexcept nogil:
        """Begin with no held arc. `least`, `most`, `kinks` and `y` must have been filled in."""
        cdef Index row
        self.first_row[0] = 0
        self.first_row[1] = first_count
        self.first_row[2] = first_count + second_count
        self.next_row[0] = 0
        self.next_row[1] = first_count
        self.is_stuck = False
        self.held.clear(self.first_row[2])
        for row in range(self.first_row[2]):
            self.uses[row] = 0
            self.keys[row] = UNREACHED
            self._set_charge(row)

    def hold(self, const Integer[:, ::1] pairs, const Cost[::1] costs):
        """Hold these arcs, which are given by their indices on both sides."""
        cdef Index place
        with nogil:
            for place in range(pairs.shape[0]):
                self._hold(pairs[place, 0], self.first_row[1] + pairs[place, 1], costs[place])

    def held_pairs(self):
        """Return the held arcs, by their indices on both sides."""
        pairs = self.held.pairs()
        pairs[:, 1] -= self.first_row[1]
        return pairs

    def has_short_row(self, int side):
        return self.next_short_row(side) != NO_ROW

    def go_on(
        self,
        int side,
        const Cost[::1] costs,
        const Integer[::1] starts,
        const Number[::1] heads,
        Index most_work,
    ):
        """Serve the short rows of one side, along its arcs. Return the work, in dense entries.

        Dense costs have a line for each row of side 0, whichever side is served.
        """
        cdef Arcs arcs = Arcs(NULL, NULL, NULL, side == 1)
        if costs.shape[0]:
            arcs.costs = &costs[0]
        if starts is not None:
            arcs.starts = &starts[0]
        if starts is not None and heads.shape[0]:
            arcs.heads = &heads[0]
        self.work = 0
        with nogil:
            self.serve(side, arcs, most_work)
        return self.work

    def stuck_rows(self):
        """Once it is stuck, return some near rows, and the far rows that cannot serve them all."""
        return np.asarray(self.settled)[: self.settled_count]

    cdef void serve(self, int side, Arcs arcs, Index most_work) noexcept nogil:
        cdef Index source = self.next_short_row(side)
        self.near = side
        self.arcs = arcs
        while source != NO_ROW and self.work < most_work:
            self._search(source)
            self.work += SEARCH_COST
            if self.exit_row == NO_ROW:
                self.is_stuck = True
                return
            self._update_multipliers()
            self._augment(source)
            self._forget_search()
            source = self.next_short_row(side)

    cdef inline Index next_short_row(self, int side) noexcept nogil:
        cdef Index row
        while self.next_row[side] < self.first_row[side + 1]:
            row = self.next_row[side]
            if self.uses[row] < self.least[row]:
                return row
            if self.uses[row] < self.most[row] and self.y[row] < self.kinks[row]:
                return row
            self.next_row[side] += 1
        return NO_ROW

    cdef inline bint _is_near(self, Index row) noexcept nogil:
        return (row >= self.first_row[1]) == self.near

    cdef inline void _set_charge(self, Index row) noexcept nogil:
        cdef Integer limit = self.most[row] if self.y[row] <= self.kinks[row] else self.least[row]
        self.charges[row] = (self.uses[row] >= limit) - 2 * self.y[row]

    # Dijkstra's algorithm

    cdef void _search(self, Index source) noexcept nogil:
        """Find a shortest path to a row that can take or give up a use. It may have no arc."""
        cdef Index expanded = 0
        cdef Index row
        self.exit_row = NO_ROW
        self.exit_distance = UNREACHED
        self.key_limit = UNREACHED
        self.distance = 0
        self.settled_count = 0
        self.nearest_far = NO_ROW
        self.knows_nearest_far = True
        self._settle(source)
        if self.uses[source] >= self.least[source]:
            self._offer_exit(source, self.kinks[source] - self.y[source])
        while self.distance < self.exit_distance:
            if expanded < self.settled_count and not self._can_end_now():
                self._expand(self.settled[expanded])
                expanded += 1
                continue
            row = self._nearest()
            if row == NO_ROW or self.keys[row] >> 1 >= self.exit_distance:
                return
            if row == self.nearest_far:
                self.nearest_far = NO_ROW
                self.knows_nearest_far = False
            else:
                self.heap.pop()
            self.distance = self.keys[row] >> 1
            self._settle(row)

    cdef inline bint _can_end_now(self) noexcept nogil:
        return self.nearest_far != NO_ROW and self.keys[self.nearest_far] == 2 * self.distance

    cdef inline Index _nearest(self) noexcept nogil:
        """Return the reached row with the least key, or NO_ROW."""
        if not self.knows_nearest_far:
            self._find_nearest_far()
        if self.heap.count == 0:
            return self.nearest_far
        if self.nearest_far != NO_ROW and self.keys[self.nearest_far] < self.keys[self.heap.top()]:
            return self.nearest_far
        return self.heap.top()

    cdef void _find_nearest_far(self) noexcept nogil:
        cdef Index first = self.first_row[1 - self.near]
        cdef Index stop = self.first_row[2 - self.near]
        cdef Cost least = UNREACHED
        cdef Index row
        for row in range(first, stop):
            least = min(least, self.keys[row])
        self._set_nearest_far(first, least)
        self.work += stop - first

    cdef inline void _set_nearest_far(self, Index row, Cost least_key) noexcept nogil:
        """Take the first row with this key, from `row` on."""
        while least_key < UNREACHED and self.keys[row] != least_key:
            row += 1
        self.nearest_far = row if least_key < UNREACHED else NO_ROW
        self.knows_nearest_far = True

    cdef inline void _settle(self, Index row) noexcept nogil:
        """Give the row the present distance, and see whether a path could end there."""
        self.settled[self.settled_count] = row
        self.settled_count += 1
        self.distances[row] = self.distance
        self.keys[row] = SETTLED
        self.charges[row] = BLOCKED
        if self._is_near(row):
            if self.uses[row] > self.least[row]:
                self._offer_exit(row, self.distance + self.kinks[row] - self.y[row])
        elif self.uses[row] < self.least[row]:
            self._offer_exit(row, self.distance)
        elif self.uses[row] < self.most[row]:
            self._offer_exit(row, self.distance + max(self.y[row] - self.kinks[row], 0))

    cdef inline void _offer_exit(self, Index row, Cost distance) noexcept nogil:
        if distance < self.exit_distance:
            self.exit_row = row
            self.exit_distance = distance
            self.key_limit = min(self.key_limit, 2 * distance)

    cdef inline void _reach(self, Index row, Cost key, Index came_by) noexcept nogil:
        """Record a shorter path to a row. One that is no longer than the last needs no heap."""
        cdef bint is_new = self.keys[row] == UNREACHED
        self.came_by[row] = came_by
        self.keys[row] = key
        if is_new and key >> 1 == self.distance:
            self._settle(row)
        else:
            self.heap.lower(row, is_new)
            self.work += SPARSE_STEP_COST

    cdef inline void _expand(self, Index row) noexcept nogil:
        """Go on from a far row along its held arcs, and from a near row along all others."""
        if not self._is_near(row):
            self._follow_held_arcs(row)
            return
        self._block_partners(row, True)
        if self.arcs.starts == NULL:
            self._scan_line(row)
        else:
            self._scan_list(row)
        self._block_partners(row, False)

    cdef inline void _follow_held_arcs(self, Index far_row) noexcept nogil:
        cdef Index slot = self.held.first[far_row]
        cdef Index row
        cdef Cost key
        while slot != NO_SLOT:
            row = self.held.ends[slot, self.near]
            key = 2 * (self.distance + self.y[row] + self.y[far_row] - self.held.costs[slot])
            if key < min(self.keys[row], self.key_limit) and self.keys[row] != SETTLED:
                self._reach(row, key, slot)
            slot = self.held.later[slot, 1 - self.near]
        self.work += SPARSE_STEP_COST * self.uses[far_row]

    cdef inline void _block_partners(self, Index near_row, bint is_blocked) noexcept nogil:
        """Hide the ends of a row's held arcs from a scan, or show them again."""
        cdef Index slot = NO_SLOT if self.may_repeat else self.held.first[near_row]
        cdef Index row
        while slot != NO_SLOT:
            row = self.held.ends[slot, 1 - self.near]
            if is_blocked:
                self.charges[row] = BLOCKED
            elif self.keys[row] != SETTLED:
                self._set_charge(row)
            slot = self.held.later[slot, self.near]

    cdef void _scan_list(self, Index near_row) noexcept nogil:
        cdef Index index = near_row - self.first_row[self.near]
        cdef Index first_far = self.first_row[1 - self.near]
        cdef Cost key_so_far = 2 * (self.distance - self.y[near_row])
        cdef Index arc, row
        cdef Cost key
        for arc in range(self.arcs.starts[index], self.arcs.starts[index + 1]):
            row = first_far + self.arcs.heads[arc]
            key = key_so_far + 2 * self.arcs.costs[arc] + self.charges[row]
            if key < min(self.keys[row], self.key_limit):
                if not key & 1:
                    self.key_limit = key
                self._reach(row, key, near_row)
        self.work += SPARSE_STEP_COST * (self.arcs.starts[index + 1] - self.arcs.starts[index])

    cdef inline const Cost *_dense_costs(self, Index index, Index width) noexcept nogil:
        """Return a near row's costs, side by side. A transposed matrix would double the memory."""
        cdef Index near_count = self.first_row[self.near + 1] - self.first_row[self.near]
        cdef Index j
        if not self.arcs.are_columns:
            return self.arcs.costs + index * width
        for j in range(width):
            self.column[j] = self.arcs.costs[j * near_count + index]
        self.work += SPARSE_STEP_COST * width
        return &self.column[0]

    cdef void _scan_line(self, Index near_row) noexcept nogil:
        cdef Index first_far = self.first_row[1 - self.near]
        cdef Index width = self.first_row[2 - self.near] - first_far
        cdef const Cost *costs = self._dense_costs(near_row - self.first_row[self.near], width)
        cdef const Cost *charges = &self.charges[first_far]
        cdef Cost *keys = &self.keys[first_far]
        cdef Integer *came_by = &self.came_by[first_far]
        cdef Cost key_so_far = 2 * (self.distance - self.y[near_row])
        cdef Cost least = UNREACHED
        cdef Index nearest_block = 0
        cdef Cost key, own_least
        cdef Index block, first, j
        for block in range(block_count(width, KEY_BLOCK)):
            first = block * KEY_BLOCK
            own_least = UNREACHED
            # This loop has no jump, so it runs in vector instructions.
            for j in range(first, min(first + KEY_BLOCK, width)):
                key = key_so_far + 2 * costs[j] + charges[j]
                came_by[j] = near_row if key < keys[j] else came_by[j]
                key = min(key, keys[j])
                keys[j] = key
                own_least = min(own_least, key)
            if own_least < least:
                least = own_least
                nearest_block = first
        self._set_nearest_far(first_far + nearest_block, least)
        self.work += width

    # After a search

    cdef void _update_multipliers(self) noexcept nogil:
        """Give a reduced cost of 0 to every arc on the shortest path."""
        cdef Index place, row
        cdef Cost rise
        for place in range(self.settled_count):
            row = self.settled[place]
            rise = self.exit_distance - self.distances[row]
            self.y[row] += rise if self._is_near(row) else -rise

    cdef void _augment(self, Index source) noexcept nogil:
        """Walk the path back. Hold each arc that leads to a far row, and release the others."""
        cdef Index row = self.exit_row
        cdef Index before, slot
        while row != source:
            if self._is_near(row):
                slot = self.came_by[row]
                before = self.held.ends[slot, 1 - self.near]
                self.held.release(slot)
                self.uses[row] -= 1
                self.uses[before] -= 1
            else:
                before = self.came_by[row]
                self._hold(min(row, before), max(row, before), self.y[row] + self.y[before])
            row = before

    cdef inline void _hold(self, Index first, Index second, Cost cost) noexcept nogil:
        self.held.add(first, second, cost)
        self.uses[first] += 1
        self.uses[second] += 1
        self._set_charge(first)
        self._set_charge(second)

    cdef void _forget_search(self) noexcept nogil:
        cdef Index place, row
        for place in range(self.settled_count):
            row = self.settled[place]
            self.keys[row] = UNREACHED
            self._set_charge(row)
        self.heap.clear(UNREACHED)
        if self.arcs.starts == NULL:
            for row in range(self.first_row[1 - self.near], self.first_row[2 - self.near]):
                self.keys[row] = UNREACHED
