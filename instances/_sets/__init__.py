"""The benchmark sets and their published values."""
