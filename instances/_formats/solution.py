"""Reading solution files: tuples counted from 0 or 1, names, or permutations."""

from fractions import Fraction

from ...support._errors import InputError, excerpt
from ...support._files import PathName, as_path, naming
from ...support._sources import read_bytes
from .._instance import Instance
from .._numbers import Cost, to_decimal
from .._tables.cells.amounts import CostReader, is_amount, is_duration, is_missing_value
from .._tables.cells.cell import CellRow
from .readers.draft import Draft, read_draft
from .readers.indices import are_permutations, from_permutations, from_tuple_rows
from .stored_solution import StoredSolution

LAYOUTS = ("tuples", "permutations")


def read_stored(
    path: PathName, instance: Instance, base: int | None, layout: str | None, encoding: str | None
) -> StoredSolution:
    """Read a solution of the instance, feasible or not."""
    with naming(as_path(path)):
        return stored_in(read_bytes(path), instance, base, layout, encoding)


def stored_in(
    content: bytes, instance: Instance, base: int | None, layout: str | None, encoding: str | None
) -> StoredSolution:
    draft = read_draft(content, instance, encoding)
    if draft.own:
        return _as_tuples(draft, instance, base=0)
    if draft.named:
        return _as_tuples(draft, instance, base=None)
    if layout == "permutations" or (layout is None and are_permutations(draft.rows, instance)):
        return _as_permutations(draft, instance, base)
    return _as_tuples(draft, instance, base)


def _as_permutations(draft: Draft, instance: Instance, base: int | None) -> StoredSolution:
    cost = _claimed_cost(draft)
    return StoredSolution(from_permutations(draft.rows, instance, base), cost)


def _as_tuples(draft: Draft, instance: Instance, base: int | None) -> StoredSolution:
    cost = _claimed_cost(draft)
    tuple_costs = None
    if _have_costs(draft.rows, len(instance.shape)):
        tuple_costs = _costs_in_last_cells(draft.rows, draft.usual_mark)
    return StoredSolution(from_tuple_rows(draft.rows, instance, base), cost, tuple_costs)


def _have_costs(rows: list[CellRow], axis_count: int) -> bool:
    """Whether all rows have a cost after their indices. If not, none may have."""
    if not rows:
        return False
    _, first = rows[0]
    for line, cells in rows:
        if len(cells) != len(first) or len(cells) not in (axis_count, axis_count + 1):
            raise InputError(
                f"line {line} has {len(cells)} entries; every line needs {axis_count} indices, "
                "and all or none a cost after them"
            )
    return len(first) > axis_count


def _claimed_cost(draft: Draft) -> Cost | None:
    if draft.claim is None:
        return None
    (cost,) = _costs_in_last_cells([(draft.claim_line, [draft.claim])], draft.usual_mark)
    return cost


def _costs_in_last_cells(rows: list[CellRow], usual_mark: str) -> tuple[Cost, ...]:
    lines = [line for line, _ in rows]
    for line, (*_, cost) in rows:
        if is_missing_value(cost) or not (is_amount(cost) or is_duration(cost)):
            raise InputError(f"line {line}: the cost {excerpt(cost)} is not a number")
    reader = CostReader(usual=usual_mark)
    reader.add([cells[-1] for _, cells in rows], lambda number: f"line {lines[number]}")
    numbers = reader.numbers()
    if numbers.allowed is not None:
        raise InputError(f"line {lines[numbers.allowed.argmin()]}: the cost is not finite")
    values = numbers.values.tolist()
    if numbers.decimals:
        return tuple(to_decimal(Fraction(value, 10**numbers.decimals)) for value in values)
    return tuple(values)
