"""Check a certificate of the axial assignment problem, with no solver and no floating point.

usage: python checker.py INSTANCE CERTIFICATE [--maximize] [--partial] [--most-tuples]
                         [--at-least AXIS=N] [--at-most AXIS=N] [--dummy AXIS=INDEX]
                         [--shape 4x3x2] [--no-skip]

Axes count from 0, or are i, j, k and so on. N is one number, or one per index with commas between.
The shape is needed only for a file that can be read in two ways. With --no-skip each search looks
at every tuple, which is slower and gives the same verdict.

This file needs only the standard library. docs/certificates.md gives its argument in words.

What you have to read
---------------------
A *plain* problem is minimised, uses each index of its shortest axis once, and has no capacities
and no dummy. To trust a plain optimum that is checked with --no-skip, read the *core*. The core has
under 500 lines of code, not counting docstrings and blank lines, in the first four sections:

    The problem and the claim
    Parts and rounded costs
    Nodes
    The whole proof

The core also covers --maximize and --partial. Each further section runs only in the stated case:

    Reading a certificate     Always. It supplies the numbers that the core then checks.
    Capacities and dummies    The problem has --at-least, --at-most or --dummy.
    Branching on a tuple      The certificate has a `pick` line.
    Cuts and branches         The certificate has a `cut` line or a `branch` line.
    Division                  The certificate has a `divide` line.
    Sums of smaller problems  There is a `sum` line, or pairwise costs need the most tuples.
    The most tuples           The problem has --most-tuples.
    The k best                The certificate has a `places` line.
    Skipping                  The checker runs without --no-skip.
    Reading an instance       The costs come from a file, and not from your own `Problem`.
    The command line          This file runs as a program.

Terms
-----
A *row* is an index of any axis, and rows are numbered through the axes in turn. A *solution* is a
set of allowed tuples that uses each row between its lower and its upper limit. A *unit row* has an
upper limit of at most 1. The *lead axis* is the axis by whose rows the checker groups the tuples.
A maximum is checked as the minimum of the negated costs.
"""

import copy
import functools
import gzip
import heapq
import itertools
import math
import operator
import re
import sys
import zlib
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

# The problem and the claim ------------------------------------------------------------------------

Indices = tuple[int, ...]
Line = tuple[Sequence[int], Iterable[int]]  # The allowed indices along an axis, and their costs.
DenseLines = Callable[[Indices, int], Line]
PairwiseLines = Callable[[int, int, int, Sequence[int] | None], Line]
Counts = Sequence[int | None] | None  # A limit for each index. None stands for the default.
FLOAT_GAP = Fraction(1, 10**9)


class CertificateError(Exception):
    """The certificate does not prove its claim. The message says where and why.

    Examples
    --------
    >>> import axial
    >>> certificate = axial.solve([[1, 9], [9, 2]]).certificate
    >>> try:
    ...     axial.check([[1, 0], [0, 2]], certificate)
    ... except axial.CertificateError:
    ...     print("no proof for these costs")
    no proof for these costs
    """


def require(condition: object, reason: str) -> None:
    if not condition:
        raise CertificateError(reason)


class Problem(NamedTuple):
    """A problem has a shape, a function that gives each tuple's cost, and options."""

    shape: Indices
    cost: Callable[[Indices], int | None]  # It is times `denominator`, or None if forbidden.
    denominator: int
    maximize: bool
    partial: bool
    listed: Sequence[Indices] | None = None  # If tuples are listed, all others are forbidden.
    binary: bool = False  # For binary floats, "optimal" allows a relative gap of FLOAT_GAP.
    dense: DenseLines | None = None  # This and the next repeat the costs for `Search` and `Sum`.
    pairwise: PairwiseLines | None = None
    at_least: Sequence[Counts] | None = None  # This field and the next two have an item per axis.
    at_most: Sequence[Counts] | None = None
    dummy: Sequence[int | None] | None = None
    most_tuples: bool = False  # A solution with more tuples is better, whatever it costs.

    @property
    def sign(self) -> int:
        return -1 if self.maximize else 1

    @property
    def can_skip(self) -> bool:
        has_lines = self.dense is not None or self.pairwise is not None
        return has_lines and self.listed is None

    @property
    def rules(self) -> list[str]:
        """Return the words that the certificate's `rules` line must have."""
        given = {"at-least": self.at_least, "at-most": self.at_most, "dummy": self.dummy}
        words = [word for word, value in given.items() if value is not None]
        return [*words, "most-tuples"] if self.most_tuples else words


class UnitLimits:
    """A solution uses each row at most once. By default it uses every row of a shortest axis."""

    def __init__(self, problem: Problem) -> None:
        self.max_tuples = min(problem.shape)  # No solution has more tuples.
        self.lead = problem.shape.index(self.max_tuples)
        must_fill = not (problem.partial or problem.most_tuples)
        self.has_lower_limits = [must_fill and size == self.max_tuples for size in problem.shape]
        self.dummy_rows: set[int] = set()

    def of(self, axis: int, index: int) -> tuple[int, int]:
        """Return the row's lower and upper limit."""
        return int(self.has_lower_limits[axis]), 1

    def anchor(self, indices: Indices) -> tuple[int, int]:
        """Return the tuple's *anchor*, which is the row that decides to which part it belongs."""
        return self.lead, indices[self.lead]

    def can_anchor(self, axis: int, index: int) -> bool:
        return axis == self.lead


class AllowedTuples:
    """This class says which tuples a solution may use, and what they cost."""

    def __init__(self, problem: Problem, limits: "Limits | None" = None) -> None:
        is_plain = (problem.at_least, problem.at_most, problem.dummy) == (None, None, None)
        self.limits = limits or (UnitLimits(problem) if is_plain else CapacityLimits(problem))
        self.problem = problem if is_plain else without_unusable_tuples(problem)
        self.reward = Fraction(0)  # Only `MostTuples` sets a reward.
        self.pairs = problem.pairwise  # These stay even where nothing is skipped.
        self.listed_by_anchor: dict[tuple[int, int], set[Indices]] = {}
        for indices in problem.listed or ():
            self.listed_by_anchor.setdefault(self.limits.anchor(indices), set()).add(indices)

    def candidates(self, axis: int, index: int) -> Iterable[Indices]:
        """Return all allowed tuples with this anchor, and perhaps some forbidden ones."""
        if self.problem.listed is not None:
            return self.listed_by_anchor.get((axis, index), ())
        choices: list[Iterable[int]] = [range(size) for size in self.problem.shape]
        choices[axis] = [index]
        with_index = itertools.product(*choices)
        return (indices for indices in with_index if self.limits.anchor(indices) == (axis, index))

    def cost(self, indices: Indices) -> int | None:
        """Return the tuple's cost times the denominator, or None if the tuple is forbidden."""
        is_listed = self.problem.listed is not None
        if is_listed and indices not in self.candidates(*self.limits.anchor(indices)):
            return None
        return self.problem.cost(indices)

    def are_anchored_in(self, rows: set[int]) -> bool:
        """Return True only if these rows include the anchor of every allowed tuple."""
        problem = self.problem
        if problem.listed is None:
            return 0 in problem.shape
        for (axis, index), listed in self.listed_by_anchor.items():
            has_tuple = any(problem.cost(indices) is not None for indices in listed)
            if has_tuple and sum(problem.shape[:axis]) + index not in rows:
                return False
        return True


class Claim(NamedTuple):
    """A certificate claims that a solution has this cost, and that none beats this bound."""

    status: str
    cost: Fraction | None
    bound: Fraction | None


def check_status(claim: Claim, binary: bool) -> None:
    """Check that the claimed cost and bound justify the claimed status."""
    has_cost = claim.status in ("optimal", "feasible")
    has_bound = claim.status != "infeasible"
    is_status = has_cost or claim.status in ("unknown", "infeasible")
    require(is_status, "the claim is malformed")
    require(has_cost == (claim.cost is not None), "the claim is malformed")
    require(has_bound == (claim.bound is not None), "the claim is malformed")
    if claim.status == "optimal":
        assert claim.cost is not None
        assert claim.bound is not None
        is_closed = abs(claim.cost - claim.bound) <= tolerated_gap(claim.cost, binary)
        require(is_closed, "the claim has a gap")


def tolerated_gap(cost: Fraction, binary: bool) -> Fraction:
    return FLOAT_GAP * abs(cost) if binary else Fraction(0)


def solution_cost(allowed: AllowedTuples, solution: list[Indices]) -> Fraction:
    """Check that the tuples are a solution, and return its cost."""
    problem = allowed.problem
    for axis, size in enumerate(problem.shape):
        uses = Counter(indices[axis] for indices in solution)
        require(all(0 <= index < size for index in uses), f"axis {axis} has no such index")
        for index, count in uses.items():
            _, upper = allowed.limits.of(axis, index)
            times = "twice" if count == 2 else f"{count} times"
            require(count <= upper, f"the solution uses an index of axis {axis} {times}")
        if allowed.limits.has_lower_limits[axis]:
            are_met = (uses[index] >= allowed.limits.of(axis, index)[0] for index in range(size))
            require(all(are_met), "the solution is incomplete")
    require(len(set(solution)) == len(solution), "the solution has a tuple twice")
    total = 0
    for indices in solution:
        cost = allowed.cost(indices)
        if cost is None:
            raise CertificateError(f"the solution uses the forbidden tuple {indices}")
        total += cost
    return Fraction(total, problem.denominator)


# Parts and rounded costs --------------------------------------------------------------------------

Column = tuple[Indices, int]  # A tuple, as the positions of its rows, and its rounded cost.
Columns = Iterable[Column]


class Rounding(NamedTuple):
    """A tuple's *rounded cost* is floor((scale * cost - the offsets of its rows) / unit)."""

    scale: int
    unit: int
    offsets: list[int]


class Part:
    """A *part* is a set of rows that includes all rows of each allowed tuple anchored in it.

    Within a part, a row is known by its *position* in `rows`. Iterating over a part yields its
    allowed tuples as columns, without storing them.
    """

    bound: int | None  # `set_bound` sets this attribute and the next.
    infeasible: bool

    def __init__(self, allowed: AllowedTuples, rows: list[int], rounding: Rounding) -> None:
        problem = allowed.problem
        self.allowed = allowed
        self.rows = rows
        self.scale, self.unit, self.offsets = rounding
        self.lead = allowed.limits.lead
        self.listed: set[frozenset[Indices]] = set()  # Only `KBest` lists solutions here.
        self.positions: list[dict[int, int]] = [{} for _ in problem.shape]  # By axis and index.
        self.indices: list[int] = []  # This list and the next two have an item per position.
        self.lower: list[int] = []
        self.upper: list[int] = []
        self.anchors: list[tuple[int, int]] = []
        for position, row in enumerate(rows):
            axis, index = axis_and_index(row, problem.shape)
            lower, upper = allowed.limits.of(axis, index)
            self.positions[axis][index] = position
            self.indices.append(index)
            self.lower.append(lower)
            self.upper.append(upper)
            if allowed.limits.can_anchor(axis, index):
                self.anchors.append((axis, index))
        self.leads = list(self.positions[self.lead].values())
        require(self.scale > 0 and self.unit > 0, "the scale and the unit must be positive")
        check_signs(self, self.offsets)
        self.rounding = for_integer_costs(rounding, problem)
        if allowed.reward:
            self.rounding = with_reward(self)

    def __iter__(self) -> Iterator[Column]:
        if self.allowed.problem.can_skip:
            return search(self, 1, [0] * len(self.rows), thresholds={})
        by_anchor = itertools.starmap(self.allowed.candidates, self.anchors)
        return self.columns(itertools.chain.from_iterable(by_anchor))

    def columns(self, candidates: Iterable[Indices]) -> Iterator[Column]:
        """Yield each allowed candidate with its rounded cost."""
        scale, unit, offsets = self.rounding
        for indices in candidates:
            cost = self.allowed.problem.cost(indices)
            if cost is not None:
                positions = tuple(map(dict.__getitem__, self.positions, indices))
                yield positions, (scale * cost - sum_at(offsets, positions)) // unit

    def set_bound(self, bound: int | None) -> None:
        """Take the claimed lower bound on the rounded cost. None claims infeasibility."""
        self.bound = bound
        self.infeasible = bound is None

    @functools.cached_property
    def cutoff(self) -> int:
        """The part's tree must rule out every solution with this rounded cost or less."""
        return highest_rounded_cost(self) if self.bound is None else self.bound - 1


def for_integer_costs(rounding: Rounding, problem: Problem) -> Rounding:
    """Restate the rounding so that it applies to the integers that `problem.cost` returns."""
    scale, factor = Fraction(rounding.scale, problem.denominator).as_integer_ratio()
    offsets = [offset * factor for offset in rounding.offsets]
    return Rounding(problem.sign * scale, rounding.unit * factor, offsets)


def axis_and_index(row: int, shape: Indices) -> tuple[int, int]:
    axis = 0
    while row >= shape[axis]:
        row -= shape[axis]
        axis += 1
    return axis, row


def sum_at(values: list[int], positions: Indices) -> int:
    total = 0
    for position in positions:
        total += values[position]
    return total


def check_signs(part: Part, values: list[int]) -> None:
    """Reject a positive value on a row that may go unused, as it adds nothing to a bound."""
    for lower, value in zip(part.lower, values, strict=True):
        require(lower or value <= 0, "an at-most-once row has a positive multiplier or offset")


def dual_objective(part: Part, values: Sequence[int]) -> int:
    """Return a lower bound on the sum, over the rows, of a row's value times its uses."""
    limits = zip(values, part.lower, part.upper, strict=True)
    return sum(value * (lower if value > 0 else upper) for value, lower, upper in limits)


def check_no_tuple_leaves(part: Part) -> None:
    """Check that each allowed tuple that is anchored in the part has all its rows there."""
    problem = part.allowed.problem
    if len(part.rows) == sum(problem.shape):
        return
    for axis, index in part.anchors:
        if problem.can_skip:
            candidates: Iterable[Indices] = leaving_tuples(part, axis, index)
        else:
            candidates = part.allowed.candidates(axis, index)
        for indices in candidates:
            stays = all(map(dict.__contains__, part.positions, indices))
            if not stays and problem.cost(indices) is not None:
                raise CertificateError(f"the tuple {indices} leaves its part")


def highest_rounded_cost(part: Part) -> int:
    """Return an upper bound on the rounded cost of a solution. Each tuple uses one lead row."""
    return sum(part.upper[position] for position in part.leads) * highest_tuple_cost(part)


def highest_tuple_cost(part: Part) -> int:
    """Return the highest rounded cost of a tuple, or 0 if that is more."""
    negated = least_reduced_costs(part, part, -1, [0] * len(part.rows))
    return max(-min(negated.values(), default=0), 0)


def cost_bound(part: Part) -> Fraction:
    """Return a lower bound on the cost of a solution whose rounded cost exceeds the cutoff."""
    return Fraction((part.cutoff + 1) * part.unit + dual_objective(part, part.offsets), part.scale)


def cutoff_text(part: Part) -> str:
    if part.infeasible:
        return "the highest rounded cost of a solution"
    return f"the cutoff {part.cutoff}"


# Nodes --------------------------------------------------------------------------------------------


class Subproblem(NamedTuple):
    """A subproblem's solutions use all *fixed* tuples, and otherwise only *free* tuples.

    They also satisfy the inequalities. Only a `pick` fixes a tuple, and only a `cut` or a `branch`
    adds an inequality.
    """

    free: Columns
    fixed: Sequence[Column] = ()
    inequalities: Sequence["Inequality"] = ()


class Step(NamedTuple):
    """A step is the line that a certificate gives for one node.

    The arguments are the two rows of a `split`, the tuple of a `pick`, the right-hand side of a
    `branch`, or the two numbers of a `sum`. The *multipliers* are y / denominator, one for each row
    and then for each inequality.
    """

    kind: str
    arguments: list[int]
    denominator: int
    y: list[int]


class Node(NamedTuple):
    """A node records a step that passed its check. `kept` has the free tuples that remain.

    `y` has the improved multipliers, or is None if no dual bound was used. In that case the node
    has an `uncoverable` row, or `singletons` that force one listed solution, or is a `divide`.
    """

    part: Part
    kind: str
    arguments: list[int]
    denominator: int
    y: list[int] | None
    free: Columns
    kept: Columns
    fixed: Sequence[Column] = ()
    inequalities: Sequence["Inequality"] = ()
    uncoverable: int | None = None
    singletons: Sequence[int] = ()


def check_node(part: Part, subproblem: Subproblem, step: Step) -> Node:
    """Bound the subproblem, and keep the free tuples that a solution up to the cutoff can use."""
    free, fixed, inequalities = subproblem
    d = step.denominator
    y = step.y[: len(part.rows)]
    on_inequalities = step.y[len(part.rows) :]
    require(d > 0, "the denominator must be positive")
    check_signs(part, y)
    closed = Node(part, step.kind, step.arguments, d, None, free, [], fixed, inequalities)
    scaled_cutoff = d * part.cutoff
    constant = 0
    if inequalities:
        free, fixed, constant = dualize(subproblem, d, on_inequalities)
        d = 1  # The dualized costs already include the factor d.
    least = least_reduced_costs(part, free, d, y, fixed)
    if len(least) < len(part.leads):
        return closed._replace(uncoverable=next(at for at in part.leads if at not in least))
    y = improved_multipliers(part, y, least)
    gap = scaled_cutoff - constant - dual_bound(part, free, fixed, d, y, least)
    if gap < 0:
        return closed._replace(y=y + on_inequalities)
    if step.kind == "close":
        return check_leaf(closed)
    kept = reduced_cost_fixing(part, free, d, y, gap)
    if inequalities:
        kept = with_rounded_costs(kept, subproblem)
    return closed._replace(y=y + on_inequalities, kept=kept)


def below_thresholds(free: Columns, d: int, y: list[int], thresholds: dict[int, int]) -> Columns:
    """Return the free tuples. Skipping omits some whose reduced cost reaches their threshold."""
    if isinstance(free, Part) and free.allowed.problem.can_skip:
        return search(free, d, y, thresholds)
    return free


def residual_demands(part: Part, fixed: Sequence[Column]) -> list[int]:
    """Return each row's lower limit, less its uses by the fixed tuples."""
    demands = list(part.lower)
    for positions, _ in fixed:
        for position in positions:
            demands[position] -= 1
    return demands


def least_reduced_costs(
    part: Part, free: Columns, d: int, y: list[int], fixed: Sequence[Column] = ()
) -> dict[int, int]:
    """Return, for each lead row, the least reduced cost among its free tuples.

    A tuple's *reduced cost* is d times its rounded cost, less the y of its rows. A row that needs
    no free tuple gets at most 0. A row that needs a free tuple and has none is left out.
    """
    demands = residual_demands(part, fixed)
    least = {position: 0 for position in part.leads if demands[position] <= 0}
    for positions, cost in below_thresholds(free, d, y, thresholds=least):
        reduced = d * cost - sum_at(y, positions)
        lead_position = positions[part.lead]
        if lead_position not in least or reduced < least[lead_position]:
            least[lead_position] = reduced
    return least


def improved_multipliers(part: Part, y: list[int], least: dict[int, int]) -> list[int]:
    """Add each unit lead row's least reduced cost to its y, so that none there is negative."""
    improved = list(y)
    for position, reduced in least.items():
        if part.upper[position] <= 1:
            improved[position] += reduced
    return improved


def dual_bound(
    part: Part, free: Columns, fixed: Sequence[Column], d: int, y: list[int], least: dict[int, int]
) -> int:
    """Return L, a lower bound on d times the rounded cost of a solution, for the improved y."""
    bound = dual_objective(part, y)
    bound += sum(d * cost - sum_at(y, positions) for positions, cost in fixed)
    if any(least[position] < 0 and part.upper[position] > 1 for position in part.leads):
        bound += sum_of_negative_reduced_costs(part, free, d, y)
    return bound


def reduced_cost_fixing(part: Part, free: Columns, d: int, y: list[int], gap: int) -> list[Column]:
    """Drop each tuple whose reduced cost exceeds the gap between L and d times the cutoff.

    A solution with such a tuple lies above the cutoff (Crowder, Johnson and Padberg 1983).
    """
    near = below_thresholds(free, d, y, thresholds=dict.fromkeys(part.leads, gap + 1))
    return [(positions, cost) for positions, cost in near if d * cost - sum_at(y, positions) <= gap]


def check_leaf(node: Node) -> Node:
    """Check a `close` whose bound is too weak. It needs no solution, or just one possible one."""
    part = node.part
    uncoverable = uncoverable_row(part, node.free, node.fixed)
    if uncoverable is not None:
        return node._replace(uncoverable=uncoverable)
    failure = CertificateError(f"its bound L/D does not exceed {cutoff_text(part)}")
    # Each free tuple needs a singleton row of its own, so one tuple too many settles the matter.
    free = list(itertools.islice(node.free, len(part.rows) + 1))
    singletons = singleton_rows(part, free, node.fixed)
    if singletons is None:
        raise failure
    solution = [*node.fixed, *free]
    if sum(cost for _, cost in solution) > part.cutoff:
        y = [0] * (len(part.rows) + len(node.inequalities))  # The VIPR export needs multipliers.
        for position, (_, cost) in zip(singletons, free, strict=True):
            y[position] = cost
        return node._replace(denominator=1, y=y)
    if part.listed and is_listed(part, solution):
        return node._replace(singletons=singletons)
    raise failure


def uncoverable_row(part: Part, free: Columns, fixed: Sequence[Column] = ()) -> int | None:
    """Return the position of a row that needs more free tuples than it has, if there is one."""
    demands = residual_demands(part, fixed)
    unmet = [position for position, demand in enumerate(demands) if demand > 0]
    if free is part and part.allowed.problem.can_skip:
        return next((at for at in unmet if not has_tuples(part, at, demands[at])), None)
    counts = Counter(position for positions, _ in free for position in positions)
    return next((at for at in unmet if counts[at] < demands[at]), None)


def singleton_rows(part: Part, free: list[Column], fixed: Sequence[Column]) -> list[int] | None:
    """Return, for each free tuple, a unit row that only this tuple can cover and that needs it.

    These rows force all free tuples into the solution. Return None if a tuple has no such row.
    """
    demands = residual_demands(part, fixed)
    counts = Counter(position for positions, _ in free for position in positions)
    singletons = []
    for positions, _ in free:
        own = [at for at in positions if demands[at] == counts[at] == part.upper[at] == 1]
        if not own:
            return None
        singletons.append(own[0])
    return singletons


def children_of(node: Node) -> Sequence[Subproblem | None]:
    """Return subproblems that cover the solutions of the kept tuples. None is an empty one."""
    kept = Subproblem(node.kept, node.fixed, node.inequalities)
    if node.kind in ("narrow", "cut"):
        return [kept]
    if node.kind == "split":
        sides = ryan_foster_split(node.part, node.kept, *node.arguments)
        return [Subproblem(free, node.fixed, node.inequalities) for free in sides]
    if node.kind == "pick":
        return pick(node.part, kept, tuple(node.arguments))
    if node.kind == "branch":
        return branch(kept)
    assert node.kind == "close"
    return []


def ryan_foster_split(part: Part, free: Columns, a: int, b: int) -> tuple[Columns, Columns]:
    """Branch on whether a free tuple of the solution has both rows (Ryan and Foster 1981).

    If such a tuple is used, no other tuple can use a unit row among the two.
    """
    rows_exist = 0 <= a < len(part.rows) and 0 <= b < len(part.rows)
    require(rows_exist and a != b, "it needs two rows of its part")
    units = [position for position in (a, b) if part.upper[position] <= 1]
    require(units, "one of its rows must be a unit row")
    first_unit = units[0]
    last_unit = units[-1]
    together = []
    apart = []
    for column in free:
        positions, _ = column
        has_both = a in positions and b in positions
        if has_both or not (first_unit in positions or last_unit in positions):
            together.append(column)
        if not has_both:
            apart.append(column)
    return together, apart


# The whole proof ----------------------------------------------------------------------------------


class Checker:
    """A checker verifies the lines of a certificate against a problem.

    With `skip=False` it looks at every tuple. After a run, `solutions` has the certificate's
    solutions. For the k best, `ranking` has the proved costs in order, and `is_all` says whether
    the problem has no other solution.
    """

    def __init__(self, problem: Problem, lines: Iterable[str], *, skip: bool = True) -> None:
        self.problem = problem
        self.allowed = AllowedTuples(problem)
        if not skip:
            self.allowed.problem = self.allowed.problem._replace(dense=None, pairwise=None)
        self.reader = CertificateReader(lines)
        self.watch: Callable[[Node], None] = lambda node: None
        self.parts: list[list[int]] = []  # These are the rows of each outermost part.
        self.most_tuples: MostTuples | None = None
        self.solutions: list[list[Indices]] = []
        self.is_ranking = False
        self.ranking: list[Fraction] = []
        self.is_all = False

    def run(self, watch: Callable[[Node], None] = lambda node: None) -> Claim:
        """Return the proved claim, or raise `CertificateError`. `watch` is called on each node."""
        self.watch = watch
        try:
            return self.check_certificate()
        except CertificateError as error:
            raise CertificateError(f"{self.reader.location()}: {error}") from None

    def check_certificate(self) -> Claim:
        self.reader.read_heading(self.problem)
        if self.problem.most_tuples:
            self.most_tuples = MostTuples(self)
        claim = self.reader.read_claim()
        check_status(claim, self.problem.binary)
        self.reader.advance_in_solution("places")
        if self.reader.kind == "places":
            KBest(self).check(claim)
            return claim
        self.check_solution(claim)
        proved = self.check_parts(self.allowed)
        self.reader.read_end()
        are_alike = (proved is None) == (claim.bound is None)
        require(are_alike, "the parts and the claim differ on feasibility")
        if claim.bound is not None:
            self.check_bound(claim, proved)
        return claim

    def check_solution(self, claim: Claim) -> None:
        """Check that the solution has the claimed cost. A claim with no cost has no tuples."""
        max_tuples = 0 if claim.cost is None else self.allowed.limits.max_tuples
        self.solutions = [self.reader.read_tuples(len(self.problem.shape), max_tuples)]
        if claim.cost is not None:
            cost = solution_cost(self.allowed, self.solutions[0])
            require(cost == claim.cost, f"the solution costs {cost}")

    def check_bound(self, claim: Claim, proved: Fraction | None) -> None:
        """Check the claimed bound against the parts' bound, which is None if it is infinite."""
        assert claim.bound is not None
        sign = self.problem.sign
        fits_cost = claim.cost is None or sign * claim.bound <= sign * claim.cost
        require(fits_cost, "the parts prove a weaker bound")
        if proved is None:
            return
        if self.most_tuples is None:
            require(sign * claim.bound <= proved, "the parts prove a weaker bound")
        else:
            self.most_tuples.check_bound(claim, proved)

    def check_parts(self, allowed: AllowedTuples, outer: Part | None = None) -> Fraction | None:
        """Check all parts. Return the sum of their bounds, or None if one of them is infeasible."""
        total = Fraction(0)
        is_infeasible = False
        for part in self.read_parts(allowed, outer):
            self.check_tree(part)
            if part.infeasible:
                is_infeasible = True
            else:
                total += cost_bound(part)
        return None if is_infeasible else total

    def read_parts(self, allowed: AllowedTuples, outer: Part | None = None) -> Iterator[Part]:
        """Yield the parts, and check that each allowed tuple belongs to exactly one of them.

        The caller checks each part's tree. `outer` is the part that a `divide` divides, if any.
        """
        existing = range(sum(allowed.problem.shape)) if outer is None else set(outer.rows)
        dummies = allowed.limits.dummy_rows  # A dummy has no limit, so parts may share it.
        seen: set[int] = set()
        for rows in self.reader.read_rows_of_parts():
            are_new = len(set(rows)) == len(rows) and seen.isdisjoint(rows)
            are_valid = rows and are_new and all(row in existing for row in rows)
            require(are_valid, "a part needs rows that exist and lie in no other part")
            seen.update(set(rows) - dummies)
            part = Part(allowed, rows, self.reader.read_rounding(len(rows)))
            check_no_tuple_leaves(part)
            part.set_bound(self.reader.read_bound())
            yield part
            if outer is None:
                self.parts.append(rows)
        if len(seen) < len(existing) - sum(row in existing for row in dummies):
            may_leave_out = outer is None and self.reader.version >= 2
            require(may_leave_out and allowed.are_anchored_in(seen), "some rows lie in no part")

    def check_tree(self, part: Part) -> None:
        """Check, depth first, that the tree rules out every solution up to the part's cutoff."""
        self.reader.trees.append(Progress(self.reader.part_line))
        waiting = [Subproblem(part)]
        while waiting:
            subproblem = waiting.pop()
            step = self.reader.read_step(part, len(subproblem.inequalities))
            if step.kind == "divide":
                check_division(self, part, subproblem)
                continue
            if step.kind == "sum":
                self.watch(check_sum(self.reader, part, subproblem, step))
                continue
            check = add_inequality if step.kind in INEQUALITY_KINDS else check_node
            node = check(part, subproblem, step)
            children = children_of(node)
            if len(children) > 1:
                check_depth(part, len(waiting), node)
            self.watch(node)
            for child in reversed(children):
                if child is None:
                    pass_over_subtree(self.reader, node)
                else:
                    waiting.append(child)
        self.reader.trees.pop()


# Reading a certificate ----------------------------------------------------------------------------

MAX_DIGITS = 2000
MAX_INEQUALITIES = 500  # No subproblem may have more inequalities.
INTEGER = re.compile(rf"-?[0-9]{{1,{MAX_DIGITS}}}")
GZIP_MARK = b"\x1f\x8b"
FIRST_VERSION = {"close": 1, "narrow": 1, "split": 1, "divide": 2, "pick": 2}
FIRST_VERSION |= {"cut": 3, "branch": 3, "sum": 4}
INEQUALITY_KINDS = ("cut", "branch")


class Progress:
    """This class counts the nodes of a tree, so that a rejection can name the node that fails."""

    def __init__(self, part_line: int) -> None:
        self.part_line = part_line
        self.node_number = 0


class CertificateReader:
    """This class parses the format. `kind` is the current line's first word, `words` the rest."""

    def __init__(self, lines: Iterable[str]) -> None:
        self.lines = iter(lines)
        self.line_number = 0
        self.part_line = 0  # The latest part began on this line.
        self.trees: list[Progress] = []  # These trees are being read. The innermost is last.
        self.version = 1
        self.kind = ""
        self.words: list[str] = []

    def location(self) -> str:
        line = f"line {self.line_number}"
        if not self.trees:
            return line
        tree = self.trees[-1]
        if len(self.trees) == 1:
            return f"{line}: node {tree.node_number} fails"
        return f"{line}: node {tree.node_number} of the part on line {tree.part_line} fails"

    def advance(self, *kinds: str) -> None:
        """Go to the next line, which must begin with one of these words."""
        self.line_number += 1
        line = next(self.lines, None)
        if line is None:
            raise CertificateError("the certificate is cut off")
        words = line.split()
        self.kind = words[0] if words else ""
        self.words = words[1:]
        require(self.kind in kinds, f"expected {' or '.join(kinds)}, found {self.kind[:20]!r}")

    def read_heading(self, problem: Problem) -> None:
        self.advance("axial-certificate")
        is_known = self.words in (["1"], ["2"], ["3"], ["4"])
        require(is_known, "this checker reads versions 1 to 4 only")
        self.version = int(self.words[0])
        sense = "max" if problem.maximize else "min"
        cover = "partial" if problem.partial else "full"
        wanted = [sense, cover, *map(str, problem.shape)]
        self.advance("problem")
        require(self.words == wanted, f"it is for another problem than '{' '.join(wanted)}'")
        if problem.rules:
            self.advance("rules", "claim")
            is_same = self.version >= 2 and self.kind == "rules" and self.words == problem.rules
            require(is_same, f"it is not for a problem with just {', '.join(problem.rules)}")

    def read_claim(self) -> Claim:
        self.advance("claim", "rules")
        require(self.kind == "claim", f"it is for a problem with {', '.join(self.words)[:60]}")
        require(len(self.words) == 3, "a claim has a status, a cost and a bound")
        status, cost, bound = self.words
        return Claim(status, rational(cost), rational(bound))

    def advance_in_solution(self, *other_kinds: str) -> None:
        """Go to a tuple or the first part. From version 2 on, other lines may come instead."""
        self.advance("tuple", "part", *(["end", *other_kinds] if self.version >= 2 else []))

    def read_tuples(self, axes: int, max_tuples: int, *other_kinds: str) -> list[Indices]:
        """Return the tuples from the current line on, and stop at the first other line."""
        solution: list[Indices] = []
        while self.kind == "tuple":
            require(len(solution) < max_tuples, "one tuple too many")
            solution.append(tuple(integers(self.words, axes)))
            self.advance_in_solution(*other_kinds)
        return solution

    def read_rows_of_parts(self) -> Iterator[list[int]]:
        """Yield each part's rows. The caller reads the rest of a part before it takes the next."""
        while self.kind == "part":
            self.part_line = self.line_number
            yield integers(self.words)
            self.advance("part", "end")
        require(not self.words, "text follows the end")

    def read_rounding(self, row_count: int) -> Rounding:
        self.advance("rounding")
        scale, unit, *offsets = integers(self.words, 2 + row_count)
        return Rounding(scale, unit, offsets)

    def read_bound(self) -> int | None:
        self.advance("bound")
        return None if self.words == ["infinite"] else integers(self.words, 1)[0]

    def read_step(self, part: Part, inequality_count: int) -> Step:
        self.trees[-1].node_number += 1
        self.advance(*FIRST_VERSION)
        kind = self.kind
        version = FIRST_VERSION[kind]
        require(self.version >= version, f"a {kind} needs version {version}")
        require(kind != "divide" or not self.words, "a divide stands alone on its line")
        multiplier_count = len(part.rows) + inequality_count
        if kind in ("close", "divide") and not self.words:
            return Step(kind, [], 1, [0] * multiplier_count)
        argument_counts = {"split": 2, "pick": len(part.positions), "branch": 1, "sum": 2}
        argument_count = argument_counts.get(kind, 0)
        numbers = integers(self.words, argument_count + 1 + multiplier_count)
        denominator, *y = numbers[argument_count:]
        return Step(kind, numbers[:argument_count], denominator, y)

    def read_end(self) -> None:
        require(not any(line.strip() for line in self.lines), "text follows the end")


def check_depth(part: Part, waiting_count: int, node: Node) -> None:
    """Reject a needlessly deep tree. This check limits memory, and is no step of the argument.

    A second child waits while the first child is checked. The first child fixes a tuple, adds an
    inequality, or ties a unit row to another row. No proof needs to tie the same two rows twice.
    """
    ties_per_row = 2 if max(part.upper) <= 1 else len(part.positions)
    most_waiting = ties_per_row * len(part.rows) + len(node.fixed) + len(node.inequalities)
    require(waiting_count <= most_waiting, "the tree is deeper than any proof needs")


def integers(words: Sequence[str], count: int | None = None) -> list[int]:
    if count is not None:
        require(len(words) == count, f"expected {count} numbers, found {len(words)}")
    require(all(map(INTEGER.fullmatch, words)), "expected integers only")
    return list(map(int, words))


def rational(word: str) -> Fraction | None:
    """Read an integer or a fraction p/q. Return None for a dash."""
    if word == "-":
        return None
    if "/" not in word:
        word += "/1"
    numerator, denominator = integers(word.split("/"), 2)
    require(denominator > 0, "a denominator must be positive")
    return Fraction(numerator, denominator)


def read_lines(path: str, shape: Indices) -> Iterator[str]:
    """Yield the lines of a plain or gzipped certificate. Reject a line too long for the shape."""
    most_words = sum(shape) + len(shape) + MAX_INEQUALITIES + 8
    longest = most_words * (MAX_DIGITS + 2)
    with open(path, "rb") as raw:
        is_gzipped = raw.peek(2).startswith(GZIP_MARK)
        file = gzip.GzipFile(fileobj=raw) if is_gzipped else raw
        try:
            while line := file.readline(longest):
                require(len(line) < longest, "the line is too long")
                yield line.decode("utf-8-sig", "replace")
        except (gzip.BadGzipFile, EOFError, zlib.error):
            raise CertificateError("the gzip data is damaged or cut off") from None


# Capacities and dummies ---------------------------------------------------------------------------

UNLIMITED = 10**18  # A limit of inf stands for this. No file could list so many tuples.


class CapacityLimits:
    """This class takes the place of `UnitLimits` if a problem states limits or has a dummy.

    A row's *capacity* is the upper limit that the problem states, or else 1. A *dummy* is an index
    that stands for "none", and may be used any number of times.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        axes = range(len(problem.shape))
        self.dummies = list(problem.dummy or [None for _ in axes])
        self.dummy_rows = {
            sum(problem.shape[:axis]) + index
            for axis, index in enumerate(self.dummies)
            if index is not None
        }
        self.has_lower_limits = [True for _ in axes]
        totals = [self.total_capacity(axis) for axis in axes]
        # By default, an axis with the smallest total capacity must be used in full.
        is_optional = problem.partial or problem.most_tuples
        must_fill = problem.at_least is None and problem.dummy is None and not is_optional
        self.is_filled = [must_fill and total == min(totals) for total in totals]
        if must_fill and min(totals) >= UNLIMITED:
            raise ValueError("no axis can be filled, as each has an index with no limit")
        # Each tuple has an index on every axis, and at least one index that is not a dummy.
        with_dummies = [totals[axis] if self.dummies[axis] is None else UNLIMITED for axis in axes]
        self.max_tuples = min(*with_dummies, sum(totals), math.prod(problem.shape))
        # Any lead axis is sound. An axis of unit rows gives the strongest bounds.
        self.lead = min(axes, key=lambda axis: (not self.has_unit_rows(axis), with_dummies[axis]))

    def total_capacity(self, axis: int) -> int:
        """Return the sum of the capacities on this axis, without the dummy."""
        real = (index for index in range(self.problem.shape[axis]) if index != self.dummies[axis])
        return sum(capacity(self.problem, axis, index) for index in real)

    def has_unit_rows(self, axis: int) -> bool:
        """Return whether all rows of this axis are unit rows."""
        return all(self.of(axis, index)[1] <= 1 for index in range(self.problem.shape[axis]))

    def of(self, axis: int, index: int) -> tuple[int, int]:
        """Return the row's limits. The upper limit is tightened to what a solution can reach."""
        problem = self.problem
        if index == self.dummies[axis]:
            lower, upper = 0, UNLIMITED
        else:
            upper = capacity(problem, axis, index)
            default = upper if self.is_filled[axis] else 0
            if problem.dummy is not None and not problem.partial:
                default = min(upper, 1)
            lower = stated_limit(problem.at_least, axis, index, default)
        if upper > 1:
            tuples_with_it = math.prod(problem.shape) // problem.shape[axis]
            upper = min(upper, max(lower, min(self.max_tuples, tuples_with_it)))
        return lower, upper

    def anchor(self, indices: Indices) -> tuple[int, int]:
        """Return the tuple's lead row, or if that is a dummy, its first row that is not."""
        for axis in (self.lead, *range(len(indices))):
            if indices[axis] != self.dummies[axis]:
                return axis, indices[axis]
        return self.lead, indices[self.lead]

    def can_anchor(self, axis: int, index: int) -> bool:
        lead_has_dummy = self.dummies[self.lead] is not None
        return index != self.dummies[axis] and (axis == self.lead or lead_has_dummy)


Limits = UnitLimits | CapacityLimits


def stated_limit(counts: Sequence[Counts] | None, axis: int, index: int, default: int) -> int:
    own = None if counts is None else counts[axis]
    count = None if own is None else own[index]
    return default if count is None else count


def capacity(problem: Problem, axis: int, index: int) -> int:
    return stated_limit(problem.at_most, axis, index, default=1)


def without_unusable_tuples(problem: Problem) -> Problem:
    """Forbid the tuple that has only dummies, and each tuple with a row of capacity 0."""
    if problem.at_most is None and problem.dummy is None:
        return problem
    dummies = tuple(problem.dummy or [None for _ in problem.shape])

    def cost(indices: Indices) -> int | None:
        if indices == dummies:
            return None
        for axis, index in enumerate(indices):
            if index != dummies[axis] and capacity(problem, axis, index) == 0:
                return None
        return problem.cost(indices)

    return problem._replace(cost=cost)


def sum_of_negative_reduced_costs(part: Part, free: Columns, d: int, y: list[int]) -> int:
    """Return the free tuples' term of the dual bound. It is 0 if all lead rows are unit rows."""
    negative = below_thresholds(free, d, y, thresholds=dict.fromkeys(part.leads, 0))
    return sum(min(d * cost - sum_at(y, positions), 0) for positions, cost in negative)


# Branching on a tuple -----------------------------------------------------------------------------

CHILD_COUNTS = {"close": 0, "narrow": 1, "split": 2, "pick": 2, "cut": 1, "branch": 2}


def pick(part: Part, parent: Subproblem, picked: Indices) -> tuple[Subproblem | None, Subproblem]:
    """Return the two children in which the picked tuple is fixed to 1 and to 0.

    The first child drops the other tuples of each row that is now full. If the picked tuple is not
    free, the first child is empty and is returned as None.
    """
    others = [column for column in parent.free if column[0] != picked]
    own = [column for column in parent.free if column[0] == picked]
    if not own:
        return None, parent
    fixed = [*parent.fixed, *own]
    uses = Counter(position for positions, _ in fixed for position in positions)
    full = {position for position in picked if uses[position] >= part.upper[position]}
    fitting = [column for column in others if full.isdisjoint(column[0])]
    return Subproblem(fitting, fixed, parent.inequalities), parent._replace(free=others)


def pass_over_subtree(reader: CertificateReader, parent: Node) -> None:
    """Read the nodes of an empty first child, which needs no proof."""
    waiting = [len(parent.inequalities)]  # The number of inequalities sets the length of a line.
    while waiting:
        inequality_count = waiting.pop()
        step = reader.read_step(parent.part, inequality_count)
        require(step.kind in CHILD_COUNTS, f"a {step.kind} cannot follow the fixing of a tuple")
        if step.kind in INEQUALITY_KINDS:
            inequality_count += 1
        waiting += [inequality_count] * CHILD_COUNTS[step.kind]


# Cuts and branches --------------------------------------------------------------------------------


class Inequality(NamedTuple):
    """The coefficients of a solution's tuples add up to at most the right-hand side `right`.

    A tuple that is not in `coefficients` has the coefficient 0.
    """

    coefficients: dict[Indices, int]
    right: int

    def opposite(self) -> "Inequality":
        """Return the inequality that holds for exactly the solutions that violate this one."""
        negated = {positions: -value for positions, value in self.coefficients.items()}
        return Inequality(negated, -self.right - 1)


def add_inequality(part: Part, subproblem: Subproblem, step: Step) -> Node:
    """Check a `cut` or a `branch`. The node keeps every tuple, and its `y` holds the weights."""
    free = list(subproblem.free)
    own = new_inequality(part, subproblem._replace(free=free), step)
    inequalities = [*subproblem.inequalities, own]
    return Node(part, *step, free, free, subproblem.fixed, inequalities)


def new_inequality(part: Part, subproblem: Subproblem, step: Step) -> Inequality:
    """Add up the weighted rows and inequalities, divide, and round each coefficient down.

    A `branch` states its right-hand side. A `cut` is a Chvátal–Gomory cut, whose right-hand side
    is added up and rounded like its coefficients (Gomory 1958; Chvátal 1973).
    """
    free, fixed, inequalities = subproblem
    require(step.denominator > 0, "the denominator must be positive")
    is_within_limit = len(inequalities) < MAX_INEQUALITIES
    require(is_within_limit, f"it lies under more than {MAX_INEQUALITIES} inequalities")
    weighted = weighted_coefficients(inequalities, step.y[len(part.rows) :])
    coefficients = {}
    for positions, _ in itertools.chain(free, fixed):
        coefficient = (sum_at(step.y, positions) + weighted[positions]) // step.denominator
        if coefficient:
            coefficients[positions] = coefficient
    if step.kind == "branch":
        return Inequality(coefficients, step.arguments[0])
    require(min(step.y) >= 0, "a cut has a negative weight")
    rights = [*part.upper, *(own.right for own in inequalities)]
    return Inequality(coefficients, sum(map(operator.mul, step.y, rights)) // step.denominator)


def weighted_coefficients(
    inequalities: Sequence[Inequality], weights: list[int]
) -> Counter[Indices]:
    """Return each tuple's coefficient in the weighted sum of the inequalities."""
    totals: Counter[Indices] = Counter()
    for (coefficients, _), weight in zip(inequalities, weights, strict=True):
        if weight:
            for positions, value in coefficients.items():
                totals[positions] += weight * value
    return totals


def branch(subproblem: Subproblem) -> tuple[Subproblem, Subproblem]:
    """Return the two children in which the newest inequality is violated and is satisfied."""
    *earlier, newest = subproblem.inequalities
    return subproblem._replace(inequalities=[*earlier, newest.opposite()]), subproblem


def dualize(subproblem: Subproblem, d: int, y: list[int]) -> tuple[list[Column], list[Column], int]:
    """Move the inequalities into the objective, with the multipliers y.

    Return the free tuples, the fixed tuples and the constant of this Lagrangian relaxation. A tuple
    now costs d times its rounded cost, less y times its coefficients.
    """
    free, fixed, inequalities = subproblem
    require(max(y) <= 0, "an inequality has a positive multiplier")
    weighted = weighted_coefficients(inequalities, y)
    return (
        [(positions, d * cost - weighted.get(positions, 0)) for positions, cost in free],
        [(positions, d * cost - weighted.get(positions, 0)) for positions, cost in fixed],
        sum(value * own.right for value, own in zip(y, inequalities, strict=True)),
    )


def with_rounded_costs(dualized: list[Column], subproblem: Subproblem) -> list[Column]:
    """Return these free tuples with the costs that they had before `dualize`."""
    rounded_costs = dict(subproblem.free)
    return [(positions, rounded_costs[positions]) for positions, _ in dualized]


# Division -----------------------------------------------------------------------------------------

MAX_NESTING = 200  # No more `divide` nodes may be nested.


def check_division(checker: Checker, part: Part, subproblem: Subproblem) -> None:
    """Check that the free tuples fall into inner parts whose bounds exceed the cutoff in total."""
    require(not subproblem.fixed, "a divide cannot follow the fixing of a tuple")
    nesting = len(checker.reader.trees)
    require(nesting <= MAX_NESTING, f"divides are nested more than {MAX_NESTING} deep")
    free = list(subproblem.free)
    checker.watch(Node(part, "divide", [], 1, None, free, free))
    checker.reader.advance("part")
    inner_bound = checker.check_parts(inner_problem(part, free), part)
    if inner_bound is not None:
        reason = f"the sum of its parts' bounds does not exceed {cutoff_text(part)}"
        require(inner_bound > part.cutoff, reason)


def inner_problem(part: Part, free: Columns) -> AllowedTuples:
    """Return the problem that allows only the free tuples, and minimises their rounded costs."""
    costs = {tuple(part.indices[at] for at in positions): cost for positions, cost in free}
    outer = part.allowed
    problem = Problem(outer.problem.shape, costs.get, 1, False, False, listed=list(costs))
    return AllowedTuples(problem, outer.limits)


# Sums of smaller problems -------------------------------------------------------------------------

Matrix = list[list[int | None]]  # It has a line for each row of one axis. None forbids a pair.


def check_sum(reader: CertificateReader, part: Part, subproblem: Subproblem, step: Step) -> Node:
    """Check a leaf that writes pairwise costs as a sum of problems on three, two and one axes.

    The leaf has these lines, in which the rows of an axis have the order of the `part` line:

        sum STEP ALLOWANCE D y...   A multiplier for each row
        triangle a b c              Any number of these, each with the `shares` lines that follow
        shares s...                 A line for each row of a and then of b, with a share for each
                                    row of c. The shares count in units of STEP.
        pair a b v...               In order, and 0 if left out: a multiplier for each row of b
        end

    When triangles and pairs have been taken out, what is left on the rows gives a dual bound.
    """
    step_size, allowance = step.arguments
    require(subproblem.free is part, "a sum must be the only node")
    require(step.denominator > 0, "the denominator must be positive")
    require(step_size >= 0, "the step of the shares must not be negative")
    costs = Sum(part, step.denominator, allowance)
    reader.advance("triangle", "pair", "end")
    while reader.kind == "triangle":
        a, b, c = integers(reader.words, 3)
        require(0 <= a < b < c < len(part.positions), "a triangle needs three ascending axes")
        firsts = read_shares(reader, len(part.positions[a]), len(part.positions[c]))
        seconds = read_shares(reader, len(part.positions[b]), len(part.positions[c]))
        costs.take_out_triangle((a, b, c), firsts, seconds, step_size)
        reader.advance("triangle", "pair", "end")
    for a, b in itertools.combinations(range(len(part.positions)), 2):
        multipliers = [0] * len(part.positions[b])
        if reader.kind == "pair" and reader.words[:2] == [str(a), str(b)]:
            multipliers = integers(reader.words[2:], len(multipliers))
            reader.advance("pair", "end")
        costs.take_out_pair(a, b, multipliers)
    require(reader.kind == "end" and not reader.words, "the pairs of a sum must be in order")
    y = costs.feasible_multipliers(step.y)
    cutoff = part.cutoff if part.bound is not None else highest_cost_by_pairs(part)
    is_closed = dual_objective(part, y) > step.denominator * cutoff
    require(is_closed, f"its bound L/D does not exceed {cutoff_text(part)}")
    return Node(part, "close", [], step.denominator, y, part, [])


def read_shares(reader: CertificateReader, line_count: int, width: int) -> list[list[int]]:
    lines = []
    for _ in range(line_count):
        reader.advance("shares")
        lines.append(integers(reader.words, width))
    return lines


class Sum:
    """This class holds a matrix for each pair of axes, and a value for each row.

    No step breaks this invariant: an allowed tuple's entries in the matrices and the values of its
    rows add up to at most d times its rounded cost. None marks what no allowed tuple has.
    """

    def __init__(self, part: Part, d: int, allowance: int) -> None:
        """Each pair is lent the allowance before it is rounded down. The lead rows pay it back."""
        self.part = part
        self.d = d
        self.changed: dict[tuple[int, int], Matrix] = {}
        _, unit, offsets = part.rounding
        self.loan = allowance * (unit // part.unit)
        all_loans = self.loan * math.comb(len(part.positions), 2)
        self.values: list[int | None] = [d * (-offset // unit) for offset in offsets]
        for position in part.leads:
            self.values[position] = d * ((-offsets[position] - all_loans) // unit)

    def take_matrix(self, a: int, b: int) -> Matrix:
        """Return the matrix of two axes, which the caller must put back or use up."""
        if (a, b) in self.changed:
            return self.changed.pop((a, b))
        scale, unit, _ = self.part.rounding
        d, loan = self.d, self.loan
        return [
            [None if cost is None else d * ((scale * cost + loan) // unit) for cost in line]
            for line in pair_costs(self.part, a, b)
        ]

    def add(self, a: int, b: int, amounts: list[list[int]], factor: int) -> None:
        matrix = self.changed[a, b] = self.take_matrix(a, b)
        for line, own_amounts in zip(matrix, amounts, strict=True):
            entries = zip(line, own_amounts, strict=True)
            line[:] = [None if own is None else own + factor * amount for own, amount in entries]

    def take_out_triangle(
        self, axes: Indices, firsts: list[list[int]], seconds: list[list[int]], step_size: int
    ) -> None:
        """Take shares from the pairs (a, c) and (b, c), and give (a, b) their least sums.

        No tuple's total rises, as least[i][j] <= firsts[i][k] + seconds[j][k] for every k.
        """
        a, b, c = axes
        least = [
            [min(map(operator.add, first, second), default=0) for second in seconds]
            for first in firsts
        ]
        self.add(a, c, firsts, -step_size)
        self.add(b, c, seconds, -step_size)
        self.add(a, b, least, step_size)

    def take_out_pair(self, a: int, b: int, multipliers: list[int]) -> None:
        """Replace a matrix by these values on axis b, and by the least that is left on axis a.

        This must happen once for each pair, after all triangles.
        """
        for position, multiplier in zip(self.part.positions[b].values(), multipliers, strict=True):
            self.raise_value(position, multiplier)
        lines = self.take_matrix(a, b)
        for position, line in zip(self.part.positions[a].values(), lines, strict=True):
            entries = zip(line, multipliers, strict=True)
            left = [entry - multiplier for entry, multiplier in entries if entry is not None]
            self.raise_value(position, min(left, default=None))

    def raise_value(self, position: int, amount: int | None) -> None:
        value = self.values[position]
        self.values[position] = None if value is None or amount is None else value + amount

    def feasible_multipliers(self, y: list[int]) -> list[int]:
        """Once all pairs are taken out, adjust y so that no reduced cost is negative."""
        least_reduced_cost = 0
        for positions in self.part.positions:
            values = ((self.values[at], y[at]) for at in positions.values())
            left = [value - multiplier for value, multiplier in values if value is not None]
            if not left:  # The part has no allowed tuple.
                least_reduced_cost = 0
                break
            least_reduced_cost += min(left)
        adjusted = list(y)
        for position in self.part.leads:
            adjusted[position] += least_reduced_cost
        pairs = zip(adjusted, self.part.lower, strict=True)
        return [value if lower else min(value, 0) for value, lower in pairs]


def pair_costs(part: Part, a: int, b: int) -> Iterator[list[int | None]]:
    """Yield the lines of the part's matrix for two axes, as the problem gives its costs."""
    if part.allowed.pairs is None:
        raise CertificateError("a sum needs pairwise costs")
    usable = [index for index, position in part.positions[b].items() if part.upper[position]]
    for index, position in part.positions[a].items():
        partners, costs = part.allowed.pairs(a, index, b, usable if part.upper[position] else [])
        line = dict(zip(partners, costs, strict=True))
        yield list(map(line.get, part.positions[b]))


def cost_range_by_pairs(part: Part) -> tuple[int, int]:
    """Return a range that holds 0 and the rounded cost of every tuple, with no search."""
    scale, unit, offsets = part.rounding
    low = high = 0
    for a, b in itertools.combinations(range(len(part.positions)), 2):
        costs = [cost for line in pair_costs(part, a, b) for cost in line if cost is not None]
        ends = scale * min(costs, default=0), scale * max(costs, default=0)
        low += min(ends)
        high += max(ends)
    for positions in part.positions:
        own_offsets = [offsets[position] for position in positions.values()]
        low -= max(own_offsets, default=0)
        high -= min(own_offsets, default=0)
    return min(low // unit, 0), max(high // unit, 0)


def highest_cost_by_pairs(part: Part) -> int:
    """Return an upper bound on the rounded cost of a solution, with no search."""
    _, high = cost_range_by_pairs(part)
    return sum(part.upper[position] for position in part.leads) * high


# The most tuples ----------------------------------------------------------------------------------


class MostTuples:
    """This class checks the claim if a solution with more tuples is better, whatever it costs.

    The certificate names a *reward*, which is subtracted from the cost of each tuple. The parts
    then bound a solution's cost less its rewards, and `proved` below is that bound. The claimed
    bound covers the solutions with at least as many tuples as the certificate's solution.
    """

    def __init__(self, checker: Checker) -> None:
        """Read the reward, and apply it to the checker's costs."""
        self.checker = checker
        self.problem = checker.problem
        self.max_tuples = checker.allowed.limits.max_tuples
        self.tuple_bound = self.max_tuples  # A claim that is not "optimal" may lower it.
        self.reward = read_reward(checker.reader)
        self.without_reward = copy.copy(checker.allowed)
        checker.allowed.reward = self.reward

    def check_bound(self, claim: Claim, proved: Fraction) -> None:
        assert claim.bound is not None
        count = len(self.checker.solutions[0])
        holds = self.proves_bound(self.problem.sign * claim.bound, count, proved)
        require(holds, "the parts prove a weaker bound")
        if claim.status == "optimal":
            require(not self.may_have_more_tuples(count, proved), "more tuples may be possible")
        else:
            _, high = next(self.cost_ranges())
            self.tuple_bound = max(self.tuple_limit(proved, high), count)

    def proves_bound(self, bound: Fraction, count: int, proved: Fraction) -> bool:
        """Return whether the bound holds for the solutions with at least `count` tuples."""
        if bound <= proved + self.reward * count:
            return True
        return any(bound <= self.max_tuples * low for low, _ in self.cost_ranges())

    def may_have_more_tuples(self, count: int, proved: Fraction) -> bool:
        if count >= self.max_tuples:
            return False
        return all(count < self.tuple_limit(proved, high) for _, high in self.cost_ranges())

    def tuple_limit(self, proved: Fraction, high: Fraction) -> int:
        """A solution with more tuples would cost more than any can, if no tuple is above `high`."""
        room = self.max_tuples * high - proved
        if self.reward == 0:
            return self.max_tuples if room >= 0 else 0
        return min(self.max_tuples, room // self.reward)

    def cost_ranges(self) -> Iterator[tuple[Fraction, Fraction]]:
        """Yield ranges that hold 0 and the cost of every tuple, the quickest to find first."""
        if self.without_reward.pairs is not None and self.problem.listed is None:
            yield self.range_by_pairs
        yield self.exact_range

    @functools.cached_property
    def range_by_pairs(self) -> tuple[Fraction, Fraction]:
        return self.widest(map(cost_range_by_pairs, self.exact_parts()))

    @functools.cached_property
    def exact_range(self) -> tuple[Fraction, Fraction]:
        ranges = []
        for part in self.exact_parts():
            least = least_reduced_costs(part, part, 1, [0] * len(part.rows))
            ranges.append((min([0, *least.values()]), highest_tuple_cost(part)))
        return self.widest(ranges)

    def widest(self, ranges: Iterable[tuple[int, int]]) -> tuple[Fraction, Fraction]:
        lows, highs = zip((0, 0), *ranges, strict=True)
        denominator = self.problem.denominator
        return Fraction(min(lows), denominator), Fraction(max(highs), denominator)

    def exact_parts(self) -> Iterator[Part]:
        """Yield the parts again, with rounded costs that equal the costs times the denominator."""
        for rows in self.checker.parts:
            exact = Rounding(self.problem.denominator, 1, [0] * len(rows))
            yield Part(self.without_reward, rows, exact)


def read_reward(reader: CertificateReader) -> Fraction:
    reader.advance("reward")
    reward = rational(reader.words[0]) if len(reader.words) == 1 else None
    if reward is None or reward < 0:
        raise CertificateError("a reward is one number, 0 or more")
    return reward


def with_reward(part: Part) -> Rounding:
    """Return the part's rounding for the costs less the reward.

    Each tuple has one lead row, so the reward becomes a further offset of the lead rows.
    """
    scale, unit, offsets = part.rounding
    scaled_reward = part.allowed.reward * part.scale * Fraction(unit, part.unit)
    extra_offset, factor = scaled_reward.as_integer_ratio()
    offsets = [offset * factor for offset in offsets]
    for position in part.leads:
        offsets[position] += extra_offset
    return Rounding(scale * factor, unit * factor, offsets)


# The k best ---------------------------------------------------------------------------------------

TupleSet = frozenset[Indices]
ByAnchor = dict[tuple[int, int], list[tuple[int, Indices]]]  # Tuples, with their solution's number.


class PartBound(NamedTuple):
    """Each solution of a part is in `listed`, or else has a value of at least `bound`.

    The *value* of a solution is its cost, less any rewards. A bound of None says that the part has
    only the listed solutions. `restrictions` has the tuples of each whole solution in this part.
    """

    bound: Fraction | None
    listed: dict[TupleSet, Fraction]
    restrictions: list[TupleSet]


class KBest:
    """This class checks a certificate from its `places` line on.

    The certificate lists solutions in order, and claims that the first few are the best. Its trees
    need not rule out the listed solutions, so they bound only the unlisted ones.
    """

    def __init__(self, checker: Checker) -> None:
        self.checker = checker
        self.problem = checker.problem
        self.allowed = checker.allowed
        self.reader = checker.reader

    def check(self, claim: Claim) -> None:
        """Check the claim and the places, and store the results in the checker."""
        checker = self.checker
        checker.is_ranking = True
        place_count = self.read_place_count()
        require(claim.cost is not None, "places need a solution")
        checker.solutions = self.read_solutions()
        costs = self.check_solutions(claim, checker.solutions)
        unlisted = least_unlisted_value(self.check_parts(checker.solutions))
        self.reader.read_end()
        checker.check_bound(claim, unlisted)
        if place_count is None:
            require(unlisted is None, "the parts do not rule out other solutions")
        else:
            require(place_count <= len(costs), "it claims more places than it lists")
        ranking = costs[:place_count]
        if unlisted is not None:
            for solution, cost in zip(checker.solutions, ranking, strict=False):
                is_proved = self.is_unbeaten(len(solution), cost, unlisted)
                require(is_proved, "a better one may be left out")
        checker.ranking = ranking
        checker.is_all = place_count is None

    def read_place_count(self) -> int | None:
        """Return the number of claimed places, or None if all solutions are said to be listed."""
        if self.reader.words == ["all"]:
            return None
        (place_count,) = integers(self.reader.words, 1)
        require(place_count >= 0, "the number of places is negative")
        return place_count

    def read_solutions(self) -> list[list[Indices]]:
        axes = len(self.problem.shape)
        solutions = []
        while True:
            self.reader.advance_in_solution("next")
            solutions.append(self.reader.read_tuples(axes, self.allowed.limits.max_tuples, "next"))
            if self.reader.kind != "next":
                return solutions
            require(not self.reader.words, "a next stands alone on its line")

    def check_solutions(self, claim: Claim, solutions: list[list[Indices]]) -> list[Fraction]:
        """Check that the solutions differ and are in order, and return their costs."""
        costs = [solution_cost(self.allowed, solution) for solution in solutions]
        require(costs[0] == claim.cost, f"the solution costs {costs[0]}")
        require(len(set(map(frozenset, solutions))) == len(costs), "a solution is repeated")
        sort_keys = []
        for solution, cost in zip(solutions, costs, strict=True):
            count = len(solution) if self.problem.most_tuples else 0
            sort_keys.append((-count, self.problem.sign * cost))
        require(sort_keys == sorted(sort_keys), "the solutions are out of order")
        return costs

    def check_parts(self, solutions: list[list[Indices]]) -> list[PartBound]:
        """Check each part's tree, which may spare what the listed solutions have in that part."""
        by_anchor = tuples_by_anchor(self.allowed.limits, solutions)
        part_bounds = []
        for part in self.checker.read_parts(self.allowed):
            restrictions = solutions_within(part, by_anchor, len(solutions))
            part.listed = set(restrictions)
            self.checker.check_tree(part)
            bound = None if part.infeasible else cost_bound(part)
            values = {solution: value_of(self.allowed, solution) for solution in part.listed}
            part_bounds.append(PartBound(bound, values, restrictions))
        return part_bounds

    def is_unbeaten(self, count: int, cost: Fraction, unlisted: Fraction) -> bool:
        """Return whether no unlisted solution beats a solution with this size and this cost."""
        needed = self.problem.sign * cost - tolerated_gap(cost, self.problem.binary)
        most_tuples = self.checker.most_tuples
        if most_tuples is None:
            return needed <= unlisted
        is_closed = most_tuples.proves_bound(needed, count, unlisted)
        return is_closed and not most_tuples.may_have_more_tuples(count, unlisted)


def is_listed(part: Part, solution: list[Column]) -> bool:
    tuples = (tuple(part.indices[at] for at in positions) for positions, _ in solution)
    return frozenset(tuples) in part.listed


def tuples_by_anchor(limits: Limits, solutions: list[list[Indices]]) -> ByAnchor:
    found: ByAnchor = {}
    for number, solution in enumerate(solutions):
        for indices in solution:
            found.setdefault(limits.anchor(indices), []).append((number, indices))
    return found


def solutions_within(part: Part, by_anchor: ByAnchor, count: int) -> list[TupleSet]:
    """Return, for each of the `count` listed solutions, its tuples in this part."""
    own: list[list[Indices]] = [[] for _ in range(count)]
    for anchor in part.anchors:
        for number, indices in by_anchor.get(anchor, ()):
            own[number].append(indices)
    return list(map(frozenset, own))


def value_of(allowed: AllowedTuples, tuples: TupleSet) -> Fraction:
    """Return the cost of these allowed tuples, negated for a maximum, less their rewards."""
    problem = allowed.problem
    total = sum(allowed.cost(indices) or 0 for indices in tuples)
    return Fraction(problem.sign * total, problem.denominator) - allowed.reward * len(tuples)


def least_unlisted_value(parts: list[PartBound]) -> Fraction | None:
    """Return a lower bound on the value of an unlisted solution, or None if there is none.

    An unlisted solution is unlisted in some part, or is a new combination of the parts' listed
    solutions.
    """
    if not parts:
        return Fraction(0)
    lowest = [min(present([part.bound, *part.listed.values()])) for part in parts]
    total = sum(lowest, Fraction(0))
    bounds = [
        total - own + part.bound
        for part, own in zip(parts, lowest, strict=True)
        if part.bound is not None
    ]
    return min(present([*bounds, least_new_combination(parts)]), default=None)


def present(values: Iterable[Fraction | None]) -> list[Fraction]:
    return [value for value in values if value is not None]


def least_new_combination(parts: list[PartBound]) -> Fraction | None:
    """Return the least value of an unlisted combination of the parts' listed solutions.

    A combination is given by a rank in each part. Combinations are visited by ascending value.
    """
    start = sum((min(part.listed.values()) for part in parts), Fraction(0))
    varying = [part for part in parts if len(part.listed) > 1]
    choices = [sorted(part.listed, key=part.listed.__getitem__) for part in varying]
    listed = set()
    for number in range(len(parts[0].restrictions)):
        pairs = zip(varying, choices, strict=True)
        listed.add(tuple(own.index(part.restrictions[number]) for part, own in pairs))
    waiting = [(start, (0,) * len(varying))]
    while waiting:
        value, ranks = heapq.heappop(waiting)
        if ranks not in listed:
            return value
        for at, rank in enumerate(ranks):
            if rank + 1 < len(choices[at]):
                own, following = choices[at][rank : rank + 2]
                rise = varying[at].listed[following] - varying[at].listed[own]
                heapq.heappush(waiting, (value + rise, (*ranks[:at], rank + 1, *ranks[at + 1 :])))
            if rank > 0:
                break  # This way each combination has exactly one predecessor.
    return None


# Skipping -----------------------------------------------------------------------------------------

Chosen = dict[int, int]  # The index that is chosen on each of some axes.
Filter = Callable[[int, int], bool]  # A filter says whether to use this index of this axis.


def search(part: Part, d: int, y: list[int], thresholds: dict[int, int]) -> Iterator[Column]:
    """Yield at least those tuples of the part whose reduced cost is below their *threshold*.

    `thresholds` is keyed by the position of a lead row. A row with no threshold yields all its
    tuples. The caller may add or lower thresholds during the search.
    """
    kind = DenseSearch if part.allowed.problem.pairwise is None else PairwiseSearch
    return part.columns(kind(part, d, y, thresholds))


class Domain(NamedTuple):
    """A *domain* has the indices of one axis that may still be chosen.

    Choosing an index adds at least its *increment* to a tuple's unrounded reduced cost.
    """

    indices: Sequence[int]
    increments: list[int]

    def best(self) -> int:
        return self.indices[self.increments.index(min(self.increments))]

    def up_to(self, highest: int) -> "Domain":
        fits = [increment <= highest for increment in self.increments]
        indices = itertools.compress(self.indices, fits)
        return Domain(list(indices), list(itertools.compress(self.increments, fits)))


Domains = dict[int, Domain]  # The domain of each axis on which no index is chosen yet.


class Search:
    """A search enumerates a part's tuples depth first, and prunes by a bound on the reduced cost.

    A tuple's *unrounded reduced cost* is weight * cost, less the prices of its rows. It equals unit
    times the reduced cost, plus d times the amount that was rounded off. So a tuple reaches its
    threshold if its unrounded reduced cost exceeds `limit`.

    A search reads costs a line at a time. `Problem.dense(indices, axis)` gives the tuples that
    differ from `indices` on that axis at most. `Problem.pairwise(axis, index, other, among)` gives
    the pairs of an index with the indices of another axis, or only with those in `among`. With
    pairwise costs, a tuple costs the sum of its pairs, and is allowed if all its pairs are.
    """

    def __init__(self, part: Part, d: int, y: list[int], thresholds: dict[int, int]) -> None:
        scale, self.unit, offsets = part.rounding
        self.part = part
        self.problem = part.allowed.problem
        self.thresholds = thresholds
        self.weight = d * scale
        self.prices: list[dict[int, int]] = []  # By axis and index.
        for positions in part.positions:
            prices = {index: d * offsets[at] + self.unit * y[at] for index, at in positions.items()}
            self.prices.append(prices)
        self.most_rounded_off = max(d, 0) * (self.unit - 1)
        self.spacing = math.gcd(d, *y)  # Every reduced cost is a multiple of this number.
        self.limit: int | None = None

    def __iter__(self) -> Iterator[Indices]:
        for lead_index, position in self.part.positions[self.part.lead].items():
            self.limit = self.limit_of(position)
            for indices in self.candidates(lead_index):
                yield indices
                self.limit = self.limit_of(position)

    def limit_of(self, lead_position: int) -> int | None:
        """Return the highest unrounded reduced cost that a tuple below the threshold can have."""
        if lead_position not in self.thresholds:
            return None
        highest_wanted = (self.thresholds[lead_position] - 1) // self.spacing * self.spacing
        return self.unit * highest_wanted + self.most_rounded_off

    def candidates(self, lead_index: int) -> Iterator[Indices]:
        """Yield at least those tuples with this lead index that are within the limit."""
        raise NotImplementedError

    def after_choosing(self, axis: int, index: int, rest: Domains) -> Domains:
        """Return the domains of the other axes once this index is chosen."""
        return rest

    def domain_of(self, line: Line, prices: dict[int, int]) -> Domain:
        """Return the line's indices that have a price, with the increment weight * cost - price."""
        indices, costs = line
        if list(indices) == list(prices):
            subtracted: Iterable[int] = prices.values()
        else:
            has_price = [index in prices for index in indices]
            indices = list(itertools.compress(indices, has_price))
            costs = itertools.compress(costs, has_price)
            subtracted = map(prices.__getitem__, indices)
        if self.weight != 1:
            costs = map(operator.mul, costs, itertools.repeat(self.weight))
        return Domain(indices, list(map(operator.sub, costs, subtracted)))

    def within_limit(self, total: int, domains: Domains) -> Domains | None:
        """Drop each index that exceeds the limit even with the best index of every other axis.

        A tuple's unrounded reduced cost is at least `total` plus its increments. Return None if no
        tuple is left.
        """
        if not all(domain.indices for domain in domains.values()):
            return None
        if self.limit is None:
            return domains
        least = {axis: min(domain.increments) for axis, domain in domains.items()}
        gap = self.limit - total - sum(least.values())
        if gap < 0:
            return None
        return {axis: domain.up_to(least[axis] + gap) for axis, domain in domains.items()}

    def greedy_first(self, chosen: Chosen, total: int, domains: Domains) -> Iterator[Indices]:
        """Yield the completions. The greedy one comes first, as it often lowers the threshold."""
        left = self.within_limit(total, domains)
        if left is None:
            return
        best = {axis: domain.best() for axis, domain in left.items()}
        greedy = as_indices(chosen | best)
        yield greedy
        for indices in self.completions(chosen, total, left):
            if indices != greedy:
                yield indices

    def completions(self, chosen: Chosen, total: int, domains: Domains) -> Iterator[Indices]:
        """Yield the tuples within the limit that extend `chosen`, choosing one axis at a time."""
        left = self.within_limit(total, domains)
        if left is None:
            return
        if not left:
            yield as_indices(chosen)
            return
        axis = min(left)
        rest = {other: left[other] for other in left if other != axis}
        for increment, index in sorted(zip(left[axis].increments, left[axis].indices, strict=True)):
            fitting = self.within_limit(total + increment, rest)
            if fitting is None:
                return
            rest = fitting  # Increments ascend, so an index that is dropped now stays dropped.
            following = self.after_choosing(axis, index, rest)
            yield from self.completions(chosen | {axis: index}, total + increment, following)


class DenseSearch(Search):
    """This search reads every line of costs along one axis, so its increments are exact."""

    def candidates(self, lead_index: int) -> Iterator[Indices]:
        assert self.problem.dense is not None
        along = longest_other_axis(self.problem, self.part.lead)
        choices: list[Iterable[int]] = list(self.prices)
        choices[self.part.lead] = [lead_index]
        choices[along] = [0]
        for start in itertools.product(*choices):
            chosen = {axis: index for axis, index in enumerate(start) if axis != along}
            total = -sum(self.prices[axis][index] for axis, index in chosen.items())
            domain = self.domain_of(self.problem.dense(start, along), self.prices[along])
            yield from self.greedy_first(chosen, total, {along: domain})


class PairwiseSearch(Search):
    """This search first reduces each cost matrix, so that no remaining entry is negative.

    Take two axes other than the lead axis, with x on the earlier one and z on the later one. Then
    weight * cost(x, z) = potential(z) + minimum(x) + a *residual*. Any potentials are sound. The
    minimum of x is the largest number that leaves x no negative residual.
    """

    def __init__(self, part: Part, d: int, y: list[int], thresholds: dict[int, int]) -> None:
        super().__init__(part, d, y, thresholds)
        assert self.problem.pairwise is not None
        self.pairs = self.problem.pairwise
        self.axes = [axis for axis in range(len(part.positions)) if axis != part.lead]
        self.potentials: dict[int, dict[int, int]] = {}  # By axis and index.
        self.net_prices: dict[int, dict[int, int]] = {}  # Prices, less potentials and minima.
        for axis in self.axes:
            prices = self.prices[axis]
            self.potentials[axis] = {index: own // len(self.axes) for index, own in prices.items()}
            self.net_prices[axis] = dict(prices)
        self.minima: dict[tuple[int, int, int], int] = {}  # By axis, index and later axis.
        for axis, later in itertools.combinations(self.axes, 2):
            self.reduce_matrix(axis, later)

    def reduce_matrix(self, axis: int, later: int) -> None:
        """Move the potentials and the minima of one matrix into the net prices."""
        for index in self.net_prices[later]:
            self.net_prices[later][index] -= self.potentials[later][index]
        for index in list(self.net_prices[axis]):
            partners = self.domain_of(self.pairs(axis, index, later, None), self.potentials[later])
            if partners.indices:
                minimum = min(partners.increments)
                self.minima[axis, index, later] = minimum
                self.net_prices[axis][index] -= minimum
            else:  # The index has no allowed pair with the later axis, so it is in no tuple.
                del self.net_prices[axis][index]

    def candidates(self, lead_index: int) -> Iterator[Indices]:
        lead = self.part.lead
        domains = {}
        for axis in self.axes:
            line = self.pairs(lead, lead_index, axis, None)
            domains[axis] = self.domain_of(line, self.net_prices[axis])
        return self.greedy_first({lead: lead_index}, -self.prices[lead][lead_index], domains)

    def after_choosing(self, axis: int, index: int, rest: Domains) -> Domains:
        """Add each pair's residual to the partner's increment, and drop forbidden partners."""
        following = {}
        for later, domain in rest.items():
            so_far = dict(zip(domain.indices, domain.increments, strict=True))
            potentials = self.potentials[later]
            minimum = self.minima[axis, index, later]
            partners, costs = self.pairs(axis, index, later, domain.indices)
            increments = [
                so_far[partner] + self.weight * cost - potentials[partner] - minimum
                for partner, cost in zip(partners, costs, strict=True)
            ]
            following[later] = Domain(partners, increments)
        return following


def as_indices(chosen: Chosen) -> Indices:
    return tuple(chosen[axis] for axis in range(len(chosen)))


def longest_other_axis(problem: Problem, axis: int) -> int:
    others = [other for other in reversed(range(len(problem.shape))) if other != axis]
    return max(others, key=problem.shape.__getitem__)


def leaving_tuples(part: Part, axis: int, index: int) -> Iterator[Indices]:
    """Yield the allowed tuples that have this row and another row outside the part."""
    problem = part.allowed.problem
    for exit_axis in range(len(problem.shape)):
        if exit_axis != axis:
            yield from tuples_with(problem, axis, index, outside_on(part, exit_axis))


def outside_on(part: Part, exit_axis: int) -> Filter:
    """Return a filter that rejects the part's own rows on this axis, and no other rows."""
    return lambda axis, index: axis != exit_axis or index not in part.positions[axis]


def inside(part: Part) -> Filter:
    return lambda axis, index: index in part.positions[axis]


def has_tuples(part: Part, position: int, count: int) -> bool:
    """Return whether at least `count` allowed tuples within the part have this row."""
    problem = part.allowed.problem
    axis, index = axis_and_index(part.rows[position], problem.shape)
    with_row = tuples_with(problem, axis, index, inside(part))
    allowed = (indices for indices in with_row if problem.cost(indices) is not None)
    return next(itertools.islice(allowed, count - 1, None), None) is not None


def tuples_with(problem: Problem, axis: int, index: int, wanted: Filter) -> Iterator[Indices]:
    """Yield the allowed tuples that have this row, and wanted indices on the other axes."""
    if problem.pairwise is None:
        return dense_tuples_with(problem, axis, index, wanted)
    partners: dict[int, Sequence[int]] = {}
    for other in range(len(problem.shape)):
        if other != axis:
            allowed, _ = problem.pairwise(axis, index, other, None)
            partners[other] = [partner for partner in allowed if wanted(other, partner)]
    return cliques(problem.pairwise, {axis: index}, partners)


def dense_tuples_with(problem: Problem, axis: int, index: int, wanted: Filter) -> Iterator[Indices]:
    assert problem.dense is not None
    along = longest_other_axis(problem, axis)
    choices = {axis: [index], along: [0]}
    for other, size in enumerate(problem.shape):
        if other not in choices:
            choices[other] = [choice for choice in range(size) if wanted(other, choice)]
    for start in itertools.product(*(choices[other] for other in sorted(choices))):
        allowed, _ = problem.dense(start, along)
        for last in allowed:
            if wanted(along, last):
                yield (*start[:along], last, *start[along + 1 :])


def cliques(
    pairs: PairwiseLines, chosen: Chosen, partners: dict[int, Sequence[int]]
) -> Iterator[Indices]:
    """Yield each way to add one partner on every remaining axis so that all pairs are allowed."""
    if not partners:
        yield as_indices(chosen)
        return
    axis = min(partners, key=lambda axis: len(partners[axis]))
    for index in partners[axis]:
        shared = {}
        for other, among in partners.items():
            if other != axis:
                shared[other], _ = pairs(axis, index, other, among)
        yield from cliques(pairs, chosen | {axis: index}, shared)


# Reading an instance ------------------------------------------------------------------------------

LONGEST_HEADER = 11  # A header has the number of axes and up to ten sizes.
NUMBER = re.compile(r"[-+]?[0-9.]+([eE][-+]?[0-9]{1,3})?")
PAIRWISE_MARK = "axial-pairwise"
BALAS_SALTZMAN_HEADER = re.compile(r"\s*N *= *(\d+) +PROBLEM *= *\d+\s+=+")


class Layout(NamedTuple):
    """A layout reads a file as a header of some words, and then all costs or a matrix per pair."""

    header_length: int
    shape: Indices
    pairwise: bool = False

    @property
    def cost_count(self) -> int:
        if self.pairwise:
            return sum(a * b for a, b in itertools.combinations(self.shape, 2))
        return math.prod(self.shape)

    def __str__(self) -> str:
        sizes = "x".join(map(str, self.shape))
        kind = "pairwise costs" if self.pairwise else "costs"
        return f"{sizes} {kind} {'after a' if self.header_length else 'with no'} header"


def headed_layouts(words: list[str], widths: list[int]) -> list[Layout]:
    """Return each layout whose header matches the first words.

    A header is `n`, `d n1 .. nd`, `3 n`, or three or more sizes alone on the first line. `widths`
    has the number of words on each line.
    """
    header = [int(word) for word in itertools.takewhile(str.isdigit, words[:LONGEST_HEADER])]
    if not header:
        return []
    first, *sizes = header
    layouts = [Layout(1, (first,) * 3)]
    if 2 <= first <= len(sizes):
        layouts.append(Layout(1 + first, tuple(sizes[:first])))
    if first == 3 and sizes:
        cube = (sizes[0],) * 3
        layouts.append(Layout(2, cube))
        layouts.append(Layout(2, cube, pairwise=True))
    if 3 <= widths[0] <= len(header):
        layouts.append(Layout(widths[0], tuple(header[: widths[0]])))
    return [layout for layout in layouts if layout.cost_count > 0]


def widths_after_header(layout: Layout, widths: list[int]) -> list[int] | None:
    """Return the widths of the cost lines, or None if the header ends inside one of many lines."""
    if len(widths) == 1:
        return [widths[0] - layout.header_length]
    line_ends = [0, *itertools.accumulate(widths)]
    if layout.header_length not in line_ends:
        return None
    return widths[line_ends.index(layout.header_length) :]


def agrees_with_lines(layout: Layout, widths: list[int]) -> bool:
    """Return whether the costs start on a new line, and are wrapped in a regular pattern."""
    own = widths_after_header(layout, widths)
    if own is None:
        return False
    if len(set(own[:-1])) <= 1 and own[-1] <= own[0]:
        return True
    row_count = layout.cost_count // layout.shape[-1]
    return own == own[: len(own) // row_count] * row_count


def other_meanings(layout: Layout, headed: list[Layout], widths: list[int]) -> Iterator[str]:
    """Describe each longer header that the file may have, if its number of costs is wrong."""
    for other in headed:
        has_own_lines = widths_after_header(other, widths) is not None
        counts_its_axes = 1 < other.header_length == widths[0] != len(other.shape)
        is_likely = (
            other.shape == layout.shape
            or not agrees_with_lines(layout, widths)
            or (counts_its_axes and widths[0] != layout.shape[-1])
        )
        if other.header_length > layout.header_length and has_own_lines and is_likely:
            yield f"{other}, but with too few or too many numbers"


def matrix_meanings(layout: Layout, words: list[str], widths: list[int]) -> Iterator[str]:
    """Describe the matrix that the file may hold, if its lines look more like one."""
    if len(widths) > 1 and min(widths) == max(widths):
        ends_inside_a_line = widths_after_header(layout, widths) is None
        if len(widths) == widths[0] or ends_inside_a_line:
            yield str(Layout(0, (len(widths), widths[0])))
    if widths[0] == 2 and all(map(str.isdigit, words[:2])):
        matrix = Layout(2, (int(words[0]), int(words[1])))
        if 2 + matrix.cost_count == len(words) and not agrees_with_lines(layout, widths):
            yield str(matrix)


def choose_layout(words: list[str], widths: list[int], shape: Indices | None) -> Layout:
    """Return the file's layout. Raise `ValueError` if none fits, or if two could be meant."""
    n = 1
    while n**3 < len(words):
        n += 1
    headed = headed_layouts(words, widths)
    layouts = [Layout(0, shape or (n, n, n)), *headed]
    fitting = [own for own in layouts if own.header_length + own.cost_count == len(words)]
    if shape is not None:
        fitting = [own for own in fitting if own.shape == shape]
        headed = [own for own in headed if own.shape == shape]
    if len(fitting) > 1:
        fitting = [own for own in fitting if agrees_with_lines(own, widths)] or fitting
    if not fitting:
        raise ValueError("no layout fits its numbers; `axial export` writes a plain .txt")
    meanings = list(map(str, fitting))
    if len(fitting) == 1:
        meanings += other_meanings(fitting[0], headed, widths)
        if shape is None:
            meanings += matrix_meanings(fitting[0], words, widths)
    if len(meanings) > 1:
        remedy = "give --shape" if shape is None else "begin it with the header `d n1 .. nd`"
        raise ValueError(
            f"it may hold {' or '.join(meanings)}; "
            f"{remedy}, or have `axial export` write a plain .txt"
        )
    return fitting[0]


def balas_saltzman_layout(n: int, words: list[str], shape: Indices | None) -> Layout:
    """Return the layout of the words after the header `N = n`, which allows only one reading."""
    layout = Layout(0, (n, n, n))
    if len(words) != layout.cost_count:
        raise ValueError(f"N = {n} calls for {n**3} costs, and {len(words)} words follow")
    if shape not in (None, layout.shape):
        raise ValueError(f"N = {n} contradicts --shape")
    return layout


def marked_pairwise_layout(words: list[str], widths: list[int], shape: Indices | None) -> Layout:
    """The lines are `axial-pairwise 1`, then `d n1 .. nd`, and then each row of each matrix."""
    if words[1:2] != ["1"]:
        raise ValueError(f"this checker reads version 1 of {PAIRWISE_MARK} only")
    axes = int(words[2]) if words[2:] and words[2].isdigit() else 0
    sizes = words[3 : 3 + axes]
    if axes < 2 or widths[:2] != [2, 1 + axes] or not all(map(str.isdigit, sizes)):
        raise ValueError(f"{PAIRWISE_MARK} 1 must be followed by the line `d n1 .. nd`")
    layout = Layout(3 + axes, tuple(map(int, sizes)), pairwise=True)
    found = len(words) - layout.header_length
    if found != layout.cost_count or 0 in layout.shape:
        raise ValueError(f"its header calls for {layout.cost_count} costs, and {found} follow")
    pairs = itertools.combinations(layout.shape, 2)
    if widths[2:] != [width for height, width in pairs for _ in range(height)]:
        raise ValueError("each of its lines must be one row of a matrix")
    if shape not in (None, layout.shape):
        raise ValueError("its header contradicts --shape")
    return layout


def exact_costs(words: list[str], forbidden: str) -> tuple[list[int | None], int]:
    """Return the costs as integers, or None where forbidden, and their common denominator."""
    distinct = set(words) - {forbidden}
    if not all(map(NUMBER.fullmatch, distinct)):
        raise ValueError("it holds something other than numbers")
    values = {word: Fraction(word) for word in distinct}
    denominator = math.lcm(*(value.denominator for value in values.values()))
    numerators = {word: int(value * denominator) for word, value in values.items()}
    return [numerators.get(word) for word in words], denominator


def dense_cost(shape: Indices, costs: list[int | None]) -> Callable[[Indices], int | None]:
    def cost(indices: Indices) -> int | None:
        position = 0
        for index, size in zip(indices, shape, strict=True):
            position = position * size + index
        return costs[position]

    return cost


def matrix_starts(shape: Indices) -> dict[tuple[int, int], int]:
    """Return where the matrix of each pair of axes begins among the costs."""
    pairs = list(itertools.combinations(range(len(shape)), 2))
    sizes = (shape[a] * shape[b] for a, b in pairs)
    return dict(zip(pairs, itertools.accumulate(sizes, initial=0), strict=False))


def pairwise_cost(shape: Indices, costs: list[int | None]) -> Callable[[Indices], int | None]:
    starts = matrix_starts(shape)

    def cost(indices: Indices) -> int | None:
        total = 0
        for (a, b), start in starts.items():
            entry = costs[start + indices[a] * shape[b] + indices[b]]
            if entry is None:
                return None
            total += entry
        return total

    return cost


def allowed_line(indices: Iterable[int], costs: Iterable[int | None]) -> Line:
    line = {index: cost for index, cost in zip(indices, costs, strict=True) if cost is not None}
    return list(line), line.values()


def dense_lines(shape: Indices, costs: list[int | None]) -> DenseLines:
    strides = [math.prod(shape[axis + 1 :]) for axis in range(len(shape))]

    def line(indices: Indices, axis: int) -> Line:
        stride = strides[axis]
        start = sum(map(operator.mul, indices, strides)) - indices[axis] * stride
        stop = start + shape[axis] * stride
        return allowed_line(range(shape[axis]), costs[start:stop:stride])

    return line


def pairwise_lines(shape: Indices, costs: list[int | None]) -> PairwiseLines:
    starts = matrix_starts(shape)

    def line(axis: int, index: int, other: int, among: Sequence[int] | None) -> Line:
        if among is None:
            among = range(shape[other])
        if axis < other:
            start = starts[axis, other] + index * shape[other]
            stride = 1
        else:
            start = starts[other, axis] + index
            stride = shape[axis]
        return allowed_line(among, [costs[start + partner * stride] for partner in among])

    return line


def read_plain(path: str, maximize: bool, partial: bool, shape: Indices | None = None) -> Problem:
    """Read all costs after a header or none, or matrices after `3 n` or `axial-pairwise`."""
    with open(path, encoding="utf-8-sig") as file:
        text = file.read()
    header = BALAS_SALTZMAN_HEADER.match(text)
    words = text[header.end() if header else 0 :].split()
    if not words:
        raise ValueError("it is empty")
    widths = [len(line.split()) for line in text.split("\n") if line.strip()]
    if header:
        layout = balas_saltzman_layout(int(header[1]), words, shape)
    elif words[0] == PAIRWISE_MARK:
        layout = marked_pairwise_layout(words, widths, shape)
    else:
        layout = choose_layout(words, widths, shape)
    forbidden = "-inf" if maximize else "inf"
    costs, denominator = exact_costs(words[layout.header_length :], forbidden)
    cost = (pairwise_cost if layout.pairwise else dense_cost)(layout.shape, costs)
    problem = Problem(layout.shape, cost, denominator, maximize, partial)
    if layout.pairwise:
        return problem._replace(pairwise=pairwise_lines(layout.shape, costs))
    return problem._replace(dense=dense_lines(layout.shape, costs))


# The command line ---------------------------------------------------------------------------------

USAGE = (
    "usage: checker.py INSTANCE CERTIFICATE [--maximize] [--partial] [--most-tuples] "
    "[--at-least AXIS=N] [--at-most AXIS=N] [--dummy AXIS=INDEX] [--shape 4x3x2] [--no-skip]"
)
SWITCHES = ("--maximize", "--partial", "--most-tuples", "--no-skip")
OPTIONS = ("--at-least", "--at-most", "--dummy", "--shape")
SHAPE = re.compile(r"[1-9][0-9]{0,8}(?:x[1-9][0-9]{0,8})+")
SETTING = re.compile(
    r"(?:(?P<axis>[0-9]{1,4}|[i-r])=)?(?P<values>(?:[0-9]{1,9}|inf)(?:,(?:[0-9]{1,9}|inf))*)"
)


def by_axis(settings: list[str], shape: Indices) -> list[list[int] | None] | None:
    """Return each axis's numbers from settings like `j=2`. A bare `2` applies to all axes."""
    if not settings:
        return None
    numbers: list[list[int] | None] = [None] * len(shape)
    for setting in settings:
        match = SETTING.fullmatch(setting)
        if match is None:
            raise ValueError(USAGE)
        axes: Sequence[int] = range(len(shape))
        if match["axis"]:
            name = match["axis"]
            axes = [int(name) if name.isdigit() else "ijklmnopqr".index(name)]
        for axis in axes:
            if axis >= len(shape) or numbers[axis] is not None:
                raise ValueError(f"{setting}: there is no such axis, or it is given twice")
            words = match["values"].split(",")
            numbers[axis] = [UNLIMITED if word == "inf" else int(word) for word in words]
    return numbers


def as_counts(settings: list[str], shape: Indices) -> list[Counts] | None:
    numbers = by_axis(settings, shape)
    if numbers is None:
        return None
    counts: list[Counts] = []
    for own, size in zip(numbers, shape, strict=True):
        if own is not None and len(own) not in (1, size):
            raise ValueError(f"an axis of {size} indices needs one number, or one for each")
        counts.append(None if own is None else own * (size // len(own)))
    return counts


def as_dummies(settings: list[str], shape: Indices) -> list[int | None] | None:
    numbers = by_axis(settings, shape)
    if numbers is None:
        return None
    if any(
        own and (len(own) > 1 or own[0] >= size) for own, size in zip(numbers, shape, strict=True)
    ):
        raise ValueError("a dummy is one index of its axis")
    return [None if own is None else own[0] for own in numbers]


def as_shape(settings: list[str]) -> Indices | None:
    if not settings:
        return None
    if len(settings) > 1 or not SHAPE.fullmatch(settings[0]):
        raise ValueError(USAGE)
    return tuple(map(int, settings[0].split("x")))


def print_shape(problem: Problem) -> None:
    """Say how the instance was read. Standard output is kept for the verdict."""
    kind = "costs" if problem.pairwise is None else "pairwise costs"
    print(f"read: {'x'.join(map(str, problem.shape))} {kind}", file=sys.stderr)


def checker_for(arguments: list[str]) -> Checker:
    settings: dict[str, list[str]] = {option: [] for option in OPTIONS}
    paths = []
    words = iter(arguments)
    for word in words:
        if word in settings:
            settings[word].append(next(words, ""))
        elif word not in SWITCHES:
            paths.append(word)
    if len(paths) != 2:
        raise ValueError(USAGE)
    instance_path, certificate_path = paths
    shape = as_shape(settings["--shape"])
    problem = read_plain(instance_path, "--maximize" in arguments, "--partial" in arguments, shape)
    problem = problem._replace(
        at_least=as_counts(settings["--at-least"], problem.shape),
        at_most=as_counts(settings["--at-most"], problem.shape),
        dummy=as_dummies(settings["--dummy"], problem.shape),
        most_tuples="--most-tuples" in arguments,
    )
    lines = read_lines(certificate_path, problem.shape)
    return Checker(problem, lines, skip="--no-skip" not in arguments)


def main(arguments: list[str]) -> int:
    """Return 0 for a proof, 1 for a rejection, and 2 for bad input."""
    try:
        checker = checker_for(arguments)
        claim = checker.run()
    except CertificateError as error:
        print("rejected:", error, file=sys.stderr)
        print_shape(checker.problem)
        return 1
    except (OSError, ValueError) as error:
        print("bad input:", error, file=sys.stderr)
        return 2
    print_shape(checker.problem)
    print(f"proved: {claim.status}, cost {claim.cost}, bound {claim.bound}")
    if checker.most_tuples is not None and claim.status in ("feasible", "unknown"):
        print(f"proved: no solution has more than {checker.most_tuples.tuple_bound} tuples")
    if checker.ranking:
        which = "all solutions" if checker.is_all else f"the {len(checker.ranking)} best"
        print(f"proved: {which} cost {', '.join(map(str, checker.ranking))}")
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
