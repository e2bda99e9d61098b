from ...instances._costs.pair_table import PairLayout
from ...support._arrays import Array, View

NONE: int
FORBIDDEN: int
NOISE_STARTS: int

class CheapestLists:
    def __init__(self, reduced: Array, serials: Array) -> None: ...

def price_list(
    rows: Array, values: Array, y: Array, first: int, stop: int, best: CheapestLists
) -> None: ...
def noise_start(line: int) -> int: ...

class ArrayScan:
    def __init__(
        self,
        *,
        sizes: Array,
        starts: Array,
        values: Array,
        origins: Array,
        strides: Array,
        noise: Array,
    ) -> None: ...
    def look_up(self, tuples: Array, serials: Array, costs: Array) -> None: ...
    def price(self, y: Array, first: int, stop: int, best: CheapestLists) -> None: ...
    def collect(
        self, y: Array, first: int, stop: int, threshold: int, serials: Array, reduced: Array
    ) -> int: ...

class PairMatrices:
    def __init__(
        self, *, values: Array, origins: Array, strides: Array, sizes: Array, starts: Array
    ) -> None: ...
    def set_floors(self, a: int, b: int, shares: Array, floors: Array) -> None: ...

class FoundTuples:
    filled: int
    def __init__(self, tuples: Array, reduced: Array, *, is_ranked: bool) -> None: ...

class PairWalk:
    def __init__(
        self,
        matrices: PairMatrices,
        bounds: tuple[Array, Array, Array, Array],
        indices: range,
        threshold: int,
        found: FoundTuples,
    ) -> None: ...
    @property
    def is_finished(self) -> bool: ...
    def go_on(self, most_steps: int) -> int: ...

class Sinkhorn:
    y: View
    def __init__(
        self,
        *,
        rows: Array,
        weights: Array,
        starts: Array,
        least: Array,
        most: Array,
        zero: Array,
        highest: Array,
        saturates: bool,
    ) -> None: ...
    def balance(self, sweeps: int) -> float: ...

FORBIDDEN_ENTRY: int

class Flow:
    least: View
    most: View
    kinks: View
    y: View
    is_stuck: bool
    def __init__(self, most_rows: int, most_held: int, *, may_repeat: bool = False) -> None: ...
    def begin(self, first_count: int, second_count: int) -> None: ...
    def hold(self, pairs: Array, costs: Array) -> None: ...
    def held_pairs(self) -> Array: ...
    def has_short_row(self, side: int) -> bool: ...
    def go_on(
        self, side: int, costs: Array, starts: Array | None, heads: Array | None, most_work: int
    ) -> int: ...
    def stuck_rows(self) -> Array: ...

class PairFlows:
    a: int
    b: int
    flow: Flow
    def __init__(
        self,
        *,
        entries: Array,
        layout: PairLayout,
        least: Array,
        most: Array,
        messages: Array,
        y: Array | None,
        largest_entry: int,
        most_held: int,
    ) -> None: ...
    @property
    def is_finished(self) -> bool: ...
    def go_on(self, most_work: int) -> int: ...

class Triangles:
    def __init__(
        self,
        *,
        layout: PairLayout,
        plan: tuple[Array, Array, Array, Array],
        log_limits: Array,
        dummies: Array,
        shares: Array,
        beliefs: Array,
        y: Array,
        moved: Array,
    ) -> None: ...
    def update(self, pairs: Array, temperature: float) -> None: ...
    def move(
        self,
        triangle: int,
        stop: int,
        rounded: Array,
        entries: Array,
        step: int,
        largest_share: float,
    ) -> int: ...
