"""Check a certificate of the axial assignment problem, with no solver and no floating point.

This file needs only the standard library, and a copy of it runs by itself:

    python checker.py INSTANCE CERTIFICATE [--maximize] [--partial]

A *row* is an index of any axis; rows are numbered through the axes in turn. The *lead* axis is the
first of the shortest. A solution uses each *required* row once and any other row at most once.
The certificate divides the rows into parts and bounds each with a tree; `weigh` is the one rule
behind every node. docs/certificates.md gives the format and the proof.
"""

import argparse
import gzip
import itertools
import math
import re
import sys
import zlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

Indices = tuple[int, ...]
Live = Iterable[tuple[Indices, int]]  # Tuples, as rows of a part, with their levels.
DIGITS = 2000  # The longest number that is read.


class CertificateError(Exception):
    """The certificate does not prove its claim. The message says where and why."""


class Problem(NamedTuple):
    shape: Indices
    cost: Callable[[Indices], int | None]  # Times `denominator`; None for a forbidden tuple.
    denominator: int = 1
    listed: Sequence[Indices] | None = None  # If given, every other tuple is forbidden too.
    binary: bool = False  # Binary floats: "optimal" leaves a relative gap of up to 1e-9.
    maximize: bool = False
    partial: bool = False


class Part(NamedTuple):
    rows: list[int]
    required: list[bool]
    leads: list[int]
    scale: int
    unit: int
    offsets: list[int]
    infeasible: bool
    cutoff: int  # The tree shows that no solution has this level or less.


class Node(NamedTuple):
    """A node that held, for whoever watches the check. `y` includes m; None means an empty row."""

    part: Part
    kind: str
    pair: list[int]
    denominator: int
    y: list[int] | None
    live: Live
    kept: list[tuple[Indices, int]]


def require(condition: object, reason: str) -> None:
    if not condition:
        raise CertificateError(reason)


def integers(words: Sequence[str], count: int | None = None) -> list[int]:
    require(count in (None, len(words)), f"expected {count} numbers, found {len(words)}")
    pattern = re.compile(rf"-?[0-9]{{1,{DIGITS}}}")
    require(all(map(pattern.fullmatch, words)), "expected integers only")
    return [int(word) for word in words]


def rational(word: str) -> Fraction | None:
    if word == "-":
        return None
    top, bottom = integers(word.split("/") if "/" in word else [word, "1"], 2)
    require(bottom > 0, "a denominator must be positive")
    return Fraction(top, bottom)


class Reader:
    def __init__(self, lines: Iterable[str]) -> None:
        self.lines, self.line, self.node = iter(lines), 0, 0

    def take(self, *kinds: str) -> tuple[str, list[str]]:
        self.line += 1
        text = next(self.lines, None)
        require(text is not None, "the certificate is cut off")
        kind, *words = (text or "").split() or [""]
        require(kind in kinds, f"expected {' or '.join(kinds)}, found {kind[:20]!r}")
        return kind, words


def weigh(part: Part, lead: int, live: Live, d: int, y: list[int]) -> list[int] | None:
    """Add to each lead row's multiplier its m, the least reduced cost r = d * level - sum of y.

    No live tuple then has a negative r, so a solution's level times d is at least the sum L of the
    result, plus the r of any one tuple that it uses. None: a required lead row has no live tuple.
    """
    require(d > 0, "the denominator must be positive")
    for value, required in zip(y, part.required, strict=True):
        require(required or value <= 0, "an at-most-once row has a positive multiplier")
    least = {row: 0 for row in part.leads if not part.required[row]}
    get = y.__getitem__
    for rows, level in live:
        reduced = d * level - sum(map(get, rows))
        if reduced <= least.get(rows[lead], reduced):
            least[rows[lead]] = reduced
    if len(least) < len(part.leads):
        return None
    return [value + least.get(row, 0) for row, value in enumerate(y)]


def check_tree(
    reader: Reader, part: Part, lead: int, root: Live, watch: Callable[[Node], None]
) -> None:
    waiting = [root]
    while waiting:
        live, reader.node = waiting.pop(), reader.node + 1
        kind, words = reader.take("close", "narrow", "split")
        size, skip = len(part.rows), 2 if kind == "split" else 0
        bare = kind == "close" and not words
        values = [1] + [0] * size if bare else integers(words, skip + 1 + size)
        pair, d = values[:skip], values[skip]
        y = weigh(part, lead, live, d, values[skip + 1 :])
        room = -1 if y is None else d * part.cutoff - sum(y)
        kept = []
        if y is not None and room >= 0 and kind == "close":
            used = {row for rows, _ in live for row in rows}
            starved = any(need and row not in used for row, need in enumerate(part.required))
            require(starved, f"its bound L/D does not exceed the cutoff {part.cutoff}")
            y = None
        elif y is not None and room >= 0:
            get = y.__getitem__
            kept = [
                (rows, level) for rows, level in live if d * level - sum(map(get, rows)) <= room
            ]
        if kind == "narrow":
            waiting.append(kept)
        elif kind == "split":  # A solution has a tuple with both rows, or it has none.
            a, b = pair
            require(a != b and 0 <= a < size and 0 <= b < size, "it needs two rows of its part")
            require(len(waiting) <= 2 * size, "the tree is deeper than any proof needs")
            waiting.append([entry for entry in kept if not (a in entry[0] and b in entry[0])])
            waiting.append([entry for entry in kept if (a in entry[0]) == (b in entry[0])])
        watch(Node(part, kind, pair, d, y, live, kept))


class Checker:
    def __init__(self, problem: Problem, lines: Iterable[str]) -> None:
        self.problem, self.reader, shape = problem, Reader(lines), problem.shape
        self.sign, self.lead = -1 if problem.maximize else 1, shape.index(min(shape))
        self.starts = [0, *itertools.accumulate(shape)]
        self.axis_of = [axis for axis, size in enumerate(shape) for _ in range(size)]
        self.required = [not problem.partial and size == min(shape) for size in shape]
        self.listed: dict[int, set[Indices]] = {}
        for indices in problem.listed or ():
            self.listed.setdefault(indices[self.lead], set()).add(indices)

    def run(self, watch: Callable[[Node], None]) -> tuple[str, Fraction | None, Fraction | None]:
        problem, take = self.problem, self.reader.take
        require(take("axial-certificate")[1] == ["1"], "this checker reads version 1 only")
        ours = ["max" if problem.maximize else "min", "partial" if problem.partial else "full"]
        ours += map(str, problem.shape)
        require(take("problem")[1] == ours, f"it is for another problem than '{' '.join(ours)}'")
        words = take("claim")[1]
        require(len(words) == 3, "a claim has a status, a cost and a bound")
        status, cost, bound = words[0], rational(words[1]), rational(words[2])
        tuples: list[Indices] = []
        while (line := take("tuple", "part"))[0] == "tuple":
            require(cost is not None and len(tuples) < min(problem.shape), "one tuple too many")
            tuples.append(tuple(integers(line[1], len(problem.shape))))
        if cost is not None:
            actual = self.solution_cost(tuples)
            require(cost == actual, f"the solution costs {actual}, not {cost}")

        unseen, bounds = set(range(self.starts[-1])), []
        while line[0] == "part":
            rows = integers(line[1])
            proper = rows and len(set(rows)) == len(rows) and unseen.issuperset(rows)
            require(proper, "a part needs rows that exist and lie in no other part")
            unseen.difference_update(rows)
            bounds.append(self.part_bound(rows, watch))
            line = take("part", "end")
        require(not unseen, "some rows lie in no part")
        require(not line[1] and next(self.reader.lines, None) is None, "text follows the end")

        has_cost = {"optimal": True, "feasible": True, "unknown": False, "infeasible": False}
        fits = has_cost.get(status) == (cost is not None)
        require(fits and (bound is None) == (status == "infeasible"), "the claim is malformed")
        require(
            (None in bounds) == (bound is None), "the parts and the claim differ on feasibility"
        )
        if bound is not None:
            proved = self.sign * sum(value for value in bounds if value is not None)
            require(self.sign * bound <= self.sign * proved, f"it proves no bound of {bound}")
            if status == "optimal" and cost is not None:
                gap = abs(cost) / 10**9 if problem.binary else 0
                require(abs(cost - bound) <= gap, f"the bound {bound} leaves a gap to {cost}")
        return status, cost, bound

    def solution_cost(self, tuples: list[Indices]) -> Fraction:
        problem, total = self.problem, 0
        for axis, size in enumerate(problem.shape):
            used = {indices[axis] for indices in tuples}
            require(all(0 <= index < size for index in used), f"axis {axis} has no such index")
            require(len(used) == len(tuples), f"the solution uses an index of axis {axis} twice")
            require(len(used) == size or not self.required[axis], "the solution is incomplete")
        for indices in tuples:
            known = problem.listed is None or indices in self.listed.get(indices[self.lead], ())
            cost = problem.cost(indices) if known else None
            require(cost is not None, f"the solution uses the forbidden tuple {indices}")
            total += cost or 0
        return Fraction(total, problem.denominator)

    def part_bound(self, rows: list[int], watch: Callable[[Node], None]) -> Fraction | None:
        """Check one part. Returns the least cost of its rows, or None if they have no solution."""
        required = [self.required[self.axis_of[row]] for row in rows]
        leads = [place for place, row in enumerate(rows) if self.axis_of[row] == self.lead]
        scale, unit, *offsets = integers(self.reader.take("rounding")[1], 2 + len(rows))
        require(scale > 0 and unit > 0, "the scale and the unit must be positive")
        for offset, need in zip(offsets, required, strict=True):
            require(need or offset <= 0, "an at-most-once row has a positive offset")
        words = self.reader.take("bound")[1]
        part = Part(rows, required, leads, scale, unit, offsets, words == ["infinite"], 0)
        tuples = Tuples(self, part)
        if part.infeasible:  # No solution has a level above this.
            cutoff = len(leads) * max([0, max((level for _, level in tuples), default=0)])
        else:
            cutoff = integers(words, 1)[0] - 1
        try:
            check_tree(self.reader, part._replace(cutoff=cutoff), self.lead, tuples, watch)
        except CertificateError as error:
            raise CertificateError(f"node {self.reader.node} fails: {error}") from None
        return None if part.infeasible else Fraction((cutoff + 1) * unit + sum(offsets), scale)


class Tuples:
    """All allowed tuples of a part's lead rows, made afresh for each pass so that none is stored.

    A tuple's level is floor((scale * cost - its rows' offsets) / unit).
    """

    def __init__(self, checker: Checker, part: Part) -> None:
        self.checker, self.part = checker, part

    def __iter__(self) -> Iterator[tuple[Indices, int]]:
        checker, part, problem = self.checker, self.part, self.checker.problem
        places: list[dict[int, int]] = [{} for _ in problem.shape]
        for place, row in enumerate(part.rows):
            places[checker.axis_of[row]][row - checker.starts[checker.axis_of[row]]] = place
        offset = [value * problem.denominator for value in part.offsets].__getitem__
        scale, unit = checker.sign * part.scale, part.unit * problem.denominator
        for index in places[checker.lead]:
            choices = [
                [index] if a == checker.lead else range(n) for a, n in enumerate(problem.shape)
            ]
            listed = checker.listed.get(index, ())
            for indices in itertools.product(*choices) if problem.listed is None else listed:
                if (cost := problem.cost(indices)) is not None:
                    try:
                        rows = tuple(map(dict.__getitem__, places, indices))
                    except KeyError:
                        raise CertificateError(f"the tuple {indices} leaves its part") from None
                    yield rows, (scale * cost - sum(map(offset, rows))) // unit


def check(
    problem: Problem, lines: Iterable[str], watch: Callable[[Node], None] = lambda node: None
) -> tuple[str, Fraction | None, Fraction | None]:
    """Return the status, cost and bound that the lines prove, or raise `CertificateError`."""
    checker = Checker(problem, lines)
    try:
        return checker.run(watch)
    except CertificateError as error:
        raise CertificateError(f"line {checker.reader.line}: {error}") from None


def read_lines(path: str, shape: Indices) -> Iterator[str]:
    """The lines of a plain or gzipped certificate, none longer than this shape can need."""
    longest = (sum(shape) + 8) * (DIGITS + 2)
    with open(path, "rb") as raw:
        file = gzip.GzipFile(fileobj=raw) if raw.peek(2)[:2] == b"\x1f\x8b" else raw
        try:
            while line := file.readline(longest):
                require(len(line) < longest, "the line is too long")
                yield line.decode("utf-8-sig", "replace")
        except (gzip.BadGzipFile, EOFError, zlib.error):
            raise CertificateError("the gzip data is damaged or cut off") from None


def read_plain(path: str) -> Problem:
    """Read the number of axes, their sizes and all costs; or `3`, n and three n by n matrices."""
    with open(path, encoding="utf-8-sig") as file:
        words = re.sub(r"N *= *(\d+) +PROBLEM *= *\d+\s+=+", r"3 \1 \1 \1", file.read()).split()
    if not all(re.fullmatch(r"-?inf|[-+]?[0-9.]+([eE][-+]?[0-9]{1,4})?", word) for word in words):
        raise ValueError("it holds something other than numbers")
    axes = min(int(words[0]), len(words)) if len(words) > 2 else 0
    paired = axes == 3 and len(words) == 2 + 3 * int(words[1]) ** 2
    shape = (int(words[1]),) * 3 if paired else tuple(map(int, words[1 : 1 + axes]))
    words = words[2 if paired else 1 + axes :]
    if axes < 2 or min(shape) < 1 or not (paired or len(words) == math.prod(shape)):
        raise ValueError("its header and its number of costs do not fit")
    exact = {word: Fraction(word) for word in set(words) if "inf" not in word}
    common = math.lcm(*(value.denominator for value in exact.values()))
    costs = list(map({word: int(value * common) for word, value in exact.items()}.get, words))
    strides, n = [math.prod(shape[axis + 1 :]) for axis in range(axes)], shape[0]

    def cost(t: Indices) -> int | None:
        if not paired:
            return costs[sum(map(int.__mul__, t, strides))]
        a, b, c = (costs[(m * n + t[m // 2]) * n + t[min(m + 1, 2)]] for m in range(3))
        return None if a is None or b is None or c is None else a + b + c

    return Problem(shape, cost, common)


def main() -> int:
    parser = argparse.ArgumentParser(description="Check a certificate against a plain instance.")
    for name in ("instance", "certificate"):
        parser.add_argument(name)
    for name in ("--maximize", "--partial"):
        parser.add_argument(name, action="store_true")
    given = parser.parse_args()
    try:
        problem = read_plain(given.instance)._replace(
            maximize=given.maximize, partial=given.partial
        )
        status, cost, bound = check(problem, read_lines(given.certificate, problem.shape))
    except (OSError, ValueError) as error:
        parser.error(f"cannot read the input (`axial export` writes a plain .txt): {error}")
    except CertificateError as error:
        print(f"rejected: {error}")
        return 1
    print(f"proved: {status}, cost {cost}, bound {bound}")
    return 0


if __name__ == "__main__":
    sys.exit(main())
