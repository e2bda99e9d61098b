"""Text that holds only numbers: the benchmark layouts and their kin."""

import itertools
import math
import re
from collections.abc import Iterator
from functools import partial

from ....support._errors import InputError
from ..._costs.arrays import dense_costs
from ..._costs.pairwise import pairwise_costs
from ..._instance import Instance
from ..._numbers import Numbers
from ..._tables.cells.amounts import CostReader, is_number
from ..._tables.cells.cell import LEAST_COLUMNS
from ..._tables.cells.text import (
    SAMPLE_CHARACTERS,
    first_lines,
    lines_before_word,
    lines_of,
    without_comments,
)
from ..._tables.options import Options
from .found import Found, found_instance
from .layouts import OPENING_CHARACTERS, Layout, divide, opening_widths
from .second_readings import second_reading

_CHUNK_CHARACTERS = 2**18
_MOST_TITLE_LINES = 20

BLOCK_HEAD = re.compile(
    r"^[ \t]*N\s*=\s*(?P<n>[0-9]{1,18})\s+PROBLEM\s*=\s*[0-9]+(?:\s+=+)?", re.M | re.I
)
# A line of = signs or of numbers, and a number after it.
_START_OF_COSTS = re.compile(r"^[ \t]*(?:=+|[0-9][0-9 \t]*)$(?=\s*[0-9])", re.M)
# A comma that is neither a decimal mark nor a thousands separator.
_PARTING_COMMA = re.compile(r",\s|,[^\s,]*,(?![0-9]{3}\b)|,$")
_TWO_LETTERS = re.compile(r"[^\W\d]{2}")
_END_OF_WORD = re.compile(r"\s")


def has_blocks(text: str) -> bool:
    return bool(BLOCK_HEAD.search(text, 0, SAMPLE_CHARACTERS))


def read_blocks(text: str, options: Options) -> Iterator[Found]:
    """Balas and Saltzman's own layout: a preamble, then `N = n  PROBLEM = p` before each cube."""
    heads = list(BLOCK_HEAD.finditer(text))
    _refuse_costs_in(text[: heads[0].start()])
    ends = [head.start() for head in heads[1:]] + [len(text)]
    line = 1
    start = 0
    for head, end in zip(heads, ends, strict=True):
        line += text.count("\n", start, head.end())
        start = head.end()
        yield found_instance(_block(head["n"], text[start:end], line, options))


def _refuse_costs_in(preamble: str) -> None:
    if stray := _START_OF_COSTS.search(preamble):
        line = preamble.count("\n", 0, stray.start()) + 1
        raise InputError(f"line {line}: costs stand before the first 'N = n  PROBLEM = p'")


def _block(n: str, text: str, line: int, options: Options) -> Instance:
    layout = Layout("costs", 0, (int(n),) * 3)
    layout.check_size(line)
    numbers = parse_numbers(text, line, options)
    if len(numbers.values) != layout.cost_count:
        raise InputError(
            f"line {line}: N = {n} calls for {layout.cost_count} costs, "
            f"and {len(numbers.values)} follow"
        )
    return _instance(numbers, 0, layout)


def begins_with_sizes(text: str) -> bool:
    """Return whether a line with n, or with two sizes, stands above longer lines of numbers."""
    lines = [line.split() for line in first_lines(only_numbers(text[:OPENING_CHARACTERS]), 2)]
    if len(lines) < 2 or not all(map(str.isdecimal, lines[0])):
        return False
    return len(lines[0]) <= 2 and len(lines[1]) > len(lines[0]) and all(map(is_number, lines[1]))


def read_numbers(text: str, options: Options) -> Iterator[Found]:
    opening = without_comments(text[:OPENING_CHARACTERS])
    text = only_numbers(text)
    numbers = parse_numbers(text, 1, options)
    layouts = divide(text, numbers, options.format)
    notes = []
    if options.format is None and len(layouts) == 1:
        has_header_row = _has_header_row(opening)
        note = second_reading(layouts[0], numbers, opening_widths(text), has_header_row)
        notes = [] if note is None else [note]
    start = 0
    for layout in layouts:
        layout.check_size(line=1)
        yield found_instance(_instance(numbers, start + layout.header_length, layout), *notes)
        start += layout.length


def _has_header_row(opening: str) -> bool:
    """Whether the title has a word for each number on the line below it."""
    lines = first_lines(opening, _MOST_TITLE_LINES)
    for above, line in itertools.pairwise(["", *lines]):
        if _is_meant_as_numbers(line):
            return len(above.split()) == len(line.split()) >= LEAST_COLUMNS
    return False


def only_numbers(text: str) -> str:
    """With no comments and no title, and only white space between them. Line numbers stay."""
    text = without_comments(text)
    text = _without_title(text)
    return _with_spaces_only(text)


def _without_title(text: str) -> str:
    """Blank out lines of words above the numbers. Line numbers stay."""
    lines = itertools.islice(lines_of(text[:OPENING_CHARACTERS]), _MOST_TITLE_LINES)
    start = 0
    for count, line in enumerate(lines):
        if _is_meant_as_numbers(line):
            return "\n" * count + text[start:]
        start += len(line)
    return text


def _is_meant_as_numbers(line: str) -> bool:
    words = line.replace(";", " ").split()
    if not words:
        return False
    return is_number(words[0].rstrip(",")) or not _TWO_LETTERS.search(line)


def _with_spaces_only(text: str) -> str:
    """Turn the semicolons or commas that part the numbers into spaces."""
    if ";" in text:
        return text.replace(";", " ")
    if _PARTING_COMMA.search(text[:OPENING_CHARACTERS]):
        return text.replace(",", " ")
    return text


def parse_numbers(text: str, first_line: int, options: Options) -> Numbers:
    reader = CostReader(options.decimal, forbidden=options.forbidden)
    line = first_line
    for chunk in _chunks(text):
        reader.add(chunk.split(), partial(_place, chunk, line))
        line += chunk.count("\n")
    return reader.numbers()


def _chunks(text: str) -> Iterator[str]:
    """The text in pieces of bounded size, none of which ends within a word."""
    start = 0
    while start < len(text):
        gap = _END_OF_WORD.search(text, start + _CHUNK_CHARACTERS)
        end = len(text) if gap is None else gap.end()
        yield text[start:end]
        start = end


def _place(chunk: str, first_line: int, word: int) -> str:
    return f"line {first_line + lines_before_word(chunk, word)}"


def _instance(numbers: Numbers, start: int, layout: Layout) -> Instance:
    """The instance whose costs begin at `start`."""
    shape = layout.array_shape
    if not layout.is_pairwise:
        return Instance(dense_costs(numbers.piece(start, shape)))
    starts = range(start, start + layout.cost_count, math.prod(shape))
    matrices = [numbers.piece(own_start, shape) for own_start in starts]
    return Instance(pairwise_costs(layout.shape, matrices))
