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
from ..support._prefetch import prefetch

_SOURCES = 64
_AHEAD = 12  # By so many places in the queue, links are fetched early.


class Work(NamedTuple):
    place: Array  # By parent and first index: the tuple's position in the parent.
    owner: Array  # By further axis and index: the first index of the first parent's tuple.
    links: Array  # By first index and further axis.
    seen: Array  # By axis: a bit for each index, eight to a byte, so that it stays in the cache.
    component: Array  # By first index.
    leader: Array  # By source: the first source that is known to share its component.


def new_work(n: int, axes: int) -> Work:
    index_type = np.uint32 if n < 2**32 else np.int64  # Unsigned ones are quicker as indices.
    return Work(
        place=np.empty((2, n), index_type),
        owner=np.empty((axes - 1, n + 1), index_type),
        links=np.empty((n, axes - 1), index_type),
        seen=np.empty((axes, n // 8 + 1), np.uint8),
        component=np.empty(n, index_type),
        leader=np.empty(_SOURCES, index_type),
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
    """Number the components in the order of their least first index, and count them.

    A search waits for memory at each step. So many go on at once, each from its own *source*.
    """
    _link(first, second, work)
    component = work.component
    queue = work.owner[0]  # Free, now that the links are made.
    n = len(component)
    for i in range(n):
        component[i] = n  # No label is as high.
    count = 0
    start = 0
    while start < n:
        sources = 0
        while start < n and sources < _SOURCES:
            if component[start] == n:
                component[start] = sources
                work.leader[sources] = sources
                queue[sources] = start
                sources += 1
            start += 1
        size = _spread_labels(work, queue, sources)
        count = _number_leaders(work.leader[:sources], count)
        for member in queue[:size]:
            component[member] = work.leader[component[member]]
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
def _spread_labels(work: Work, queue: Array, sources: int) -> int:
    """Label all that the sources reach, breadth first, and return the length of the queue."""
    component = work.component
    links = work.links
    leader = work.leader
    head = 0
    tail = sources
    while head < tail:
        for soon in links[queue[min(head + _AHEAD, tail - 1)]]:
            prefetch(component[soon:])
            prefetch(links[soon])
        own = component[queue[head]]
        for other in links[queue[head]]:
            is_new = component[other] == len(component)
            label = own if is_new else component[other]
            component[other] = label
            queue[tail] = other
            tail += is_new  # A jump would often be guessed wrong.
            if leader[label] != leader[own]:
                _join(leader[:sources], leader[label], leader[own])
        head += 1
    return tail


@inner
def _join(leader: Array, one: int, other: int) -> None:
    for source in range(len(leader)):
        if leader[source] == max(one, other):
            leader[source] = min(one, other)


@inner
def _number_leaders(leader: Array, count: int) -> int:
    """Put its component's number in place of each source's leader, and return the new count."""
    for source in range(len(leader)):
        if leader[source] == source:
            leader[source] = count
            count += 1
        else:
            leader[source] = leader[leader[source]]
    return count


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
