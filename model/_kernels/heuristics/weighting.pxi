# A local search that exchanges tuples, guided by weights on the violated rows.
#
# This is our own variation of the breakout method (Morris, 1993), with a short tabu list. A row is
# *violated* if it is used too often or too seldom. To *flip* a tuple is to add it to the solution
# or to remove it. An *exchange* flips one tuple, and perhaps a second one the other way.
#
# The search repairs violated rows, one exchange at a time. Once none is left, it makes a *kick*: a
# random exchange that may violate some rows. It repairs those in turn, and undoes it all unless the
# result is a solution that costs no more.

cdef enum:
    NO_TUPLE = -1
    BREADTH = 64  # An exchange tries this many unchosen tuples of a row, and a kick so many of all.
    LONGEST_CHAIN = 60  # A kick is followed by at most this many exchanges.
    LEAST_TENURE = 4  # A flipped tuple is tabu for at least this many iterations.
    TENURE_SPREAD = 8  # A random number below this is added to the tenure.
    STEPS_PER_EXCHANGE = 4  # Pricing an exchange counts as this many steps, beside its partners.
    STEPS_PER_ITERATION = 8

cdef const double WEIGHT_GROWTH = 1.02  # A row's weight grows by this if no exchange improves it.
cdef const double MOST_WEIGHT = 1e6  # No weight grows beyond this.
cdef const double MOST_COST_INCREASE = 2.5  # A kick is given up once the cost has risen by more.

cdef struct Exchange:
    Index flipped
    Index partner  # It is NO_TUPLE if the first tuple is best flipped alone.
    double cost  # What the exchange adds to the cost plus the weighted violations.


@cython.final
cdef class Weighting:
    """One run of the search on a `Graph`. It changes `is_chosen`, which is by tuple, in place."""

    # The graph.
    cdef const Integer[:, ::1] rows
    cdef const double[::1] reduced
    cdef const Integer[::1] anchors
    cdef const Number[::1] bounds
    cdef const Number[::1] members
    cdef const Integer[::1] least
    cdef const Integer[::1] most
    cdef const double[::1] spare_cost

    # The solution.
    cdef Flag[::1] is_chosen
    cdef Integer[::1] used  # By row: how many chosen tuples use it.
    cdef Integer[::1] violated  # The violated rows, in any order.
    cdef readonly Index violated_count
    cdef Integer[::1] places  # By row: its place in `violated`, or -1.

    # The search.
    cdef double[::1] weights  # By row: the penalty for each use too many or too few.
    cdef Integer[::1] tabu_until  # By tuple: the iteration from which it may be flipped again.
    cdef Index iteration
    cdef Index steps
    cdef Word random  # The state of the random generator.

    # The kick that is under way.
    cdef bint is_kicked
    cdef Integer[::1] flips  # The tuples that were flipped since it began.
    cdef Index flip_count
    cdef double change  # The change in cost since it began.

    def __init__(self, graph, Flag[::1] is_chosen, Word seed):
        """The seed must not be 0."""
        self.rows = graph.rows
        self.reduced = graph.reduced
        self.anchors = graph.anchors
        self.bounds = graph.bounds
        self.members = graph.members
        self.least = graph.least
        self.most = graph.most
        self.spare_cost = graph.spare_cost
        row_count = self.most.shape[0]
        self.is_chosen = is_chosen
        self.used = filled_array(row_count, INT64, 0)
        self.violated = new_array(row_count, INT64)
        self.places = filled_array(row_count, INT64, -1)
        self.weights = filled_array(row_count, FLOAT64, 1)
        self.tabu_until = filled_array(is_chosen.shape[0], INT64, 0)
        self.random = seed
        self.flips = new_array(2 * LONGEST_CHAIN + 4, INT64)
        with nogil:
            self._count_uses()

    def reset_weights(self, double weight):
        """Give all rows this weight."""
        self.weights[:] = weight

    def go_on(self, Index most_steps, bint until_feasible):
        """Repair and kick for about this many steps, and return how many were taken.

        With `until_feasible`, it stops once no row is violated. No kick is under way at the end.
        """
        self.steps = 0
        with nogil:
            while self.steps < most_steps and self.reduced.shape[0] > 0:
                self.steps += STEPS_PER_ITERATION
                if self.violated_count > 0:
                    self._repair_a_row()
                elif until_feasible:
                    break
                else:
                    self._kick()
        return self.steps

    cdef void _count_uses(self) noexcept nogil:
        cdef Index t, axis, row
        for t in range(self.is_chosen.shape[0]):
            for axis in range(self.rows.shape[1]):
                self.used[self.rows[t, axis]] += self.is_chosen[t]
        for row in range(self.most.shape[0]):
            self._update_violated(row)

    cdef inline double _cost_of_use(self, Index row, Integer used, double weight) noexcept nogil:
        """Return what one more use of a row adds to the cost, with `weight` for each violation."""
        if used >= self.most[row]:
            return weight
        if used < self.least[row]:
            return -weight
        return -self.spare_cost[row]

    cdef inline double _flip_cost(self, Index t, bint is_weighted) noexcept nogil:
        """Return what flipping a tuple adds to the cost, with or without the violations."""
        cdef Integer own_use = self.is_chosen[t]
        cdef double total = self.reduced[t]
        cdef double weight
        cdef Index axis, row
        for axis in range(self.rows.shape[1]):
            row = self.rows[t, axis]
            weight = self.weights[row] if is_weighted else 0.0
            total += self._cost_of_use(row, self.used[row] - own_use, weight)
        return -total if own_use else total

    cdef inline void _toggle(self, Index t) noexcept nogil:
        """Flip a tuple and count its rows' uses, but leave the cost and the violated rows alone."""
        cdef Integer change = -1 if self.is_chosen[t] else 1
        cdef Index axis
        self.is_chosen[t] = change > 0
        for axis in range(self.rows.shape[1]):
            self.used[self.rows[t, axis]] += change

    cdef void _update_violated(self, Index row) noexcept nogil:
        """Add a row to the list of violated rows, or remove it, as its uses require."""
        cdef bint is_violated = not self.least[row] <= self.used[row] <= self.most[row]
        cdef Index place = self.places[row]
        cdef Index last
        if is_violated and place < 0:
            self.places[row] = self.violated_count
            self.violated[self.violated_count] = row
            self.violated_count += 1
        elif place >= 0 and not is_violated:
            self.violated_count -= 1
            last = self.violated[self.violated_count]
            self.violated[place] = last
            self.places[last] = place
            self.places[row] = -1

    cdef void _flip(self, Index t) noexcept nogil:
        """Flip a tuple, and update the change in cost and the list of violated rows."""
        cdef Index axis
        self.change += self._flip_cost(t, is_weighted=False)
        self._toggle(t)
        for axis in range(self.rows.shape[1]):
            self._update_violated(self.rows[t, axis])

    cdef void _move(self, Index t) noexcept nogil:
        """Flip a tuple and make it tabu. During a kick, record that so that it can be undone."""
        if t == NO_TUPLE:
            return
        self._flip(t)
        cdef Index tenure = LEAST_TENURE + random_below(&self.random, TENURE_SPREAD)
        self.tabu_until[t] = self.iteration + tenure
        if self.is_kicked:
            self.flips[self.flip_count] = t
            self.flip_count += 1

    cdef Exchange _best_exchange(self, Index t) noexcept nogil:
        """Return the best exchange that flips `t`. The partner has the anchor row of `t`."""
        cdef Flag was_chosen = self.is_chosen[t]
        cdef double own_cost = self._flip_cost(t, is_weighted=True)
        cdef Exchange best = Exchange(flipped=t, partner=NO_TUPLE, cost=0.0)
        cdef Index anchor = self.anchors[t]
        cdef Index left, edge, other
        cdef double cost
        self._toggle(t)
        left = BREADTH if was_chosen else self.used[anchor] - 1
        for edge in range(<Index> self.bounds[anchor], <Index> self.bounds[anchor + 1]):
            other = self.members[edge]
            if left == 0:
                break
            if self.is_chosen[other] == was_chosen or other == t:
                continue
            left -= 1
            self.steps += 1
            cost = self._flip_cost(other, is_weighted=True)
            if cost < best.cost and self.tabu_until[other] <= self.iteration:
                best = Exchange(flipped=t, partner=other, cost=cost)
        self._toggle(t)
        self.steps += STEPS_PER_EXCHANGE
        best.cost += own_cost
        return best

    cdef void _repair_a_row(self) noexcept nogil:
        """Make the best exchange that brings a random violated row nearer to its limits.

        Outside a kick, the row's weight grows if that exchange is no improvement.
        """
        cdef Index row = self.violated[random_below(&self.random, self.violated_count)]
        cdef bint is_overused = self.used[row] > self.most[row]
        cdef Index left = self.used[row] if is_overused else BREADTH
        cdef Exchange best = Exchange(flipped=NO_TUPLE, partner=NO_TUPLE, cost=INFINITY)
        cdef Exchange exchange
        cdef Index edge, t
        self.iteration += 1
        for edge in range(<Index> self.bounds[row], <Index> self.bounds[row + 1]):
            t = self.members[edge]
            if left == 0:
                break
            if self.is_chosen[t] != is_overused:
                continue
            left -= 1
            if self.tabu_until[t] <= self.iteration:
                exchange = self._best_exchange(t)
                if exchange.cost < best.cost:
                    best = exchange
        if best.cost >= 0 and not self.is_kicked:
            self.weights[row] = min(self.weights[row] * WEIGHT_GROWTH, MOST_WEIGHT)
        self._move(best.flipped)
        self._move(best.partner)

    cdef Index _promising_tuple(self) noexcept nogil:
        """Return, of a few random tuples, the one whose flip seems to gain most."""
        cdef Index best = NO_TUPLE
        cdef double greatest_gain = -INFINITY
        cdef double gain
        cdef Index _draw, t
        for _draw in range(BREADTH):
            t = random_below(&self.random, self.reduced.shape[0])
            gain = self.reduced[t] * (2 * self.is_chosen[t] - 1)
            if gain > greatest_gain:
                best = t
                greatest_gain = gain
        return best

    cdef void _kick(self) noexcept nogil:
        """Make a random exchange and repair it. Undo it all if that fails or raises the cost."""
        cdef Exchange exchange
        cdef Index place, _repair
        self.iteration += 1
        self.is_kicked = True
        self.flip_count = 0
        self.change = 0
        exchange = self._best_exchange(self._promising_tuple())
        self._move(exchange.flipped)
        self._move(exchange.partner)
        for _repair in range(LONGEST_CHAIN):
            if self.violated_count == 0 or self.change > MOST_COST_INCREASE:
                break
            self._repair_a_row()
        if self.violated_count > 0 or self.change > 0:
            for place in reversed(range(self.flip_count)):
                self._flip(self.flips[place])
        self.is_kicked = False
        self.iteration += LEAST_TENURE + TENURE_SPREAD  # No tuple is tabu any longer.
