"""A MILP as the lines of an MPS or an LP file. Costs come as text, so no digit is lost."""

from collections.abc import Iterator

from ._model import Constraint, Milp


def mps_lines(milp: Milp, costs: list[str], maximize: bool) -> Iterator[str]:
    constraints = list(milp.constraints())
    names = milp.names()
    yield "NAME axial FREE"
    if maximize:
        yield "OBJSENSE"
        yield " MAX"
    yield "ROWS"
    yield " N cost"
    for constraint in constraints:
        sense = "E" if constraint.least else "L"
        yield f" {sense} {constraint.name}"
    yield from _mps_columns(names, costs)
    yield "RHS"
    for constraint in constraints:
        yield f" rhs {constraint.name} 1"
    yield "BOUNDS"
    for name in names:
        yield f" UP bound {name} 1"
    yield "ENDATA"


def _mps_columns(names: list[str], costs: list[str]) -> Iterator[str]:
    yield "COLUMNS"
    yield " begin 'MARKER' 'INTORG'"
    for name, cost in zip(names, costs, strict=True):
        yield f" {name} cost {cost}"
        indices = name.split("_")[1:]
        for axis, index in enumerate(indices):
            yield f" {name} axis{axis}_{index} 1"
    yield " finish 'MARKER' 'INTEND'"


def lp_lines(milp: Milp, costs: list[str], maximize: bool) -> Iterator[str]:
    names = milp.names()
    yield "Maximize" if maximize else "Minimize"
    yield " cost:"
    for name, cost in zip(names, costs, strict=True):
        sign = "-" if cost.startswith("-") else "+"
        yield f"  {sign} {cost.removeprefix('-')} {name}"
    yield "Subject To"
    for constraint in milp.constraints():
        yield from _lp_constraint(constraint, names)
    yield "Binaries"
    for name in names:
        yield f" {name}"
    yield "End"


def _lp_constraint(constraint: Constraint, names: list[str]) -> Iterator[str]:
    yield f" {constraint.name}:"
    for number in constraint.variables:
        yield f"  + {names[number]}"
    if not constraint.variables:  # The format has no empty sum.
        yield f"  0 {names[0]}"
    sense = "=" if constraint.least else "<="
    yield f"  {sense} 1"
