"""How a run of numbers divides into instances.

A layout is told by its header and by the number of costs. Where two fit, the user is asked.
"""

import itertools
import math
from collections.abc import Callable
from typing import NamedTuple, TypeAlias

from ....support._errors import InputError
from ....support._files import naming
from ....support._limits import MAX_AXES, check_cost_count, check_shape
from ..._instance import shape_text
from ..._numbers import Numbers
from ..._tables.cells.text import first_lines, lines_before_word

OPENING_CHARACTERS = 2**18  # The first lines are looked for in this much of a text.
_OPENING_LINES = 14  # Enough for the longest header, a number to a line, and some costs.
_LONGEST_HEADER = MAX_AXES + 1
_DENSE_FORMATS = ("shape", "dense", "cube")


class Layout(NamedTuple):
    """How one instance stands among the numbers. The formats and their headers are these.

    shape     the number of axes, and the size of each
    dense     3 and n, before n³ costs
    pairwise  3 and n, before three n x n matrices
    cube      n, before n³ costs
    costs     none, before n³ costs

    Only where none of these fits, `shape` may also have just the sizes on a line of their own, and
    `pairwise` just n or, if the user says so, no header. There is also OR-Library's `matrix`, which
    has n before n² costs or, if the user says so, two sizes.
    """

    format: str
    header_length: int
    shape: tuple[int, ...]

    @property
    def is_pairwise(self) -> bool:
        return self.format == "pairwise"

    @property
    def array_shape(self) -> tuple[int, ...]:
        """The shape of each array of costs."""
        return self.shape[1:] if self.is_pairwise else self.shape

    @property
    def cost_count(self) -> int:
        arrays = 3 if self.is_pairwise else 1
        return arrays * math.prod(self.array_shape)

    @property
    def length(self) -> int:
        return self.header_length + self.cost_count

    def check_size(self, line: int) -> None:
        with naming(f"line {line}"):
            check_shape(self.shape)
            check_cost_count(self.array_shape)

    def __str__(self) -> str:
        size = shape_text(self.array_shape)
        if self.is_pairwise:
            return f"three {size} matrices"
        if self.header_length:
            return f"{size} costs"
        return f"{size} costs with no header"


# Instances, one after the other, that use up the numbers exactly.
Segmentation: TypeAlias = list[Layout]


def divide(text: str, numbers: Numbers, wanted: str | None) -> Segmentation:
    """The one way in which the numbers of a text divide into instances of the wanted format."""
    total = len(numbers.values)
    widths = opening_widths(text)
    headed = opening_layouts(numbers, widths, wanted)
    segmentations = _best_segmentations(numbers, headed, wanted)

    bare = _bare_cube(total) if wanted in (None, "costs") else None
    header_stands_out = len(set(widths[:-1])) > 1
    rare = None if segmentations else _rare_layout(numbers, widths, wanted)
    if rare is not None and (bare is None or header_stands_out):
        return [rare]
    if bare is not None:
        if not segmentations:
            _refuse_cut_off(bare, headed, header_stands_out)
            segmentations = [[bare]]
        elif not header_stands_out:
            singles = [segmentation for segmentation in segmentations if len(segmentation) == 1]
            segmentations = [*singles, [bare]]

    if not segmentations:
        if wanted == "matrix":
            raise InputError(f"the first line gives sizes that do not fit the {total} numbers")
        raise _misfit(text, headed, total)
    if len(segmentations) > 1:
        ways = " or ".join(f"{first} (--format {first.format})" for first, *_ in segmentations)
        raise InputError(f"the numbers can be read as {ways}; say which")
    return segmentations[0]


def opening_widths(text: str) -> list[int]:
    """How many numbers stand on each of the first lines."""
    opening = first_lines(text[:OPENING_CHARACTERS], _OPENING_LINES)
    return [len(line.split()) for line in opening]


def _layouts_at(numbers: Numbers, start: int) -> list[Layout]:
    """The layouts whose header can stand here, longest header first."""
    sizes = _sizes_at(numbers, start)
    if not sizes:
        return []
    first, *rest = sizes
    layouts = []
    if 2 <= first <= len(rest):
        layouts.append(Layout("shape", 1 + first, tuple(rest[:first])))
    if first == 3 and rest:
        layouts.append(Layout("dense", 2, (rest[0],) * 3))
        layouts.append(Layout("pairwise", 2, (rest[0],) * 3))
    layouts.append(Layout("cube", 1, (first,) * 3))
    return layouts


def _sizes_at(numbers: Numbers, start: int) -> list[int]:
    """The numbers from here on, for as long as they are whole and positive."""
    unit = 10**numbers.decimals
    sizes = []
    for value in numbers.values[start : start + _LONGEST_HEADER].tolist():
        if value <= 0 or value % unit:
            break
        sizes.append(value // unit)
    return sizes


def opening_layouts(numbers: Numbers, widths: list[int], wanted: str | None) -> list[Layout]:
    """The layouts whose header the text may begin with. `widths` counts the numbers per line."""
    layouts = _layouts_at(numbers, 0)
    if wanted is not None:
        formats = _DENSE_FORMATS if wanted == "dense" else (wanted,)
        layouts = [layout for layout in layouts if layout.format in formats]
    if len(widths) <= 1:
        return layouts
    if on_own_lines := _on_own_lines(layouts, widths):
        return on_own_lines
    return [layout for layout in layouts if layout.length == len(numbers.values)]


def _on_own_lines(layouts: list[Layout], widths: list[int]) -> list[Layout]:
    """The layouts whose header has its lines to itself."""
    if widths[0] > 1:
        return [layout for layout in layouts if layout.header_length == widths[0]]
    for layout in layouts:
        if _has_shape_on_second_line(layout, widths):
            return [layout]
    line_ends = set(itertools.accumulate(widths))
    return [layout for layout in layouts if layout.header_length in line_ends]


def _has_shape_on_second_line(layout: Layout, widths: list[int]) -> bool:
    """The sizes must not look like costs: they are all equal, or the lines differ in width."""
    if layout.format != "shape" or len(layout.shape) != widths[1]:
        return False
    return len(set(layout.shape)) == 1 or len(set(widths[1:])) > 1


def _best_segmentations(
    numbers: Numbers, headed: list[Layout], wanted: str | None
) -> list[Segmentation]:
    segmentations = []
    for first in headed:
        segmentation = _segmentation_from(first, numbers)
        if segmentation is not None:
            segmentations.append(segmentation)
    segmentations = _preferring(segmentations, lambda segmentation: len(segmentation) == 1)
    return _preferring(segmentations, lambda segmentation: segmentation[0].format == wanted)


def _preferring(
    segmentations: list[Segmentation], is_good: Callable[[Segmentation], bool]
) -> list[Segmentation]:
    """The good ones, or all if none is."""
    good = list(filter(is_good, segmentations))
    return good if good else segmentations


def _segmentation_from(first: Layout, numbers: Numbers) -> Segmentation | None:
    """Instances with the same kind of header as the first, if they use up the numbers exactly."""
    segmentation = [first]
    start = first.length
    while start < len(numbers.values):
        for layout in _layouts_at(numbers, start):
            if layout.format == first.format and layout.header_length == first.header_length:
                segmentation.append(layout)
                start += layout.length
                break
        else:
            return None
    return segmentation if start == len(numbers.values) else None


def _rare_layout(numbers: Numbers, widths: list[int], wanted: str | None) -> Layout | None:
    total = len(numbers.values)
    sizes = _sizes_at(numbers, 0)
    layouts = []
    if wanted in (None, "shape", "dense") and widths and 3 <= widths[0] <= len(sizes):
        layouts.append(Layout("shape", widths[0], tuple(sizes[: widths[0]])))
    if wanted in (None, "pairwise") and sizes and (wanted or _has_n_then_rows(widths, sizes[0])):
        layouts.append(Layout("pairwise", 1, (sizes[0],) * 3))
    if wanted in (None, "matrix") and sizes and sizes[0] > 1 and widths[0] == 1:
        layouts.append(Layout("matrix", 1, (sizes[0],) * 2))
    if wanted == "matrix" and len(sizes) > 1 and widths[0] == 2:
        layouts.append(Layout("matrix", 2, tuple(sizes[:2])))
    if wanted == "pairwise" and total:
        layouts.append(Layout("pairwise", 0, (math.isqrt(total // 3),) * 3))
    return next((layout for layout in layouts if layout.length == total), None)


def _has_n_then_rows(widths: list[int], n: int) -> bool:
    """With n = 3 the numbers would fit a cube too, so they are a longer header's, cut off."""
    return widths[0] == 1 and n not in (1, 3)


def _bare_cube(total: int) -> Layout | None:
    """The layout with no header, if there are n³ numbers."""
    n = round(total ** (1 / 3))
    if total == 0 or n**3 != total:
        return None
    return Layout("costs", 0, (n,) * 3)


def _refuse_cut_off(bare: Layout, headed: list[Layout], header_stands_out: bool) -> None:
    """A file with a header may have been cut off just where n³ numbers are left."""
    if bare.cost_count == 1:
        return
    for layout in headed:
        if header_stands_out or layout.shape == bare.shape:
            raise InputError(
                f"too few numbers for the header's {layout}; "
                f"if the file is whole and holds {bare}, give --format costs"
            )


def _misfit(text: str, headed: list[Layout], total: int) -> InputError:
    """Say how the numbers miss the likeliest layout."""
    last_line = text.rstrip().count("\n") + 1
    if not headed:
        pairwise = ", and for three pairwise ones --format pairwise"
        return InputError(
            f"line {last_line}: the file ends after {total} numbers, which is no cube n³, "
            "and it starts with no header that the formats know; for a matrix give "
            f"--format matrix{pairwise if 3 * math.isqrt(total // 3) ** 2 == total else ''}"
        )
    longest = [layout for layout in headed if layout.header_length == headed[0].header_length]
    layout = min(longest, key=lambda layout: abs(layout.length - total))
    layout.check_size(lines_before_word(text, 0) + 1)
    found = total - layout.header_length
    aside = ""
    if layout.format == "cube":
        aside = f" (nor is {total} a cube n³, as it would be with no header)"
    if layout.header_length == 2 and found == 3 * layout.shape[0]:
        aside = f"; for a 3x{layout.shape[0]} matrix, give --format matrix"
    if found < layout.cost_count:
        return InputError(
            f"line {last_line}: too few numbers: the header calls for {layout}, "
            f"and the file ends after {found}{aside}"
        )
    line = lines_before_word(text, layout.length) + 1
    return InputError(
        f"line {line}: too many numbers: the header calls for {layout}, "
        f"{layout.cost_count} numbers, and {found} follow{aside}"
    )
