"""Refusing a large file that breaks a limit, before it is held in memory."""

import itertools
import math
import re
from collections.abc import Iterator
from typing import IO

import numpy as np

from ....support._errors import InputError
from ....support._limits import MAX_AXES, MAX_COSTS
from ....support._sources import blocks_of
from ..._tables.cells.text import decoded_blocks
from ..._tables.options import Options
from .json import is_json
from .layouts import OPENING_CHARACTERS, Layout, opening_layouts, opening_widths
from .plain import BLOCK_HEAD, only_numbers, parse_numbers

_MOST_WORDS = MAX_COSTS + MAX_AXES + 1
_PAIRWISE_HEADER = re.compile(rb"\n *3\s+[0-9]{3,} *\r?\n")


def refuse_oversize(file: IO[bytes], options: Options) -> None:
    """Go through the file a block at a time. `blocks_of` applies the limit on bytes."""
    blocks = decoded_blocks(blocks_of(file), options.encoding)
    first = next(blocks, b"")
    opening = first[:OPENING_CHARACTERS].decode("latin-1").replace("\r\n", "\n").replace("\r", "\n")
    blocks = itertools.chain([first], blocks)
    if is_json(opening):
        _refuse_long_json(blocks)
    elif head := BLOCK_HEAD.search(opening):
        Layout("costs", 0, (int(head["n"]),) * 3).check_size(opening.count("\n", 0, head.end()) + 1)
    elif not options.wants_table:
        _refuse_many_numbers(opening, blocks, options)
    for _ in blocks:
        pass


def _refuse_long_json(blocks: Iterator[bytes]) -> None:
    commas = 0
    for block in blocks:
        commas += block.count(b",")
        if commas > _MOST_WORDS:
            raise _too_many()


def _refuse_many_numbers(opening: str, blocks: Iterator[bytes], options: Options) -> None:
    text = only_numbers(opening[: max(opening.rfind("\n"), opening.rfind(" "))])
    try:
        numbers = parse_numbers(text, 1, options)
    except InputError:
        return  # It is no run of numbers.
    widths = opening_widths(text)
    layouts = opening_layouts(numbers, widths, options.format)
    oversized = [layout for layout in layouts if math.prod(layout.array_shape) > MAX_COSTS]
    header_stands_out = len(set(widths[:-1])) > 1
    if not header_stands_out:
        may_be_table = 3 <= max(widths[:-1], default=0) <= MAX_AXES + 1
        if not may_be_table and (oversized or widths[:1] != [1] or not layouts):
            _refuse_beyond_limit(blocks)
    elif oversized:
        _refuse_beyond_pairwise(oversized[0], blocks)


def _word_count(block: bytes) -> int:
    """A word at the very start is left out, as it may have begun in the block before."""
    codes = np.frombuffer(block, np.uint8)
    is_gap = (codes <= ord(" ")) | (codes == ord(";"))
    return int(np.count_nonzero(is_gap[:-1] > is_gap[1:]))


def _refuse_beyond_limit(blocks: Iterator[bytes]) -> None:
    for count in itertools.accumulate(map(_word_count, blocks)):
        if count > _MOST_WORDS:
            raise _too_many()


def _refuse_beyond_pairwise(layout: Layout, blocks: Iterator[bytes]) -> None:
    """The header may still stand for pairwise costs, and further instances may follow those."""
    n = max(layout.shape)
    may_be_pairwise = layout.format != "shape" and n * n <= MAX_COSTS
    most_words = OPENING_CHARACTERS + (3 * n * n if may_be_pairwise else 0)
    count = 0
    for block in blocks:
        if count and may_be_pairwise and _PAIRWISE_HEADER.search(block):
            return
        count += _word_count(block)
        if count > most_words + len(block):
            layout.check_size(line=1)


def _too_many() -> InputError:
    return InputError(f"the file holds more numbers than the limit of {MAX_COSTS:,} costs")
