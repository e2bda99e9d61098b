from collections.abc import Sequence

from ...support._arrays import Array, View

PRICE_RANGE: int
OPEN: int

def take_what_fits(rows: Array, capacities: Array) -> Array: ...

class Market:
    owners: View
    waiting: int
    def __init__(self, costs: Array, prices: Array, increment: int) -> None: ...
    def take_bids(self, most_bids: int) -> int: ...

class ChainSearch:
    turns: int
    def __init__(
        self,
        columns: tuple[Array, Array, Array, Array],
        lists: tuple[Array, Array],
        holders: Array,
        strata: int,
        turns: int,
        most_saving: float,
    ) -> None: ...
    @property
    def has_found(self) -> bool: ...
    def begin(self, root: Sequence[int], strata: int, turns: int, cutoff: float) -> None: ...
    def go_on(self, most_steps: int) -> int: ...

class Messages:
    beliefs: View
    is_finished: bool
    def __init__(
        self,
        *,
        bounds: Array,
        members: Array,
        least: Array,
        most: Array,
        spare_values: Array,
        beliefs: Array,
        penalty: float,
        sweeps: int,
        most_reinforcement: float,
    ) -> None: ...
    def go_on(self, most_sweeps: int) -> int: ...

class Annealing:
    def __init__(
        self,
        table: Array,
        rows: Array,
        starts: Array,
        is_real: Array,
        spare: Array,
        surplus: Array,
        totals: Array,
        is_optional: bool,
        seed: int,
    ) -> None: ...
    def go_on(self, moves: int, temperature: float) -> int: ...

class Weighting:
    violated_count: int
    def __init__(self, graph: tuple[Array, ...], is_chosen: Array, seed: int) -> None: ...
    def reset_weights(self, weight: float) -> None: ...
    def go_on(self, most_steps: int, until_feasible: bool) -> int: ...

def take_nearest(costs: Array, capacities: Array) -> Array: ...
