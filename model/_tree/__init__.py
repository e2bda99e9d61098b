"""Branch and bound over a core of tuples."""
