"""The pairs of two groups that strata and calipers allow, as a list."""

from collections.abc import Iterator

import numpy as np

from ..instances._points import Distance
from ..instances._tuples import no_tuples
from ..support._arrays import Array
from ..support._limits import check_cost_count
from .people import People

CHUNK_PAIRS = 2**17
_FEW_PAIRS = 2**22  # A matrix with so many entries is small, whatever it allows.
_SAMPLE_STEP = 16
_LISTED_SHARE = 1 / 5  # Below this share of allowed pairs, a list takes less memory than a matrix.


def blocks_of(people: People) -> tuple[tuple[Array, ...], ...]:
    """Return each group's indices in each stratum that has all the groups."""
    by_group = [_by_stratum(people.strata[rows]) for rows in people.members]
    full_strata = sorted(set.intersection(*map(set, by_group)))
    return tuple(tuple(own[stratum] for own in by_group) for stratum in full_strata)


def _by_stratum(strata: Array) -> dict[int, Array]:
    order = np.argsort(strata, kind="stable")
    present, starts = np.unique(strata[order], return_index=True)
    return dict(zip(present.tolist(), np.split(order, starts[1:]), strict=True))


def are_worth_listing(people: People, points: Array, distance: Distance) -> bool:
    """Return whether the strata hold many pairs, and a sample shows that few are allowed."""
    pair_count = sum(len(first) * len(second) for first, second in blocks_of(people))
    if pair_count <= _FEW_PAIRS or not distance.has_caliper:
        return False
    sample = _allowed(people, points, distance, _SAMPLE_STEP)
    return _SAMPLE_STEP * sum(len(pairs) for pairs, _ in sample) < _LISTED_SHARE * pair_count


def listed_pairs(people: People, points: Array, distance: Distance) -> tuple[Array, Array]:
    """Return the allowed pairs of indices, and their distances."""
    all_pairs = [no_tuples(2)]
    all_distances = [np.zeros(0)]
    count = 0
    for pairs, distances in _allowed(people, points, distance, step=1):
        count += len(pairs)
        check_cost_count((count, 2))
        all_pairs.append(pairs)
        all_distances.append(distances)
    return np.concatenate(all_pairs), np.concatenate(all_distances)


def _allowed(
    people: People, points: Array, distance: Distance, step: int
) -> Iterator[tuple[Array, Array]]:
    """Yield pairs with their distances, a chunk at a time, for every `step`-th first index."""
    first_rows, second_rows = people.members
    for block, seconds in blocks_of(people):
        others = points[second_rows[seconds]]
        chunk_count = 1 + len(block) * len(seconds) // (step * CHUNK_PAIRS)
        for firsts in np.array_split(block[::step], chunk_count):
            term = distance.between(points[first_rows[firsts]], others)
            allowed = np.ones(term.values.shape, bool) if term.allowed is None else term.allowed
            lines, places = np.nonzero(allowed)
            yield np.column_stack([firsts[lines], seconds[places]]), term.values[lines, places]
