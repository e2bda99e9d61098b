# A dual simplex (Lemke, 1954) with a dense inverse.
#
# The simplex only suggests multipliers. No proof relies on its arithmetic. The leaving column is
# chosen by dual steepest edge (Forrest and Goldfarb, 1992). The ratio test is a one-pass variation
# of that of Harris (1973).
#
# Invariant: every free column has a reduced cost of at least 0, and of exactly 0 if it is basic. A
# basic column that is not free may have any reduced cost. So any column can be dropped from the
# basis, and the whole basis can be discarded, while the multipliers stay as they are.

# The outcomes of a run of pivots.
cpdef enum:
    SOLVED  # The solution is optimal.
    NEARLY_SOLVED  # The total primal infeasibility is below the allowance.
    REACHED  # The bound exceeds the goal.
    RAY  # The bound rises without end along the basis's ray.
    PAUSED  # The pivots have run out.

cdef const double FEASIBILITY = 1e-6  # A value may lie this far outside its bounds.
# A pivot below this share of the ray's length may be a rounding error.
cdef const double LEAST_PIVOT = 1e-6
# This is added to each weight, because the sketch may estimate one as 0.
cdef const double LEAST_EDGE_WEIGHT = 1e-3
# A reduced cost may fall this far below 0. Costs are large integers.
cdef const double COST_TOLERANCE = 0.25


@cython.final
cdef class Simplex:
    """The simplex on some columns. It changes both them and the basis."""

    cdef readonly Basis basis
    cdef readonly Columns columns
    cdef readonly Index pivots  # The pivots of the last run.
    cdef Substitution substitution
    cdef Index first_nonbasic  # During a run, the free basic columns lie before this position.
    cdef double infeasibility  # The total by which the basic columns lie outside their bounds.
    cdef double[::1] alpha  # By position: the column times the ray.
    cdef Integer[::1] basic_positions  # Scratch.

    def __init__(self, Basis basis not None, Columns columns not None):
        if basis.rows != columns.row_count:
            raise ValueError("the basis and the columns differ in their rows")
        self.basis = basis
        self.columns = columns
        self.substitution = Substitution(basis.rows)
        self.alpha = new_array(max(columns.size, basis.rows) + WIDTH, FLOAT64)
        self.basic_positions = new_array(basis.rows, INT64)

    def solve(self, Index most_pivots):
        """Pivot towards the optimum, and return SOLVED, RAY or PAUSED."""
        cdef int outcome
        with nogil:
            outcome = self.optimise(INFINITY, most_pivots, 0.0)
        return outcome

    cpdef double objective(self) noexcept nogil:
        """Return the dual bound of the multipliers. The reduced costs must be up to date."""
        cdef double total = self.basis.fixed_cost
        cdef Index i, j
        for i in range(self.basis.rows):
            total += self.basis.rhs[i] * self.basis.y[i]
        if self.columns.has_bounds:
            for j in range(self.columns.count):
                if self.columns.is_at_upper(j):
                    total -= self.columns.upper[self.columns.identity[j]] * self.columns.reduced[j]
        return total

    cpdef void admit(self) noexcept nogil:
        """Restore the invariant after columns were added, by lowering multipliers."""
        cdef Index i
        # This comes first, because it may lower the reduced costs of other columns.
        for i in range(self.columns.first_inequality, self.basis.rows):
            self.basis.y[i] = min(self.basis.y[i], 0.0)
        self.refresh()
        self._lower_lead_rows()
        self.refresh()
        self._drop_costly_from_basis()
        if self.columns.has_bounds:
            self.refresh()

    cdef void _lower_lead_rows(self) noexcept nogil:
        """Lower each multiplier by the most negative reduced cost of a column that it leads."""
        cdef Index j, row
        self.basis.ray[:] = 0.0
        for j in range(self.columns.count):
            row = self.columns.rows[j, 0]
            if self.columns.reduced[j] < min(self.basis.ray[row], -4 * COST_TOLERANCE):
                self.basis.ray[row] = self.columns.reduced[j]
        add_multiple(&self.basis.y[0], 1.0, &self.basis.ray[0], self.basis.rows)

    cdef void refresh(self) noexcept nogil:
        """Recompute the free columns' reduced costs. If there are upper bounds, recompute x."""
        cdef Index j
        self.columns.multiply(0, self.basis.y, self.columns.reduced)
        for j in range(self.columns.count):
            self.columns.reduced[j] = self.columns.cost[j] - self.columns.reduced[j]
        if self.columns.has_bounds:
            choose_bounds(self.columns, self.basis)
            solve_for_x(self.columns, self.basis)

    cdef void _drop_costly_from_basis(self) noexcept nogil:
        """Drop from the basis each free column whose reduced cost is not near 0."""
        cdef Index i, j
        for i in range(self.basis.rows):
            j = self.columns.free_position(self.basis.head[i])
            if j >= 0 and fabs(self.columns.reduced[j]) > 4 * COST_TOLERANCE:
                self.basis.head[i] = -1

    cdef inline void settle(self) noexcept nogil:
        self.substitution.settle(self.basis.inverse, self.columns, self.basis.head)

    cdef void take_out(self, Index j) noexcept nogil:
        """Update x for the subtraction of column j from b."""
        self.basis.inverse.solve_column(self.columns, j, &self.basis.ray[0])
        add_multiple(&self.basis.x[0], -1.0, &self.basis.ray[0], self.basis.rows)

    cdef int optimise(self, double goal, Index most_pivots, double allowance) noexcept nogil:
        """Raise the dual bound by at most so many pivots, and return the outcome."""
        cdef double bound = self.objective()
        cdef double excess, step
        cdef Index row, entering
        self._move_basic_to_front()
        self.pivots = 0
        while self.pivots < most_pivots:
            if bound > goal:
                return REACHED
            row = self._leaving_row()
            if row < 0:
                return SOLVED
            if self.infeasibility < allowance:
                return NEARLY_SOLVED
            excess = self._excess(row)
            self.basis.inverse.read_line(row, 1.0 if excess > 0 else -1.0, self.basis.ray)
            self.basis.slope = fabs(excess)
            entering = self._entering_column()
            if entering < 0:
                return RAY
            step = self._move_along_ray(entering)
            bound += step * self.basis.slope
            self._exchange(row, entering, step)
            self.pivots += 1
            if self.basis.inverse.pending == MOST_PENDING:
                self.settle()
        return PAUSED

    cdef void _move_basic_to_front(self) noexcept nogil:
        """Look up the basic columns' bounds, and move the free ones to the first positions."""
        cdef Index size = 0
        cdef Index vacant = 0
        cdef Index i, j
        for i in range(self.basis.rows):
            j = self.columns.free_position(self.basis.head[i])
            self.basis.upper[i] = self.columns.upper_bound(self.basis.head[i]) if j >= 0 else 0.0
            self.basic_positions[size] = j
            size += j >= 0
        self.first_nonbasic = size
        # Most are there already. For now `alpha` marks the positions that they hold.
        for j in range(size):
            self.alpha[j] = 0.0
        for i in range(size):
            self.alpha[self.basic_positions[i]] = 1.0
        for i in range(size):
            if self.basic_positions[i] >= size:
                while self.alpha[vacant] != 0:
                    vacant += 1
                self.columns.swap(self.basic_positions[i], vacant)
                vacant += 1

    cdef inline double _excess(self, Index row) noexcept nogil:
        """Return how far a basic column lies above its upper bound, or its value if negative."""
        cdef double x = self.basis.x[row]
        return x if x < 0 else x - self.basis.upper[row]

    cdef Index _leaving_row(self) noexcept nogil:
        """Return the place of the steepest edge among basic columns out of bounds, or -1."""
        cdef Integer mask = place_mask(padded(self.basis.rows))
        cdef Vector zeros = repeated(0)
        cdef Vector best = zeros
        cdef Vector totals = zeros
        cdef Vector x, excess, weights
        cdef Index part, i
        for part in range(block_count(self.basis.rows, WIDTH)):
            i = part * WIDTH
            x = load(&self.basis.x[i])
            excess = greater(-x, x - load(&self.basis.upper[i]))
            excess = greater(excess - FEASIBILITY, zeros)
            weights = load(&self.basis.sketch.weights[i]) + LEAST_EDGE_WEIGHT
            best = greater(tagged(excess * excess * rough_reciprocal(weights), i, mask), best)
            totals += excess
        self.infeasibility = sum_of(totals)
        i = best_place(best, mask)
        return i if i < self.basis.rows else -1

    cdef Index _entering_column(self) noexcept nogil:
        """Compute `alpha`, and return the entering column by the ratio test, or -1.

        A tolerance is added to each reduced cost, which favours large pivots among near ties.
        """
        cdef double least_pivot = LEAST_PIVOT * sqrt(squared_norm(self.basis.ray, self.basis.rows))
        cdef Index first = self.first_nonbasic
        cdef Index count = self.columns.count
        cdef Integer mask = place_mask(count + WIDTH)
        cdef Vector zeros = repeated(0)
        cdef Vector best = zeros
        cdef Vector costs
        cdef Index part, j
        self.columns.multiply(first, self.basis.ray, self.alpha)
        if self.columns.has_bounds:
            for j in range(first, count):
                self.alpha[j] *= self.columns.sign[self.columns.identity[j]]
        store(&self.alpha[count], zeros)  # The last vector reaches past the free columns.
        for part in range(block_count(count - first, WIDTH)):
            j = first + part * WIDTH
            costs = greater(load(&self.columns.reduced[j]), zeros) + COST_TOLERANCE
            best = greater(tagged((load(&self.alpha[j]) - least_pivot) / costs, j, mask), best)
        return best_place(best, mask)

    cdef double _move_along_ray(self, Index entering) noexcept nogil:
        """Move the multipliers until the entering column has no reduced cost. Return the step."""
        cdef double step = max(self.columns.reduced[entering], 0.0) / self.alpha[entering]
        cdef Index first = self.first_nonbasic
        cdef Index count = self.columns.count - first
        add_multiple(&self.columns.reduced[first], -step, &self.alpha[first], count)
        add_multiple(&self.basis.y[0], step, &self.basis.ray[0], self.basis.rows)
        return step

    cdef void _exchange(self, Index row, Index entering, double step) noexcept nogil:
        """Let a column enter the basis at the place `row`, after this step along the ray.

        The leaving column may go to its upper bound, and the entering one may come from its own.
        """
        cdef Index leaving = self.columns.free_position(self.basis.head[row])
        cdef Identity identity = self.columns.identity[entering]
        cdef double excess = self._excess(row)
        cdef double sign = 1.0 if excess > 0 else -1.0
        cdef bint was_at_upper = self.columns.is_at_upper(entering)
        cdef double pivot = sign * (-self.alpha[entering] if was_at_upper else self.alpha[entering])
        if self.columns.has_bounds and leaving >= 0 and excess > 0:
            self.basis.x[row] = excess
            self.columns.sign[self.basis.head[row]] = -1.0
        self.basis.pivot(self.columns, entering, row, pivot, sign)
        if was_at_upper:
            self.basis.x[row] += self.columns.upper[identity]
            self.columns.sign[identity] = 1.0
        if leaving >= 0:
            self.columns.reduced[leaving] += step
            self.columns.swap(entering, leaving)
        else:
            self.columns.swap(entering, self.first_nonbasic)
            self.first_nonbasic += 1


cdef void choose_bounds(Columns columns, Basis basis) noexcept nogil:
    """Put each column at the bound that its reduced cost favours. In a near tie, leave it."""
    cdef Identity identity
    cdef Index i, j
    for j in range(columns.count):
        identity = columns.identity[j]
        if columns.reduced[j] < -COST_TOLERANCE and columns.upper[identity] < INFINITY:
            columns.sign[identity] = -1.0
        elif columns.reduced[j] > COST_TOLERANCE:
            columns.sign[identity] = 1.0
    for i in range(basis.rows):
        if basis.head[i] >= 0:
            columns.sign[basis.head[i]] = 1.0
    for j in range(columns.count):
        columns.reduced[j] *= columns.sign[columns.identity[j]]


cdef void solve_for_x(Columns columns, Basis basis) noexcept nogil:
    """Compute the basic values x from b minus the columns that are at their upper bounds."""
    cdef Index i, j, axis, cut
    cdef double upper
    for i in range(basis.rows):
        basis.ray[i] = basis.rhs[i]
    for j in range(columns.count):
        if columns.is_at_upper(j):
            upper = columns.upper[columns.identity[j]]
            for axis in range(columns.axes):
                basis.ray[columns.rows[j, axis]] -= upper
            for cut in range(columns.inequality_count):
                basis.ray[columns.first_inequality + cut] -= upper * columns.inequalities[cut, j]
    basis.inverse.solve_vector(basis.ray, basis.x)
