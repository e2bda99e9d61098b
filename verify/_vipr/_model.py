"""The MILP of a VIPR file: a variable per allowed tuple, minimised. A maximum is negated."""

import itertools
import math
from collections.abc import Iterable, Iterator
from fractions import Fraction

from ...support._errors import InputError
from .. import checker
from ..checker import Indices
from ._syntax import AT_LEAST, AT_MOST, EQUAL, sum_of, vector_text

_MAX_TUPLES = 2**22


class Model:
    """Constraints are numbered: x >= 0 for each variable, and then one for each row."""

    def __init__(self, problem: checker.Problem) -> None:
        self._problem = problem
        self._starts = [0, *itertools.accumulate(problem.shape)]
        self.costs: dict[int, Fraction] = {}
        self.variables: dict[Indices, int] = {}  # By the tuple's rows.
        self.members: list[list[int]] = [[] for _ in range(sum(problem.shape))]  # By row.
        self._names: list[str] = []
        for indices in _candidates(problem):
            cost = problem.cost(indices)
            if cost is not None:
                self._add_variable(indices, Fraction(problem.sign * cost, problem.denominator))

    @property
    def constraint_count(self) -> int:
        return len(self.costs) + len(self.members)

    def constraint_of(self, row: int) -> int:
        return len(self.costs) + row

    def lines(self) -> Iterator[str]:
        count = len(self.costs)
        yield "VER 1.0"
        yield f"VAR {count}"
        yield " ".join(self._names)
        yield f"INT {count}"
        yield " ".join(map(str, range(count)))
        yield "OBJ min"
        yield vector_text(self.costs)
        yield f"CON {self.constraint_count} {count}"
        for variable in range(count):
            yield f"b{variable} {AT_LEAST} 0 1 {variable} 1"
        for axis, (first, stop) in enumerate(itertools.pairwise(self._starts)):
            sense = EQUAL if self._problem.requires(axis) else AT_MOST
            for row in range(first, stop):
                yield f"r{row} {sense} 1 {vector_text(sum_of(self.members[row]))}"

    def claim_lines(self, bound: Fraction | None, solution: list[Indices] | None) -> Iterator[str]:
        """A bound of None claims that there is no solution."""
        chosen = [self.variables[self._rows_of(indices)] for indices in solution or ()]
        cost = "inf" if solution is None else sum(self.costs[variable] for variable in chosen)
        yield "RTP infeas" if bound is None else f"RTP range {bound} {cost}"
        if solution is None:
            yield "SOL 0"
        else:
            yield "SOL 1"
            yield f"best {vector_text(sum_of(chosen))}"

    def _add_variable(self, indices: Indices, cost: Fraction) -> None:
        variable = len(self.costs)
        rows = self._rows_of(indices)
        self.variables[rows] = variable
        self.costs[variable] = cost
        self._names.append("x_" + "_".join(map(str, indices)))
        for row in rows:
            self.members[row].append(variable)

    def _rows_of(self, indices: Indices) -> Indices:
        return tuple(start + index for start, index in zip(self._starts, indices, strict=False))


def _candidates(problem: checker.Problem) -> Iterable[Indices]:
    if problem.listed is not None:
        return sorted(set(problem.listed))
    if math.prod(problem.shape) > _MAX_TUPLES:
        raise InputError(f"VIPR lists every tuple; the limit is {_MAX_TUPLES:,}")
    return itertools.product(*map(range, problem.shape))
