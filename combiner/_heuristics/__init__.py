"""The heuristics that make parents. Floats guide them; they promise only feasibility."""
