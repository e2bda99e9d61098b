"""Our own text for pairwise costs: a mark, the header `d n1 .. nd`, and then all matrices."""

import itertools
import re

from ....support._errors import InputError, excerpt
from ....support._limits import check_pairwise_shape
from ..._costs.pair_table import axis_pairs
from ..._costs.pairwise import pairwise_costs
from ..._instance import Instance
from ..._tables.options import Options
from ..markers import FORMAT_VERSION, PAIRWISE_FORMAT
from .found import Found, found_instance
from .plain import parse_numbers

_MARK = re.compile(rf"\s*{PAIRWISE_FORMAT}\b[ \t]*(?P<version>\S*)")
_HEADER = re.compile(r"[ \t\r]*\n\s*(?P<numbers>[0-9]{1,9}(?:[ \t]+[0-9]{1,9})*)[ \t\r]*\n")


def is_pairwise_text(text: str) -> bool:
    return _MARK.match(text) is not None


def read_pairwise_text(text: str, options: Options) -> Found:
    shape, end = _header(text)
    if options.format not in (None, "pairwise") or options.wants_table:
        raise InputError(f"this is {PAIRWISE_FORMAT}, to which no other format or columns apply")
    check_pairwise_shape(shape)
    first_line = 1 + text.count("\n", 0, end)
    numbers = parse_numbers(text[end:], first_line, options)
    shapes = [(shape[a], shape[b]) for a, b in axis_pairs(len(shape))]
    *starts, count = itertools.accumulate((height * width for height, width in shapes), initial=0)
    if len(numbers.values) != count:
        raise InputError(f"the header calls for {count} costs, and {len(numbers.values)} follow")
    _check_lines(text[end:], first_line, shapes)
    matrices = list(map(numbers.piece, starts, shapes))
    return found_instance(Instance(pairwise_costs(shape, matrices)))


def _header(text: str) -> tuple[tuple[int, ...], int]:
    """Return the shape, and the place at which the costs begin."""
    mark = _MARK.match(text)
    assert mark is not None
    if mark["version"] != str(FORMAT_VERSION):
        raise InputError(
            f"this release of axial reads version {FORMAT_VERSION} of {PAIRWISE_FORMAT}, not "
            f"{excerpt(mark['version'])}"
        )
    header = _HEADER.match(text, mark.end())
    axes, *sizes = map(int, header["numbers"].split()) if header else [0]
    if header is None or len(sizes) != axes:
        raise InputError(
            f"{PAIRWISE_FORMAT} {FORMAT_VERSION} must be followed by a line with the number of "
            "axes and the size of each"
        )
    return tuple(sizes), header.end()


def _check_lines(text: str, first_line: int, shapes: list[tuple[int, int]]) -> None:
    """The count alone would let a matrix pass that is written the other way round."""
    widths = (width for height, width in shapes for _ in range(height))
    for number, line in enumerate(text.split("\n"), first_line):
        found = len(line.split())
        if found and found != (width := next(widths)):
            raise InputError(f"line {number} has {found} costs, but its matrix has rows of {width}")
