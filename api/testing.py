"""Assertions for your own test suite."""

from .verify._fuzz._run import assert_optimal, assert_optimal_combination, check_combiner

__all__ = ["assert_optimal", "assert_optimal_combination", "check_combiner"]
