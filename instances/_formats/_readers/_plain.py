"""Text that holds only numbers: the benchmark layouts and their kin.

A layout is told by its header and by the number of costs. Where two fit, the user is asked.
"""

import itertools
import math
import re
from collections.abc import Iterator
from typing import NamedTuple

from ....support._errors import InputError
from ....support._limits import MAX_AXES, check_cost_count, check_shape
from ..._costs._arrays import dense_costs, pairwise_costs
from ..._instance import Instance, shape_text
from ..._numbers import Numbers
from .._options import Options
from ._text import SAMPLE_CHARACTERS, lines_of
from ._words import CostReader, is_number

BLOCK = re.compile(r"^[ \t]*N\s*=\s*([0-9]{1,18})\s+PROBLEM\s*=\s*[0-9]+(?:\s+=+)?", re.M | re.I)
_CHUNK = 2**18


class _Layout(NamedTuple):
    format: str
    header: int  # How many numbers precede the costs.
    shape: tuple[int, ...]

    @property
    def length(self) -> int:
        return 3 * self.shape[0] ** 2 if self.format == "pairwise" else math.prod(self.shape)

    def __str__(self) -> str:
        if self.format == "pairwise":
            return f"three {shape_text(self.shape[1:])} matrices"
        return f"{shape_text(self.shape)} costs" + " with no header" * (not self.header)


def has_blocks(text: str) -> bool:
    return bool(BLOCK.search(text, 0, SAMPLE_CHARACTERS))


def read_blocks(text: str, options: Options) -> Iterator[Instance]:
    """Balas and Saltzman's own layout: a preamble, then `N = n  PROBLEM = p` before each cube."""
    heads = list(BLOCK.finditer(text))
    line, counted = 1, 0
    if stray := re.search(
        r"^[ \t]*(?:=+|[0-9][0-9 \t]*)$(?=\s*[0-9])", text[: heads[0].start()], re.M
    ):
        line = text.count("\n", 0, stray.start()) + 1
        raise InputError(f"line {line}: costs stand before the first 'N = n  PROBLEM = p'")
    for head, end in zip(heads, [*(head.start() for head in heads[1:]), len(text)], strict=True):
        line, counted = line + text.count("\n", counted, head.end()), head.end()
        layout = _Layout("dense", 0, (int(head[1]),) * 3)
        _check_size(layout, line)
        numbers = _numbers(text[head.end() : end], line, options)
        if len(numbers.values) != layout.length:
            raise InputError(
                f"line {line}: N = {head[1]} calls for {layout.length} costs, "
                f"and {len(numbers.values)} follow"
            )
        yield _instance(numbers, 0, layout)


def read_numbers(text: str, options: Options) -> Iterator[Instance]:
    text = _without_remarks(text)
    if ";" in text or re.search(r",\s|,[^\s,]*,(?![0-9]{3}\b)|,$", text[:_CHUNK]):
        text = text.replace(";" if ";" in text else ",", " ")
    numbers, start = _numbers(text, 1, options), 0
    for layout in _layouts(text, numbers, options.format):
        yield _instance(numbers, start + layout.header, layout)
        start += layout.header + layout.length


def _layouts(text: str, numbers: Numbers, wanted: str | None) -> list[_Layout]:
    """The one way in which the numbers divide into instances."""
    lines = itertools.islice(filter(str.strip, lines_of(text[:_CHUNK])), 14)
    widths, total = [len(line.split()) for line in lines], len(numbers.values)
    kinds = ("shape", "dense", "cube") if wanted == "dense" else (wanted,)
    headed = [one for one in _headers(numbers, 0) if wanted is None or one.format in kinds]
    if len(widths) > 1:
        whole = [one for one in headed if one.header + one.length == total]
        headed = _on_own_lines(headed, widths) or whole
    runs = [run for one in headed if (run := _run(numbers, one))]
    runs = [run for run in runs if len(run) == 1] or runs
    runs = [run for run in runs if run[0].format == wanted] or runs
    n, uneven = round(total ** (1 / 3)), len(set(widths[:-1])) > 1
    if total and n**3 == total and wanted in (None, "costs") and not (runs and uneven):
        bare = _Layout("costs", 0, (n,) * 3)
        telling = [one for one in headed if uneven or one.shape == bare.shape]
        if telling and not runs and n > 1:
            raise InputError(
                f"too few numbers for the header's {telling[0]}; "
                f"if the file is whole and holds {bare}, give --format costs"
            )
        runs = [run for run in runs if len(run) == 1] + [[bare]]
    if not runs:
        raise _misfit(text, headed, total)
    if len(runs) > 1:
        ways = " or ".join(f"{run[0]} (--format {run[0].format})" for run in runs)
        raise InputError(f"the numbers can be read as {ways}; say which")
    return runs[0]


def _on_own_lines(headed: list[_Layout], widths: list[int]) -> list[_Layout]:
    """The layouts whose header has its lines to itself. `widths` counts the numbers per line."""
    if widths[0] > 1:
        return [one for one in headed if one.header == widths[0]]
    shaped = [one for one in headed if one.format == "shape" and one.header == widths[1] + 1]
    if shaped and (len(set(shaped[0].shape)) == 1 or len(set(widths[1:])) > 1):
        return shaped
    return [one for one in headed if one.header in itertools.accumulate(widths)]


def _without_remarks(text: str) -> str:
    """Blank out # comments, and a title above the numbers. Line numbers stay."""
    if "#" in text:
        text = re.sub(r"#[^\n]*", "", text)
    start = 0
    for line in itertools.islice(lines_of(text[:_CHUNK]), 20):
        words = line.replace(";", " ").split()
        if words and (is_number(words[0].rstrip(",")) or not re.search(r"[^\W\d]{2}", line)):
            return "\n" * text.count("\n", 0, start) + text[start:] if start else text
        start += len(line)
    return text


def _numbers(text: str, line: int, options: Options) -> Numbers:
    reader, start, space = CostReader(options.decimal), 0, re.compile(r"\s|\Z")
    while start < len(text):
        gap = space.search(text, min(start + _CHUNK, len(text)))
        chunk = text[start : gap.end() if gap else None]

        def place(number: int, chunk: str = chunk, line: int = line) -> str:
            return f"line {line + _lines_before(chunk, number)}"

        reader.add(chunk.split(), place)
        start, line = start + len(chunk), line + chunk.count("\n")
    return reader.numbers()


def _lines_before(text: str, word: int) -> int:
    found = next(itertools.islice(re.finditer(r"\S+", text), word, None))
    return text.count("\n", 0, found.start())


def _headers(numbers: Numbers, start: int) -> list[_Layout]:
    """The layouts whose header can stand here, longest first."""
    unit, head = 10**numbers.decimals, numbers.values[start : start + MAX_AXES + 1].tolist()
    sizes = [v // unit for v in itertools.takewhile(lambda v: v > 0 and v % unit == 0, head)]
    found = []
    if sizes and 2 <= sizes[0] < len(sizes):
        found.append(_Layout("shape", sizes[0] + 1, tuple(sizes[1 : sizes[0] + 1])))
    if len(sizes) > 1 and sizes[0] == 3:
        found += [_Layout(kind, 2, (sizes[1],) * 3) for kind in ("dense", "pairwise")]
    return found + [_Layout("cube", 1, (n,) * 3) for n in sizes[:1]]


def _run(numbers: Numbers, first: _Layout) -> list[_Layout]:
    """Instances of one layout that use up the numbers exactly, or none."""
    run, start = [first], first.header + first.length
    while start < len(numbers.values):
        alike = [one for one in _headers(numbers, start) if one[:2] == first[:2]]
        if not alike:
            return []
        run.append(alike[0])
        start += alike[0].header + alike[0].length
    return run if start == len(numbers.values) else []


def _misfit(text: str, headed: list[_Layout], total: int) -> InputError:
    last = text.rstrip().count("\n") + 1
    if not headed:
        return InputError(
            f"line {last}: the file ends after {total} numbers, which is no cube n³, "
            "and it starts with no header that the formats know"
        )
    longest = [one for one in headed if one.header == headed[0].header]
    layout = min(longest, key=lambda one: abs(one.header + one.length - total))
    _check_size(layout, _lines_before(text, 0) + 1)
    found, aside = total - layout.header, ""
    if layout.header == 1:
        aside = f" (nor is {total} a cube n³, as it would be with no header)"
    if found < layout.length:
        return InputError(
            f"line {last}: too few numbers: the header calls for {layout}, "
            f"and the file ends after {found}{aside}"
        )
    line = _lines_before(text, layout.header + layout.length) + 1
    return InputError(
        f"line {line}: too many numbers: the header calls for {layout}, {layout.length} numbers, "
        f"and {found} follow{aside}"
    )


def _check_size(layout: _Layout, line: int) -> None:
    try:
        check_shape(layout.shape)
        check_cost_count(layout.shape[layout.format == "pairwise" :])
    except InputError as error:
        raise InputError(f"line {line}: {error}") from None


def _instance(numbers: Numbers, start: int, layout: _Layout) -> Instance:
    _check_size(layout, 1)
    if layout.format != "pairwise":
        return Instance(dense_costs(numbers.piece(start, layout.shape)))
    square = layout.shape[1:]
    matrices = [numbers.piece(start + m * math.prod(square), square) for m in range(3)]
    return Instance(pairwise_costs(layout.shape, matrices))
