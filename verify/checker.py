"""Check a certificate of the axial assignment problem, with no solver and no floating point.

usage: python checker.py INSTANCE CERTIFICATE [--maximize] [--partial]

This file needs only the standard library. It has five sections:

1. What is claimed, and about which problem.
2. The argument. docs/certificates.md gives it in words, under the names of these functions.
3. Skipping: how to find the tuples that matter without looking at all of them.
4. Reading a certificate.
5. Reading an instance, and the command line.

A *row* is an index of any axis; rows are numbered through the axes in turn. The *lead* axis is the
first of the shortest. A solution uses each *required* row once, and any other row at most once.
A maximum is checked as the minimum of the negated costs.
"""

import gzip
import itertools
import math
import operator
import re
import sys
import zlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

# 1. What is claimed, and about which problem ------------------------------------------------------

Indices = tuple[int, ...]
Line = tuple[Sequence[int], Iterable[int]]  # The allowed indices along an axis, and their costs.
DenseLines = Callable[[Indices, int], Line]
PairwiseLines = Callable[[int, int, int, Sequence[int] | None], Line]
FLOAT_GAP = Fraction(1, 10**9)
MAX_NESTING = 200  # Of `divide` nodes.


class CertificateError(Exception):
    """The certificate does not prove its claim. The message says where and why."""


def require(condition: object, reason: str) -> None:
    if not condition:
        raise CertificateError(reason)


class Problem(NamedTuple):
    """`cost` defines the costs. Either of the last two fields may repeat them, a line at a time.

    `dense(indices, axis)` gives the tuples that differ from this one on that axis at most.
    `pairwise(axis, index, other, among)` gives the pairs of an index with those of another axis,
    or with just those `among`. A tuple then costs the sum of its pairs, and needs them all allowed.
    """

    shape: Indices
    cost: Callable[[Indices], int | None]  # Times `denominator`; None for a forbidden tuple.
    denominator: int
    maximize: bool
    partial: bool
    listed: Sequence[Indices] | None = None  # If given, every other tuple is forbidden too.
    binary: bool = False  # Binary floats: "optimal" leaves a relative gap of up to FLOAT_GAP.
    dense: DenseLines | None = None
    pairwise: PairwiseLines | None = None

    @property
    def sign(self) -> int:
        return -1 if self.maximize else 1

    @property
    def lead(self) -> int:
        return self.shape.index(min(self.shape))

    @property
    def can_skip(self) -> bool:
        has_lines = self.dense is not None or self.pairwise is not None
        return has_lines and self.listed is None

    def requires(self, axis: int) -> bool:
        """Whether the rows of this axis are required."""
        return self.shape[axis] == min(self.shape) and not self.partial


class Claim(NamedTuple):
    """A solution has this cost, and none is better than this bound."""

    status: str
    cost: Fraction | None
    bound: Fraction | None


class Rounding(NamedTuple):
    """How a part turns costs into levels. There is an offset for each of its rows."""

    scale: int
    unit: int
    offsets: list[int]


class Step(NamedTuple):
    """A node as the certificate gives it. `pair` is empty unless the node is a split."""

    kind: str
    pair: list[int]
    denominator: int
    y: list[int]


# 2. The argument ----------------------------------------------------------------------------------

Entry = tuple[Indices, int]  # A tuple, as places in its part's list of rows, and its level.
Live = Iterable[Entry]
Bars = dict[int, int]  # By lead place. Only tuples with a reduced cost below the bar are wanted.


class AllowedTuples:
    """The tuples that a solution may use, and their costs."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.listed_by_lead: dict[int, set[Indices]] = {}
        lead = problem.lead
        for indices in problem.listed or ():
            self.listed_by_lead.setdefault(indices[lead], set()).add(indices)

    def candidates(self, lead_index: int) -> Iterable[Indices]:
        """Tuples among which are all the allowed ones with this index on the lead axis."""
        if self.problem.listed is not None:
            return self.listed_by_lead.get(lead_index, ())
        choices: list[Iterable[int]] = [range(size) for size in self.problem.shape]
        choices[self.problem.lead] = [lead_index]
        return itertools.product(*choices)

    def cost(self, indices: Indices) -> int | None:
        """None for a forbidden tuple."""
        if self.problem.listed is not None:
            listed = self.listed_by_lead.get(indices[self.problem.lead], ())
            if indices not in listed:
                return None
        return self.problem.cost(indices)


def solution_cost(allowed: AllowedTuples, solution: list[Indices]) -> Fraction:
    """The cost of these tuples, which must be a solution."""
    problem = allowed.problem
    for axis, size in enumerate(problem.shape):
        used = {indices[axis] for indices in solution}
        require(all(0 <= index < size for index in used), f"axis {axis} has no such index")
        require(len(used) == len(solution), f"the solution uses an index of axis {axis} twice")
        if problem.requires(axis):
            require(len(used) == size, "the solution is incomplete")
    total = 0
    for indices in solution:
        cost = allowed.cost(indices)
        if cost is None:
            raise CertificateError(f"the solution uses the forbidden tuple {indices}")
        total += cost
    return Fraction(total, problem.denominator)


def check_status(claim: Claim, binary: bool) -> None:
    """The status must be the one that the claimed cost and bound justify."""
    has_cost = claim.status in ("optimal", "feasible")
    has_bound = claim.status != "infeasible"
    is_status = has_cost or claim.status in ("unknown", "infeasible")
    require(is_status, "the claim is malformed")
    require(has_cost == (claim.cost is not None), "the claim is malformed")
    require(has_bound == (claim.bound is not None), "the claim is malformed")
    if claim.status == "optimal":
        assert claim.cost is not None
        assert claim.bound is not None
        tolerated_gap = FLOAT_GAP * abs(claim.cost) if binary else 0
        require(abs(claim.cost - claim.bound) <= tolerated_gap, "the claim has a gap")


class Part:
    """Rows that no allowed tuple leaves. Within the part a row is known by its *place* in `rows`.

    Iterating gives the allowed tuples of its lead rows, with their levels. None of them is stored.
    """

    # A part has neither of these until `set_bound`.
    infeasible: bool
    cutoff: int  # The tree must show that no solution has this level or less.

    def __init__(self, allowed: AllowedTuples, rows: list[int], rounding: Rounding) -> None:
        problem = allowed.problem
        self.allowed = allowed
        self.rows = rows
        self.scale, self.unit, self.offsets = rounding
        self.lead = problem.lead
        self.places: list[dict[int, int]] = [{} for _ in problem.shape]  # By axis and index.
        self.indices: list[int] = []  # By place.
        self.required: list[bool] = []  # By place.
        for place, row in enumerate(rows):
            axis, index = axis_and_index(row, problem.shape)
            self.places[axis][index] = place
            self.indices.append(index)
            self.required.append(problem.requires(axis))
        self.leads = list(self.places[self.lead].values())
        require(self.scale > 0 and self.unit > 0, "the scale and the unit must be positive")
        check_signs(self, self.offsets)
        self.rounding = for_integer_costs(rounding, problem)

    def __iter__(self) -> Iterator[Entry]:
        return self.entries(self.candidates(1, [0] * len(self.rows), bars={}))

    def candidates(self, d: int, y: list[int], bars: Bars) -> Iterable[Indices]:
        """Tuples among which are all the allowed ones whose reduced cost is below its bar."""
        problem = self.allowed.problem
        if not problem.can_skip:
            by_lead = map(self.allowed.candidates, self.places[self.lead])
            return itertools.chain.from_iterable(by_lead)
        if problem.pairwise is not None:
            return PairwiseSearch(self, d, y, bars)
        return DenseSearch(self, d, y, bars)

    def entries(self, candidates: Iterable[Indices]) -> Iterator[Entry]:
        """A tuple's level is floor((scale * cost - its rows' offsets) / unit)."""
        scale, unit, offsets = self.rounding
        for indices in candidates:
            cost = self.allowed.problem.cost(indices)
            if cost is not None:
                places = tuple(map(dict.__getitem__, self.places, indices))
                yield places, (scale * cost - sum_at(offsets, places)) // unit

    def has_index(self, axis: int, index: int) -> bool:
        return index in self.places[axis]

    def set_bound(self, level: int | None) -> None:
        """Take the claim that no solution is below this level; for None, that there is none."""
        self.infeasible = level is None
        if level is None:
            self.cutoff = highest_level(self)
        else:
            self.cutoff = level - 1


def for_integer_costs(rounding: Rounding, problem: Problem) -> Rounding:
    """The same rounding, for costs that come in the user's sense and times the denominator."""
    common = math.gcd(rounding.scale, problem.denominator)
    scale = problem.sign * (rounding.scale // common)
    factor = problem.denominator // common
    offsets = [offset * factor for offset in rounding.offsets]
    return Rounding(scale, rounding.unit * factor, offsets)


def axis_and_index(row: int, shape: Indices) -> tuple[int, int]:
    axis = 0
    while row >= shape[axis]:
        row -= shape[axis]
        axis += 1
    return axis, row


def sum_at(values: list[int], places: Indices) -> int:
    total = 0
    for place in places:
        total += values[place]
    return total


def check_signs(part: Part, values: list[int]) -> None:
    """A bound counts the value of every row, so one that may go unused must not add to it."""
    for required, value in zip(part.required, values, strict=True):
        require(required or value <= 0, "an at-most-once row has a positive multiplier or offset")


def check_no_tuple_leaves(part: Part) -> None:
    """The allowed tuples of the part's lead rows have all their rows in it."""
    problem = part.allowed.problem
    if len(part.rows) == sum(problem.shape):
        return
    for lead_index in part.places[part.lead]:
        if problem.can_skip:
            suspects: Iterable[Indices] = leaving_tuples(part, lead_index)
        else:
            suspects = part.allowed.candidates(lead_index)
        for indices in suspects:
            stays = all(map(dict.__contains__, part.places, indices))
            if not stays and problem.cost(indices) is not None:
                raise CertificateError(f"the tuple {indices} leaves its part")


def highest_level(part: Part) -> int:
    """No solution has a level above this, as it has at most one tuple for each lead row."""
    negated_levels = least_reduced_costs(part, part, -1, [0] * len(part.rows))
    highest_of_a_tuple = -min(negated_levels.values(), default=0)
    return len(part.leads) * max(highest_of_a_tuple, 0)


def cost_bound(part: Part) -> Fraction:
    """Levels are rounded down, so a solution above the cutoff costs at least this."""
    return Fraction((part.cutoff + 1) * part.unit + sum(part.offsets), part.scale)


def below_bars(live: Live, d: int, y: list[int], bars: Bars) -> Live:
    """The live tuples, perhaps without some whose reduced cost is not below their lead row's bar.

    The caller may add and lower bars as it goes.
    """
    if isinstance(live, Part):
        return live.entries(live.candidates(d, y, bars))
    return live


def least_reduced_costs(part: Part, live: Live, d: int, y: list[int]) -> dict[int, int]:
    """m(i): the least reduced cost r = d * level - sum of y among a lead row's live tuples.

    It is at most 0 for a row that may go unused. A required row with no live tuple has none.
    """
    least = {place: 0 for place in part.leads if not part.required[place]}
    for places, level in below_bars(live, d, y, bars=least):
        reduced = d * level - sum_at(y, places)
        lead_place = places[part.lead]
        if lead_place not in least or reduced < least[lead_place]:
            least[lead_place] = reduced
    return least


def lifted_multipliers(y: list[int], least: dict[int, int]) -> list[int]:
    """The multipliers with m added on the lead rows. They leave no negative reduced cost."""
    return [multiplier + least.get(place, 0) for place, multiplier in enumerate(y)]


def dual_bound(lifted: list[int]) -> int:
    """L. A solution's level times d is at least this, plus any one of its tuples' reduced costs."""
    return sum(lifted)


def reduced_cost_fixing(part: Part, live: Live, d: int, lifted: list[int]) -> list[Entry]:
    """Keep the tuples that can be in a solution up to the cutoff, which lies `room` above L."""
    room = d * part.cutoff - dual_bound(lifted)
    near = below_bars(live, d, lifted, bars=dict.fromkeys(part.leads, room + 1))
    return [(places, level) for places, level in near if d * level - sum_at(lifted, places) <= room]


def has_empty_required_row(part: Part, live: Live) -> bool:
    required = (place for place, is_required in enumerate(part.required) if is_required)
    if live is part and part.allowed.problem.can_skip:
        return not all(has_tuple(part, place) for place in required)
    used = {place for places, _ in live for place in places}
    return not used.issuperset(required)


def ryan_foster_split(part: Part, live: Live, a: int, b: int) -> tuple[Live, Live]:
    """A solution has a tuple with both rows, and so none with just one; or none with both."""
    rows_exist = 0 <= a < len(part.rows) and 0 <= b < len(part.rows)
    require(rows_exist and a != b, "it needs two rows of its part")
    together = []
    apart = []
    for entry in live:
        places, _ = entry
        has_a = a in places
        has_b = b in places
        if has_a == has_b:
            together.append(entry)
        if not (has_a and has_b):
            apart.append(entry)
    return together, apart


class Node(NamedTuple):
    """A node that held. `y` is lifted, or None if it held as a required row has no live tuple.

    A `divide` has no `y` and keeps all. It holds only once the nodes of its parts have held too.
    """

    part: Part
    kind: str
    pair: list[int]
    denominator: int
    y: list[int] | None
    live: Live
    kept: Live


def check_node(part: Part, live: Live, step: Step) -> Node:
    """A solution of live tuples up to the cutoff has only kept ones. A `close` keeps none."""
    d = step.denominator
    require(d > 0, "the denominator must be positive")
    check_signs(part, step.y)
    least = least_reduced_costs(part, live, d, step.y)
    closed = Node(part, step.kind, step.pair, d, y=None, live=live, kept=[])
    has_empty_lead_row = len(least) < len(part.leads)
    if has_empty_lead_row:
        return closed
    lifted = lifted_multipliers(step.y, least)
    bound_exceeds_cutoff = dual_bound(lifted) > d * part.cutoff
    if bound_exceeds_cutoff:
        return closed._replace(y=lifted)
    if step.kind == "close":
        reason = f"its bound L/D does not exceed {cutoff_text(part)}"
        require(has_empty_required_row(part, live), reason)
        return closed
    kept = reduced_cost_fixing(part, live, d, lifted)
    return Node(part, step.kind, step.pair, d, lifted, live, kept)


def check_depth(part: Part, waiting_count: int) -> None:
    """A limit on memory, and no step of the argument.

    A split waits while its first side is checked, where its two rows are tied: each live tuple has
    both or neither. Splitting tied rows gains nothing, so fewer splits than rows ever need to wait.
    """
    require(waiting_count <= 2 * len(part.rows), "the tree is deeper than any proof needs")


def levels_as_costs(part: Part, live: Live) -> AllowedTuples:
    """What the parts of a `divide` are about: just the live tuples, at their levels, minimised."""
    levels = {}
    for places, level in live:
        indices = tuple(part.indices[place] for place in places)
        levels[indices] = level
    outer = part.allowed.problem
    problem = Problem(
        outer.shape, levels.get, 1, maximize=False, partial=outer.partial, listed=list(levels)
    )
    return AllowedTuples(problem)


def cutoff_text(part: Part) -> str:
    if part.infeasible:
        return "the highest level of a solution"
    return f"the cutoff {part.cutoff}"


class Progress:
    """How far the check of a tree has come."""

    def __init__(self, part_line: int) -> None:
        self.part_line = part_line
        self.node_number = 0


class Checker:
    """Holds a certificate, given as lines, against a problem."""

    def __init__(self, problem: Problem, lines: Iterable[str]) -> None:
        self.problem = problem
        self.allowed = AllowedTuples(problem)
        self.reader = CertificateReader(lines)
        self.watch: Callable[[Node], None] = lambda node: None
        self.trees: list[Progress] = []  # Those that are being checked, the innermost last.

    def run(self, watch: Callable[[Node], None] = lambda node: None) -> Claim:
        """Return what the lines prove, or raise `CertificateError`. `watch` sees every node."""
        self.watch = watch
        try:
            return self.check_claim()
        except CertificateError as error:
            raise CertificateError(f"{self.place()}: {error}") from None

    def place(self) -> str:
        line = f"line {self.reader.line_number}"
        if not self.trees:
            return line
        tree = self.trees[-1]
        if len(self.trees) == 1:
            return f"{line}: node {tree.node_number} fails"
        return f"{line}: node {tree.node_number} of the part on line {tree.part_line} fails"

    def check_claim(self) -> Claim:
        self.reader.read_heading(self.problem)
        claim = self.reader.read_claim()
        check_status(claim, self.problem.binary)
        self.check_solution(claim)
        proved = self.check_parts(self.allowed, range(sum(self.problem.shape)))
        self.reader.read_end()
        agree = (proved is None) == (claim.bound is None)
        require(agree, "the parts and the claim differ on feasibility")
        if proved is not None and claim.bound is not None:
            require(self.problem.sign * claim.bound <= proved, "the parts prove a weaker bound")
        return claim

    def check_solution(self, claim: Claim) -> None:
        most_tuples = 0 if claim.cost is None else min(self.problem.shape)
        solution = self.reader.read_solution(len(self.problem.shape), most_tuples)
        if claim.cost is not None:
            cost = solution_cost(self.allowed, solution)
            require(cost == claim.cost, f"the solution costs {cost}")

    def check_parts(self, allowed: AllowedTuples, all_rows: Iterable[int]) -> Fraction | None:
        """Each row lies in one part, so their bounds add up. None: one of them has no solution."""
        unseen = set(all_rows)
        total = Fraction(0)
        infeasible = False
        for rows in self.reader.read_parts():
            progress = Progress(self.reader.line_number)
            are_new = len(set(rows)) == len(rows) and unseen.issuperset(rows)
            require(rows and are_new, "a part needs rows that exist and lie in no other part")
            unseen.difference_update(rows)
            part = Part(allowed, rows, self.reader.read_rounding(len(rows)))
            check_no_tuple_leaves(part)
            part.set_bound(self.reader.read_bound())
            self.trees.append(progress)
            self.check_tree(part)
            self.trees.pop()
            total += cost_bound(part)
            infeasible = infeasible or part.infeasible
        require(not unseen, "some rows lie in no part")
        return None if infeasible else total

    def check_tree(self, part: Part) -> None:
        """No solution of the part has a level up to its cutoff. Nodes come depth first."""
        waiting: list[Live] = [part]  # The live tuples of the nodes to come, the next one last.
        while waiting:
            self.trees[-1].node_number += 1
            step = self.reader.read_step(len(part.rows))
            if step.kind == "divide":
                self.check_division(part, list(waiting.pop()))
                continue
            node = check_node(part, waiting.pop(), step)
            if node.kind == "narrow":
                waiting.append(node.kept)
            elif node.kind == "split":
                together, apart = ryan_foster_split(part, node.kept, *node.pair)
                check_depth(part, len(waiting))
                waiting.append(apart)
                waiting.append(together)
            self.watch(node)

    def check_division(self, part: Part, live: list[Entry]) -> None:
        """The level of a solution of live tuples is at least the sum of the inner parts' bounds."""
        require(len(self.trees) <= MAX_NESTING, f"divides are nested more than {MAX_NESTING} deep")
        self.watch(Node(part, "divide", [], 1, None, live, live))
        self.reader.advance("part")
        least_level = self.check_parts(levels_as_costs(part, live), part.rows)
        if least_level is not None:
            reason = f"the sum of its parts' bounds does not exceed {cutoff_text(part)}"
            require(least_level > part.cutoff, reason)


# 3. Skipping --------------------------------------------------------------------------------------

Chosen = dict[int, int]  # An index, by axis.
Filter = Callable[[int, int], bool]  # Whether to use this index of this axis.


class Options(NamedTuple):
    """Indices of one axis that may yet be chosen, and the least that each would add."""

    indices: Sequence[int]
    added: list[int]

    def best(self) -> int:
        return self.indices[self.added.index(min(self.added))]

    def up_to(self, most: int) -> "Options":
        fits = [added <= most for added in self.added]
        indices = itertools.compress(self.indices, fits)
        return Options(list(indices), list(itertools.compress(self.added, fits)))


Open = dict[int, Options]  # For each axis on which no index is chosen yet.


class Search:
    """One pass over a part, which skips tuples whose reduced cost r is not below their bar.

    A tuple's *value* is weight * cost - its rows' prices. That is unit * r, plus d times what the
    level has rounded off. So a tuple is not wanted if its value exceeds a *limit*.
    """

    def __init__(self, part: Part, d: int, y: list[int], bars: Bars) -> None:
        scale, self.unit, offsets = part.rounding
        self.part = part
        self.problem = part.allowed.problem
        self.bars = bars
        self.weight = d * scale
        self.prices: list[dict[int, int]] = []  # By axis and index.
        for places in part.places:
            prices = {index: d * offsets[at] + self.unit * y[at] for index, at in places.items()}
            self.prices.append(prices)
        self.most_rounded_off = max(d, 0) * (self.unit - 1)
        self.spacing = math.gcd(d, *y)  # Every reduced cost is a multiple of this.
        self.limit: int | None = None

    def __iter__(self) -> Iterator[Indices]:
        for lead_index, place in self.part.places[self.part.lead].items():
            self.limit = self.limit_of(place)
            for indices in self.candidates(lead_index):
                yield indices
                self.limit = self.limit_of(place)

    def limit_of(self, lead_place: int) -> int | None:
        if lead_place not in self.bars:
            return None
        highest_wanted = (self.bars[lead_place] - 1) // self.spacing * self.spacing
        return self.unit * highest_wanted + self.most_rounded_off

    def candidates(self, lead_index: int) -> Iterator[Indices]:
        raise NotImplementedError

    def after_choosing(self, axis: int, index: int, rest: Open) -> Open:
        """The options of the other axes, once this index is chosen."""
        return rest

    def line_less(self, line: Line, amounts: dict[int, int]) -> Options:
        """Weight * cost - amount, for the indices that have both a cost and an amount."""
        indices, costs = line
        if list(indices) == list(amounts):
            subtracted: Iterable[int] = amounts.values()
        else:
            has_amount = [index in amounts for index in indices]
            indices = list(itertools.compress(indices, has_amount))
            costs = itertools.compress(costs, has_amount)
            subtracted = map(amounts.__getitem__, indices)
        if self.weight != 1:
            costs = map(operator.mul, costs, itertools.repeat(self.weight))
        return Options(indices, list(map(operator.sub, costs, subtracted)))

    def within_limit(self, total: int, options: Open) -> Open | None:
        """Drop each option that exceeds the limit even with the best of every other axis.

        A tuple's value is at least `total` plus what its options add. None: no tuple is left.
        """
        if not all(own.indices for own in options.values()):
            return None
        if self.limit is None:
            return options
        least = {axis: min(own.added) for axis, own in options.items()}
        room = self.limit - total - sum(least.values())
        if room < 0:
            return None
        return {axis: own.up_to(least[axis] + room) for axis, own in options.items()}

    def guess_and_complete(self, chosen: Chosen, total: int, options: Open) -> Iterator[Indices]:
        """The best option of every axis comes first, as that tuple is likely to lower the bar."""
        left = self.within_limit(total, options)
        if left is None:
            return
        best = {axis: own.best() for axis, own in left.items()}
        guess = as_indices(chosen | best)
        yield guess
        for indices in self.completions(chosen, total, left):
            if indices != guess:
                yield indices

    def completions(self, chosen: Chosen, total: int, options: Open) -> Iterator[Indices]:
        """Choose an index on the first open axis, the best first, and go on to the next axis."""
        left = self.within_limit(total, options)
        if left is None:
            return
        if not left:
            yield as_indices(chosen)
            return
        axis = min(left)
        rest = {other: left[other] for other in left if other != axis}
        for added, index in sorted(zip(left[axis].added, left[axis].indices, strict=True)):
            fitting = self.within_limit(total + added, rest)
            if fitting is None:
                return
            rest = fitting  # What does not fit this index fits no later one.
            following = self.after_choosing(axis, index, rest)
            yield from self.completions(chosen | {axis: index}, total + added, following)


class DenseSearch(Search):
    """Looks at every line along one axis. An option is all that its index adds."""

    def candidates(self, lead_index: int) -> Iterator[Indices]:
        assert self.problem.dense is not None
        along = longest_other_axis(self.problem, self.part.lead)
        choices: list[Iterable[int]] = list(self.prices)
        choices[self.part.lead] = [lead_index]
        choices[along] = [0]
        for start in itertools.product(*choices):
            chosen = {axis: index for axis, index in enumerate(start) if axis != along}
            total = -sum(self.prices[axis][index] for axis, index in chosen.items())
            own = self.line_less(self.problem.dense(start, along), self.prices[along])
            yield from self.guess_and_complete(chosen, total, {along: own})


class PairwiseSearch(Search):
    """Counts a part of each pair's cost in advance, so that what is left of it is not negative.

    Off the lead axis, a pair of x and a later z adds share(z) + floor(x) + a *remainder*. The
    shares could be any numbers; the floor of x is the most that leaves no remainder below 0.
    """

    def __init__(self, part: Part, d: int, y: list[int], bars: Bars) -> None:
        super().__init__(part, d, y, bars)
        assert self.problem.pairwise is not None
        self.pairs = self.problem.pairwise
        self.axes = [axis for axis in range(len(part.places)) if axis != part.lead]
        self.shares: dict[int, dict[int, int]] = {}  # By axis and index.
        self.credits: dict[int, dict[int, int]] = {}  # The prices, less what is counted in advance.
        for axis in self.axes:
            prices = self.prices[axis]
            self.shares[axis] = {index: price // len(self.axes) for index, price in prices.items()}
            self.credits[axis] = dict(prices)
        self.floors: dict[tuple[int, int, int], int] = {}  # By axis, index and later axis.
        for axis, later in itertools.combinations(self.axes, 2):
            self.count_in_advance(axis, later)

    def count_in_advance(self, axis: int, later: int) -> None:
        for index in self.credits[later]:
            self.credits[later][index] -= self.shares[later][index]
        for index in list(self.credits[axis]):
            beyond_shares = self.line_less(self.pairs(axis, index, later, None), self.shares[later])
            if beyond_shares.indices:
                floor = min(beyond_shares.added)
                self.floors[axis, index, later] = floor
                self.credits[axis][index] -= floor
            else:  # It has no allowed pair with that axis, and so no tuple.
                del self.credits[axis][index]

    def candidates(self, lead_index: int) -> Iterator[Indices]:
        lead = self.part.lead
        options = {}
        for axis in self.axes:
            line = self.pairs(lead, lead_index, axis, None)
            options[axis] = self.line_less(line, self.credits[axis])
        return self.guess_and_complete({lead: lead_index}, -self.prices[lead][lead_index], options)

    def after_choosing(self, axis: int, index: int, rest: Open) -> Open:
        """Each option gains the remainder of its pair with this index, or goes if it has none."""
        following = {}
        for later, own in rest.items():
            so_far = dict(zip(own.indices, own.added, strict=True))
            shares = self.shares[later]
            floor = self.floors[axis, index, later]
            partners, costs = self.pairs(axis, index, later, own.indices)
            added = [
                so_far[partner] + self.weight * cost - shares[partner] - floor
                for partner, cost in zip(partners, costs, strict=True)
            ]
            following[later] = Options(partners, added)
        return following


def as_indices(chosen: Chosen) -> Indices:
    return tuple(chosen[axis] for axis in range(len(chosen)))


def longest_other_axis(problem: Problem, axis: int) -> int:
    others = [other for other in reversed(range(len(problem.shape))) if other != axis]
    return max(others, key=problem.shape.__getitem__)


def leaving_tuples(part: Part, lead_index: int) -> Iterator[Indices]:
    """The allowed tuples with this lead index that have an index outside of the part."""
    problem = part.allowed.problem
    for exit_axis in range(len(problem.shape)):
        if exit_axis != part.lead:
            yield from tuples_with(problem, part.lead, lead_index, outside_on(part, exit_axis))


def outside_on(part: Part, exit_axis: int) -> Filter:
    """Takes any index of the other axes."""
    return lambda axis, index: axis != exit_axis or not part.has_index(axis, index)


def has_tuple(part: Part, place: int) -> bool:
    """Whether an allowed tuple within the part has this row."""
    problem = part.allowed.problem
    axis, index = axis_and_index(part.rows[place], problem.shape)
    return next(tuples_with(problem, axis, index, part.has_index), None) is not None


def tuples_with(problem: Problem, axis: int, index: int, wanted: Filter) -> Iterator[Indices]:
    """The allowed tuples that have this index, and wanted indices on the other axes."""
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
    """The ways to add one of the partners on each open axis, with all their pairs allowed."""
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


# 4. Reading a certificate -------------------------------------------------------------------------

MAX_DIGITS = 2000
INTEGER = re.compile(rf"-?[0-9]{{1,{MAX_DIGITS}}}")
GZIP_MARK = b"\x1f\x8b"


class CertificateReader:
    """Knows the format, and nothing of the argument. `kind` and `words` are the last line's."""

    def __init__(self, lines: Iterable[str]) -> None:
        self.lines = iter(lines)
        self.line_number = 0
        self.version = 1
        self.kind = ""
        self.words: list[str] = []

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
        require(self.words in (["1"], ["2"]), "this checker reads versions 1 and 2 only")
        self.version = int(self.words[0])
        sense = "max" if problem.maximize else "min"
        cover = "partial" if problem.partial else "full"
        wanted = [sense, cover, *map(str, problem.shape)]
        self.advance("problem")
        require(self.words == wanted, f"it is for another problem than '{' '.join(wanted)}'")

    def read_claim(self) -> Claim:
        self.advance("claim")
        require(len(self.words) == 3, "a claim has a status, a cost and a bound")
        status, cost, bound = self.words
        return Claim(status, rational(cost), rational(bound))

    def read_solution(self, axes: int, most_tuples: int) -> list[Indices]:
        """The tuples, up to the line that starts the first part."""
        solution: list[Indices] = []
        self.advance("tuple", "part")
        while self.kind == "tuple":
            require(len(solution) < most_tuples, "one tuple too many")
            solution.append(tuple(integers(self.words, axes)))
            self.advance("tuple", "part")
        return solution

    def read_parts(self) -> Iterator[list[int]]:
        """Yield each part's rows. The caller reads the rest of a part before it takes the next."""
        while self.kind == "part":
            yield integers(self.words)
            self.advance("part", "end")
        require(not self.words, "text follows the end")

    def read_rounding(self, row_count: int) -> Rounding:
        self.advance("rounding")
        scale, unit, *offsets = integers(self.words, 2 + row_count)
        return Rounding(scale, unit, offsets)

    def read_bound(self) -> int | None:
        self.advance("bound")
        if self.words == ["infinite"]:
            return None
        (level,) = integers(self.words, 1)
        return level

    def read_step(self, row_count: int) -> Step:
        self.advance("close", "narrow", "split", "divide")
        if self.kind == "divide":
            require(self.version >= 2, "a divide needs version 2")
            require(not self.words, "a divide stands alone on its line")
            return Step("divide", [], 1, [])
        if self.kind == "split":
            a, b, denominator, *y = integers(self.words, 3 + row_count)
            return Step("split", [a, b], denominator, y)
        if self.kind == "close" and not self.words:
            return Step("close", [], 1, [0] * row_count)
        denominator, *y = integers(self.words, 1 + row_count)
        return Step(self.kind, [], denominator, y)

    def read_end(self) -> None:
        require(not any(line.strip() for line in self.lines), "text follows the end")


def integers(words: Sequence[str], count: int | None = None) -> list[int]:
    if count is not None:
        require(len(words) == count, f"expected {count} numbers, found {len(words)}")
    require(all(map(INTEGER.fullmatch, words)), "expected integers only")
    return list(map(int, words))


def rational(word: str) -> Fraction | None:
    """An integer or p/q; None for a dash."""
    if word == "-":
        return None
    if "/" not in word:
        word += "/1"
    numerator, denominator = integers(word.split("/"), 2)
    require(denominator > 0, "a denominator must be positive")
    return Fraction(numerator, denominator)


def read_lines(path: str, shape: Indices) -> Iterator[str]:
    """The lines of a plain or gzipped certificate, none longer than this shape can need."""
    most_words = sum(shape) + 8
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


# 5. Reading an instance, and the command line -----------------------------------------------------

LONGEST_HEADER = 11  # The number of axes, and ten sizes.
NUMBER = re.compile(r"[-+]?[0-9.]+([eE][-+]?[0-9]{1,3})?")
BALAS_SALTZMAN_HEADER = re.compile(r"N *= *(\d+) +PROBLEM *= *\d+\s+=+")
USAGE = "usage: checker.py INSTANCE CERTIFICATE [--maximize] [--partial]"


class Layout(NamedTuple):
    """A way to read a file: so many words of header, and then all costs or three matrices."""

    header_length: int
    shape: Indices
    pairwise: bool = False

    @property
    def cost_count(self) -> int:
        if self.pairwise:
            return 3 * self.shape[0] ** 2
        return math.prod(self.shape)


def headed_layouts(words: list[str]) -> list[Layout]:
    """The layouts that the first words can be the header of: `n`, `d n1 .. nd` or `3 n`."""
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
    return layouts


def evident_header_length(headed: list[Layout], widths: list[int]) -> int | None:
    """That of a header which the lines set apart from the costs. `widths` counts their words."""
    may_be_bare_cube = len(set(widths)) == 1 and len(widths) in (1, widths[0] ** 2)
    for layout in headed:
        axes = len(layout.shape)
        has_sizes_on_second_line = layout.header_length == 1 + axes and widths[:2] == [1, axes]
        sizes_stand_out = len(set(layout.shape)) == 1 or len(set(widths[1:-1])) > 1
        if has_sizes_on_second_line and sizes_stand_out:
            return layout.header_length
        if layout.header_length == widths[0] > 1 and not may_be_bare_cube:
            return layout.header_length
    return None


def choose_layout(words: list[str], widths: list[int]) -> Layout:
    """The one layout that accounts for all the words, and takes no header for costs."""
    n = 1
    while n**3 < len(words):
        n += 1
    bare = Layout(0, (n, n, n))
    headed = headed_layouts(words)
    evident = evident_header_length(headed, widths)
    fitting = []
    for layout in [bare, *headed]:
        fits = layout.cost_count > 0 and layout.header_length + layout.cost_count == len(words)
        if fits and evident in (None, layout.header_length):
            fitting.append(layout)
    header_on_own_line = [layout for layout in fitting if layout.header_length == widths[0]]
    if header_on_own_line and widths[0] > 1:
        fitting = header_on_own_line
    # A file that is cut off where n**3 words are left looks like one with no header.
    first_word_stands_out = widths[0] == 1 and max(widths) > 1
    may_have_header = any(layout.shape == bare.shape or first_word_stands_out for layout in headed)
    if len(fitting) != 1 or (fitting == [bare] and may_have_header):
        raise ValueError("no single layout fits its numbers; `axial export` writes a plain .txt")
    return fitting[0]


def exact_costs(words: list[str], forbidden: str) -> tuple[list[int | None], int]:
    """The costs as integers, None where forbidden, and the denominator that they share."""
    distinct = set(words) - {forbidden}
    if not all(map(NUMBER.fullmatch, distinct)):
        raise ValueError("it holds something other than numbers")
    values = {word: Fraction(word) for word in distinct}
    denominator = math.lcm(*(value.denominator for value in values.values()))
    numerators = {word: int(value * denominator) for word, value in values.items()}
    return [numerators.get(word) for word in words], denominator


def cost_function(layout: Layout, costs: list[int | None]) -> Callable[[Indices], int | None]:
    n = layout.shape[0]

    def dense_cost(indices: Indices) -> int | None:
        position = 0
        for index, size in zip(indices, layout.shape, strict=True):
            position = position * size + index
        return costs[position]

    def pairwise_cost(indices: Indices) -> int | None:
        i, j, k = indices
        ij = costs[i * n + j]
        ik = costs[n * n + i * n + k]
        jk = costs[2 * n * n + j * n + k]
        if ij is None or ik is None or jk is None:
            return None
        return ij + ik + jk

    return pairwise_cost if layout.pairwise else dense_cost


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


def pairwise_lines(n: int, costs: list[int | None]) -> PairwiseLines:
    starts = {(0, 1): 0, (0, 2): n * n, (1, 2): 2 * n * n}

    def line(axis: int, index: int, other: int, among: Sequence[int] | None) -> Line:
        if among is None:
            among = range(n)
        if axis < other:
            start = starts[axis, other] + index * n
            stride = 1
        else:
            start = starts[other, axis] + index
            stride = n
        return allowed_line(among, [costs[start + partner * stride] for partner in among])

    return line


def read_plain(path: str, maximize: bool, partial: bool) -> Problem:
    """Read costs after `d n1 .. nd`, `3 n`, `n` or no header; or `3 n` and three matrices."""
    with open(path, encoding="utf-8-sig") as file:
        text = BALAS_SALTZMAN_HEADER.sub(r"\1", file.read())
    words = text.split()
    if not words:
        raise ValueError("it is empty")
    widths = [len(line.split()) for line in text.split("\n") if line.strip()]
    layout = choose_layout(words, widths)
    forbidden = "-inf" if maximize else "inf"
    costs, denominator = exact_costs(words[layout.header_length :], forbidden)
    problem = Problem(layout.shape, cost_function(layout, costs), denominator, maximize, partial)
    if layout.pairwise:
        return problem._replace(pairwise=pairwise_lines(layout.shape[0], costs))
    return problem._replace(dense=dense_lines(layout.shape, costs))


def check_files(arguments: list[str]) -> Claim:
    paths = [word for word in arguments if word not in ("--maximize", "--partial")]
    if len(paths) != 2:
        raise ValueError(USAGE)
    instance_path, certificate_path = paths
    problem = read_plain(instance_path, "--maximize" in arguments, "--partial" in arguments)
    return Checker(problem, read_lines(certificate_path, problem.shape)).run()


def main(arguments: list[str]) -> int:
    """Returns 0 for a proof, 1 for a rejection, and 2 for bad input."""
    try:
        claim = check_files(arguments)
    except CertificateError as error:
        print("rejected:", error, file=sys.stderr)
        return 1
    except (OSError, ValueError) as error:
        print("bad input:", error, file=sys.stderr)
        return 2
    print(f"proved: {claim.status}, cost {claim.cost}, bound {claim.bound}")
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
