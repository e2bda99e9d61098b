"""Algorithm 1, compiled.

Both parents use the indices 0..n-1 of every axis, so a tuple is known by its first index. For each
further axis, `links` leads from the second parent's tuple i to the first parent's tuple with the
same index there. Each column of `links` is a permutation, so following links forwards alone
reaches a whole component.
"""

from typing import NamedTuple

import numpy as np

from ..support._arrays import Array
from ..support._jit import inner, kernel


class Work(NamedTuple):
    place: Array  # By parent and first index: the tuple's row in the parent.
    owner: Array  # By further axis and index: the first index of the first parent's tuple.
    links: Array
    seen: Array  # A bit per index.
    component: Array  # By first index.


def new_work(n: int, axes: int) -> Work:
    index = np.int32 if n < 2**31 else np.int64
    shapes = (2, n), (axes - 1, n), (n, axes - 1)
    place, owner, links = (np.empty(shape, index) for shape in shapes)
    return Work(place, owner, links, np.empty((axes, n // 8 + 1), np.uint8), np.empty(n, index))


@kernel
def is_solution(parent: Array, work: Work) -> bool:
    """Whether every column is a permutation of 0..n-1."""
    n, seen, faults = len(parent), work.seen, 0
    for axis in range(len(seen)):
        for byte in range(seen.shape[1]):
            seen[axis, byte] = 0
    for row in range(n):
        for axis in range(parent.shape[1]):
            index = parent[row, axis]
            if not 0 <= index < n:
                return False
            faults |= seen[axis, index >> 3] & (1 << (index & 7))
            seen[axis, index >> 3] |= 1 << (index & 7)
    return faults == 0


@inner
def _link(first: Array, second: Array, work: Work) -> None:
    for row in range(len(first)):
        work.place[0, first[row, 0]] = row
        work.place[1, second[row, 0]] = row
    for axis in range(1, first.shape[1]):
        owner = work.owner[axis - 1]
        for row in range(len(first)):
            owner[first[row, axis]] = first[row, 0]
        for row in range(len(first)):
            work.links[second[row, 0], axis - 1] = owner[second[row, axis]]


@kernel
def find_components(first: Array, second: Array, work: Work) -> int:
    """Number the components in the order of their least first index, and count them."""
    _link(first, second, work)
    component, links, queue, count = work.component, work.links, work.owner[0], 0
    for i in range(len(component)):
        component[i] = -1
    for start in range(len(component)):
        if component[start] < 0:
            component[start], queue[0], head, tail = count, start, 0, 1
            while head < tail:
                for axis in range(links.shape[1]):
                    other = links[queue[head], axis]
                    if component[other] < 0:
                        component[other], queue[tail] = count, other
                        tail += 1
                head += 1
            count += 1
    return count


@kernel
def add_up(values: Array, place: Array, component: Array, sums: Array) -> None:
    for i in range(len(component)):
        sums[component[i]] += values[place[i]]


@kernel
def assemble(first: Array, second: Array, work: Work, take_second: Array, result: Array) -> None:
    for i in range(len(result)):
        if take_second[work.component[i]]:
            source = second[work.place[1, i]]
        else:
            source = first[work.place[0, i]]
        for axis in range(result.shape[1]):
            result[i, axis] = source[axis]


@kernel
def chain(
    parents: Array, values: Array, work: Work, sums: Array, ends: Array, end_values: Array
) -> None:
    """Combine each sorted parent with the last of `ends`, which starts as the first parent."""
    for step in range(1, len(parents)):
        count = find_components(ends[step - 1], parents[step], work)
        for number in range(count):
            sums[0, number] = sums[1, number] = 0
        add_up(end_values[step - 1], work.place[0], work.component, sums[0])
        add_up(values[step], work.place[1], work.component, sums[1])
        take_second = sums[2]
        for number in range(count):
            take_second[number] = sums[1, number] < sums[0, number]
        assemble(ends[step - 1], parents[step], work, take_second, ends[step])
        for i in range(values.shape[1]):
            taken = take_second[work.component[i]]
            end_values[step, i] = values[step, i] if taken else end_values[step - 1, i]
