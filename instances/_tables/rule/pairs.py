"""Pairwise costs with a row per pair, in the three ways that people list them."""

import itertools
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ....support._arrays import Array
from ....support._errors import InputError, excerpt
from ....support._limits import MAX_AXES
from ..._labels import default_axes
from ..cells.keys import Key
from .blanks import blank_rows
from .headings import mentions_set

_LEAST_SETS = 3
_LEAST_SHARE = 0.5  # Of all pairs. A sparser graph may fall into sets by chance.
_MOST_EDGE_NAMES = 2**14
# Where the set and the name of the one end and of the other may stand among four columns.
_ARRANGEMENTS = ((0, 1, 2, 3), (0, 2, 1, 3), (1, 0, 3, 2), (2, 0, 3, 1))


class Pairs(NamedTuple):
    """`sets` and `members` have two columns, one for each end. A member is a place in `names`."""

    axes: list[str]
    names: list[str]
    sets: Array
    members: Array
    is_plain: bool = False

    def share(self) -> float:
        """How many rows there are for each possible pair."""
        sizes = [len(np.unique(self.members[self.sets == axis])) for axis in range(len(self.axes))]
        return len(self.sets) / sum(a * b for a, b in itertools.combinations(sizes, 2))

    def links_all_sets(self) -> bool:
        links = np.unique(np.sort(self.sets, axis=1), axis=0)
        within = (links[:, 0] == links[:, 1]).any()
        return not within and len(links) == math.comb(len(self.axes), 2)


def suspected_pairs(keys: Sequence[Key]) -> Pairs | None:
    """The rows as pairs, if they look more like that than chance would have it."""
    pairs = _as_pairs(keys, told=False)
    if pairs is None or len(pairs.sets) <= 2 * math.comb(len(pairs.axes), 2):
        return None
    if pairs.is_plain or pairs.share() >= _LEAST_SHARE:
        return pairs
    return None


def told_pairs(keys: Sequence[Key]) -> Pairs:
    pairs = _as_pairs(keys, told=True)
    if pairs is None:
        found = ", ".join(excerpt(key.heading) for key in keys)
        raise InputError(
            f"the columns {found} do not link three or more sets, each with each; a row per pair "
            "has a set and a name for each end, as in set_a,name_a,set_b,name_b,cost"
        )
    return pairs


def _as_pairs(keys: Sequence[Key], told: bool) -> Pairs | None:
    if len(keys) == 2:
        return _from_edges(*keys)
    if all("" in key.names for key in keys):
        return _from_filled_cells(keys)
    if len(keys) == 4:
        for arrangement in _ARRANGEMENTS:
            pairs = _from_sets_and_names([keys[position] for position in arrangement], told)
            if pairs is not None:
                return pairs
    return None


def _pooled(keys: Sequence[Key]) -> tuple[list[str], Array]:
    """The names of all the keys, and for each key a column of places among those."""
    places: dict[str, int] = {}
    columns = []
    for key in keys:
        own = np.array([places.setdefault(name, len(places)) for name in key.names])
        columns.append(own[key.codes])
    return list(places), np.column_stack(columns)


def _from_sets_and_names(keys: Sequence[Key], told: bool) -> Pairs | None:
    """worker,Ann,job,weld"""
    set_a, name_a, set_b, name_b = keys
    if not _LEAST_SETS <= len({*set_a.names, *set_b.names}) <= MAX_AXES:
        return None
    axes, sets = _pooled([set_a, set_b])
    names, members = _pooled([name_a, name_b])
    is_worded = bool(mentions_set(set_a.heading) and mentions_set(set_b.heading))
    is_paired = (
        name_a.heading[:2] == name_b.heading[:2] or name_a.heading[-2:] == name_b.heading[-2:]
    )
    pairs = Pairs(axes, names, sets, members, is_plain=is_worded and is_paired)
    if not pairs.links_all_sets():
        return None
    runs_both_ways = set(set_a.names) == set(set_b.names)
    if runs_both_ways and not (told or is_worded):
        return None  # Four axes, where no index meets its namesake.
    return pairs


def _from_filled_cells(keys: Sequence[Key]) -> Pairs | None:
    """Ann,weld, and Ann,,lathe"""
    is_filled = ~np.column_stack([blank_rows(key) for key in keys])
    if (is_filled.sum(axis=1) != 2).any():
        return None
    names, places = _pooled(keys)
    sets = np.nonzero(is_filled)[1].reshape(-1, 2)
    pairs = Pairs([key.heading for key in keys], names, sets, places[is_filled].reshape(-1, 2))
    if not pairs.links_all_sets():
        return None
    return pairs._replace(is_plain=pairs.share() == 1)


def _from_edges(first: Key, second: Key) -> Pairs | None:
    """Ann,weld and weld,lathe. The sets are found from who is linked with whom."""
    if first.size + second.size > _MOST_EDGE_NAMES or set(first.names).isdisjoint(second.names):
        return None
    names, members = _pooled([first, second])
    if (members[:, 0] == members[:, 1]).any():
        return None
    for sets_by_name in (_sets_by_neighbours(len(names), members), _sets_by_side(members)):
        set_count = int(sets_by_name.max()) + 1
        if not _LEAST_SETS <= set_count <= min(MAX_AXES, len(names) // 2):
            continue
        pairs = Pairs(list(default_axes(set_count)), names, sets_by_name[members], members)
        if pairs.links_all_sets():
            return pairs._replace(is_plain=pairs.share() == 1)
    return None


def _sets_by_neighbours(name_count: int, members: Array) -> Array:
    """Where all pairs are listed, the members of a set have the same neighbours."""
    is_linked = np.zeros((name_count, name_count), bool)
    is_linked[members[:, 0], members[:, 1]] = True
    is_linked[members[:, 1], members[:, 0]] = True
    numbers: dict[bytes, int] = {}
    return np.array([numbers.setdefault(row.tobytes(), len(numbers)) for row in is_linked])


def _sets_by_side(members: Array) -> Array:
    """Of three sets listed in order, one stands only left, one on both sides, one only right."""
    places = np.arange(members.max() + 1)
    is_left = np.isin(places, members[:, 0])
    is_right = np.isin(places, members[:, 1])
    return np.where(is_left, is_right.astype(int), 2)
