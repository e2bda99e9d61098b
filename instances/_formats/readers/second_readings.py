"""Warnings for a run of numbers that fits its layout, and another one too."""

import sys

from ....support._limits import MAX_AXES
from ..._numbers import Numbers
from ..._tuple_rows import looks_like_tuple_rows
from .layouts import Layout


def second_reading(
    layout: Layout, numbers: Numbers, widths: list[int], has_header_row: bool
) -> str | None:
    """`widths` counts the numbers on the first lines."""
    other = _other_reading(layout, numbers, widths)
    if has_header_row and layout.format == "costs":
        other = "a table under its header (--format table)"
    if other is None:
        return None
    return (
        f"the numbers are read as {layout}, but may be {other}; --format {layout.format} silences "
        "this warning"
    )


def _other_reading(layout: Layout, numbers: Numbers, widths: list[int]) -> str | None:
    n = layout.shape[0]
    if layout.is_pairwise:
        is_like_a_cut_cube = layout.header_length == 1 and n > 3
        return f"a {n}x{n}x{n} array that is cut off" if is_like_a_cut_cube else None
    width = widths[-1]
    height, rest = divmod(layout.cost_count, width)
    if not rest and width <= MAX_AXES + 1 and _fit_floats(numbers):
        matrix = numbers.piece(layout.header_length, (height, width)).values
        if looks_like_tuple_rows(matrix / 10**numbers.decimals if numbers.decimals else matrix):
            return "a row per tuple (--format table)"
    is_in_rows = layout.format == "costs" and width == 3
    if layout.shape == (3, 3, 3) and (layout.format == "cube" or is_in_rows):
        also = " or a 9x3 matrix (--format matrix)" if is_in_rows else ""
        return f"three 3x3 matrices of pairwise costs (--format pairwise){also}"
    if layout.format == "costs" and len(set(widths)) == 1 and min(height, width) > 1:
        return f"a {height}x{width} matrix (--format matrix)"
    return None


def _fit_floats(numbers: Numbers) -> bool:
    return numbers.values.dtype != object and numbers.decimals < sys.float_info.dig
