"""The words that the writers put in a file for the readers to recognise."""

INSTANCE_FORMAT = "axial-instance"
SOLUTION_FORMAT = "axial-solution"
PAIRWISE_FORMAT = "axial-pairwise"
FORMAT_VERSION = 1  # Of all three formats.

FROM_ZERO = " (from 0)"  # After an axis in a solution's header, where no index 0 shows the base.
