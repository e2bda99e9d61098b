"""Certificates in memory, and their text. docs/certificates.md defines the format."""

import itertools
import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple, Protocol, TypeAlias

import numpy as np

from ..support._arrays import Array
from ..support._files import PathName, write_lines
from ..support._spool import StoredArray
from ._problem import Problem
from ._status import Status
from ._uses import Uses

# EVIDENT is a `close` with no multipliers.
CLOSE, EVIDENT, NARROW, SPLIT, PICK, CUT, BRANCH = range(7)
MAX_INEQUALITIES = 500  # No node may have more inequalities than this.
_PAIRS_PER_NUMBER = 4
_TRIPLES_PER_NUMBER = 20
_WORD_FOR_KIND = {CLOSE: "close", NARROW: "narrow"}


class Nodes(NamedTuple):
    """Nodes in depth-first order, stored in blocks.

    Each line of a block is a node: its kind, a pair of rows, and its multipliers. A stored
    multiplier y stands for base + y / 2**exponent. The multipliers of the inequalities above a node
    follow those of the rows.

    In place of the pair, a pick has the index in `picks` of its tuple's rows. A cut or a branch is
    a block of its own. It has its denominator and its right-hand side in place of the pair, and its
    weights are stored unscaled.

    If rows were merged, `classes` gives each row the place in a line that holds its number.
    """

    blocks: Sequence[StoredArray]
    exponent: int = 0
    base: Sequence[int] = ()
    picks: Sequence[Sequence[int]] = ()
    classes: Sequence[int] = ()
    has_inequalities: bool = False

    @property
    def version(self) -> int:
        """The first version of the format that can hold these nodes."""
        if self.has_inequalities:
            return 3
        return 2 if self.picks else 1

    @property
    def size(self) -> int:
        """About how many numbers the text of these nodes holds."""
        stored = sum(math.prod(block.shape) for block in self.blocks)
        return stored * len(self.classes) // (max(self.classes) + 1) if self.classes else stored

    def lines(self) -> Iterator[str]:
        denominator = 1 << max(self.exponent, 0)
        shift = max(-self.exponent, 0)
        base = [denominator * value for value in self.base]
        is_rebased = shift > 0 or any(base)
        for block in self.blocks:
            for kind, a, b, *y in np.asarray(block).tolist():
                if kind == EVIDENT:
                    yield "close"
                elif kind == CUT:
                    yield _line("cut", [a, *self._for_each_row(y)])
                elif kind == BRANCH:
                    yield _line("branch", [b, a, *self._for_each_row(y)])
                else:
                    if is_rebased:
                        pairs = itertools.zip_longest(base, y, fillvalue=0)
                        y = [low + (value << shift) for low, value in pairs]
                    yield _line(self._words(kind, a, b), [denominator, *self._for_each_row(y)])

    def _for_each_row(self, numbers: list[int]) -> list[int]:
        """Expand the numbers of merged rows, so that each original row has one."""
        if not self.classes:
            return numbers
        return [*(numbers[place] for place in self.classes), *numbers[max(self.classes) + 1 :]]

    def _words(self, kind: int, a: int, b: int) -> str:
        if kind == SPLIT:
            return f"split {a} {b}"
        if kind == PICK:
            return _line("pick", self.picks[a])
        return _WORD_FOR_KIND[kind]


def one_node(kind: int, y: Array) -> Array:
    """Return a block that holds a single node, which has no pair of rows."""
    kind_and_pair = np.array([kind, 0, 0], y.dtype)
    return np.concatenate([kind_and_pair, y])[np.newaxis]


BARE_CLOSE = Nodes([np.array([[EVIDENT, 0, 0]])])


def closing_on_lead(uses: Uses, least_cost: int) -> Nodes:
    """Return a `close` node that charges each use of a lead row the least rounded cost.

    `least_cost` is the least rounded cost of any tuple.
    """
    if uses.most[uses.lead].max(initial=0) <= 1:
        return BARE_CLOSE
    y = np.zeros(sum(uses.shape), object)
    y[uses.lead_rows] = least_cost
    if least_cost > 0:
        y[uses.optional_rows] = 0
    return Nodes([one_node(CLOSE, y)], base=[0] * len(y))


class Sum(NamedTuple):
    """A leaf that writes pairwise costs as a sum of triangles and pairs. It is a part's only node.

    `y` and the pairs' multipliers count in rounded costs times 2**exponent, and the shares in
    `step` times that. `pair_y[r, a]` is the multiplier of the row r in its pair with the earlier
    axis a. For each triangle (a, b, c), `shares` has the lines of (a, c) and then those of (b, c).
    """

    y: Array
    shape: tuple[int, ...]
    exponent: int = 0
    pair_y: Array | None = None
    triangles: Array | None = None
    shares: Array | None = None
    step: int = 0
    allowance: int = 0

    @property
    def version(self) -> int:
        return 4

    @property
    def size(self) -> int:
        """About how many numbers take the checker as long. It adds up all triples of a triangle."""
        pair_count = (sum(self.shape) ** 2 - sum(size**2 for size in self.shape)) // 2
        if self.triangles is None:
            return pair_count // _PAIRS_PER_NUMBER
        triple_count = int(np.take(self.shape, self.triangles).prod(axis=1).sum())
        return pair_count // _PAIRS_PER_NUMBER + triple_count // _TRIPLES_PER_NUMBER

    def lines(self) -> Iterator[str]:
        yield _line("sum", [self.step, self.allowance, 1 << self.exponent, *self.y.tolist()])
        if self.triangles is not None and self.shares is not None:
            yield from self._triangle_lines(self.triangles, self.shares)
        if self.pair_y is not None:
            starts = list(itertools.accumulate(self.shape, initial=0))
            for a, column in enumerate(self.pair_y.T):
                by_row = column.tolist()
                for b in range(a + 1, len(self.shape)):
                    yield _line("pair", [a, b, *by_row[starts[b] : starts[b + 1]]])
        yield "end"

    def _triangle_lines(self, triangles: Array, shares: Array) -> Iterator[str]:
        start = 0
        for a, b, c in triangles.tolist():
            yield f"triangle {a} {b} {c}"
            stop = start + (self.shape[a] + self.shape[b]) * self.shape[c]
            for line in shares[start:stop].reshape(-1, self.shape[c]).tolist():
                yield _line("shares", line)
            start = stop


@dataclass(frozen=True)
class Division:
    """A node whose free tuples fall into inner parts, which minimise the rounded costs."""

    parts: Sequence["PartProof"]

    @property
    def version(self) -> int:
        version = 2
        waiting = list(self.parts)
        while waiting:
            for nodes in waiting.pop().tree:
                if isinstance(nodes, Division):
                    waiting += nodes.parts
                else:
                    version = max(version, nodes.version)
        return version

    @property
    def size(self) -> int:
        return sum(part.size for part in self.parts)

    def lines(self) -> Iterator[str]:
        """Yield the lines of the division and of all that it contains.

        This uses no recursion, as the checker asks for the lines from deep within its own.
        """
        waiting: list[Iterable[str] | Division] = [self]
        while waiting:
            piece = waiting.pop()
            if isinstance(piece, Division):
                waiting += reversed(piece._pieces())
            else:
                yield from piece

    def _pieces(self) -> "list[Iterable[str] | Division]":
        pieces: list[Iterable[str] | Division] = [["divide"]]
        for part in self.parts:
            pieces.append(part.heading())
            for nodes in part.tree:
                pieces.append(nodes if isinstance(nodes, Division) else nodes.lines())
        pieces.append(["end"])
        return pieces


class PartProof(NamedTuple):
    """The proof that some rows cost at least `rounded_bound` units beyond their offsets.

    A `rounded_bound` of None says that the rows have no solution.
    """

    rows: Array
    scale: int
    rounded_bound: int | None
    tree: Sequence[Nodes | Sum | Division] = (BARE_CLOSE,)
    unit: int = 1
    offsets: Sequence[int] = ()

    @property
    def scaled_bound(self) -> int:
        assert self.rounded_bound is not None
        return self.rounded_bound * self.unit + sum(self.offsets)

    @property
    def bound(self) -> Fraction:
        return Fraction(self.scaled_bound, self.scale)

    @property
    def version(self) -> int:
        """The first version of the format that can hold this proof."""
        return max(nodes.version for nodes in self.tree)

    @property
    def size(self) -> int:
        """About how many numbers its lines hold."""
        return 2 * len(self.rows) + sum(nodes.size for nodes in self.tree)

    def heading(self) -> Iterator[str]:
        yield _line("part", self.rows.tolist())
        offsets = self.offsets if self.offsets else [0] * len(self.rows)
        yield _line("rounding", [self.scale, self.unit, *offsets])
        yield _line("bound", ["infinite" if self.rounded_bound is None else self.rounded_bound])

    def lines(self) -> Iterator[str]:
        yield from self.heading()
        for nodes in self.tree:
            yield from nodes.lines()


class LazyParts(Protocol):
    """Parts that are computed only when the text is wanted. Their size is known beforehand."""

    @property
    def size(self) -> int: ...

    def __iter__(self) -> Iterator[PartProof]: ...


Parts: TypeAlias = list[PartProof] | LazyParts


def size_of(parts: Parts) -> int:
    return sum(part.size for part in parts) if isinstance(parts, list) else parts.size


class Ranking(NamedTuple):
    """What a certificate of the k best adds. Its parts bound all solutions that it does not list.

    `later` holds the solutions after the first, and `places` is the number of proved places.
    `is_all` says that the problem has no other solution.
    """

    later: Sequence[Array]
    places: int
    is_all: bool


class Claim(NamedTuple):
    """What a certificate claims. For a maximum, the cost and the bound are negated here."""

    status: Status
    assignment: Array | None
    cost: Fraction | None
    bound: Fraction | None


class _Statement(NamedTuple):
    """The problem as a certificate states it. It keeps no costs alive."""

    shape: tuple[int, ...]
    sign: int
    problem_words: list[str]
    rule_words: list[str]
    reward: Fraction | None

    def lines(self) -> Iterator[str]:
        yield _line("problem", [*self.problem_words, *self.shape])
        if self.rule_words:
            yield _line("rules", self.rule_words)
        if self.reward is not None:
            yield f"reward {self.reward}"


@dataclass(frozen=True, eq=False)
class Certificate:
    """A proof that `axial.check` verifies with no solver. `str` summarises its claim.

    It is the `certificate` of a result of `axial.solve` or `axial.combine`.

    Examples
    --------
    >>> import axial
    >>> print(axial.solve([[1, 9], [9, 2]]).certificate)
    certificate: claim optimal 3 3
    """

    _statement: _Statement
    _claim: Claim = field(repr=False)
    _parts: Parts = field(repr=False)
    _ranking: Ranking | None = field(default=None, repr=False)

    @property
    def _size(self) -> int:
        """About how many numbers its parts hold."""
        return size_of(self._parts)

    def lines(self) -> Iterator[str]:
        """Yield the text of the certificate.

        Yields
        ------
        str
            Each line, without the trailing newline.

        Examples
        --------
        >>> import axial
        >>> certificate = axial.solve([[1, 9], [9, 2]]).certificate
        >>> list(certificate.lines())[:3]
        ['axial-certificate 1', 'problem min full 2 2', 'claim optimal 3 3']
        """
        parts = list(self._parts)
        yield f"axial-certificate {self._version(parts)}"
        yield from self._statement.lines()
        yield self._claim_line()
        if self._ranking is not None:
            yield f"places {'all' if self._ranking.is_all else self._ranking.places}"
        if self._claim.assignment is not None:
            yield from _tuple_lines(self._claim.assignment)
        for solution in () if self._ranking is None else self._ranking.later:
            yield "next"
            yield from _tuple_lines(solution)
        for part in parts:
            yield from part.lines()
        yield "end"

    def _version(self, parts: Sequence[PartProof]) -> int:
        """Return the first version of the format that can hold this proof."""
        row_count = sum(self._statement.shape)
        has_all_rows = bool(parts) and sum(len(part.rows) for part in parts) == row_count
        is_plain = has_all_rows and not self._statement.rule_words and self._ranking is None
        return max([1 if is_plain else 2, *(part.version for part in parts)])

    def _claim_line(self) -> str:
        """A total has the sign that the user expects, and is a dash if it is unknown."""
        sign = self._statement.sign
        totals = (self._claim.cost, self._claim.bound)
        texts = ["-" if total is None else sign * total for total in totals]
        return _line("claim", [self._claim.status, *texts])

    def write(self, path: PathName) -> None:
        """Write the certificate to a file, whole or not at all.

        Parameters
        ----------
        path : str or path-like
            A name that ends in .gz is gzipped.

        Raises
        ------
        InputError
            If the file cannot be written.

        Examples
        --------
        >>> import axial, pathlib, tempfile
        >>> certificate = axial.solve([[1, 9], [9, 2]]).certificate
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     path = pathlib.Path(folder, "proof.txt")
        ...     certificate.write(path)
        ...     path.read_text().splitlines()[-1]
        'end'
        """
        write_lines(path, self.lines())

    def __str__(self) -> str:
        return f"certificate: {self._claim_line()}"


def certify(
    problem: Problem,
    claim: Claim,
    parts: Parts,
    reward: Fraction = Fraction(0),
    ranking: Ranking | None = None,
) -> Certificate:
    """Return the certificate of a claim. It iterates `parts` each time that its text is wanted."""
    rules = problem.rules
    statement = _Statement(
        problem.shape,
        problem.sign,
        rules.certificate_words(),
        rules.further_words(),
        reward if rules.most_tuples else None,
    )
    status, assignment, cost, bound = claim
    own_assignment = None if assignment is None else assignment.copy()
    return Certificate(statement, Claim(status, own_assignment, cost, bound), parts, ranking)


def _tuple_lines(tuples: Array) -> Iterator[str]:
    return (_line("tuple", indices) for indices in tuples.tolist())


def _line(word: str, values: Iterable[object]) -> str:
    return f"{word} {' '.join(map(str, values))}"
