"""Algorithm 1, its proof, chains, and the heuristics that make parents."""
