# Connected components by union-find, with path halving (Tarjan and van Leeuwen, 1984).


def label_components(const Integer[:, ::1] rows, Integer[::1] labels):
    """Give each row the number of its component, and return the number of components.

    Each line of `rows` is a tuple, which links its rows. The components are numbered in the order
    of their least rows.
    """
    cdef Index count
    with nogil:
        link_rows(rows, labels)
        count = number_roots(labels)
    return count


cdef void link_rows(const Integer[:, ::1] rows, Integer[::1] parents) noexcept nogil:
    """Build a tree for each component. Each row's parent is a lower row, or itself at the root."""
    cdef Index row, line, axis, root, other
    for row in range(parents.shape[0]):
        parents[row] = row
    for line in range(rows.shape[0]):
        root = root_of(parents, rows[line, 0])
        for axis in range(1, rows.shape[1]):
            other = root_of(parents, rows[line, axis])
            parents[max(root, other)] = min(root, other)
            root = min(root, other)


cdef inline Index root_of(Integer[::1] parents, Index row) noexcept nogil:
    while parents[row] != row:
        parents[row] = parents[parents[row]]
        row = parents[row]
    return row


cdef Index number_roots(Integer[::1] parents) noexcept nogil:
    """Replace each row's parent by the number of its tree, and return the number of trees."""
    cdef Index count = 0
    cdef Index row
    for row in range(parents.shape[0]):
        if parents[row] == row:
            parents[row] = count
            count += 1
        else:
            parents[row] = parents[parents[row]]
    return count
