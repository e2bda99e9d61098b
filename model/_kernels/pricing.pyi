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

class Augmenter:
    line_y: View
    column_y: View
    column_of: View
    assigned: int
    is_stuck: bool
    def __init__(self, costs: Array) -> None: ...
    def go_on(self, most_scans: int) -> int: ...
    def hall_violator(self) -> tuple[Array, Array]: ...
