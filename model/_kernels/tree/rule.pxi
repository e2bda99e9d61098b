# The rule of a certificate, in integers: the dual bound, fixing, and the children of a split.
#
# The simplex only suggests multipliers. They are rounded here and their bound is computed exactly,
# so floating-point errors cannot close a node or drop a tuple. This is our variation of safe bounds
# (Neumaier and Shcherbina, 2004). Reduced-cost fixing is from Crowder, Johnson and Padberg (1983).
#
# docs/certificates.md states the rule. It defines the reduced cost r(t), the least reduced cost
# m(i) of a lead row, and the dual bound L.

from . import pricing

cdef Cost NONE = pricing.NONE  # This is the m(i) of a required lead row with no free tuple.
cdef const Cost ABOVE_ALL = 0x4000000000000000  # 2**62 is the dual bound of an infeasible node.


@cython.final
cdef class Rule:
    """The rule on some columns. `Scaling` defines ceilings, kinks and empty minima.

    No sum overflows, because no multiplier reaches `max_multiplier` in size. In the arrays that
    have an entry for each row, the inequalities follow the rows.
    """

    cdef readonly Cost max_multiplier
    cdef readonly bint is_plain
    cdef Columns columns
    cdef Index rows
    cdef Integer use_count  # A bound moves by about this much if each multiplier moves by 1.
    cdef bint keeps_all  # Whether a solution with a needless tuple counts too, as for the k best.
    cdef const Cost[::1] ceilings
    cdef const Cost[::1] empty_minima
    cdef const Cost[::1] kinks
    cdef const Integer[::1] least
    cdef readonly const Integer[::1] most  # A capacity, or the right-hand side of an inequality.
    cdef Cost[::1] y  # The rounded multipliers of the last dual bound.
    cdef Cost[::1] minima  # The m(i) of each row.
    cdef Cost[::1] reduced  # The r(t) of each column, by position.
    cdef Integer[::1] used  # How much of each row the fixed tuples use.
    cdef Cost fixed_cost  # The total cost of the fixed tuples.

    def __init__(
        self,
        Columns columns not None,
        *,
        max_multiplier,
        use_count,
        ceilings,
        empty_minima,
        kinks,
        least,
        most,
        keeps_all,
        is_plain,
    ):
        self.columns = columns
        self.rows = columns.row_count
        self.max_multiplier = max_multiplier
        self.use_count = use_count
        self.ceilings = ceilings
        self.empty_minima = empty_minima
        self.kinks = kinks
        self.least = least
        self.most = most
        self.keeps_all = keeps_all
        self.is_plain = is_plain
        self.y = filled_array(self.rows + 1, INT64, 0)  # The padding row's entry stays 0.
        self.minima = new_array(self.rows, INT64)
        self.reduced = new_array(columns.size, INT64)
        self.used = filled_array(self.rows, INT64, 0)

    cdef Cost dual_bound(self, const double[::1] suggested) noexcept nogil:
        """Round the suggested multipliers, and return the bound L that they prove."""
        cdef double most = self.max_multiplier
        cdef Cost rounded
        cdef Index i
        for i in range(self.rows):
            rounded = <Cost> rint(suggested[i]) if fabs(suggested[i]) < most else 0  # NaN gives 0.
            self.y[i] = min(rounded, self.ceilings[i])
            self.minima[i] = self.empty_minima[i]
        self.price()
        self._find_minima()
        return self._plain_bound() if self.is_plain else self._bound_within_limits()

    cdef void price(self) noexcept nogil:
        """Compute r(t) for each free tuple, under the multipliers of the last dual bound."""
        cdef Index j, cut
        cdef Cost multiplier
        for j in range(self.columns.count):
            self.reduced[j] = self.columns.cost[j] - self._on_rows(j)
        for cut in range(self.columns.inequality_count):
            multiplier = self.y[self.columns.first_inequality + cut]
            if multiplier != 0:
                for j in range(self.columns.count):
                    self.reduced[j] -= multiplier * self.columns.inequalities[cut, j]

    cdef inline Cost _on_rows(self, Index j) noexcept nogil:
        """Return the sum of y over the rows of column j."""
        cdef Cost total = self.y[self.columns.rows[j, 0]] + self.y[self.columns.rows[j, 1]]
        cdef Index axis
        if self.columns.axes == 3:  # Three axes are the usual case, and get code of their own.
            return total + self.y[self.columns.rows[j, 2]]
        for axis in range(2, self.columns.axes):
            total += self.y[self.columns.rows[j, axis]]
        return total

    cdef void _find_minima(self) noexcept nogil:
        cdef Index j, lead
        for j in range(self.columns.count):
            if not self.columns.is_slack(j):
                lead = self.columns.rows[j, 0]
                self.minima[lead] = min(self.minima[lead], self.reduced[j])

    cdef Cost _plain_bound(self) noexcept nogil:
        cdef Cost bound = 0
        cdef Index i
        for i in range(self.rows):
            if self.minima[i] == NONE:
                return ABOVE_ALL
            bound += self.most[i] * (self.y[i] + self.minima[i])
        return bound

    cdef Cost _bound_within_limits(self) noexcept nogil:
        """Return the dual bound of a problem that is not plain.

        Only a unit lead row adds its m(i). In any other lead row, each negative r(t) counts.
        """
        cdef Cost bound = self.fixed_cost
        cdef Integer spare_uses
        cdef Index i, j
        for i in range(self.rows):
            if self.minima[i] == NONE and self.used[i] < self.least[i]:
                return ABOVE_ALL
            if self.most[i] > 1 or self.used[i] > 0:
                self.minima[i] = 0
            spare_uses = self.most[i] - self.least[i]
            bound += (self.most[i] - self.used[i]) * self.y[i] + self.minima[i]
            bound -= spare_uses * max(self.y[i] - self.kinks[i], 0)
        for j in range(self.columns.count):
            if not self.columns.is_slack(j) and self.most[self.columns.rows[j, 0]] > 1:
                # The bound is kept above -2**62, so that it cannot overflow.
                bound = max(bound + min(self.reduced[j], 0), -ABOVE_ALL)
        return bound

    cdef inline Cost rise(self, Index j) noexcept nogil:
        """Return what a tuple would add to the last dual bound. It must not have moved since."""
        return self.reduced[j] - self.minima[self.columns.rows[j, 0]]

    cdef void fix_by_reduced_cost(self, Cost gap) noexcept nogil:
        """Drop the tuples that would raise the last dual bound by more than `gap`."""
        cdef Index j
        for j in reversed(range(self.columns.count)):
            if self.rise(j) > gap and not self.columns.is_slack(j):
                self.columns.drop(j)

    cdef void keep_together(self, Index a, Index b) noexcept nogil:
        """Drop the tuples that have a unit row of a pair, but not the pair's other row."""
        cdef bint a_is_unit = self.most[a] == 1
        cdef bint b_is_unit = self.most[b] == 1
        cdef bint has_a, has_b
        cdef Index j
        for j in reversed(range(self.columns.count)):
            has_a = self.columns.has_row(j, a)
            has_b = self.columns.has_row(j, b)
            if has_a != has_b and (a_is_unit if has_a else b_is_unit):
                if not self.columns.is_slack(j):
                    self.columns.drop(j)

    cdef void keep_apart(self, Index a, Index b) noexcept nogil:
        """Drop the tuples that have both rows of a pair."""
        cdef Index j
        for j in reversed(range(self.columns.count)):
            if self.columns.has_row(j, a) and self.columns.has_row(j, b):
                self.columns.drop(j)

    cdef void count_fixed(self, Index j, Integer change) noexcept nogil:
        """Account for a tuple that is fixed (`change` is 1) or released (`change` is -1)."""
        cdef Index axis, cut, row
        self.fixed_cost += change * self.columns.cost[j]
        for axis in range(self.columns.axes):
            self.used[self.columns.rows[j, axis]] += change
        for cut in range(self.columns.inequality_count):
            row = self.columns.first_inequality + cut
            self.used[row] += change * self.columns.inequalities[cut, j]

    cdef void drop_where_full(self) noexcept nogil:
        """Drop the tuples that have a row which the fixed tuples have filled."""
        cdef Index j, axis, row
        cdef bint is_blocked
        for j in reversed(range(self.columns.count)):
            if self.columns.is_slack(j):
                continue
            is_blocked = False
            for axis in range(self.columns.axes):
                row = self.columns.rows[j, axis]
                is_blocked |= self.used[row] >= self.most[row]
            if is_blocked:
                self.columns.drop(j)
