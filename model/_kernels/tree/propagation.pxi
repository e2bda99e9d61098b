# Our variation of unit propagation (Davis and Putnam, 1960), which changes only multipliers.
#
# If a unit row has just one free column, that column is *forced*. Columns that share another unit
# row with it are *blocked*. We raise the multiplier of the first row, and lower that of the shared
# row by the same amount. This leaves the bound as it is, and raises the reduced costs of the
# blocked columns. So the simplex ignores them, and reduced-cost fixing then drops them.
#
# The dual bound holds for any multipliers, so this needs no step of its own in a proof.

cdef const double LIFT = 8  # Reduced costs rise by this many times the gap up to the cutoff.
cdef const double LARGEST_LIFT = 0.004  # No lift may exceed this share of the largest multiplier.
cdef const Integer ONE_COLUMN = 0x100000000  # This counts one column, and exceeds any position.


cdef double lift_blocked(
    Rule rule, Columns columns, double[::1] y, double gap, Integer[::1] tallies
) noexcept nogil:
    """Raise the reduced costs of blocked columns. Return by how much, or 0 if none was raised.

    `tallies` is scratch space with an entry for each row and for the padding row.
    """
    cdef double lift = LIFT * (max(gap, 0.0) + rule.use_count)
    cdef double lifted = 0
    cdef Index own, shared, axis
    cdef Integer j, slack_count
    if not rule.is_plain or lift > LARGEST_LIFT * rule.max_multiplier:
        return 0
    tally_columns(columns, tallies)
    for own in range(rule.rows):
        j = tallies[own] - ONE_COLUMN
        if not 0 <= j < ONE_COLUMN or rule.most[own] != 1 or columns.is_slack(j):
            continue
        for axis in range(columns.axes):
            shared = columns.rows[j, axis]
            slack_count = 1 - rule.least[shared]
            if rule.most[shared] == 1 and tallies[shared] >= (2 + slack_count) * ONE_COLUMN:
                y[own] += lift
                y[shared] -= lift
                lifted = lift
    return lifted


cdef void tally_columns(Columns columns, Integer[::1] tallies) noexcept nogil:
    """Add ONE_COLUMN plus the position of each free column to the tally of each of its rows.

    A tally then shows whether its row has just one column, and if so, which.
    """
    cdef Index axis, j
    tallies[:] = 0
    for axis in range(columns.axes):
        for j in range(columns.count):
            tallies[columns.rows[j, axis]] += ONE_COLUMN + j
