# The choice of the two rows on which a node splits (Ryan and Foster, 1981).
#
# The choice is our variation of pseudo-cost branching. No choice can make an answer wrong.
#
# A pair's *flow* is the sum of x over the tuples that have both rows. Its *weight* is the sum of
# those tuples' pricing weights in the simplex. With a larger weight, the relaxation has more ways
# to move the flow, and a split gains less. The pair's *stiffness* is its weight to the power -1/4.
#
# A pair's score is the product of the expected gains of the two children. In a plain problem, the
# score also favours rows with few free tuples, and passes over flows near 0 or 1. It also counts
# the gain of the APART child twice, as that child holds most of a tree.
#
# These powers gave the smallest trees on uniform and on pairwise costs. On such costs the simplex
# takes most of the time, and strong branching saves too few nodes to pay for itself. The powers
# gave weaker bounds on problems with a dummy, whose row has very many tuples.

cdef const double INTEGRALITY = 1e-6  # A value this near to 0 or 1 is taken for it.
cdef const float LEAST_PAIR_WEIGHT = 0.01  # This is added to each, to keep the stiffness finite.
cdef const float HOPELESS = 0.7  # A pair whose merit is below this share of the best is not scored.
cdef const double ENOUGH = 0.85  # A child that gains this share of the gap is as good as closed.

# The kinds of split.
cdef enum:
    NO_SPLIT
    ON_PAIR
    ON_TUPLE

cdef struct Split:
    int kind
    Index a  # The first row of the pair, or the identity of the tuple.
    Index b  # The second row of the pair.
    double flow
    double stiffness


cdef inline Split new_split(int kind, Index a, Index b) noexcept nogil:
    return Split(kind=kind, a=a, b=b, flow=0.5, stiffness=1.0)


@cython.final
cdef class Brancher:
    """Chooses splits. All its arrays are scratch space."""

    cdef Basis basis
    cdef Columns columns
    cdef Rule rule
    cdef PseudoCosts pseudo_costs
    cdef Number[::1] used_places  # The places in the basis of the tuples with a positive x.
    cdef Number[::1] used_positions
    cdef Index used_count
    cdef Row[:, ::1] pairs  # The pairs of rows of those tuples.
    cdef Index pair_count
    cdef float[:, :, ::1] by_pair  # The flow and the weight. All are 0 between calls.
    cdef float[::1] by_row  # The flow of each unit row, and 0 for any other.
    cdef float[::1] merits  # A first score of each pair, from its flow alone.
    cdef Integer[::1] degrees  # The number of free columns in each row and in the padding row.

    def __init__(self, Basis basis, Rule rule, PseudoCosts pseudo_costs):
        rows = basis.rows
        most_pairs = rows * rule.columns.axes * (rule.columns.axes - 1) // 2
        self.basis = basis
        self.columns = rule.columns
        self.rule = rule
        self.pseudo_costs = pseudo_costs
        self.used_places = new_array(rows, UINT32)
        self.used_positions = new_array(rows, UINT32)
        self.pairs = new_array((most_pairs, 2), np.uint16)
        self.by_pair = filled_array((rows, rows, 2), FLOAT32, 0)
        self.by_row = new_array(rows, FLOAT32)
        self.merits = new_array(most_pairs, FLOAT32)
        self.degrees = new_array(rows + 1, INT64)

    cdef Split best_pair(self, Cost gap) noexcept nogil:
        """Return the pair with the best score, or no split if no pair has a fractional flow."""
        cdef float least_merit
        cdef Split split
        cdef Index place
        self._list_used()
        self._add_up_rows()
        self._add_up_pairs()
        least_merit = HOPELESS * self._rate_merits()
        if self.rule.is_plain:
            self._count_degrees()
        else:
            least_merit = 0
        split = self._best_scored(least_merit, ENOUGH * (gap + 1.0))
        for place in range(self.pair_count):
            self.by_pair[self.pairs[place, 0], self.pairs[place, 1], 0] = 0
            self.by_pair[self.pairs[place, 0], self.pairs[place, 1], 1] = 0
        return split

    cdef void _list_used(self) noexcept nogil:
        cdef Index i, j
        self.used_count = 0
        for i in range(self.basis.rows):
            j = self.columns.free_position(self.basis.head[i])
            if j >= 0 and not self.columns.is_slack(j):
                self.used_places[self.used_count] = <Number> i
                self.used_positions[self.used_count] = <Number> j
                self.used_count += self.basis.x[i] > INTEGRALITY

    cdef void _add_up_rows(self) noexcept nogil:
        cdef Index used, axis, row
        for row in range(self.basis.rows):
            self.by_row[row] = 0
        for axis in range(self.columns.axes):
            for used in range(self.used_count):
                row = self.columns.rows[self.used_positions[used], axis]
                self.by_row[row] += <float> self.basis.x[self.used_places[used]]
        for row in range(self.basis.rows):
            self.by_row[row] = min(self.by_row[row], <float> (self.rule.most[row] == 1))

    cdef void _add_up_pairs(self) noexcept nogil:
        """List the used tuples' pairs, and add up their flows and weights."""
        cdef Index one, other, used, i
        cdef Row a, b
        self.pair_count = 0
        for one in range(self.columns.axes):
            for other in range(one + 1, self.columns.axes):
                for used in range(self.used_count):
                    i = self.used_places[used]
                    a = self.columns.rows[self.used_positions[used], one]
                    b = self.columns.rows[self.used_positions[used], other]
                    self.pairs[self.pair_count + used, 0] = a
                    self.pairs[self.pair_count + used, 1] = b
                    self.by_pair[a, b, 0] += <float> self.basis.x[i]
                    self.by_pair[a, b, 1] += <float> self.basis.sketch.weights[i]
                self.pair_count += self.used_count

    cdef float _rate_merits(self) noexcept nogil:
        """Give each pair its merit, and return the highest.

        Each child must drop a tuple that the relaxation uses. So a pair has merit only if one of
        its rows is a unit row that has some flow outside the pair.
        """
        cdef float best = 0
        cdef float flow
        cdef bint is_fractional
        cdef Index place, a, b
        for place in range(self.pair_count):
            a = self.pairs[place, 0]
            b = self.pairs[place, 1]
            flow = self.by_pair[a, b, 0]
            is_fractional = flow < max(self.by_row[a], self.by_row[b]) - INTEGRALITY
            self.merits[place] = flow * flow * (1 - flow) * is_fractional
            best = max(best, self.merits[place])
        return best

    cdef void _count_degrees(self) noexcept nogil:
        cdef Index axis, j
        self.degrees[:] = 0
        for axis in range(self.columns.axes):
            for j in range(self.columns.count):
                self.degrees[self.columns.rows[j, axis]] += 1

    cdef Split _best_scored(self, float least_merit, double enough) noexcept nogil:
        """Return the best pair above this merit. No child is expected to gain more than enough."""
        cdef double usual_apart = self.pseudo_costs.usual_rate(APART)
        cdef double usual_together = self.pseudo_costs.usual_rate(TOGETHER)
        cdef Split best = new_split(NO_SPLIT, 0, 0)
        cdef double best_score = 0
        cdef double flow, stiffness, apart, together, score, degree
        cdef Index place, a, b
        for place in range(self.pair_count):
            if self.merits[place] <= least_merit:
                continue
            a = self.pairs[place, 0]
            b = self.pairs[place, 1]
            flow = self.by_pair[a, b, 0]
            stiffness = 1 / sqrtf(sqrtf(self.by_pair[a, b, 1] + LEAST_PAIR_WEIGHT))
            apart = flow * self.pseudo_costs.rate(a, b, APART, usual_apart)
            together = (1 - flow) * self.pseudo_costs.rate(a, b, TOGETHER, usual_together)
            apart = min(apart * stiffness, enough)
            together = min(together * stiffness, enough)
            score = apart * together
            if self.rule.is_plain:
                degree = self.degrees[a] + self.degrees[b]
                score *= apart / (degree * degree)
            if score > best_score:
                best_score = score
                best = Split(kind=ON_PAIR, a=a, b=b, flow=flow, stiffness=stiffness)
        return best

    cdef Split most_fractional_tuple(self) noexcept nogil:
        """Return the tuple whose x is nearest to 1/2, or no split if x is integral."""
        cdef Split best = new_split(NO_SPLIT, 0, 0)
        cdef double farthest = INTEGRALITY
        cdef double distance
        cdef Index i, j
        for i in range(self.basis.rows):
            j = self.columns.free_position(self.basis.head[i])
            if j >= 0 and not self.columns.is_slack(j):
                distance = min(self.basis.x[i], 1 - self.basis.x[i])
                if distance > farthest:
                    best = new_split(ON_TUPLE, self.basis.head[i], 0)
                    farthest = distance
        return best

    cdef Split any_pair(self) noexcept nogil:
        """Return a pair that separates two free tuples with a common unit row, if there is one.

        A solution that uses neither row lies in both children of a split. So splits on optional
        rows would meet it exponentially often. Where the tree can branch on tuples instead, the
        common row must therefore be a required row.
        """
        cdef Index j, earlier, axis, row
        self.degrees[:] = -1  # For now this holds the last tuple seen in each row.
        for j in range(self.columns.count):
            if self.columns.is_slack(j):
                continue
            for axis in range(self.columns.axes):
                row = self.columns.rows[j, axis]
                earlier = self.degrees[row]
                self.degrees[row] = j
                if earlier < 0 or self.rule.most[row] > 1:
                    continue
                if self.rule.is_plain or self.rule.least[row] > 0:
                    return self._separating_pair(j, earlier, axis)
        return new_split(NO_SPLIT, 0, 0)

    cdef Split _separating_pair(self, Index j, Index other, Index common) noexcept nogil:
        """Return the row of tuple j on the axis `common`, with one that the other tuple lacks."""
        cdef Index axis = 0
        while axis + 1 < self.columns.axes:
            if self.columns.rows[j, axis] != self.columns.rows[other, axis]:
                break
            axis += 1
        return new_split(
            ON_PAIR,
            self.columns.rows[j, min(common, axis)],
            self.columns.rows[j, max(common, axis)],
        )

    cdef Split unforced_tuple(self, bint is_feasible) noexcept nogil:
        """Return the cheapest free tuple that is not forced, if there is one.

        The caller has found that no two free tuples share a required unit row. So a tuple with such
        a row is forced into every solution. It is passed over only if the relaxation `is_feasible`
        for certain.
        """
        cdef Split best = new_split(NO_SPLIT, 0, 0)
        cdef double least_reduced = INFINITY
        cdef double reduced
        cdef Index j
        for j in range(self.columns.count):
            if self.columns.is_slack(j) or (is_feasible and self._is_forced(j)):
                continue
            reduced = self.columns.reduced[j] * (-1 if self.columns.is_at_upper(j) else 1)
            if best.kind == NO_SPLIT or reduced < least_reduced:
                best = new_split(ON_TUPLE, self.columns.identity[j], 0)
                least_reduced = reduced
        return best

    cdef bint _is_forced(self, Index j) noexcept nogil:
        cdef Index axis, row
        for axis in range(self.columns.axes):
            row = self.columns.rows[j, axis]
            if self.rule.least[row] == 1 and self.rule.most[row] == 1:
                return True
        return False
