"""Algorithm 1, compiled.

Both parents use the indices 0..n-1 of every axis, so a tuple is known by its first index. For each
further axis, `links` leads from the second parent's tuple i to the first parent's tuple with the
same index there. Each column of `links` is a permutation, so following links forwards alone
reaches a whole component.
"""

from typing import NamedTuple

import numpy as np

from ..support._arrays import Array
from ..support._jit import inlined, inner, kernel

_UNLABELLED = -1


class Work(NamedTuple):
    place: Array  # By parent and first index: the tuple's position in the parent.
    owner: Array  # By further axis and index: the first index of the first parent's tuple.
    links: Array  # By first index and further axis.
    seen: Array  # By axis: a bit for each index, eight to a byte, so that it stays in the cache.
    component: Array  # By first index.


def new_work(n: int, axes: int) -> Work:
    index_type = np.int32 if n < 2**31 else np.int64
    return Work(
        place=np.empty((2, n), index_type),
        owner=np.empty((axes - 1, n), index_type),
        links=np.empty((n, axes - 1), index_type),
        seen=np.empty((axes, n // 8 + 1), np.uint8),
        component=np.empty(n, index_type),
    )


@kernel
def is_solution(parent: Array, work: Work) -> bool:
    """Whether every column is a permutation of 0..n-1."""
    n = len(parent)
    seen = work.seen
    for axis in range(len(seen)):
        for byte in range(seen.shape[1]):
            seen[axis, byte] = 0
    seen_twice = 0
    for position in range(n):
        for axis in range(parent.shape[1]):
            index = parent[position, axis]
            if not 0 <= index < n:
                return False
            byte = index // 8
            bit = 1 << (index % 8)
            seen_twice |= seen[axis, byte] & bit
            seen[axis, byte] |= bit
    return seen_twice == 0


@kernel
def find_components(first: Array, second: Array, work: Work) -> int:
    """Number the components in the order of their least first index, and count them."""
    _link(first, second, work)
    component = work.component
    queue = work.owner[0]  # Free, now that the links are made.
    for i in range(len(component)):
        component[i] = _UNLABELLED
    count = 0
    for start in range(len(component)):
        if component[start] == _UNLABELLED:
            component[start] = count
            _spread_label(start, component, work.links, queue)
            count += 1
    return count


@inner
def _link(first: Array, second: Array, work: Work) -> None:
    """Fill `place` and `links`."""
    for position in range(len(first)):
        work.place[0, first[position, 0]] = position
        work.place[1, second[position, 0]] = position
    for axis in range(1, first.shape[1]):
        owner = work.owner[axis - 1]
        for position in range(len(first)):
            owner[first[position, axis]] = first[position, 0]
        for position in range(len(first)):
            work.links[second[position, 0], axis - 1] = owner[second[position, axis]]


@inlined
def _spread_label(start: int, component: Array, links: Array, queue: Array) -> None:
    """Give the label of `start` to all that its links reach, breadth first."""
    label = component[start]
    queue[0] = start
    head = 0
    tail = 1
    while head < tail:
        for axis in range(links.shape[1]):
            other = links[queue[head], axis]
            if component[other] == _UNLABELLED:
                component[other] = label
                queue[tail] = other
                tail += 1
        head += 1


@kernel
def add_up(values: Array, place: Array, component: Array, sums: Array) -> None:
    """Add the value of each of a parent's tuples to the sum of its component."""
    for i in range(len(component)):
        sums[component[i]] += values[place[i]]


@kernel
def assemble(first: Array, second: Array, work: Work, take_second: Array, result: Array) -> None:
    """Fill `result`, in sorted order, with the chosen side of each component."""
    for i in range(len(result)):
        if take_second[work.component[i]]:
            source = second[work.place[1, i]]
        else:
            source = first[work.place[0, i]]
        for axis in range(result.shape[1]):
            result[i, axis] = source[axis]


@kernel
def chain(
    parents: Array,
    values: Array,
    work: Work,
    sums: Array,
    take_second: Array,
    ends: Array,
    end_values: Array,
) -> None:
    """Combine each sorted parent with the last of `ends`, which starts as the first parent.

    `sums`, by side and component, and `take_second`, by component, are scratch space.
    """
    for step in range(1, len(parents)):
        count = find_components(ends[step - 1], parents[step], work)
        for number in range(count):
            sums[0, number] = 0
            sums[1, number] = 0
        add_up(end_values[step - 1], work.place[0], work.component, sums[0])
        add_up(values[step], work.place[1], work.component, sums[1])
        for number in range(count):
            take_second[number] = sums[1, number] < sums[0, number]
        assemble(ends[step - 1], parents[step], work, take_second, ends[step])
        for i in range(values.shape[1]):
            taken = take_second[work.component[i]]
            end_values[step, i] = values[step, i] if taken else end_values[step - 1, i]
