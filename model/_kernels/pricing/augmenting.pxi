# Linear assignment by shortest augmenting paths (Jonker and Volgenant, 1987), in integers.
#
# Each line of the matrix is assigned to a different column, and multipliers prove the optimum.
# Three invariants hold. No entry is below the sum of the multipliers of its line and its column. An
# assigned entry equals that sum. An unassigned column has the highest multiplier of any column.
#
# A column's *key* is twice its distance, plus 1 if it is assigned. So ties go to free columns.

cdef enum:
    NO_INDEX = -1
    KEY_BLOCK = 128  # A scan finds the least key of this many columns at a time.

cdef const Cost UNREACHED = 0x1000000000000000  # No key of a real path comes near 2**60.
cdef const Cost SCANNED = 0x4000000000000000  # The key of a column whose distance is final.


@cython.final
cdef class Augmenter:
    """The assignment so far, and the state of the search for a shortest path."""

    cdef readonly Cost[::1] line_y
    cdef readonly Cost[::1] column_y
    cdef readonly Integer[::1] column_of
    cdef readonly Index assigned  # The lines before this one have their columns.
    cdef readonly bint is_stuck  # Whether the next line cannot be assigned.
    cdef const Cost[:, ::1] costs
    cdef Integer[::1] line_of
    cdef Cost[::1] keys
    cdef Cost[::1] charges  # What a column adds to the key of a path that ends in it.
    cdef Integer[::1] lines  # The lines that the search has reached, in order.
    cdef Cost[::1] distances  # The distance of each of those lines.
    cdef Index reached  # The number of those lines.

    def __init__(self, const Cost[:, ::1] costs):
        line_count = costs.shape[0]
        column_count = costs.shape[1]
        self.costs = costs
        self.line_y = filled_array(line_count, INT64, 0)
        self.column_y = filled_array(column_count, INT64, 0)
        self.column_of = filled_array(line_count, INT64, NO_INDEX)
        self.line_of = filled_array(column_count, INT64, NO_INDEX)
        self.keys = new_array(column_count, INT64)
        self.charges = new_array(column_count, INT64)
        self.lines = new_array(line_count, INT64)
        self.distances = new_array(line_count, INT64)

    def go_on(self, Index most_scans):
        """Assign further lines for about this many scans of a line, and return their number."""
        cdef Index scans = 0
        cdef Index column
        with nogil:
            while self.assigned < self.costs.shape[0] and scans < most_scans:
                column = self._nearest_free_column(self.assigned)
                scans += self.reached
                if column == NO_INDEX:
                    self.is_stuck = True
                    break
                self._update_multipliers(self.keys[column] >> 1)
                self._augment(column)
                self.assigned += 1
        return scans

    def hall_violator(self):
        """Once it is stuck, return some lines and the too few columns that they allow."""
        lines = np.asarray(self.lines)[: self.reached]
        return lines, np.flatnonzero(np.asarray(self.keys) == SCANNED)

    cdef Index _nearest_free_column(self, Index line) noexcept nogil:
        """Return the nearest unassigned column by Dijkstra's algorithm, or NO_INDEX."""
        cdef Cost distance = 0
        cdef Index column
        for column in range(self.keys.shape[0]):
            self.keys[column] = UNREACHED
            self.charges[column] = (self.line_of[column] != NO_INDEX) - 2 * self.column_y[column]
        self.reached = 0
        while True:
            self.lines[self.reached] = line
            self.distances[self.reached] = distance
            self.reached += 1
            column = self._scan(line, 2 * (distance - self.line_y[line]))
            if column == NO_INDEX or self.line_of[column] == NO_INDEX:
                return column
            distance = self.keys[column] >> 1
            line = self.line_of[column]
            self.keys[column] = SCANNED
            self.charges[column] = SCANNED + UNREACHED

    cdef inline Index _scan(self, Index line, Cost key_so_far) noexcept nogil:
        """Shorten the paths through this line, and return the nearest column not yet scanned."""
        cdef Index column_count = self.keys.shape[0]
        cdef Index nearest = NO_INDEX
        cdef Cost least = UNREACHED
        cdef Cost key, own_least
        cdef Index block, first, column
        for block in range(block_count(column_count, KEY_BLOCK)):
            first = block * KEY_BLOCK
            own_least = UNREACHED
            # This loop has no jump, so it runs in vector instructions.
            for column in range(first, min(first + KEY_BLOCK, column_count)):
                key = key_so_far + 2 * self.costs[line, column] + self.charges[column]
                key = min(key, self.keys[column])
                self.keys[column] = key
                own_least = min(own_least, key)
            if own_least < least:
                least = own_least
                nearest = first
        while nearest != NO_INDEX and self.keys[nearest] != least:
            nearest += 1
        return nearest

    cdef void _update_multipliers(self, Cost distance) noexcept nogil:
        """Give a reduced cost of 0 to every entry on the shortest path, which has this length."""
        cdef Index place, line
        cdef Cost rise
        for place in range(self.reached):
            line = self.lines[place]
            rise = distance - self.distances[place]
            self.line_y[line] += rise
            if place > 0:
                self.column_y[self.column_of[line]] -= rise

    cdef void _augment(self, Index column) noexcept nogil:
        """Reassign the lines along the shortest path to this column."""
        cdef Index end = self.reached
        cdef Index place, line, given_up
        while column != NO_INDEX:
            # The line that reached this column came before the line that holds it.
            place = 0
            while place < end - 1 and not self._is_tight(self.lines[place], column):
                place += 1
            line = self.lines[place]
            given_up = self.column_of[line]
            self.line_of[column] = line
            self.column_of[line] = column
            column = given_up
            end = place

    cdef inline bint _is_tight(self, Index line, Index column) noexcept nogil:
        return self.costs[line, column] == self.line_y[line] + self.column_y[column]
