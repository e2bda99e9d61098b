"""Certificates in memory, and their text. docs/certificates.md defines the format."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction

import numpy as np

from ..support._arrays import Array
from ..support._files import PathName, write_lines
from ._problem import Problem
from ._status import Status
from ._tuples import no_tuples

CLOSE, EVIDENT, NARROW, SPLIT = range(4)  # EVIDENT is a `close` with no multipliers.
_WORD_FOR_KIND = {CLOSE: "close", NARROW: "narrow"}


@dataclass(frozen=True)
class Nodes:
    """Nodes in depth-first order. A line of a block holds the kind, the pair and the multipliers.

    A multiplier y stands for base + y / 2**exponent.
    """

    blocks: Sequence[Array]
    exponent: int = 0
    base: Sequence[int] = ()

    def lines(self) -> Iterator[str]:
        denominator = 1 << max(self.exponent, 0)
        shift = max(-self.exponent, 0)
        base = [denominator * value for value in self.base]
        is_rebased = shift > 0 or any(base)
        for block in self.blocks:
            for kind, a, b, *y in block.tolist():
                if kind == EVIDENT:
                    yield "close"
                    continue
                if is_rebased:
                    y = [low + (value << shift) for low, value in zip(base, y, strict=True)]
                yield _line(_node_words(kind, a, b), [denominator, *y])


def _node_words(kind: int, a: int, b: int) -> str:
    if kind == SPLIT:
        return f"split {a} {b}"
    return _WORD_FOR_KIND[kind]


def one_node(kind: int, y: Array) -> Array:
    """A block that holds a single node, which has no pair."""
    kind_and_pair = np.array([kind, 0, 0], y.dtype)
    return np.concatenate([kind_and_pair, y])[np.newaxis]


BARE_CLOSE = Nodes([np.array([[EVIDENT, 0, 0]])])


@dataclass(frozen=True)
class Division:
    """A node whose live tuples fall into parts. To these, a tuple's level is its cost."""

    parts: Sequence["PartProof"]

    def lines(self) -> Iterator[str]:
        """With no recursion, as the checker asks for these lines from deep within its own."""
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


@dataclass(frozen=True)
class PartProof:
    """The proof that some rows cost at least `level` units beyond their offsets.

    A level of None says that they have no solution.
    """

    rows: Array
    scale: int
    level: int | None
    tree: Sequence[Nodes | Division] = (BARE_CLOSE,)
    unit: int = 1
    offsets: Sequence[int] = ()

    @property
    def bound(self) -> Fraction:
        assert self.level is not None
        return Fraction(self.level * self.unit + sum(self.offsets), self.scale)

    @property
    def version(self) -> int:
        """The first version of the format that can hold this proof."""
        has_division = any(isinstance(nodes, Division) for nodes in self.tree)
        return 2 if has_division else 1

    def heading(self) -> Iterator[str]:
        yield _line("part", self.rows.tolist())
        offsets = self.offsets if self.offsets else [0] * len(self.rows)
        yield _line("rounding", [self.scale, self.unit, *offsets])
        yield _line("bound", ["infinite" if self.level is None else self.level])

    def lines(self) -> Iterator[str]:
        yield from self.heading()
        for nodes in self.tree:
            yield from nodes.lines()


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

    _head: tuple[str, ...]
    _assignment: Array = field(repr=False)
    _parts: Iterable[PartProof] = field(repr=False)

    def lines(self) -> Iterator[str]:
        """Yield the text of the certificate.

        Yields
        ------
        str
            Each line, without its end.

        Examples
        --------
        >>> import axial
        >>> certificate = axial.solve([[1, 9], [9, 2]]).certificate
        >>> list(certificate.lines())[:3]
        ['axial-certificate 1', 'problem min full 2 2', 'claim optimal 3 3']
        """
        parts = list(self._parts)
        version = max((part.version for part in parts), default=1)
        yield f"axial-certificate {version}"
        yield from self._head
        for indices in self._assignment.tolist():
            yield _line("tuple", indices)
        for part in parts:
            yield from part.lines()
        yield "end"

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
        return f"certificate: {self._head[-1]}"


def certify(
    problem: Problem,
    status: Status,
    assignment: Array | None,
    bound: Fraction | None,
    parts: Iterable[PartProof],
) -> Certificate:
    """`bound` is an inner total. `parts` is iterated once each time that the text is wanted."""
    cost = None
    tuples = no_tuples(len(problem.shape))
    if assignment is not None:
        cost = problem.costs.total(assignment)
        tuples = assignment.copy()
    head = (
        _line("problem", [*problem.rules.certificate_words(), *problem.shape]),
        _line("claim", [status, _claimed(problem, cost), _claimed(problem, bound)]),
    )
    return Certificate(head, tuples, parts)


def _claimed(problem: Problem, total: Fraction | None) -> str:
    """An inner total in the user's sense, or a dash for none."""
    return "-" if total is None else str(problem.sign * total)


def _line(word: str, values: Iterable[object]) -> str:
    return f"{word} {' '.join(map(str, values))}"
