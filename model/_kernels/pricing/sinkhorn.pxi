# Sinkhorn's iteration (Sinkhorn and Knopp, 1967) on many axes (Benamou et al., 2015).
#
# The iteration only suggests multipliers. No proof relies on its arithmetic.
#
# At a *temperature* e, a tuple with the reduced cost r has the *weight* exp(-r / e). The iteration
# takes each axis in turn. It moves that axis's multipliers so that the weights of each row add up
# to a number of uses within the row's limits. As e falls, the bound that the multipliers prove
# approaches the optimum of the relaxation.

# Small steps are lengthened by this factor, which converges several times as fast.
cdef const double OVER_RELAXATION = 1.7
cdef const double SMALL_STEP = 0.5  # A step counts as small below this many temperatures.
cdef const double LONGEST_RISE = 4.0  # One step raises a multiplier by at most this.
cdef const double LONGEST_FALL = 50.0  # One step lowers a multiplier by at most this.
cdef const double NO_WEIGHT = 1e-30  # Each row's sum starts at this, so that it is never 0.
cdef const double LARGEST_WEIGHT = 1e200  # A saturating weight is capped, to avoid an overflow.


@cython.final
cdef class Sinkhorn:
    """The state of the iteration.

    All multipliers are in units of the temperature, and are relative to their starting values.
    """

    cdef readonly double[::1] y
    cdef const Number[:, ::1] rows  # By axis and tuple.
    cdef double[::1] weights  # By tuple.
    cdef const Integer[::1] starts  # The first row of each axis, and then the number of rows.
    cdef const Integer[::1] least  # The least uses of each row. The next arrays are also by row.
    cdef const Integer[::1] most
    cdef const double[::1] zero  # The value of `y` at which the row's true multiplier is 0.
    cdef const double[::1] highest  # The highest value that `y` may take.
    cdef double[::1] factors  # What the last axis's steps have yet to multiply the weights by.
    cdef double[::1] sums
    # If no unit row keeps a tuple from being used twice, a weight w counts as w / (1 + w).
    cdef bint saturates

    def __init__(self, *, rows, weights, starts, least, most, zero, highest, bint saturates):
        self.rows = rows
        self.weights = weights
        self.starts = starts
        self.least = least
        self.most = most
        self.zero = zero
        self.highest = highest
        self.saturates = saturates
        self.y = filled_array(len(least), FLOAT64, 0)
        self.factors = filled_array(len(least), FLOAT64, 1)
        self.sums = new_array(len(least), FLOAT64)

    def balance(self, Index sweeps):
        """Make this many sweeps over all axes, and return the error of the last sweep.

        The error is the mean length of the rows' steps, each counted as at most 1.
        """
        cdef double error = 0
        cdef Index _sweep, axis
        with nogil:
            for _sweep in range(sweeps):
                error = 0
                for axis in range(self.rows.shape[0]):
                    self._add_up_weights(axis)
                    error += self._move_multipliers(axis)
        return error / self.y.shape[0]

    cdef void _add_up_weights(self, Index axis) noexcept nogil:
        """In one pass, apply the previous axis's factors and sum the weights of this one's rows."""
        cdef Index before = (axis + self.rows.shape[0] - 1) % self.rows.shape[0]
        cdef Index row, t
        cdef double weight
        for row in range(self.starts[axis], self.starts[axis + 1]):
            self.sums[row] = NO_WEIGHT
        for t in range(self.weights.shape[0]):
            weight = self.weights[t] * self.factors[self.rows[before, t]]
            if self.saturates:
                weight = min(weight, LARGEST_WEIGHT)
            self.weights[t] = weight
            self.sums[self.rows[axis, t]] += weight / (1 + weight) if self.saturates else weight

    cdef double _move_multipliers(self, Index axis) noexcept nogil:
        """Take a step for each row of an axis, and return the sum of their errors."""
        cdef double error = 0
        cdef double step
        cdef Index row
        for row in range(self.starts[axis], self.starts[axis + 1]):
            step = self._step(row)
            error += min(fabs(step), 1.0)
            step = min(step, self.highest[row] - self.y[row])
            self.y[row] += step
            self.factors[row] = exp(step)
        return error

    cdef inline double _step(self, Index row) noexcept nogil:
        """Return the change to a row's multiplier.

        The step aims at complementary slackness. A multiplier may be positive only if its row is at
        its least uses, and negative only if its row is at its most uses.
        """
        cdef double to_zero = self.zero[row] - self.y[row]
        cdef double step = log(self.most[row] / self.sums[row])
        if self.least[row] < self.most[row]:
            step = min(step, to_zero)
            if self.least[row] > 0:
                step = max(step, log(self.least[row] / self.sums[row]))
            if step == to_zero:
                return min(step, LONGEST_RISE)
        if fabs(step) < SMALL_STEP:
            step *= OVER_RELAXATION
        return min(max(step, -LONGEST_FALL), LONGEST_RISE)
