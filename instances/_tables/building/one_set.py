"""The warning for a table whose tuples look like groups that are formed from one list."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from ....support._arrays import Array
from ....support._errors import excerpt


def one_set_note(labels: Sequence[Sequence[str]], tuples: Array, costs: Array) -> str | None:
    """Return a warning if axes share most names, and the tuples could be unordered groups.

    Such groups hold no name twice, and the order of their names does not change their cost.
    Numbers do not count as shared, because every axis may number its own indices.
    """
    counts = Counter(name for names in labels for name in names)
    shared = {name for name, count in counts.items() if count > 1 and any(map(str.isalpha, name))}
    sharing_axes = [names for names in labels if 2 * len(shared.intersection(names)) > len(names)]
    if len(sharing_axes) < 2:
        return None
    number_of = {name: number for number, name in enumerate(counts)}
    groups = np.empty_like(tuples)
    for axis, names in enumerate(labels):
        groups[:, axis] = np.array([number_of[name] for name in names])[tuples[:, axis]]
    groups.sort(axis=1)
    if (groups[:, 1:] == groups[:, :-1]).any():
        return None
    _, firsts, group_of = np.unique(groups, axis=0, return_index=True, return_inverse=True)
    if (costs != costs[firsts[group_of.ravel()]]).any():
        return None
    return (
        f"names such as {excerpt(min(shared))} stand on several axes, and each axis counts a name "
        "separately, so a solution may use it once on each; forming groups from one list is "
        "another problem, which axial does not solve"
    )
