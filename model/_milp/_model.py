"""Z(W) as one MILP: a binary variable per allowed tuple and a constraint per index."""

import time
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...support._arrays import Array


class Constraint(NamedTuple):
    """Of these variables, at least `least` and at most `most` are 1."""

    name: str
    variables: list[int]
    least: int
    most: int


@dataclass(frozen=True)
class Milp:
    """`excluded` lists solutions, by their variables, that must not come again."""

    shape: tuple[int, ...]
    required: tuple[bool, ...]
    tuples: Array
    excluded: tuple[list[int], ...] = ()

    def constraints(self) -> Iterator[Constraint]:
        for axis, size in enumerate(self.shape):
            order = np.argsort(self.tuples[:, axis], kind="stable")
            ends = np.searchsorted(self.tuples[order, axis], np.arange(1, size))
            for index, variables in enumerate(np.split(order, ends)):
                if len(variables) or self.required[axis]:
                    name = f"axis{axis}_{index}"
                    yield Constraint(name, variables.tolist(), int(self.required[axis]), 1)
        for number, solution in enumerate(self.excluded):
            yield Constraint(f"excluded_{number}", solution, 0, len(solution) - 1)

    def names(self) -> list[str]:
        """Made of indices alone, so that no label can break a file."""
        return ["x_" + "_".join(map(str, row)) for row in self.tuples.tolist()]


class Request(NamedTuple):
    """Minimise with small integer coefficients, until `end` on the clock of `time.time`."""

    milp: Milp
    coefficients: Array
    hint: list[int] | None
    threads: int
    end: float | None


class Reply(NamedTuple):
    """With `finished`, the solver calls its variables optimal, or the model infeasible."""

    finished: bool
    chosen: list[int] | None
    bound: float | None = None


def seconds_for(request: Request) -> float | None:
    """The limit to give a solver now. It is a little short, as solvers overrun theirs."""
    return None if request.end is None else max(0.9 * (request.end - time.time()), 0.01)
