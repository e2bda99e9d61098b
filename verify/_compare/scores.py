"""Each run beside the optimum of its instance, and the means over runs."""

import re
import statistics
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple, TypeAlias, TypeVar

from ...instances._status import FLOAT_GAP
from ...support._errors import SolverError
from .._baseline.table import BaselineRow, number_of
from .table import CHAIN, COMBINATIONS, POOL, RunRow

Number: TypeAlias = int | Decimal
Item = TypeVar("Item")
Key = TypeVar("Key")
GROUPINGS = ("instance", "group")


class Reference(NamedTuple):
    """What is known of an instance's optimum. `sign` is -1 for a maximum."""

    name: str
    source: str
    best_known: Number | None
    bound: Number | None
    is_proved: bool
    sign: int

    def gap_percent(self, cost: Number | None, reference: Number | None) -> float | None:
        """Return None if the reference is 0 and the cost is not."""
        if cost is None or reference is None or (cost and not reference):
            return None
        gap = self.sign * (Fraction(cost) - Fraction(reference))
        return float(100 * gap / abs(Fraction(reference or 1)))


class Run(NamedTuple):
    row: RunRow
    reference: Reference
    cost: Number | None
    chain: Number | None  # This field and the next are of all the method's runs on the instance.
    pool: Number | None

    @property
    def gap_percent(self) -> float | None:
        return self.reference.gap_percent(self.cost, self.reference.best_known)

    @property
    def bound_gap_percent(self) -> float | None:
        return self.reference.gap_percent(self.cost, self.reference.bound)


def scored(rows: Sequence[RunRow], optima: Sequence[BaselineRow], maximize: bool) -> list[Run]:
    by_source = grouped(rows, lambda row: row.source)
    costs = {row.key: number_of(row.cost) for row in rows}
    runs = []
    for optimum in optima:
        own_rows = by_source.get(optimum.source, [])
        reference = _reference(optimum, own_rows, -1 if maximize else 1)
        for row in own_rows:
            if row.seed not in COMBINATIONS:
                chain, pool = (costs.get((row.method, row.source, way)) for way in (CHAIN, POOL))
                runs.append(Run(row, reference, costs[row.key], chain, pool))
    return runs


def _reference(optimum: BaselineRow, rows: Sequence[RunRow], sign: int) -> Reference:
    """A run may beat the cost that the search for C* has found, but none may beat its bound."""
    cells = [optimum.cost, *(row.cost for row in rows)]
    costs = [cost for cost in map(number_of, cells) if cost is not None]
    best = (min if sign > 0 else max)(costs, default=None)
    bound = number_of(optimum.bound)
    if best is not None:
        slack = FLOAT_GAP * abs(Fraction(best)) if isinstance(best, Decimal) else 0
        is_beaten = bound is not None and sign * (Fraction(bound) - Fraction(best)) > slack
        if is_beaten or optimum.status == "infeasible":
            raise SolverError(f"{optimum.name}: a solution costs {best}, which its row rules out")
    is_proved = optimum.status in ("optimal", "infeasible") or best == bound is not None
    return Reference(optimum.name, optimum.source, best, bound, is_proved, sign)


def grouped(items: Iterable[Item], key: Callable[[Item], Key]) -> dict[Key, list[Item]]:
    groups = defaultdict(list)
    for item in items:
        groups[key(item)].append(item)
    return dict(groups)


class Means(NamedTuple):
    """One method on some instances. Each instance counts alike, with the mean of its runs."""

    method: str
    runs: int
    faults: int
    cost: float | None
    best_cost: float | None
    gap_percent: float | None
    best_gap_percent: float | None
    bound_gap_percent: float | None
    chain_gap_percent: float | None
    pool_gap_percent: float | None
    seconds: float | None


class Line(NamedTuple):
    name: str
    instances: int
    optimum: Number | float | None  # The best known cost, where the optimum is not proved.
    bound: Number | float | None
    is_proved: bool
    methods: list[Means]


def lines_of(runs: Sequence[Run], by: str) -> list[Line]:
    """A group has the instances whose names differ only in a last number."""
    if by == "instance":
        groups = grouped(runs, lambda run: run.reference.source).values()
        return [line_of(own[0].reference.name, own) for own in groups]
    by_name = grouped(runs, lambda run: re.sub(r"[-_.# ]?[0-9]+$", "", run.reference.name))
    return [line_of(name or "#", own) for name, own in by_name.items()]


def line_of(name: str, runs: Sequence[Run]) -> Line:
    references = list(dict.fromkeys(run.reference for run in runs))
    (first, *others) = references
    return Line(
        name,
        len(references),
        _mean(own.best_known for own in references) if others else first.best_known,
        _mean(own.bound for own in references) if others else first.bound,
        all(own.is_proved for own in references),
        [_means(own) for own in grouped(runs, lambda run: run.row.method).values()],
    )


def _means(runs: Sequence[Run]) -> Means:
    by_instance = list(grouped(runs, lambda run: run.reference.source).values())
    with_costs = ([run for run in own if run.cost is not None] for own in by_instance)
    solved = [own for own in with_costs if own]
    bests = [min(own, key=lambda run: run.reference.sign * (run.cost or 0)) for own in solved]
    # Percentages leave out each instance with an optimum of 0, even if the method reaches it.
    nonzero = [own for own in solved if own[0].reference.best_known]

    def mean_gap(cost_of: Callable[[list[Run]], Number | None]) -> float | None:
        references = (own[0].reference for own in nonzero)
        return _mean(
            reference.gap_percent(cost_of(own), reference.best_known)
            for reference, own in zip(references, nonzero, strict=True)
        )

    return Means(
        method=runs[0].row.method,
        runs=len(runs),
        faults=sum(bool(run.row.fault) for run in runs),
        cost=_mean(_mean(run.cost for run in own) for own in solved),
        best_cost=_mean(run.cost for run in bests),
        gap_percent=_mean(_mean(run.gap_percent for run in own) for own in nonzero),
        best_gap_percent=_mean(run.gap_percent for run in bests if run.reference.best_known),
        bound_gap_percent=_mean(_mean(run.bound_gap_percent for run in own) for own in nonzero),
        chain_gap_percent=mean_gap(lambda own: own[0].chain),
        pool_gap_percent=mean_gap(lambda own: own[0].pool),
        seconds=_mean(float(run.row.seconds) for run in runs),
    )


def _mean(values: Iterable[Number | float | None]) -> float | None:
    defined = [float(Decimal(value)) for value in values if value is not None]
    return statistics.fmean(defined) if defined else None
