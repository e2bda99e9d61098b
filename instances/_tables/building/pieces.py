"""A file, a sheet or a block that holds one of a problem's several matrices."""

import itertools
from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

from ....support._errors import InputError, excerpt
from ..cells.names import canonical
from .contents import TableContents


class Piece(NamedTuple):
    """`position` holds a slice's headings and names, as in `k = 2`, if it has any."""

    title: str
    contents: TableContents
    position: Sequence[tuple[str, str]] = ()

    def names_on(self, axis: int) -> frozenset[str]:
        return frozenset(map(canonical, self.contents.names[axis]))


Side: TypeAlias = tuple[Piece, int]  # One axis of a piece.


def refuse_other_names(first: Side, second: Side) -> None:
    """A misspelt name would otherwise be an index that nothing allows."""
    for (having, axis), (lacking, other_axis) in itertools.permutations([first, second]):
        lost = having.names_on(axis) - lacking.names_on(other_axis)
        if lost:
            raise InputError(
                f"{having.title} has {excerpt(min(lost))}, and {lacking.title} has not; "
                "the matrices must have the same names for the same set"
            )


def notes_of(pieces: Sequence[Piece]) -> list[str]:
    return [f"{piece.title}: {note}" for piece in pieces for note in piece.contents.notes]


def origin_of(pieces: Sequence[Piece], what: str) -> str:
    return f"{len(pieces)} {what}, {excerpt(pieces[0].title)} to {excerpt(pieces[-1].title)}"
