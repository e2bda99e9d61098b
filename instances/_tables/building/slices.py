"""Matrices as the slices of one array."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ....support._arrays import Array
from ....support._errors import InputError
from ..._labels import default_axes
from ..._numbers import Numbers, joined
from ..cells.keys import Key, key_of
from ..rule.layout import Entries, Layout
from ..rule.table import spare_headings
from .contents import TableContents, contents_of
from .pieces import Piece, notes_of, origin_of, refuse_other_names

_PLACES = {"i": 0, "j": 1}


def as_slices(pieces: Sequence[Piece], notes: Sequence[str] = ()) -> TableContents:
    """The new axes come last, unless they are called i or j."""
    first = pieces[0]
    for piece in pieces[1:]:
        if len(piece.contents.axes) != len(first.contents.axes):
            raise InputError(f"{piece.title} and {first.title} differ in their number of axes")
        for axis in range(len(first.contents.axes)):
            refuse_other_names((first, axis), (piece, axis))
    tuples, numbers = zip(*map(_cells, pieces), strict=True)
    owners = np.repeat(np.arange(len(pieces)), list(map(len, tuples)))
    keys = _own_keys(first.contents, np.concatenate(tuples))
    for key in _slice_keys(pieces):
        keys.insert(_PLACES.get(key.heading, len(keys)), replace(key, codes=key.codes[owners]))
    entries = Entries(_with_headings(keys), joined(numbers), lambda row: pieces[owners[row]].title)
    return contents_of(Layout(entries, origin_of(pieces, "slices"), [*notes_of(pieces), *notes]))


def _cells(piece: Piece) -> tuple[Array, Numbers]:
    """The allowed tuples, and their costs."""
    costs = piece.contents.costs
    tuples = np.concatenate(list(costs.blocks()))
    (values,) = costs.entries(tuples)
    return tuples, Numbers(values, costs.decimals, None, costs.infinities)


def _own_keys(contents: TableContents, tuples: Array) -> list[Key]:
    """The headings that are ours are left out, since the axes may move."""
    defaults = default_axes(len(contents.axes))
    keys = []
    for heading, names, codes in zip(contents.axes, contents.names, tuples.T, strict=True):
        keys.append(Key("" if heading in defaults else heading, list(names), codes))
    return keys


def _slice_keys(pieces: Sequence[Piece]) -> list[Key]:
    """Each has a row for each piece. Beside matrices with no names, numbers become positions."""
    positions = [tuple(piece.position) or (("", piece.title),) for piece in pieces]
    if len({tuple(heading for heading, _ in own) for own in positions}) > 1:
        raise InputError("the headings of the slices are not all of one kind")
    if len(set(positions)) < len(pieces):
        raise InputError("two slices have the same heading")
    keys = []
    for entries in zip(*positions, strict=True):
        headings, names = zip(*entries, strict=True)
        key = key_of(headings[0], names)
        if pieces[0].contents.labels is None and key.counts_from_start:
            numbers = [int(float(name)) for name in key.names]
            key = replace(key, names=[str(number - min(numbers)) for number in numbers])
        keys.append(key)
    return keys


def _with_headings(keys: list[Key]) -> list[Key]:
    headings = [key.heading for key in keys]
    for axis, heading in enumerate(headings):
        headings[axis] = heading or next(spare_headings(headings, first=axis))
    return [replace(key, heading=heading) for heading, key in zip(headings, keys, strict=True)]
