# A walk that lowers its own cutoff at each solution, so that a tiny tree takes only one call.
#
# The kernel compares only fixed-point costs. Its caller finds the exact cost of the last solution,
# and works out what the last cutoff proves.


@cython.final
cdef class Descent:
    """Drives a walk. It can serve one problem after another, if only their tuples differ."""

    cdef Walk walk
    cdef Columns columns
    cdef Rule rule
    cdef Index slack_count
    cdef Integer[::1] best  # The numbers of the tuples of the best solution so far.
    cdef object best_array  # The same numbers, for Python.
    cdef Index best_count
    cdef Integer[::1] uses  # Scratch, by row.

    # A solution with the fixed-point cost t sets the cutoff to t less a margin. The margin is
    # `share` times |t + `offset`|, kept between `least_margin` and `most_margin`.
    cdef double share
    cdef double offset
    cdef Cost least_margin
    cdef Cost most_margin
    cdef bint is_optional  # Whether a solution may leave out its tuples of positive cost.

    def __init__(self, Walk walk not None, Index slack_count, bint is_optional):
        self.walk = walk
        self.columns = walk.columns
        self.rule = walk.rule
        self.slack_count = slack_count
        self.is_optional = is_optional
        self.best_array = new_array(self.columns.size, INT64)
        self.best = self.best_array
        self.uses = new_array(self.rule.rows, INT64)

    @property
    def cutoff(self):
        return self.walk.cutoff

    def begin(self, const Row[:, ::1] rows, const Cost[::1] cost, Cost cutoff, margin):
        """Begin a new tree over the tuples with these rows and fixed-point costs."""
        self.share, self.offset, self.least_margin, self.most_margin = margin
        self.best_count = 0
        self.walk.cutoff = cutoff
        with nogil:
            self.walk.restart()
            self._fill_columns(rows, cost)
            self.walk.basis.y[:] = 0
            self.walk.basis.reset()
            self.walk.simplex.admit()

    def go_on(self, Index work_limit):
        """Clear the log and continue. Return whether the tree is complete."""
        cdef int stop = FOUND
        self.walk.log.count = 0
        with nogil:
            while stop == FOUND:
                stop = self.walk.run(work_limit)
                if stop == FOUND and self._is_solution():
                    self._take_if_better()
        return stop == DONE

    def solution(self):
        """Return a view of the numbers of the tuples in the best solution so far."""
        return self.best_array[: self.best_count]

    cdef void _fill_columns(self, const Row[:, ::1] rows, const Cost[::1] cost) noexcept nogil:
        """Put the slack columns back in order, and write the tuples after them."""
        cdef Index j, axis
        for j in range(self.slack_count):
            self.columns.swap(j, self.columns.position[j])
        for j in range(cost.shape[0]):
            self.columns.cost[self.slack_count + j] = cost[j]
            for axis in range(self.columns.axes):
                self.columns.rows[self.slack_count + j, axis] = rows[j, axis]
        self.columns.renumber()

    cdef bint _is_solution(self) noexcept nogil:
        cdef Index place, axis, row
        self.uses[:] = 0
        for place in range(self.walk.chosen_count):
            for axis in range(self.columns.axes):
                self.uses[self.columns.rows[self.walk.chosen[place], axis]] += 1
        for row in range(self.rule.rows):
            if not self.rule.least[row] <= self.uses[row] <= self.rule.most[row]:
                return False
        return True

    cdef void _take_if_better(self) noexcept nogil:
        """Keep the candidate and lower the cutoff, if the candidate costs at most the cutoff."""
        cdef Cost total = 0
        cdef Cost cost
        cdef double margin
        cdef Index place
        for place in range(self.walk.chosen_count):
            cost = self.columns.cost[self.walk.chosen[place]]
            total += min(cost, 0) if self.is_optional else cost
        if total > self.walk.cutoff:
            return
        self.best_count = self.walk.chosen_count
        for place in range(self.best_count):
            self.best[place] = self.columns.identity[self.walk.chosen[place]] - self.slack_count
        margin = min(self.share * fabs(total + self.offset), <double> self.most_margin)
        self.walk.cutoff = total - max(<Cost> margin, self.least_margin)
