"""Dense, pairwise and listed costs, behind one interface."""
