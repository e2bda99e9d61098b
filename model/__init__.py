"""Z(W) as a MILP, the solver back ends and the certifying search."""
