"""Certificates in memory, and their text. docs/certificates.md defines the format."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction

import numpy as np

from ..support._arrays import Array
from ..support._files import PathName, write_lines
from ._problem import Problem
from ._status import Status

CLOSE, EVIDENT, NARROW, SPLIT = range(4)  # EVIDENT is a `close` with no multipliers.


@dataclass(frozen=True)
class Nodes:
    """Nodes in depth-first order. A line of a block holds the kind, the pair and the multipliers.

    A multiplier y stands for base + y / 2**exponent.
    """

    blocks: Sequence[Array]
    exponent: int = 0
    base: Sequence[int] = ()

    def lines(self) -> Iterator[str]:
        denominator, shift = 1 << max(self.exponent, 0), max(-self.exponent, 0)
        base = [denominator * value for value in self.base]
        rebased = shift or any(base)
        for block in self.blocks:
            for kind, a, b, *y in block.tolist():
                if kind == EVIDENT:
                    yield "close"
                    continue
                if rebased:
                    y = [low + (value << shift) for low, value in zip(base, y, strict=True)]
                word = {CLOSE: "close", NARROW: "narrow", SPLIT: f"split {a} {b}"}[kind]
                yield _line(word, [denominator, *y])


def one_node(kind: int, y: Array) -> Array:
    return np.concatenate([np.array([kind, 0, 0], y.dtype), y])[None]


BARE_CLOSE = Nodes([np.array([[EVIDENT, 0, 0]])])


@dataclass(frozen=True)
class PartProof:
    """The proof that some rows cost at least `level` units beyond their offsets.

    A level of None says that they have no solution.
    """

    rows: Array
    scale: int
    level: int | None
    tree: Sequence[Nodes] = (BARE_CLOSE,)
    unit: int = 1
    offsets: Sequence[int] = ()

    @property
    def bound(self) -> Fraction:
        assert self.level is not None
        return Fraction(self.level * self.unit + sum(self.offsets), self.scale)

    def lines(self) -> Iterator[str]:
        yield _line("part", self.rows.tolist())
        yield _line("rounding", [self.scale, self.unit, *(self.offsets or [0] * len(self.rows))])
        yield f"bound {'infinite' if self.level is None else self.level}"
        for nodes in self.tree:
            yield from nodes.lines()


@dataclass(frozen=True, eq=False)
class Certificate:
    """A proof that `axial.check` verifies with no solver. `str` summarises its claim."""

    _head: tuple[str, ...]
    _assignment: Array = field(repr=False)
    _parts: Iterable[PartProof] = field(repr=False)

    def lines(self) -> Iterator[str]:
        """Yield the text of the certificate, without line ends."""
        yield from self._head
        for row in self._assignment.tolist():
            yield _line("tuple", row)
        for part in self._parts:
            yield from part.lines()
        yield "end"

    def write(self, path: PathName) -> None:
        """Write the file, whole or not at all. A name that ends in .gz is gzipped."""
        write_lines(path, self.lines())

    def __str__(self) -> str:
        return f"certificate: {self._head[-1]}"


def certify(
    problem: Problem,
    status: Status,
    assignment: Array | None,
    bound: Fraction | None,
    parts: Iterable[PartProof],
) -> Certificate:
    """`bound` is an inner total. `parts` is iterated each time that the text is wanted."""
    cost = None if assignment is None else problem.costs.total(assignment)
    claim = ["-" if value is None else problem.sign * value for value in (cost, bound)]
    head = (
        "axial-certificate 1",
        _line("problem", [*problem.rules.certificate_words(), *problem.shape]),
        _line("claim", [status, *claim]),
    )
    return Certificate(head, np.zeros(0) if assignment is None else assignment.copy(), parts)


def _line(word: str, values: Iterable[object]) -> str:
    return f"{word} {' '.join(map(str, values))}"
