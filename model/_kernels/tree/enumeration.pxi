# Listing all solutions among a node's last few tuples, by backtracking on bit sets.
#
# This is our variation of Algorithm X for exact cover (Knuth, 2000), with pruning by reduced cost
# in integers. A step takes a hundredth of the time of a node, but leaves no proof.
#
# Tuples are numbered by ascending reduced cost. So the lowest bit of a set is its cheapest tuple,
# and the tuples that still fit the gap form a prefix.

cdef enum:
    WORDS = 3  # A set has this many words.
    MOST_ENUMERATED = 64 * WORDS
    MOST_STEPS = 20000  # After this many steps, splitting the node is the quicker way.
    MOST_SOLUTIONS = 256  # The buffer holds this many solutions.

globals().update(MOST_ENUMERATED=MOST_ENUMERATED)


@cython.final
cdef class Enumeration:
    """The enumeration for a plain problem of this shape, whose solutions have so many tuples."""

    cdef Rule rule
    cdef Columns columns
    cdef Integer[::1] axis_of_row
    cdef Integer[:, :, ::1] solutions  # The rows of each tuple of each solution.
    cdef Index solution_count
    cdef Index steps  # The number of steps that the last enumeration took.

    # The tuples, by their numbers.
    cdef Index tuple_count
    cdef Index[MOST_ENUMERATED] positions
    cdef Cost[MOST_ENUMERATED] reduced
    cdef Word[:, ::1] members  # By row: the set of its tuples.

    # The state at each depth.
    cdef Word[:, ::1] free  # The set of the tuples that fit beside the chosen ones.
    cdef Word[:, ::1] untried  # The set of those that are still to be tried at this depth.
    cdef Integer[::1] chosen  # The number of the chosen tuple.
    cdef Cost[::1] gaps  # What the reduced costs of further tuples may add up to.
    cdef Number[:, ::1] open_rows  # The required rows that are not yet covered.
    cdef Integer[::1] open_counts

    def __init__(self, Rule rule not None, shape, Index solution_size):
        depths = solution_size + 1
        self.rule = rule
        self.columns = rule.columns
        self.axis_of_row = np.repeat(np.arange(len(shape)), shape)
        self.solutions = new_array((MOST_SOLUTIONS, solution_size, len(shape)), INT64)
        self.members = new_array((rule.rows, WORDS), np.uint64)
        self.free = new_array((depths, WORDS), np.uint64)
        self.untried = new_array((depths, WORDS), np.uint64)
        self.chosen = new_array(depths, INT64)
        self.gaps = new_array(depths, INT64)
        self.open_rows = new_array((depths, rule.rows), UINT32)
        self.open_counts = new_array(depths, INT64)

    def take_solutions(self):
        """Empty the buffer, and return a view of the solutions that it held."""
        solutions = np.asarray(self.solutions)[: self.solution_count]
        self.solution_count = 0
        return solutions

    cdef inline bint is_filling_up(self) noexcept nogil:
        return 4 * self.solution_count > MOST_SOLUTIONS

    cdef bint list_all(self, Cost cutoff, Cost bound) noexcept nogil:
        """Add the solutions up to the cutoff to the buffer, and return whether it has them all.

        `bound` is the rule's last dual bound.
        """
        cdef Index depth = 0
        cdef Index number
        self.steps = 0
        if not self._number_tuples():
            return False
        self._begin(cutoff - bound)
        while self.steps < MOST_STEPS:
            self.steps += 1
            if depth < self.solutions.shape[1]:
                self._drop_beyond_gap(depth)
                self._plan_tries(depth, self._scarcest_row(depth))
            elif self.solution_count == MOST_SOLUTIONS:
                return False
            else:
                self._record_if_solution(cutoff)
                self._plan_tries(depth, -1)
            number = self._next_untried(depth)
            while number < 0:
                if depth == 0:
                    return True
                depth -= 1
                number = self._next_untried(depth)
            self._choose(depth, number)
            depth += 1
        return False

    cdef bint _number_tuples(self) noexcept nogil:
        """Sort the free tuples by insertion, and return whether they are few enough."""
        cdef Index j, place
        cdef Cost rise
        if self.columns.count > self.rule.rows + MOST_ENUMERATED:
            return False
        self.rule.price()  # Dropping tuples has moved the others.
        self.tuple_count = 0
        for j in range(self.columns.count):
            if self.columns.is_slack(j):
                continue
            if self.tuple_count == MOST_ENUMERATED:
                return False
            rise = self.rule.rise(j)
            place = self.tuple_count
            while place > 0 and self.reduced[place - 1] > rise:
                self.reduced[place] = self.reduced[place - 1]
                self.positions[place] = self.positions[place - 1]
                place -= 1
            self.reduced[place] = rise
            self.positions[place] = j
            self.tuple_count += 1
        return True

    cdef void _begin(self, Cost gap) noexcept nogil:
        """Build each row's set of tuples, and fill in depth 0."""
        cdef Index row, number, axis
        self.gaps[0] = gap
        self.free[0, :] = ~(<Word> 0)
        self.members[:, :] = 0
        self.open_counts[0] = 0
        for row in range(self.rule.rows):
            if self.rule.least[row] > 0:
                self.open_rows[0, self.open_counts[0]] = <Number> row
                self.open_counts[0] += 1
        for number in range(self.tuple_count):
            for axis in range(self.columns.axes):
                row = self.columns.rows[self.positions[number], axis]
                self.members[row, number >> 6] |= <Word> 1 << (number & 63)

    cdef inline void _drop_beyond_gap(self, Index depth) noexcept nogil:
        """Drop the tuples whose reduced cost exceeds the gap that is left at this depth."""
        cdef Index fitting = 0  # A bisection finds how many tuples fit.
        cdef Index step = 128
        cdef Index word, further
        while step > 0:
            further = min(fitting + step, self.tuple_count)
            if further > 0:
                fitting += (further - fitting) * (self.reduced[further - 1] <= self.gaps[depth])
            step >>= 1
        for word in range(fitting >> 6, WORDS):
            self.free[depth, word] &= (<Word> 1 << max(fitting - 64 * word, 0)) - 1

    cdef inline Index _scarcest_row(self, Index depth) noexcept nogil:
        """Return the open row with the fewest tuples.

        Return -1 if the open rows of some axis cannot all be covered within the gap.
        """
        cdef Index scarcest = -1
        cdef Index fewest = MOST_ENUMERATED + 1
        cdef Index axis = -1
        cdef Cost needed = 0
        cdef Index place, row, word, count, first, cheapest
        cdef Word tuples
        for place in range(self.open_counts[depth]):
            row = self.open_rows[depth, place]
            count = 0
            cheapest = MOST_ENUMERATED
            for word in range(WORDS):
                tuples = self.members[row, word] & self.free[depth, word]
                count += bit_count(tuples)
                # An empty word gives a number beyond all tuples. This needs no jump.
                first = 64 * word + lowest_bit(tuples | <Word> 1 << 63)
                cheapest = min(cheapest, first + (tuples == 0) * MOST_ENUMERATED)
            if count == 0:
                return -1
            needed = self.reduced[cheapest] + (needed if self.axis_of_row[row] == axis else 0)
            axis = self.axis_of_row[row]
            if needed > self.gaps[depth]:
                return -1
            scarcest = row if count < fewest else scarcest
            fewest = min(count, fewest)
        return scarcest

    cdef inline void _plan_tries(self, Index depth, Index row) noexcept nogil:
        """Let the free tuples of a row be tried at this depth, or none if the row is -1."""
        cdef Index word
        for word in range(WORDS):
            self.untried[depth, word] = 0
            if row >= 0:
                self.untried[depth, word] = self.members[row, word] & self.free[depth, word]

    cdef inline Index _next_untried(self, Index depth) noexcept nogil:
        """Remove the cheapest untried tuple of this depth, and return its number, or -1."""
        cdef Index word
        cdef Word tuples
        for word in range(WORDS):
            tuples = self.untried[depth, word]
            if tuples:
                self.untried[depth, word] = tuples & (tuples - 1)
                return 64 * word + lowest_bit(tuples)
        return -1

    cdef inline void _choose(self, Index depth, Index number) noexcept nogil:
        """Choose a tuple at this depth, and fill in the next depth."""
        cdef Index j = self.positions[number]
        cdef Index open_count = 0
        cdef Index word, axis, place, row
        self.chosen[depth] = number
        self.gaps[depth + 1] = self.gaps[depth] - self.reduced[number]
        for word in range(WORDS):
            self.free[depth + 1, word] = self.free[depth, word]
        for axis in range(self.columns.axes):
            for word in range(WORDS):
                self.free[depth + 1, word] &= ~self.members[self.columns.rows[j, axis], word]
        for place in range(self.open_counts[depth]):
            row = self.open_rows[depth, place]
            self.open_rows[depth + 1, open_count] = <Number> row
            open_count += ~self.members[row, number >> 6] >> (number & 63) & 1
        self.open_counts[depth + 1] = open_count

    cdef void _record_if_solution(self, Cost cutoff) noexcept nogil:
        """Add the chosen tuples to the buffer, if they cover all rows and meet the cutoff."""
        cdef Index size = self.solutions.shape[1]
        cdef Cost cost = 0
        cdef Index depth, axis, j
        for depth in range(size):
            j = self.positions[self.chosen[depth]]
            cost += self.columns.cost[j]
            for axis in range(self.columns.axes):
                self.solutions[self.solution_count, depth, axis] = self.columns.rows[j, axis]
        self.solution_count += self.open_counts[size] == 0 and cost <= cutoff
