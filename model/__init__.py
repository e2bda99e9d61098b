"""Z(W) solved exactly, pools included: the native solver and the MILP back ends."""
