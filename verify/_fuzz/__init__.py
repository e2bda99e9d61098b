"""Tests for combiners that others wrote."""
