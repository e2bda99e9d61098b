"""Our own text for pairwise costs: a mark, the header `d n1 .. nd`, and then all matrices."""

import itertools
import re

from ....support._errors import InputError, excerpt
from ....support._limits import check_pairwise_shape
from ..._costs.pair_table import axis_pairs
from ..._costs.pairwise import pairwise_costs
from ..._instance import Instance
from ..markers import FORMAT_VERSION, PAIRWISE_FORMAT
from ..options import Options
from .found import Found, found_instance
from .plain import parse_numbers

_MARK = re.compile(rf"\s*{PAIRWISE_FORMAT}\b[ \t]*(?P<version>\S*)")
_WHOLE_NUMBER = re.compile(r"\s+([0-9]{1,9})(?!\S)")


def is_pairwise_text(text: str) -> bool:
    return _MARK.match(text) is not None


def read_pairwise_text(text: str, options: Options) -> Found:
    shape, end = _header(text)
    if options.format not in (None, "pairwise") or options.wants_table:
        raise InputError(f"this is {PAIRWISE_FORMAT}, to which no other format or columns apply")
    check_pairwise_shape(shape)
    numbers = parse_numbers(text[end:], 1 + text.count("\n", 0, end), options)
    shapes = [(shape[a], shape[b]) for a, b in axis_pairs(len(shape))]
    *starts, count = itertools.accumulate((height * width for height, width in shapes), initial=0)
    if len(numbers.values) != count:
        raise InputError(f"the header calls for {count} costs, and {len(numbers.values)} follow")
    matrices = list(map(numbers.piece, starts, shapes))
    return found_instance(Instance(pairwise_costs(shape, matrices)))


def _header(text: str) -> tuple[tuple[int, ...], int]:
    """Return the shape, and the place at which the costs begin."""
    mark = _MARK.match(text)
    assert mark is not None
    if mark["version"] != str(FORMAT_VERSION):
        raise InputError(
            f"this release reads version {FORMAT_VERSION} of {PAIRWISE_FORMAT}, "
            f"not {excerpt(mark['version'])}"
        )
    numbers: list[int] = []
    end = mark.end()
    while not numbers or len(numbers) <= numbers[0]:
        number = _WHOLE_NUMBER.match(text, end)
        if number is None:
            raise InputError(
                f"{PAIRWISE_FORMAT} {FORMAT_VERSION} must be followed by the number of axes, "
                "and the size of each"
            )
        numbers.append(int(number[1]))
        end = number.end()
    return tuple(numbers[1:]), end
