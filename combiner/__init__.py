"""Algorithm 1, chains and pools, and the heuristics that make parents."""
