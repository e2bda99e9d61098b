# Pseudo-costs (Bénichou et al., 1971): what the sides of earlier splits have gained.

cdef enum Side:
    NO_SIDE = -1
    TOGETHER = 0
    APART = 1

cdef enum:
    UNFOLDED_ROWS = 512
    # With more rows, the table is *folded*: the second row of a pair is taken modulo this number.
    # Pairs then share entries, but few pairs are ever tried.
    FOLD = 127


@cython.final
cdef class PseudoCosts:
    """The mean rates of gain, per unit of flow and of stiffness.

    Rounds and threads share them without a lock. A lost update can only change a choice of split.
    """

    cdef double[:, :, :, ::1] table  # By first row, folded second row and side: gain, then tries.
    cdef double[2] total_gains  # By side, over all pairs.
    cdef double[2] total_tries

    def __init__(self, Index rows):
        self.table = filled_array((rows, rows if rows <= UNFOLDED_ROWS else FOLD, 2, 2), FLOAT64, 0)

    cdef void forget(self) noexcept nogil:
        cdef Index entries = self.table.shape[0] * self.table.shape[1] * 4
        memset(&self.table[0, 0, 0, 0], 0, entries * sizeof(double))
        self.total_gains = [0, 0]
        self.total_tries = [0, 0]

    cdef inline Index _folded(self, Index row) noexcept nogil:
        cdef Index width = self.table.shape[1]
        return row if row < width else row % width  # Dividing is slow, and seldom needed.

    cdef void learn(self, Index a, Index b, Side side, double rate) noexcept nogil:
        self.table[a, self._folded(b), <Index> side, 0] += rate
        self.table[a, self._folded(b), <Index> side, 1] += 1
        self.total_gains[<Index> side] += rate
        self.total_tries[<Index> side] += 1

    cdef inline double usual_rate(self, Side side) noexcept nogil:
        """Return the mean rate of one side, over all pairs."""
        return (self.total_gains[<Index> side] + 1) / (self.total_tries[<Index> side] + 1)

    cdef inline double rate(self, Index a, Index b, Side side, double usual) noexcept nogil:
        """Return a pair's mean rate. The usual rate counts as half an observation."""
        cdef double gain = self.table[a, self._folded(b), <Index> side, 0]
        cdef double tries = self.table[a, self._folded(b), <Index> side, 1]
        return (gain + usual / 2) / (tries + 0.5)
