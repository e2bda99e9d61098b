"""The compiled kernels of the combiner and its heuristics."""
