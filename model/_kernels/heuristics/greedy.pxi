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


def take_nearest(const double[:, ::1] costs, Integer[::1] capacities):
    """Give each line in turn its cheapest column with capacity left, and use that capacity up."""
    columns = new_array(costs.shape[0], INT64)
    cdef Integer[::1] column_of = columns
    cdef Index line, column, best
    cdef double least
    with nogil:
        for line in range(costs.shape[0]):
            best = 0
            least = INFINITY
            for column in range(costs.shape[1]):
                if costs[line, column] < least and capacities[column] > 0:
                    best = column
                    least = costs[line, column]
            column_of[line] = best
            capacities[best] -= 1
    return columns
