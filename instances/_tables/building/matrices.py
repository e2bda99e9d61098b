"""Matrices as pairwise costs. They may come in any order, and either way round."""

import re
from collections.abc import Hashable, Sequence
from typing import Literal, TypeAlias

import numpy as np

from ....support._errors import InputError
from ..._costs.pair_table import axes_with_pairs, axis_pairs
from ..._costs.pairwise import pairwise_costs
from ..._labels import default_axes
from ..._numbers import Numbers, joined
from ..rule.table import spare_headings
from .contents import TableContents, labels_unless_positions
from .pieces import Piece, Side, notes_of, origin_of, refuse_other_names

Sets: TypeAlias = list[tuple[int, int]]  # For each matrix, the axes of its rows and its columns.

_PAIR_TITLE = re.compile(r"(?:.*[\W_])?[cd]?([a-z])[\W_]?([a-z])(?:\.\w+)*", re.I)


def as_pairwise(pieces: Sequence[Piece], is_told: bool) -> TableContents:
    axis_count = axes_with_pairs(len(pieces))
    if axis_count is None or any(len(piece.contents.axes) != 2 for piece in pieces):
        raise InputError(
            f"these {len(pieces)} tables are no slices with the same names, and pairwise costs "
            "need a matrix for each pair of sets (3, 6, ...); for an instance each, "
            "give --format matrix"
        )
    sets = sets_by_headings(pieces) or _sets_by_names(pieces) or sets_by_titles(pieces)
    if sets is None and not is_told:
        raise InputError(
            f"the names of these {len(pieces)} matrices do not show how they fit; for pairwise "
            "costs in the order IJ, IK, JK give --format pairwise, and for an instance each "
            "--format matrix"
        )
    if sets is None:
        sets = axis_pairs(axis_count)
    sides = [_sides_of(axis, pieces, sets) for axis in range(axis_count)]
    labels = [piece.contents.names[side] for (piece, side), *_ in sides]
    shape = tuple(map(len, labels))
    costs = pairwise_costs(shape, _in_order(pieces, sets, shape))
    origin = origin_of(pieces, "pairwise matrices")
    notes = tuple(notes_of(pieces))
    return TableContents(costs, labels_unless_positions(labels), _axes(sides), origin, notes)


def sets_by_headings(pieces: Sequence[Piece]) -> Sets | None:
    return _sets_by([piece.contents.axes for piece in pieces])


def sets_by_titles(pieces: Sequence[Piece]) -> Sets | None:
    """As in IJ, IK and JK."""
    matches = [_PAIR_TITLE.fullmatch(piece.title.lower()) for piece in pieces]
    return _sets_by([() if match is None else match.groups() for match in matches])


def _sets_by_names(pieces: Sequence[Piece]) -> Sets | None:
    """Sides that share a name are of one set."""
    known: list[frozenset[str]] = []
    marks = []
    for piece in pieces:
        own = []
        for names in (piece.names_on(0), piece.names_on(1)):
            if all(map(names.isdisjoint, known)):
                known.append(names)
            own.append(max(known, key=lambda other: len(other & names)))
        marks.append(own)
    return _sets_by(marks)


def _sets_by(marks: Sequence[Sequence[Hashable]]) -> Sets | None:
    """Each matrix has a mark for each side. They count only if they pair each set with each."""
    if any(len(own) != 2 for own in marks):
        return None
    numbers: dict[Hashable, int] = {}
    sets = []
    for down, across in marks:
        first = numbers.setdefault(down, len(numbers))
        sets.append((first, numbers.setdefault(across, len(numbers))))
    if sorted((min(pair), max(pair)) for pair in sets) != axis_pairs(len(numbers)):
        return None
    return sets


def _sides_of(axis: int, pieces: Sequence[Piece], sets: Sets) -> list[Side]:
    owning = zip(pieces, sets, strict=True)
    first, *others = [(piece, pair.index(axis)) for piece, pair in owning if axis in pair]
    for other in others:
        refuse_other_names(first, other)
    return [first, *others]


def _in_order(pieces: Sequence[Piece], sets: Sets, shape: tuple[int, ...]) -> list[Numbers]:
    """Equal names have the same natural order in every matrix, so at most it must be turned."""
    parts = []
    for first, second in axis_pairs(len(shape)):
        is_turned = (first, second) not in sets
        piece = pieces[sets.index((second, first) if is_turned else (first, second))]
        costs = piece.contents.costs
        term = costs.as_one_array()
        order: Literal["F", "C"] = "F" if is_turned else "C"
        allowed = None if term.allowed is None else term.allowed.ravel(order)
        parts.append(Numbers(term.values.ravel(order), costs.decimals, allowed, costs.infinities))
    numbers = joined(parts)
    starts = np.cumsum([0, *(len(part.values) for part in parts)]).tolist()
    pairs = zip(starts, axis_pairs(len(shape)), strict=False)
    return [numbers.piece(start, (shape[first], shape[second])) for start, (first, second) in pairs]


def _axes(sides: list[list[Side]]) -> tuple[str, ...]:
    """A heading that a matrix gives to the set, if no other set has it."""
    axes: list[str] = []
    for axis, own in enumerate(sides):
        headings = [piece.contents.axes[side] for piece, side in own]
        free = [heading for heading in headings if heading not in (*default_axes(2), *axes)]
        axes.append(free[0] if free else next(spare_headings(axes, first=axis)))
    return tuple(axes)
