"""The figures as Markdown."""

from collections.abc import Sequence


def table_head(words: Sequence[str], numbers: Sequence[str]) -> str:
    """The headings of the columns of words, and then of those of numbers."""
    rules = ["---"] * len(words) + ["---:"] * len(numbers)
    return f"{table_row(*words, *numbers)}\n{table_row(*rules)}"


def table_row(*cells: object) -> str:
    return f"| {' | '.join(map(str, cells))} |"


def versus(own: float, other: float) -> str:
    return f"{own:.3g} s and {other:.3g} s, {other / own:.2f} times."
