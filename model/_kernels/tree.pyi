from collections.abc import Sequence

from ...support._arrays import Array, View

SOLVED: int
NEARLY_SOLVED: int
REACHED: int
RAY: int
PAUSED: int
DONE: int
FOUND: int
YIELDED: int
UNDECIDED: int
ELSEWHERE: int
MOST_ENUMERATED: int

class Columns:
    rows: View
    cost: View
    inequalities: View
    reduced: View
    identity: View
    position: View
    upper: View
    sign: View
    count: int
    size: int
    inequality_count: int
    def __init__(
        self,
        row_count: int,
        rows: Array,
        cost: Array,
        upper: Array,
        inequalities: Array | None = None,
    ) -> None: ...

class Basis:
    rows: int
    slope: float
    def __init__(self, right_hand_side: Array, for_tree: bool = False) -> None: ...
    @property
    def multipliers(self) -> Array: ...
    @property
    def values(self) -> Array: ...
    @property
    def heads(self) -> Array: ...
    @property
    def right_hand_side(self) -> Array: ...
    @property
    def direction(self) -> Array: ...
    @property
    def weights(self) -> Array: ...
    @property
    def sketch_vectors(self) -> Array: ...
    @property
    def inverse_columns(self) -> Array: ...
    def copy_for_tree(self) -> Basis: ...
    def reset(self) -> None: ...

class Simplex:
    basis: Basis
    columns: Columns
    pivots: int
    def __init__(self, basis: Basis, columns: Columns) -> None: ...
    def solve(self, most_pivots: int) -> int: ...
    def objective(self) -> float: ...
    def admit(self) -> None: ...

class Rule:
    max_multiplier: int
    is_plain: bool
    most: View
    def __init__(
        self,
        columns: Columns,
        *,
        max_multiplier: int,
        use_count: int,
        ceilings: Array,
        empty_minima: Array,
        kinks: Array,
        least: Array,
        most: Array,
        keeps_all: bool,
        is_plain: bool,
    ) -> None: ...

class PseudoCosts:
    def __init__(self, rows: int) -> None: ...

class Enumeration:
    def __init__(self, rule: Rule, shape: Sequence[int], solution_size: int) -> None: ...
    def take_solutions(self) -> Array: ...

class Walk:
    work: int
    nodes: int
    def __init__(
        self,
        simplex: Simplex,
        rule: Rule,
        pseudo_costs: PseudoCosts,
        deepest: int,
        enumeration: Enumeration | None = None,
    ) -> None: ...
    def fix_above(self, uses: Array, cost: int) -> None: ...
    def go_on(self, cutoff: int, budget: int, pauses: bool) -> int: ...
    def logged(self) -> Array: ...
    def candidate(self) -> Array: ...
    def longest_waiting(self) -> int | None: ...
    def apart_child(self, depth: int) -> tuple[Array, Array, Array]: ...
    def give_away(self, depth: int, subtree_number: int) -> None: ...

class Descent:
    def __init__(self, walk: Walk, slack_count: int, is_optional: bool) -> None: ...
    @property
    def cutoff(self) -> int: ...
    def begin(
        self, rows: Array, cost: Array, cutoff: int, margin: tuple[float, float, int, int]
    ) -> None: ...
    def go_on(self, work_limit: int) -> bool: ...
    def solution(self) -> Array: ...

class Backtracker:
    chosen: View
    def __init__(self, rows: Array, reduced: Array, starts: Array, row_count: int) -> None: ...
    def search(self, gap: int, most_steps: int) -> bool: ...

class Span:
    column_count: int
    witness: View
    is_finished: bool
    def __init__(self, rows: Array, inequalities: Array, b: Array, modulus: int) -> None: ...
    def go_on(self, most_steps: int) -> int: ...
