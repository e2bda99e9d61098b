"""Check a certificate of the axial assignment problem, with no solver and no floating point.

usage: python checker.py INSTANCE CERTIFICATE [--maximize] [--partial]

This file needs only the standard library. A *row* is an index of any axis; rows are numbered
through the axes in turn. The *lead* axis is the first of the shortest. A solution uses each
*required* row once and any other row at most once. The certificate divides the rows into parts and
bounds each with a tree; `weigh` is the one rule behind every node. See docs/certificates.md.
"""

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
Live = Iterable[tuple[Indices, int]]  # Tuples, as places among a part's rows, with their levels.
Claim = tuple[str, Fraction | None, Fraction | None]  # The status, the cost and the bound.
INTEGER = re.compile(r"-?[0-9]{1,2000}")


class CertificateError(Exception):
    """The certificate does not prove its claim. The message says where and why."""


class Problem(NamedTuple):
    shape: Indices
    cost: Callable[[Indices], int | None]  # Times `denominator`; None for a forbidden tuple.
    denominator: int
    maximize: bool
    partial: bool
    listed: Sequence[Indices] | None = None  # If given, every other tuple is forbidden too.
    binary: bool = False  # Binary floats: "optimal" leaves a relative gap of up to 1e-9.


def require(condition: object, reason: str) -> None:
    if not condition:
        raise CertificateError(reason)


def integers(words: Sequence[str], count: int | None = None) -> list[int]:
    require(count in (None, len(words)), f"expected {count} numbers, found {len(words)}")
    require(all(map(INTEGER.fullmatch, words)), "expected integers only")
    return [int(word) for word in words]


def rational(word: str) -> Fraction | None:
    if word == "-":
        return None
    top, bottom = integers(word.split("/") if "/" in word else [word, "1"], 2)
    require(bottom > 0, "a denominator must be positive")
    return Fraction(top, bottom)


class Part:
    """Some rows. Iterating gives every allowed tuple of its lead rows, none of which is stored.

    A tuple's level is floor((scale * cost - its rows' offsets) / unit).
    """

    def __init__(self, checker: "Checker", rows: list[int]) -> None:
        self.checker, self.rows = checker, rows
        self.required = [checker.required[checker.meaning[row][0]] for row in rows]
        self.places: list[dict[int, int]] = [{} for _ in checker.problem.shape]
        for place, (axis, index) in enumerate(checker.meaning[row] for row in rows):
            self.places[axis][index] = place
        self.leads = list(self.places[checker.lead].values())
        self.scale, self.unit, *self.offsets = integers(checker.take("rounding")[1], 2 + len(rows))
        require(self.scale > 0 and self.unit > 0, "the scale and the unit must be positive")
        self.require_signs(self.offsets)
        words = checker.take("bound")[1]
        self.infeasible = words == ["infinite"]
        if self.infeasible:  # No solution has a level above this.
            self.cutoff = len(self.leads) * max(0, max((level for _, level in self), default=0))
        else:
            self.cutoff = integers(words, 1)[0] - 1

    def require_signs(self, values: list[int]) -> None:
        fits = all(need or value <= 0 for need, value in zip(self.required, values, strict=True))
        require(fits, "an at-most-once row has a positive multiplier or offset")

    def __iter__(self) -> Iterator[tuple[Indices, int]]:
        problem, lead = self.checker.problem, self.checker.lead
        offset = [value * problem.denominator for value in self.offsets].__getitem__
        scale, unit = self.checker.sign * self.scale, self.unit * problem.denominator
        for index in self.places[lead]:
            choices = ([index] if a == lead else range(n) for a, n in enumerate(problem.shape))
            listed = self.checker.listed.get(index, ())
            for indices in itertools.product(*choices) if problem.listed is None else listed:
                if (cost := problem.cost(indices)) is not None:
                    try:
                        rows = tuple(map(dict.__getitem__, self.places, indices))
                    except KeyError:
                        raise CertificateError(f"the tuple {indices} leaves its part") from None
                    yield rows, (scale * cost - sum(map(offset, rows))) // unit

    def weigh(self, live: Live, d: int, y: list[int]) -> list[int] | None:
        """Add to each lead row's multiplier its m, the least reduced cost r = d * level - sum of y.

        No live tuple then has a negative r, so d times a solution's level is at least the sum L of
        the result, plus the r of any one tuple that it uses. None: a required lead row is empty.
        """
        require(d > 0, "the denominator must be positive")
        self.require_signs(y)
        least = {row: 0 for row in self.leads if not self.required[row]}
        lead, get = self.checker.lead, y.__getitem__
        for rows, level in live:
            reduced = d * level - sum(map(get, rows))
            if reduced <= least.get(rows[lead], reduced):
                least[rows[lead]] = reduced
        starved = len(least) < len(self.leads)
        return None if starved else [value + least.get(row, 0) for row, value in enumerate(y)]


class Node(NamedTuple):
    """A node that held, for whoever watches the check. `y` includes m; None means an empty row."""

    part: Part
    kind: str
    pair: list[int]
    denominator: int
    y: list[int] | None
    live: Live
    kept: Live


class Checker:
    def __init__(self, problem: Problem, lines: Iterable[str]) -> None:
        self.problem, self.lines, shape = problem, iter(lines), problem.shape
        self.line = self.node = 0
        self.sign, self.lead = -1 if problem.maximize else 1, shape.index(min(shape))
        self.meaning = [(axis, index) for axis, size in enumerate(shape) for index in range(size)]
        self.required = [not problem.partial and size == min(shape) for size in shape]
        self.listed: dict[int, set[Indices]] = {}
        for indices in problem.listed or ():
            self.listed.setdefault(indices[self.lead], set()).add(indices)

    def take(self, *kinds: str) -> tuple[str, list[str]]:
        self.line += 1
        require((text := next(self.lines, None)) is not None, "the certificate is cut off")
        kind, *words = (text or "").split() or [""]
        require(kind in kinds, f"expected {' or '.join(kinds)}, found {kind[:20]!r}")
        return kind, words

    def run(self, watch: Callable[[Node], None] = lambda node: None) -> Claim:
        """Return what the lines prove, or raise `CertificateError`."""
        try:
            return self.check_claim(watch)
        except CertificateError as error:
            node = f"node {self.node} fails: " if self.node else ""
            raise CertificateError(f"line {self.line}: {node}{error}") from None

    def check_claim(self, watch: Callable[[Node], None]) -> Claim:
        problem, take = self.problem, self.take
        require(take("axial-certificate")[1] == ["1"], "this checker reads version 1 only")
        ours = ["max" if problem.maximize else "min", "partial" if problem.partial else "full"]
        ours += map(str, problem.shape)
        require(take("problem")[1] == ours, f"it is for another problem than '{' '.join(ours)}'")
        require(len(words := take("claim")[1]) == 3, "a claim has a status, a cost and a bound")
        status, cost, bound = words[0], rational(words[1]), rational(words[2])
        has_cost = {"optimal": True, "feasible": True, "unknown": False, "infeasible": False}
        fits = has_cost.get(status) == (cost is not None)
        require(fits and (bound is None) == (status == "infeasible"), "the claim is malformed")
        if status == "optimal" and cost is not None and bound is not None:
            require(abs(cost - bound) * 10**9 <= abs(cost) * problem.binary, "the claim has a gap")

        tuples: list[Indices] = []
        while (line := take("tuple", "part"))[0] == "tuple":
            require(cost is not None and len(tuples) < min(problem.shape), "one tuple too many")
            tuples.append(tuple(integers(line[1], len(problem.shape))))
        if cost is not None:
            require(cost == (total := self.cost_of(tuples)), f"the solution costs {total}")

        unseen, infeasible, proved = set(range(len(self.meaning))), False, Fraction(0)
        while line[0] == "part":
            rows = integers(line[1])
            proper = rows and len(set(rows)) == len(rows) and unseen.issuperset(rows)
            require(proper, "a part needs rows that exist and lie in no other part")
            unseen.difference_update(rows)
            self.check_tree(part := Part(self, rows), watch)
            infeasible, self.node = infeasible or part.infeasible, 0
            proved += Fraction((part.cutoff + 1) * part.unit + sum(part.offsets), part.scale)
            line = take("part", "end")
        require(not unseen, "some rows lie in no part")
        require(not line[1] and not any(map(str.strip, self.lines)), "text follows the end")
        require(infeasible == (bound is None), "the parts and the claim differ on feasibility")
        require(bound is None or self.sign * bound <= proved, "the parts prove a weaker bound")
        return status, cost, bound

    def cost_of(self, tuples: list[Indices]) -> Fraction:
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

    def check_tree(self, part: Part, watch: Callable[[Node], None]) -> None:
        """No solution of the part has a level up to its cutoff. Nodes come depth first."""
        waiting, size = list[Live]([part]), len(part.rows)
        while waiting:
            live, self.node = waiting.pop(), self.node + 1
            kind, words = self.take("close", "narrow", "split")
            skip, bare = 2 * (kind == "split"), kind == "close" and not words
            values = [1] + [0] * size if bare else integers(words, skip + 1 + size)
            pair, d, kept = values[:skip], values[skip], []
            y = part.weigh(live, d, values[skip + 1 :])
            if y is not None and (room := d * part.cutoff - sum(y)) >= 0:
                if kind == "close":
                    used, y = {row for rows, _ in live for row in rows}, None
                    empty = any(need and row not in used for row, need in enumerate(part.required))
                    require(empty, f"its bound L/D does not exceed the cutoff {part.cutoff}")
                else:
                    get = y.__getitem__
                    kept = [(rows, w) for rows, w in live if d * w - sum(map(get, rows)) <= room]
            if kind == "narrow":
                waiting.append(kept)
            elif kind == "split":  # A solution has a tuple with both rows, or it has none.
                a, b = pair
                require(a != b and 0 <= a < size and 0 <= b < size, "it needs two rows of its part")
                require(len(waiting) <= 2 * size, "the tree is deeper than any proof needs")
                waiting.append([entry for entry in kept if not (a in entry[0] and b in entry[0])])
                waiting.append([entry for entry in kept if (a in entry[0]) == (b in entry[0])])
            watch(Node(part, kind, pair, d, y, live, kept))


def read_lines(path: str, shape: Indices) -> Iterator[str]:
    """The lines of a plain or gzipped certificate, none longer than this shape can need."""
    longest = (sum(shape) + 8) * 2002
    with open(path, "rb") as raw:
        file = gzip.GzipFile(fileobj=raw) if raw.peek(2)[:2] == b"\x1f\x8b" else raw
        try:
            while line := file.readline(longest):
                require(len(line) < longest, "the line is too long")
                yield line.decode("utf-8-sig", "replace")
        except (gzip.BadGzipFile, EOFError, zlib.error):
            raise CertificateError("the gzip data is damaged or cut off") from None


def read_plain(path: str, maximize: bool, partial: bool) -> Problem:
    """Read costs after `d n1 .. nd`, `3 n`, `n` or no header; or `3 n` and three matrices."""
    with open(path, encoding="utf-8-sig") as file:
        text = re.sub(r"N *= *(\d+) +PROBLEM *= *\d+\s+=+", r"\1", file.read())
    words, first_line = text.split(), text.partition("\n")[0].split()
    head = [int(word) for word in itertools.takewhile(str.isdigit, words[:11])] + [0] * 11
    cube = next(n for n in itertools.count(1) if n**3 >= len(words))
    layouts = [(0, (cube,) * 3), (1, (head[0],) * 3), (head[0] + 1, tuple(head[1 : head[0] + 1]))]
    layouts += [(2, (head[1],) * 3)] * (head[0] == 3)
    fits = [(k, s, False) for k, s in layouts if s[1:] and 0 < math.prod(s) == len(words) - k]
    fits += [(2, (head[1],) * 3, True)] * (head[0] == 3 and 0 < 3 * head[1] ** 2 == len(words) - 2)
    fits = [fit for fit in fits if fit[0] == len(first_line) > 1] or fits
    cut_off = [shape for skip, shape in layouts if skip and fits == [(0, shape, False)]]
    if len(fits) != 1 or cut_off:
        raise ValueError("no single layout fits its numbers; `axial export` writes a plain .txt")
    (skip, shape, paired), values = fits[0], set(words) - {"-inf" if maximize else "inf"}
    if not all(re.fullmatch(r"[-+]?[0-9.]+([eE][-+]?[0-9]{1,3})?", word) for word in values):
        raise ValueError("it holds something other than numbers")
    common = math.lcm(*(Fraction(word).denominator for word in values))
    costs = list(map({word: int(Fraction(word) * common) for word in values}.get, words[skip:]))
    strides, n = [math.prod(shape[axis + 1 :]) for axis in range(len(shape))], shape[0]

    def cost(t: Indices) -> int | None:
        if not paired:
            return costs[sum(map(int.__mul__, t, strides))]
        i, j, k = t
        ij, ik, jk = costs[i * n + j], costs[(n + i) * n + k], costs[(2 * n + j) * n + k]
        return None if ij is None or ik is None or jk is None else ij + ik + jk

    return Problem(shape, cost, common, maximize, partial)


def main(arguments: list[str]) -> int:
    paths = [word for word in arguments if word not in ("--maximize", "--partial")]
    try:
        if len(paths) != 2:
            raise ValueError("usage: checker.py INSTANCE CERTIFICATE [--maximize] [--partial]")
        problem = read_plain(paths[0], "--maximize" in arguments, "--partial" in arguments)
        status, cost, bound = Checker(problem, read_lines(paths[1], problem.shape)).run()
    except (OSError, ValueError, CertificateError) as error:
        rejected = isinstance(error, CertificateError)
        print("rejected:" if rejected else "bad input:", error, file=sys.stderr)
        return 1 if rejected else 2
    print(f"proved: {status}, cost {cost}, bound {bound}")
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
