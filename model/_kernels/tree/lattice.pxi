# The elimination that finds a congruence. `_tree/lattice.py` defines the terms.
#
# The *generators* span the weights under which every column so far has a total of 0. Each column in
# turn narrows that span, for as long as some generator gives b a remainder.


@cython.final
cdef class Span:
    """The generators for one modulus. Twice the square of the modulus must fit in 63 bits.

    A generator has a weight for each row, then a 0 for the padding row, and then its total on b.
    Column j has a 1 in each of `rows[j]`, and the coefficients `inequalities[j]` in the last rows.
    """

    cdef readonly Index column_count  # The columns before this one have a total of 0.
    cdef readonly Integer[::1] witness  # The last generator that gave b a remainder.
    cdef readonly bint is_finished
    cdef const Row[:, ::1] rows
    cdef const int[:, ::1] inequalities
    cdef Integer[:, ::1] generators
    cdef Index size  # The number of generators.
    cdef Index width
    cdef Integer modulus

    def __init__(self, rows, inequalities, b, Integer modulus):
        self.rows = rows
        self.inequalities = inequalities
        self.size = len(b)
        self.width = self.size + 2
        self.modulus = modulus
        generators = np.eye(self.size, self.width, dtype=INT64)
        generators[:, self.width - 1] = b % modulus
        self.generators = generators
        self.witness = filled_array(self.width, INT64, 0)
        self.is_finished = len(rows) == 0

    def go_on(self, Index most_steps):
        """Narrow the span by further columns for about this many steps, and return how many."""
        cdef Index steps = 0
        cdef Index changed
        with nogil:
            while not self.is_finished and steps <= most_steps:
                changed = self._narrow(self.column_count)
                steps += self.size + changed * self.width
                if (changed or self.column_count == 0) and not self._keep_witness():
                    self.is_finished = True
                else:
                    self.column_count += 1
                    self.is_finished = self.column_count == self.rows.shape[0]
        return steps

    cdef bint _keep_witness(self) noexcept nogil:
        """Save a generator that gives b a remainder, and return whether there is one."""
        cdef Index number, place
        for number in range(self.size):
            if self.generators[number, self.width - 1] != 0:
                for place in range(self.width):
                    self.witness[place] = self.generators[number, place]
                return True
        return False

    cdef Index _narrow(self, Index j) noexcept nogil:
        """Narrow the span so that column j has a total of 0. Return how many generators changed.

        Elimination leaves one generator with a nonzero total. That one is then replaced by its
        least multiple with a total of 0.
        """
        cdef Index pivot = -1
        cdef Integer pivot_total = 0
        cdef Index changed = 0
        cdef Index number
        cdef Integer total
        for number in range(self.size):
            total = self._total(number, j)
            if total == 0:
                continue
            changed += 1
            if pivot < 0:
                pivot = number
                pivot_total = total
            else:
                pivot_total = self._gather(pivot, pivot_total, number, total)
        if pivot >= 0:
            self._multiply(pivot, self.modulus // greatest_divisor(pivot_total, self.modulus))
        return changed

    cdef inline Integer _remainder(self, Integer number) noexcept nogil:
        """Return a number modulo the modulus. Unlike C's remainder, it is never negative."""
        cdef Integer remainder = number % self.modulus
        return remainder + self.modulus if remainder < 0 else remainder

    cdef inline Integer _total(self, Index number, Index j) noexcept nogil:
        """Return the total of column j under a generator."""
        cdef Index first_inequality = self.width - 2 - self.inequalities.shape[1]
        cdef Integer total = 0
        cdef Index axis, cut
        for axis in range(self.rows.shape[1]):
            total += self.generators[number, self.rows[j, axis]]
        for cut in range(self.inequalities.shape[1]):
            total += self.generators[number, first_inequality + cut] * self.inequalities[j, cut]
        return self._remainder(total)

    cdef Integer _gather(
        self, Index pivot, Integer pivot_total, Index other, Integer other_total
    ) noexcept nogil:
        """Combine two generators by Euclid's algorithm on their totals, and return the gcd.

        The pivot then has the gcd as its total, and the other generator has 0.
        """
        cdef Integer a, b, c, d, quotient, first, second
        cdef Index place
        a, b, c, d = 1, 0, 0, 1  # Each total is (a, b) or (c, d) times the first two.
        while other_total % pivot_total != 0:
            quotient = other_total // pivot_total
            pivot_total, other_total = other_total - quotient * pivot_total, pivot_total
            a, b, c, d = c - quotient * a, d - quotient * b, a, b
        quotient = other_total // pivot_total
        c -= quotient * a
        d -= quotient * b
        for place in range(self.width):
            first = self.generators[pivot, place]
            second = self.generators[other, place]
            if b != 0:
                self.generators[pivot, place] = self._remainder(a * first + b * second)
            if b != 0 or first != 0:
                self.generators[other, place] = self._remainder(c * first + d * second)
        return pivot_total

    cdef void _multiply(self, Index number, Integer factor) noexcept nogil:
        """Multiply a generator by a factor. If it becomes 0, the last generator takes its place."""
        cdef bint vanishes = True
        cdef Index place
        cdef Integer entry
        for place in range(self.width):
            entry = self._remainder(self.generators[number, place] * factor)
            self.generators[number, place] = entry
            vanishes &= entry == 0
        if vanishes:
            self.size -= 1
            for place in range(self.width):
                self.generators[number, place] = self.generators[self.size, place]


cdef Integer greatest_divisor(Integer a, Integer b) noexcept nogil:
    while b != 0:
        a, b = b, a % b
    return a
