# The greedy choice of tuples in a given order.


def take_what_fits(const Integer[:, ::1] rows, capacities):
    """Take each tuple in turn if its rows have capacity left, and return a mask of those taken.

    Each line of `rows` is a tuple. It may name a row of capacity 1 twice.
    """
    taken = filled_array(rows.shape[0], BOOL, 0)
    cdef Flag[::1] is_taken = taken
    cdef Integer[::1] left = np.array(capacities, INT64)
    cdef Index place, axis
    cdef bint fits
    with nogil:
        for place in range(rows.shape[0]):
            fits = True
            for axis in range(rows.shape[1]):
                fits &= left[rows[place, axis]] > 0
            if fits:
                is_taken[place] = True
                for axis in range(rows.shape[1]):
                    left[rows[place, axis]] -= 1
    return taken
