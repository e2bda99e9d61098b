"""The table of a comparison as text: a line for each instance, and some columns for each method."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from ...support._layouts import Cells, Spans
from ...support._text import number_text
from .scores import Line, Means

OPEN_MARK = "†"
_MOST_COLUMNS = 11
_HEADINGS = {
    "cost": "cost",
    "gap_percent": "gap %",
    "bound_gap_percent": "to bound %",
    "best_gap_percent": "best %",
    "chain_gap_percent": "chain %",
    "pool_gap_percent": "pool %",
    "seconds": "s",
    "faults": "faults",
}


def cells_of(lines: Sequence[Line], overall: Line) -> tuple[Cells, Spans]:
    """The methods stand side by side if that fits a page, and otherwise one below another.

    A column appears only if it has something to say.
    """
    fields = [_fields(means, overall) for means in overall.methods]
    shown = [*lines, overall] if len(lines) > 1 else lines
    header = ["instance", "C*", *([] if overall.is_proved else ["bound"])]
    if len(header) + sum(map(len, fields)) > _MOST_COLUMNS:
        common = [field for field in _HEADINGS if any(field in own for own in fields)]
        rows = [row for line in shown for row in _stacked_rows(line, common, overall.is_proved)]
        return [[*header, "method", *map(_HEADINGS.__getitem__, common)], *rows], ()
    spans = [("", len(header))]
    for means, own in zip(overall.methods, fields, strict=True):
        header += [_HEADINGS[field] for field in own]
        spans.append((means.method, len(own)))
    return [header, *(_row(line, fields, overall.is_proved) for line in shown)], spans


def _fields(means: Means, overall: Line) -> list[str]:
    is_left_out = {
        "bound_gap_percent": overall.is_proved,
        "best_gap_percent": means.runs == overall.instances,
        "chain_gap_percent": means.chain_gap_percent is None,
        "pool_gap_percent": means.pool_gap_percent is None,
        "faults": not means.faults,
    }
    return [field for field in _HEADINGS if not is_left_out.get(field)]


def _row(line: Line, fields: list[list[str]], are_all_proved: bool) -> list[str]:
    cells = _instance_cells(line, are_all_proved)
    for means, own in zip(line.methods, fields, strict=True):
        cells += [_cell(field, getattr(means, field)) for field in own]
    return cells


def _stacked_rows(line: Line, fields: list[str], are_all_proved: bool) -> Iterator[list[str]]:
    start = _instance_cells(line, are_all_proved)
    for means in line.methods:
        yield [*start, means.method, *(_cell(field, getattr(means, field)) for field in fields)]
        start = [""] * len(start)


def _instance_cells(line: Line, are_all_proved: bool) -> list[str]:
    cells = [line.name, _cost_text(line.optimum) + ("" if line.is_proved else OPEN_MARK)]
    return cells if are_all_proved else [*cells, _cost_text(line.bound)]


def _cell(field: str, value: float | None) -> str:
    if value is None or field == "cost":
        return _cost_text(value)
    if field == "faults":
        return str(value)
    return f"{value:.3f}" if field == "seconds" else f"{value:.2f}"


def _cost_text(cost: int | Decimal | float | None) -> str:
    if cost is None:
        return "-"
    if isinstance(cost, int):
        return number_text(cost)
    size = abs(float(cost))
    if size >= 10**5:
        return f"{cost:.1f}".removesuffix(".0")
    return number_text(Decimal(f"{float(cost):.{4 if size < 1000 else 6}g}"))
