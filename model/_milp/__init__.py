"""Z(W) as one MILP, and the general solvers that take it."""
