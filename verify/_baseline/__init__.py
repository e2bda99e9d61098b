"""Optima in bulk, in a table that survives a kill."""
