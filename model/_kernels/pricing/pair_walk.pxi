# A depth-first enumeration of the tuples of low reduced cost under pairwise costs.
#
# The enumeration fixes an index of one axis, and then chooses an index on each other axis in turn.
# An *option* is an index that may still be chosen. Its *value* is a lower bound on what choosing it
# adds to the reduced cost. Each choice can only raise the values. So an option is dropped as soon
# as its value, with the least value on each other axis, reaches the threshold. This is our own
# variation of forward checking (Haralick and Elliott, 1980), with costs in place of constraints.
#
# The values need a lower bound on the pairs among the unchosen axes. A pair (x, z) costs at least
# share(z) + floor(x). Here share(z) is an even share of the multiplier of z, and floor(x) is the
# least entry in the line of x after the shares are subtracted. Without the shares, the bound would
# prune almost nothing when the costs are distances.

cdef const Cost ALLOWED = 0x80000000000000  # An option with no forbidden pair is below NONE / 2.


@cython.final
cdef class PairMatrices:
    """The matrices of all pairs of axes, one after another in `values`.

    The entry (x, z) of axes a and b lies at origins[a, b] + x * strides[a, b] + z * strides[b, a].
    """

    cdef const Cost[::1] values
    cdef const Integer[:, ::1] origins
    cdef const Integer[:, ::1] strides
    cdef const Integer[::1] sizes
    cdef const Integer[::1] starts  # The first row of each axis.

    def __init__(self, *, values, origins, strides, sizes, starts):
        self.values = values
        self.origins = origins
        self.strides = strides
        self.sizes = sizes
        self.starts = starts

    def set_floors(self, Index a, Index b, const Cost[::1] shares, Cost[:, ::1] floors):
        """Compute the floor of each index of axis a towards axis b, where a < b.

        A floor near FORBIDDEN means that the index has no allowed pair on axis b.
        """
        cdef Index start = self.starts[b]
        cdef Index x, z, line
        cdef Cost least
        with nogil:
            for x in range(self.sizes[a]):
                line = self.line_of(a, x, b)
                least = FORBIDDEN
                for z in range(self.sizes[b]):
                    least = min(least, self.values[line + z] - shares[start + z])
                floors[self.starts[a] + x, b] = least

    cdef inline Index line_of(self, Index a, Index x, Index b) noexcept nogil:
        """Return the place of the entry for index x of axis a and the first index of axis b."""
        return self.origins[a, b] + x * self.strides[a, b]


@cython.final
cdef class FoundTuples:
    """The output of the enumeration, with `tuples` by run, place and axis.

    If it `is_ranked`, each index of the first axis has a run of places for its cheapest tuples, in
    ascending order. Otherwise all indices share one run, of which `filled` places are filled.
    """

    cdef public Index filled
    cdef bint is_ranked
    cdef Integer[:, :, ::1] tuples
    cdef Cost[:, ::1] reduced
    cdef Index places

    def __init__(self, Integer[:, :, ::1] tuples, Cost[:, ::1] reduced, *, bint is_ranked):
        self.is_ranked = is_ranked
        self.tuples = tuples
        self.reduced = reduced
        self.places = reduced.shape[1]

    cdef void add(self, Index first_index, Integer[::1] chosen, Cost reduced) noexcept nogil:
        cdef Index run = first_index if self.is_ranked else 0
        cdef Index place = self.filled
        cdef Index axis
        if self.is_ranked:
            place = self._open_place(run, reduced)
        else:
            self.filled += 1
        self.reduced[run, place] = reduced
        for axis in range(chosen.shape[0]):
            self.tuples[run, place, axis] = chosen[axis]

    cdef inline Index _open_place(self, Index run, Cost reduced) noexcept nogil:
        """Move the costlier tuples of a run up by one place, and return the place that is freed."""
        cdef Index place = self.places - 1
        cdef Index axis
        while place > 0 and reduced < self.reduced[run, place - 1]:
            self.reduced[run, place] = self.reduced[run, place - 1]
            for axis in range(self.tuples.shape[2]):
                self.tuples[run, place, axis] = self.tuples[run, place - 1, axis]
            place -= 1
        return place


@cython.final
cdef class PairWalk:
    """An enumeration that can stop at any step and resume later.

    It puts in `found` the tuples below the threshold that have one of `indices` on the first axis.
    At depth t, an index has been chosen on each of the first t + 1 axes of the order.
    """

    cdef PairMatrices matrices
    cdef FoundTuples found
    cdef const Integer[::1] order  # The axes, in the order in which they are chosen.
    cdef const Cost[::1] shares  # By row.
    cdef const Cost[:, ::1] floors  # By the row of x and the axis of z.
    cdef const Cost[::1] own  # By row: the sum of its shares and floors, minus its multiplier.
    cdef Index axes
    cdef Cost threshold
    cdef Index first  # The current index on the first axis.
    cdef Index stop
    cdef Index depth  # It is -1 until the current first index has options.
    cdef Index steps  # The steps of the current call.
    cdef Integer[::1] chosen  # By axis.
    cdef Cost[::1] totals  # By depth: what the chosen indices add to the reduced cost.
    cdef Integer[:, ::1] counts  # By depth and axis: the number of options.
    cdef Cost[:, ::1] least  # By depth and axis: the least value of an option.
    cdef Number[:, ::1] options  # By depth. The options of an axis begin at its first row.
    cdef Cost[:, ::1] values  # The values of the options, in the same layout.

    def __init__(
        self,
        PairMatrices matrices not None,
        bounds,
        indices,
        Cost threshold,
        FoundTuples found not None,
    ):
        self.matrices = matrices
        self.found = found
        self.order, self.shares, self.floors, self.own = bounds
        self.axes = self.order.shape[0]
        self.threshold = threshold
        self.first = indices.start
        self.stop = indices.stop
        self.depth = -1
        self.chosen = new_array(self.axes, INT64)
        self.totals = new_array(self.axes, INT64)
        self.counts = new_array((self.axes, self.axes), INT64)
        self.least = new_array((self.axes, self.axes), INT64)
        self.options = new_array((self.axes, self.own.shape[0]), UINT32)
        self.values = new_array((self.axes, self.own.shape[0]), INT64)

    @property
    def is_finished(self):
        return self.first >= self.stop

    def go_on(self, Index most_steps):
        """Continue for about this many steps, and return how many were taken.

        The call also returns once `found` might not hold another line.
        """
        cdef Index most_filled = self.found.places - self.matrices.sizes[self.order[self.axes - 1]]
        self.steps = 0
        with nogil:
            while self.first < self.stop and self.steps < most_steps:
                if not self.found.is_ranked and self.found.filled > most_filled:
                    break
                self._take_step()
        return self.steps

    cdef inline void _take_step(self) noexcept nogil:
        self._update_threshold()
        if self.depth < 0:
            self._choose_first_index()
        if self.depth == self.axes - 2:
            self._keep_last_options()
            self.depth -= 1
        elif self._drop_options() > 0:
            self._choose_best_option()
        else:
            self.depth -= 1
        if self.depth < 0:
            self.first += 1

    cdef inline void _update_threshold(self) noexcept nogil:
        if self.found.is_ranked:
            self.threshold = self.found.reduced[self.first, self.found.places - 1]

    cdef void _choose_first_index(self) noexcept nogil:
        """Choose an index of the first axis, and make every index of the other axes an option."""
        cdef Index a = self.order[0]
        cdef Index place, b, start, line, stride, z
        cdef Cost value, least
        self.depth = 0
        self.chosen[a] = self.first
        self.totals[0] = self.own[self.matrices.starts[a] + self.first]
        for place in range(1, self.axes):
            b = self.order[place]
            start = self.matrices.starts[b]
            line = self.matrices.line_of(a, self.first, b)
            stride = self.matrices.strides[b, a]
            least = NONE
            for z in range(self.matrices.sizes[b]):
                value = self.matrices.values[line + z * stride] + self.own[start + z]
                self.options[0, start + z] = <Number> z
                self.values[0, start + z] = value
                least = min(least, value)
            self.counts[0, b] = self.matrices.sizes[b]
            self.least[0, b] = least
        self.steps += self.own.shape[0]

    cdef inline Cost _gap(self) noexcept nogil:
        """Return the threshold minus the least reduced cost that the options still allow."""
        cdef Cost gap = self.threshold - self.totals[self.depth]
        cdef Index place
        for place in range(self.depth + 1, self.axes):
            gap -= self.least[self.depth, self.order[place]]
        return gap

    cdef Index _drop_options(self) noexcept nogil:
        """Drop the next axis's options that reach the threshold, and return how many are left.

        The best option is moved to the last place.
        """
        cdef Index depth = self.depth
        cdef Index axis = self.order[depth + 1]
        cdef Index start = self.matrices.starts[axis]
        cdef Cost too_high = min(self.least[depth, axis] + self._gap(), ALLOWED)
        cdef Cost least = NONE
        cdef Cost value
        cdef Index end = start
        cdef Index best = start
        cdef Index place
        for place in range(start, start + self.counts[depth, axis]):
            value = self.values[depth, place]
            self.options[depth, end] = self.options[depth, place]
            self.values[depth, end] = value
            if value < min(least, too_high):
                least = value
                best = end
            end += value < too_high
        self.steps += self.counts[depth, axis] + 1
        self.counts[depth, axis] = end - start
        self.least[depth, axis] = least
        if end > start:
            self._swap_options(best, end - 1)
        return end - start

    cdef inline void _swap_options(self, Index one, Index other) noexcept nogil:
        cdef Index depth = self.depth
        cdef Number option = self.options[depth, one]
        cdef Cost value = self.values[depth, one]
        self.options[depth, one] = self.options[depth, other]
        self.values[depth, one] = self.values[depth, other]
        self.options[depth, other] = option
        self.values[depth, other] = value

    cdef void _choose_best_option(self) noexcept nogil:
        """Choose the next axis's last option, and go one deeper."""
        cdef Index depth = self.depth
        cdef Index a = self.order[depth + 1]
        cdef Cost gap = self._gap()
        cdef Index place
        self.counts[depth, a] -= 1
        self.chosen[a] = self.options[depth, self.matrices.starts[a] + self.counts[depth, a]]
        self.totals[depth + 1] = self.totals[depth] + self.least[depth, a]
        for place in range(depth + 2, self.axes):
            self._pass_options_down(a, self.order[place], gap)
        self.depth += 1

    cdef inline void _pass_options_down(self, Index a, Index b, Cost gap) noexcept nogil:
        """Compute the options of axis b at the next depth, given the index chosen on axis a."""
        cdef Index depth = self.depth
        cdef Index start = self.matrices.starts[b]
        cdef Index line = self.matrices.line_of(a, self.chosen[a], b)
        cdef Cost floor = self.floors[self.matrices.starts[a] + self.chosen[a], b]
        cdef Cost too_high = min(self.least[depth, b] + gap, ALLOWED)
        cdef Cost least = NONE
        cdef Cost value
        cdef Index end = start
        cdef Index next_end = start
        cdef Index place
        cdef Number z
        for place in range(start, start + self.counts[depth, b]):
            value = self.values[depth, place]
            if value >= too_high:  # The gap only shrinks, so this option is of no further use.
                continue
            z = self.options[depth, place]
            self.options[depth, end] = z
            self.values[depth, end] = value
            end += 1
            value += self.matrices.values[line + z] - self.shares[start + z] - floor
            self.options[depth + 1, next_end] = z
            self.values[depth + 1, next_end] = value
            next_end += value < too_high
            least = min(least, value)
        self.steps += self.counts[depth, b]
        self.counts[depth, b] = end - start
        self.counts[depth + 1, b] = next_end - start
        self.least[depth + 1, b] = least if least < too_high else NONE

    cdef void _keep_last_options(self) noexcept nogil:
        """Store each tuple below the threshold that an option of the last axis completes."""
        cdef Index depth = self.depth
        cdef Index axis = self.order[self.axes - 1]
        cdef Index start = self.matrices.starts[axis]
        cdef Index place
        cdef Cost reduced
        for place in range(start, start + self.counts[depth, axis]):
            reduced = self.totals[depth] + self.values[depth, place]
            if reduced < min(self.threshold, ALLOWED):
                self.chosen[axis] = self.options[depth, place]
                self.found.add(self.first, self.chosen, reduced)
                self._update_threshold()
        self.steps += self.counts[depth, axis] + 1
