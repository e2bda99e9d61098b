"""An instance as text that holds only numbers."""

import itertools
import math
from collections.abc import Iterator
from typing import cast

from ..._costs.arrays import expanded
from ..._costs.base import Term
from ..._costs.pairwise import PairwiseCosts
from ..._instance import Instance, costs_in
from ..markers import FORMAT_VERSION, PAIRWISE_FORMAT
from .words import cost_words, forbidding_infinity

# For smaller n, the numbers of three n x n matrices may fit another layout too.
_LEAST_UNMISTAKABLE_SIZE = 4


def plain_lines(instance: Instance, maximize: bool) -> Iterator[str]:
    """Pairwise costs keep their matrices, in Crama and Spieksma's layout where it is clear."""
    costs = costs_in(instance)
    shape = instance.shape
    is_cube = shape == (shape[0],) * 3
    if isinstance(costs, PairwiseCosts) and is_cube and shape[0] >= _LEAST_UNMISTAKABLE_SIZE:
        yield f"3\n{shape[0]}"
        terms = costs.matrices
    elif costs.kind == "pairwise" and len(shape) > 2:
        yield f"{PAIRWISE_FORMAT} {FORMAT_VERSION}"
        yield " ".join(map(str, [len(shape), *shape]))
        terms = cast(list[Term], costs.fields()["pairwise"])
    else:
        gap = "\n" if is_cube or _may_pass_for_costs(shape) else " "
        sizes = " ".join(map(str, shape))
        yield f"{len(shape)}{gap}{sizes}"
        terms = [expanded(costs).array]
    infinity = forbidding_infinity(costs, maximize)
    for term in terms:
        words = cost_words(costs, term, infinity)
        width = term.values.shape[-1]
        while line := " ".join(itertools.islice(words, width)):
            yield line


def _may_pass_for_costs(shape: tuple[int, ...]) -> bool:
    """Whether a header on one line would look like a row, or make the numbers a cube's."""
    header_length = 1 + len(shape)
    word_count = header_length + math.prod(shape)
    return header_length == shape[-1] or round(math.cbrt(word_count)) ** 3 == word_count
