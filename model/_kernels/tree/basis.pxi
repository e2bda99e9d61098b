# A basis of a relaxation, with its inverse and its primal and dual solutions.

cdef enum:
    # The memory for the saved inverses of one tree. Each component with an open round needs this
    # much for each thread.
    SLOTS_BYTES = 1 << 26

# The vectors of a basis lie in one table, so that one copy saves them all. These are their places.
cdef enum:
    Y_PLACE
    X_PLACE
    WEIGHTS_PLACE
    HEAD_PLACE
    SKETCH_PLACE  # Two vectors of the sketch share each place from here on.
    STATE_PLACES = SKETCH_PLACE + SKETCH_SIZE // 2


@cython.final
cdef class Basis:
    """At first all basic columns are artificial.

    A basis `for_tree` can hold an inverse for each depth of a tree, as far as memory allows.
    """

    cdef readonly Index rows
    cdef readonly double slope  # The rate at which the bound rises along the ray.
    cdef double[:, ::1] state
    cdef double[::1] y
    cdef double[::1] x  # The value of each basic column.
    # The identity of each basic column, or -1 if it is artificial or was dropped from the basis.
    cdef Identity[::1] head
    cdef Sketch sketch
    cdef Inverse inverse
    cdef double[::1] rhs  # The right-hand side b.
    cdef double[::1] ray  # The direction in which y moves. Between pivots it is scratch space.
    cdef double[::1] upper  # The upper bound of each basic column, or 0 if it is not free.
    cdef double fixed_cost  # The cost of the fixed tuples, which have left the relaxation.

    def __init__(self, right_hand_side, bint for_tree=False):
        cdef Index rows = len(right_hand_side)
        cdef Index slots_that_fit = SLOTS_BYTES // (sizeof(double) * rows * padded(rows))
        table = new_vectors(STATE_PLACES + 3, rows)
        table.fill(0)
        table[STATE_PLACES, :rows] = right_hand_side
        cdef double[:, ::1] vectors = table
        self.rows = rows
        self.state = vectors[:STATE_PLACES]
        self.y = vectors[Y_PLACE]
        self.x = vectors[X_PLACE]
        self.head = table[HEAD_PLACE].view(np.int32)
        self.rhs = vectors[STATE_PLACES]
        self.ray = vectors[STATE_PLACES + 1]
        self.upper = vectors[STATE_PLACES + 2]
        sketch = table[SKETCH_PLACE:STATE_PLACES].view(FLOAT32).reshape(SKETCH_SIZE, -1)
        self.sketch = Sketch(sketch, table[WEIGHTS_PLACE], rows)
        self.inverse = Inverse(rows, max(2, min(rows, slots_that_fit)) if for_tree else 1)
        self.reset()

    # Python sees each array through a view without the padding.

    @property
    def multipliers(self):
        return np.asarray(self.y)[: self.rows]

    @property
    def values(self):
        return np.asarray(self.x)[: self.rows]

    @property
    def heads(self):
        return np.asarray(self.head)[: self.rows]

    @property
    def right_hand_side(self):
        return np.asarray(self.rhs)[: self.rows]

    @property
    def direction(self):
        return np.asarray(self.ray)[: self.rows]

    @property
    def weights(self):
        return np.asarray(self.sketch.weights)[: self.rows]

    @property
    def sketch_vectors(self):
        return np.asarray(self.sketch.vectors)[:, : self.rows]

    @property
    def inverse_columns(self):
        return self.inverse.by_column()

    def copy_for_tree(self):
        cdef Basis copy = Basis(self.right_hand_side, for_tree=True)
        self.save_state(&copy.state[0, 0])
        copy.inverse_columns[:] = self.inverse_columns
        return copy

    cpdef void reset(self) noexcept nogil:
        """Return to the basis of artificial columns. The multipliers stay as they are."""
        cdef Index i
        self.inverse.set_to_identity()
        self.sketch.set_to_identity()
        for i in range(self.rows):
            self.x[i] = self.rhs[i]
            self.head[i] = -1

    cdef inline Index state_size(self) noexcept nogil:
        return self.state.shape[0] * self.state.shape[1]

    cdef void save_state(self, double *saved) noexcept nogil:
        """Copy all but the inverse to a buffer of `state_size` entries."""
        memcpy(saved, &self.state[0, 0], self.state_size() * sizeof(double))

    cdef void restore_state(self, const double *saved) noexcept nogil:
        memcpy(&self.state[0, 0], saved, self.state_size() * sizeof(double))

    cdef void save_multipliers(self, double *saved) noexcept nogil:
        memcpy(saved, &self.y[0], self.rows * sizeof(double))

    cdef void restart_from(self, const double *multipliers) noexcept nogil:
        """Return to the basis of artificial columns, with these multipliers."""
        self.reset()
        memcpy(&self.y[0], multipliers, self.rows * sizeof(double))

    cdef void pivot(
        self, Columns columns, Index j, Index row, double pivot, double sign
    ) noexcept nogil:
        """Bring column j into the basis at the place `row`.

        `ray` must hold that line of the inverse, times the sign.
        """
        cdef const double *factors = self.inverse.add_pivot(columns, j, row, pivot, self.ray, sign)
        add_multiple(&self.x[0], -self.x[row] / pivot, factors, self.rows)
        self.sketch.pivot(row, pivot, factors)
        self.head[row] = columns.identity[j]
        self.upper[row] = columns.upper_bound(columns.identity[j])
