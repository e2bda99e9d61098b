"""Z(W) for other programs: MPS and LP files, and a PuLP model."""

import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...instances._answer import costs_of
from ...instances._costs._listed import as_listed
from ...instances._numbers import Cost
from ...instances._problem import Problem
from ...support._arrays import Array
from ...support._errors import InputError
from ...support._files import PathName, extension, write_lines
from ...support._text import number_text
from ._model import Milp


@dataclass  # Not frozen: `model.problem += constraint` assigns to the field.
class PulpModel:
    """`problem` is the `pulp.LpProblem`; `variables` maps each allowed tuple to its variable."""

    problem: Any
    variables: dict[tuple[int, ...], Any]

    def assignment(self) -> Array:
        """The tuples that are chosen, once `problem` has been solved."""
        chosen = [key for key, x in self.variables.items() if (x.value() or 0) > 0.5]
        return np.array(chosen, np.int64).reshape(-1, len(next(iter(self.variables))))


def pulp_model(problem: Problem) -> PulpModel:
    from ._pulp import build

    milp, costs = _plain_model(problem)
    model, x = build(milp, [float(cost) for cost in costs], problem.rules.maximize)
    return PulpModel(model, dict(zip(map(tuple, milp.tuples.tolist()), x, strict=True)))


def write_model(path: PathName, problem: Problem) -> None:
    """Write the MILP as .mps or .lp."""
    milp, costs = _plain_model(problem)
    writer = _mps if extension(path) == ".mps" else _lp
    write_lines(path, writer(milp, [number_text(cost) for cost in costs], problem.rules.maximize))


def _plain_model(problem: Problem) -> tuple[Milp, list[Cost]]:
    tuples = as_listed(problem.costs).tuples
    if not len(tuples):
        raise InputError("no tuple is allowed, so there is no model")
    costs = costs_of(problem.instance, tuples)
    largest = max(max(costs), -min(costs))
    if largest > 10**6 or 0 < largest < 1e-3:
        warnings.warn(
            "MILP solvers call wrong answers optimal on costs this large or small; "
            "set their gaps to 0, and shift or scale the costs",
            stacklevel=4,
        )
    return Milp(problem.uses, tuples), costs


def _mps(milp: Milp, costs: list[str], maximize: bool) -> Iterator[str]:
    constraints, names = list(milp.constraints()), milp.names()
    yield "NAME axial FREE"
    if maximize:
        yield "OBJSENSE\n MAX"
    yield "ROWS\n N cost"
    yield from (f" {'E' if row.least else 'L'} {row.name}" for row in constraints)
    yield "COLUMNS\n begin 'MARKER' 'INTORG'"
    for name, cost in zip(names, costs, strict=True):
        yield f" {name} cost {cost}"
        yield from (f" {name} axis{a}_{index} 1" for a, index in enumerate(name.split("_")[1:]))
    yield " finish 'MARKER' 'INTEND'\nRHS"
    yield from (f" rhs {row.name} 1" for row in constraints)
    yield "BOUNDS"
    yield from (f" UP bound {name} 1" for name in names)
    yield "ENDATA"


def _lp(milp: Milp, costs: list[str], maximize: bool) -> Iterator[str]:
    names = milp.names()
    yield f"{'Maximize' if maximize else 'Minimize'}\n cost:"
    for name, cost in zip(names, costs, strict=True):
        yield f"  {'-' if cost.startswith('-') else '+'} {cost.lstrip('-')} {name}"
    yield "Subject To"
    for row in milp.constraints():
        yield f" {row.name}:"
        yield from [f"  + {names[number]}" for number in row.variables] or [f"  0 {names[0]}"]
        yield f"  {'=' if row.least else '<='} 1"
    yield "Binaries"
    yield from (f" {name}" for name in names)
    yield "End"
