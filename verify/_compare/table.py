"""A row of the table of runs."""

from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from ...instances._numbers import Cost
from .._baseline.row_file import TableKind
from .._baseline.table import cell_of

FORMAT = "axial-runs-1"
CHAIN = "chain"
POOL = "pool"
COMBINATIONS = (CHAIN, POOL)  # Such a word in place of a seed marks a combination of all seeds.


class RunRow(NamedTuple):
    """All cells are text. `solution` names a file, and `history` has words SECONDS:COST."""

    method: str
    instance: str
    seed: str
    cost: str = ""
    seconds: str = ""
    fault: str = ""
    solution: str = ""
    history: str = ""
    time_limit: str = ""
    options: str = ""
    identity: str = ""
    hash: str = ""
    source: str = ""
    format: str = FORMAT

    @property
    def key(self) -> tuple[str, str, str]:
        return self.method, self.source, self.seed

    @property
    def conditions(self) -> tuple[str, ...]:
        """A row is outdated if one of these has changed."""
        return self.time_limit, self.options, self.identity, self.hash

    @property
    def moments(self) -> list[tuple[float, Decimal]]:
        words = (word.split(":") for word in self.history.split())
        return [(float(seconds), Decimal(cost)) for seconds, cost in words]


RUNS_TABLE = TableKind("table of runs", FORMAT, RunRow, key=lambda row: row.key)


def history_text(moments: Sequence[tuple[float, Cost]]) -> str:
    return " ".join(f"{seconds:.4g}:{cell_of(cost)}" for seconds, cost in moments)
