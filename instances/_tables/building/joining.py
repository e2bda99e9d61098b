"""Several matrices as one problem: pairwise costs, or the slices of an array."""

from collections.abc import Sequence

import numpy as np

from ....support._errors import InputError
from ..._costs.pair_table import axes_with_pairs
from .contents import TableContents
from .matrices import as_pairwise, sets_by_headings, sets_by_titles
from .pieces import Piece
from .slices import as_slices


def join(pieces: Sequence[Piece], format: str | None) -> TableContents:
    """The names tell how the pieces fit, unless the format does."""
    if any(piece.contents.capacities for piece in pieces):
        raise InputError("capacities can be read from a single table only; give them as a file")
    if format in ("pairwise", "pairs"):
        return as_pairwise(pieces, is_told=True)
    if format == "slices" or all(piece.position for piece in pieces):
        return as_slices(pieces)
    if sets_by_headings(pieces) is not None or not _are_congruent(pieces):
        return as_pairwise(pieces, is_told=False)
    has_no_names = pieces[0].contents.labels is None
    if sets_by_titles(pieces) is not None and (has_no_names or _may_be_pairwise(pieces)):
        return as_pairwise(pieces, is_told=False)
    if _may_be_pairwise(pieces):
        raise InputError(
            f"the {len(pieces)} matrices may be the slices of one array (--format slices), the "
            "costs of pairs (--format pairwise) or each an instance (--format matrix); say which"
        )
    if sum(map(_holds_decisions, pieces)) not in (0, len(pieces)):
        raise InputError(
            f"some of the {len(pieces)} matrices hold only 0 and 1, so they may be decisions and "
            "not costs; for the slices of one array give --format slices, and for the first "
            "matrix alone --format matrix --instance 1"
        )
    note = (
        f"the {len(pieces)} matrices are read as the slices of one array; --format slices silences "
        "this warning, and --format matrix makes each matrix a separate instance"
    )
    return as_slices(pieces, [note])


def _holds_decisions(piece: Piece) -> bool:
    costs = piece.contents.costs
    return bool(np.isin(costs.arrays[0], (0, costs.scale)).all())


def _are_congruent(pieces: Sequence[Piece]) -> bool:
    """Whether all pieces have much the same names, axis by axis."""
    first, *others = pieces
    axes = range(len(first.contents.axes))
    for piece in others:
        if len(piece.contents.axes) != len(axes):
            return False
        if any(first.names_on(axis).isdisjoint(piece.names_on(axis)) for axis in axes):
            return False
    return True


def _may_be_pairwise(pieces: Sequence[Piece]) -> bool:
    first = pieces[0]
    if len(first.contents.axes) != 2 or axes_with_pairs(len(pieces)) is None:
        return False
    return first.names_on(0) == first.names_on(1)
