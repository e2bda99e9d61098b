"""The linear relaxation over all tuples, and its pricing."""
