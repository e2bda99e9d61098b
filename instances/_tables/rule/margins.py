"""An outer column or the last row of a matrix that may hold something other than costs."""

import statistics
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ..cells.amounts import is_amount, rough_size
from ..cells.columns import Column
from .headings import is_given_name, is_total_word, mentions_limit

_LEAST_LINES = 3  # Of fewer, none stands out.
_LEAST_RATIO = 4  # Of the usual sizes of numbers that differ in kind.
_SMALL_COUNTS = set("123456789")


class Margin(NamedTuple):
    name: str
    are_counts: bool


def margins_of(down: Sequence[Column], across: Sequence[Column]) -> Iterator[Margin]:
    """Yield those whose name speaks of a limit, or whose numbers lie apart from all the others."""
    lines = []
    if len(across) >= _LEAST_LINES:
        for edge in (across[0], across[-1]):
            others = [own.sample for own in across if own is not edge]
            lines.append((edge.heading, edge.sample, others))
    if len(down) == 1 and len(down[0].key.codes) >= _LEAST_LINES:
        cells = [column.key.name_in(-1) for column in across]
        lines.append((down[0].key.name_in(-1), cells, [own.sample[:-1] for own in across]))
    for name, cells, others in lines:
        amounts = list(filter(is_amount, cells))
        are_counts = all(map(str.isdecimal, amounts))
        if is_total_word(name) or is_given_name(name):
            continue  # The rule for totals judges these.
        if amounts and ((are_counts and mentions_limit(name)) or _lie_apart(amounts, others)):
            yield Margin(name, are_counts and max(map(len, amounts)) < 3)


def _lie_apart(cells: list[str], others: list[list[str]]) -> bool:
    """Return whether they alone are small counts, or are all far smaller or larger."""
    are_alone = not any(set(own) <= _SMALL_COUNTS for own in others)
    if set(cells) <= _SMALL_COUNTS and are_alone and len(cells) > _LEAST_LINES:
        return True
    own = list(_sizes([cells]))
    least, most = min(own), max(own)
    if any(least <= size <= most for size in _sizes(others)):
        return False
    small, large = sorted([own, list(_sizes(others)) or own], key=statistics.median)
    is_far = _LEAST_RATIO * statistics.median(small) < statistics.median(large)
    return is_far and max(small) < min(large)


def _sizes(lines: list[list[str]]) -> Iterator[float]:
    return (rough_size(cell) or 0 for cells in lines for cell in cells)
