"""Export of a certificate to VIPR 1.0, so that a checker written by others confirms it.

The MILP has a variable per allowed tuple, and is minimised: a maximum has its costs negated. For
each part we assume that its level is at most the cutoff and derive a contradiction along the
tree. Each node's dropped tuples need one split: their sum is 0, or at least 1.
"""

import itertools
import shutil
import tempfile
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import IO, NamedTuple

from ..instances._problem import Problem
from ..support._errors import InputError
from ..support._files import PathName, replacing
from ._check import Proof, certificate_lines, check_watched, checker_problem
from .checker import Indices, Node, Part

Vector = Mapping[int, int | Fraction]
_MAX_TUPLES = 2**22


def export_vipr(path: PathName, stated: Problem, allowed: object, certificate: object) -> Proof:
    """Check a certificate, and write the problem and its proof."""
    with tempfile.TemporaryFile("w+b") as body:
        words = [line.split() for line in certificate_lines(certificate, stated.shape)]
        writer = _Writer(stated, allowed, body, restrict=len(words) > 2 * sum(stated.shape))
        proof = check_watched(stated, allowed, certificate, writer.take)
        solution = [tuple(map(int, line[1:])) for line in words if line[0] == "tuple"]
        bound = writer.conclude()
        body.seek(0)
        with replacing(path) as file:
            for line in writer.head(bound, None if proof.cost is None else solution):
                file.write(f"{line}\n".encode())
            shutil.copyfileobj(body, file)
    return proof


class _Zero(NamedTuple):
    """A derived constraint: these variables add up to at most 0."""

    number: int
    variables: list[int]


@dataclass
class _Pending:
    """A split that waits for contradictions: `ready` holds the side that has one already."""

    sides: tuple[int, int]
    apart: list[_Zero]
    ready: int | None = None


@dataclass
class _Scope:
    """The variables that sums speak of, and the constraints over them."""

    entries: dict[int, tuple[Indices, int]]  # Rows of the part, and the level.
    at_most: list[int]
    at_least: list[int]
    cutoff: int  # The assumption that the level is at most the cutoff.
    zeros: list[_Zero] = field(default_factory=list)


class _Writer:
    """Constraints are numbered: x >= 0 for each variable, then the rows, then what is derived."""

    def __init__(self, problem: Problem, allowed: object, body: IO[bytes], restrict: bool) -> None:
        stated = checker_problem(problem, allowed)
        if stated.listed is None and problem.costs.size > _MAX_TUPLES:
            raise InputError(f"VIPR lists every tuple; the limit is {_MAX_TUPLES:,}")
        every = itertools.product(*map(range, stated.shape))
        self.starts = [0, *itertools.accumulate(stated.shape)]
        self.costs: dict[int, Fraction] = {}
        self.variable: dict[Indices, int] = {}  # By the tuple's rows.
        self.members: list[list[int]] = [[] for _ in range(self.starts[-1])]
        for indices in every if stated.listed is None else sorted(set(stated.listed)):
            if (cost := stated.cost(indices)) is not None:
                number = self.variable[self.rows_of(indices)] = len(self.variable)
                self.costs[number] = Fraction(problem.sign * cost, stated.denominator)
                for row in self.rows_of(indices):
                    self.members[row].append(number)
        self.problem, self.body, self.restrict = problem, body, restrict
        self.first = self.count = len(self.costs) + len(self.members)
        self.part: Part | None = None
        self.pending: list[_Pending] = []
        self.total: dict[int, Fraction] = {}  # The sum that bounds the objective.
        self.bound: Fraction | None = Fraction(0)

    def rows_of(self, indices: Indices) -> Indices:
        return tuple(map(int.__add__, indices, self.starts))

    def derive(self, sense: str, rhs: object, left: Vector | None, reason: str) -> int:
        terms = "OBJ" if left is None else _sparse(left)
        self.body.write(f"d{self.count} {sense} {rhs} {terms} {{ {reason} }} -1\n".encode())
        self.count += 1
        return self.count - 1

    def add(self, sense: str, rhs: object, left: Vector | None, multipliers: Vector) -> int:
        return self.derive(sense, rhs, left, f"lin {_sparse(multipliers)}")

    def assume(self, left: Vector, most: int) -> tuple[int, int]:
        return self.derive("L", most, left, "asm"), self.derive("G", most + 1, left, "asm")

    def take(self, node: Node) -> None:
        if node.part is not self.part:
            self._begin(node)
        scope, at_root = self.scope, len(self.scope.entries) == self.size and not self.pending
        if node.kind == "close":
            self._close(self._refute(node, []))
            return
        kept = {self._number(rows): rows for rows, _ in node.kept}
        dropped = [n for rows, _ in node.live if (n := self._number(rows)) not in kept]
        if dropped:
            ones = dict.fromkeys(dropped, 1)
            none, some = self.assume(ones, 0)
            reason = f"uns {none} {none} {self._refute(node, dropped, some)} {some}"
            scope.zeros.append(_Zero(self.derive("L", 0, ones, reason), dropped))
            if at_root and self.restrict:
                self._restrict(set(kept))
        if node.kind == "split":
            self._split(kept, *node.pair)

    def _number(self, rows: Indices) -> int:
        assert self.part is not None
        return self.variable[tuple(map(self.part.rows.__getitem__, rows))]

    def _begin(self, node: Node) -> None:
        self.part = part = node.part
        self.entries = {self._number(rows): (rows, level) for rows, level in node.live}
        self.size = len(self.entries)
        self.levels = {number: level for number, (_, level) in self.entries.items()}
        self.sides = self.assume(self.levels, part.cutoff)
        rows = [len(self.costs) + row for row in part.rows]
        self.scope = _Scope(self.entries, rows, rows, self.sides[0])

    def _restrict(self, kept: set[int]) -> None:
        """Restate the rows and the cutoff over the core, so that no later sum names the rest."""
        assert self.part is not None
        scope, zero, at_most, at_least = self.scope, self.scope.zeros.pop(), [], []
        for place, row in enumerate(self.part.rows):
            core = {number: 1 for number in self.members[row] if number in kept}
            gone = {number: -1 for number in self.members[row] if number not in kept}
            at_most.append(self.add("L", 1, core, {scope.at_most[place]: 1, **gone}))
            others = {number: 1 for number in zero.variables if number not in gone}
            lifted = {scope.at_least[place]: 1, zero.number: -1, **others}
            at_least.append(self.add("G", 1, core, lifted) if self.part.required[place] else -1)
        lift = max(0, *(-self.levels[number] for number in zero.variables))
        gone = {number: -self.levels[number] - lift for number in zero.variables}
        left = {number: self.levels[number] for number in kept}
        cutoff = self.add("L", self.part.cutoff, left, {scope.cutoff: 1, zero.number: lift, **gone})
        self.scope = _Scope({n: scope.entries[n] for n in kept}, at_most, at_least, cutoff)

    def _split(self, kept: dict[int, Indices], a: int, b: int) -> None:
        scope = self.scope
        both = {number: 1 for number, rows in kept.items() if a in rows and b in rows}
        none, some = self.assume(both, 0)
        self.pending.append(_Pending((some, none), [*scope.zeros, _Zero(none, list(both))]))
        multipliers, single = {scope.at_most[a]: 1, scope.at_most[b]: 1, some: -2}, {}
        for number, (rows, _) in scope.entries.items():
            if (hits := (a in rows) + (b in rows)) and number not in both:
                if number in kept:
                    single[number] = 1
                else:
                    multipliers[number] = -hits
        scope.zeros.append(_Zero(self.add("L", 0, single, multipliers), list(single)))

    def _refute(self, node: Node, dropped: list[int], some: int = -1) -> int:
        """A contradiction from the node's multipliers, given that `some` dropped tuple is used."""
        part, scope, y, d = node.part, self.scope, node.y, node.denominator
        if y is None:
            used = {row for rows, _ in node.live for row in rows}
            empty = next(r for r, need in enumerate(part.required) if need and r not in used)
            y, d = [int(row == empty) for row in range(len(part.rows))], 0
        get = y.__getitem__
        slack = {n: d * level - sum(map(get, rows)) for n, (rows, level) in scope.entries.items()}
        multipliers, rhs = {scope.cutoff: -d}, sum(y) - d * part.cutoff
        for row, value in enumerate(y):
            multipliers[(scope.at_least if value > 0 else scope.at_most)[row]] = value
        if dropped:
            multipliers[some] = least = min(slack[number] for number in dropped)
            slack.update({number: slack[number] - least for number in dropped})
            rhs += least
        for zero in scope.zeros:
            if (lift := -min((slack[number] for number in zero.variables), default=0)) > 0:
                multipliers[zero.number] = -lift
                slack.update({number: slack[number] + lift for number in zero.variables})
        return self.add("G", rhs, {}, {**multipliers, **slack})

    def _close(self, contradiction: int) -> None:
        while self.pending and self.pending[-1].ready is not None:
            split = self.pending.pop()
            reason = f"uns {split.ready} {split.sides[0]} {contradiction} {split.sides[1]}"
            contradiction = self.derive("G", 1, {}, reason)
        if self.pending:
            self.pending[-1].ready, self.scope.zeros = contradiction, self.pending[-1].apart
        else:
            self._end(contradiction)

    def _end(self, contradiction: int) -> None:
        """The part's level exceeds its cutoff. Add what that says of the objective to the total."""
        part, (low, high) = self.part, self.sides
        assert part is not None
        reason = f"uns {contradiction} {low} {high} {high}"
        above = self.derive("G", part.cutoff + 1, self.levels, reason)
        rows = [len(self.costs) + row for row in part.rows]
        if part.infeasible:
            most = part.cutoff // max(len(part.leads), 1)
            slack = {number: Fraction(most - level) for number, level in self.levels.items()}
            leads = {rows[lead]: Fraction(-most) for lead in part.leads}
            self.total, self.bound = {above: Fraction(1), **leads, **slack}, None
        elif self.bound is not None:
            self.total[above] = Fraction(part.unit, part.scale)
            self.total |= {
                r: Fraction(o, part.scale) for r, o in zip(rows, part.offsets, strict=True)
            }
            for number, (own, level) in self.entries.items():
                counted = level * part.unit + sum(part.offsets[row] for row in own)
                self.total[number] = self.costs[number] - Fraction(counted, part.scale)
            self.bound += Fraction((part.cutoff + 1) * part.unit + sum(part.offsets), part.scale)

    def conclude(self) -> Fraction | None:
        if self.bound is None:
            self.add("G", 1, {}, self.total)
        else:
            self.add("G", self.bound, None, self.total)
        return self.bound

    def head(self, bound: Fraction | None, solution: list[Indices] | None) -> Iterable[str]:
        count = len(self.costs)
        names = (
            "x_" + "_".join(map(str, map(int.__sub__, rows, self.starts))) for rows in self.variable
        )
        yield f"VER 1.0\nVAR {count}\n{' '.join(names)}"
        yield f"INT {count}\n{' '.join(map(str, range(count)))}"
        yield f"OBJ min\n{_sparse(self.costs)}\nCON {self.first} {count}"
        yield from (f"b{number} G 0 1 {number} 1" for number in range(count))
        for axis in range(len(self.problem.shape)):
            required = axis in self.problem.uses.required_axes
            for row in range(self.starts[axis], self.starts[axis + 1]):
                left = _sparse(dict.fromkeys(self.members[row], 1))
                yield f"r{row} {'E' if required else 'L'} 1 {left}"
        chosen = {self.variable[self.rows_of(indices)]: 1 for indices in solution or ()}
        cost = "inf" if solution is None else sum(self.costs[number] for number in chosen)
        yield "RTP infeas" if bound is None else f"RTP range {bound} {cost}"
        yield "SOL 0" if solution is None else f"SOL 1\nbest {_sparse(chosen)}"
        yield f"DER {self.count - self.first}"


def _sparse(vector: Vector) -> str:
    terms = [f"{index} {value}" for index, value in vector.items() if value]
    return " ".join([str(len(terms)), *terms])
