"""Parents that put a combiner to the test. Two random ones nearly always form one component."""

from typing import NamedTuple

import numpy as np

from ..combiner._combine import paired
from ..combiner._heuristics.crama_spieksma import three_solutions
from ..combiner._heuristics.local_search import descend
from ..combiner._heuristics.random_solutions import random_solutions
from ..instances._costs.pairwise import PairwiseCosts
from ..instances._problem import Problem
from ..support._arrays import Array
from ..support._random import RandomGenerator

AXIS_J = 1
AXIS_K = 2
BOTH_AXES = (AXIS_J, AXIS_K)
GROUP_SIZE = 3
_UNMOVED = 0  # The group whose tuples are not shuffled.


class ParentPair(NamedTuple):
    name: str
    first: Array
    second: Array


def random_groups(generator: RandomGenerator, n: int, size: int) -> Array:
    """Deal n tuples into groups of this size, numbered from 1."""
    groups: Array = generator.permutations(n) // size + 1
    return groups


def shuffled_within(
    solution: Array, groups: Array, generator: RandomGenerator, axes: tuple[int, ...]
) -> Array:
    """Permute these axes' indices among the tuples of each group. Tuples of group 0 stay."""
    n = len(groups)
    shuffled = solution.copy()
    places = np.argsort(groups, kind="stable")
    for axis in axes:
        keys = np.where(groups == _UNMOVED, np.arange(n), generator.permutations(n))
        sources = np.lexsort((keys, groups))
        shuffled[places, axis] = solution[sources, axis]
    return shuffled


def parent_pairs(problem: Problem, optimum: Array, generator: RandomGenerator) -> list[ParentPair]:
    """Pairs of sorted solutions of a cubic problem with nothing forbidden."""
    n = len(optimum)
    half = max(n // 2, 1)
    groups = random_groups(generator, n, min(GROUP_SIZE, half))
    random, start, other_start = random_solutions(generator, 3, n)
    is_odd = groups % 2 == 1
    odd = shuffled_within(optimum, np.where(is_odd, groups, _UNMOVED), generator, BOTH_AXES)
    even = shuffled_within(optimum, np.where(is_odd, _UNMOVED, groups), generator, BOTH_AXES)
    planted = shuffled_within(random, groups, generator, BOTH_AXES)
    linked_through_k = shuffled_within(random, groups, generator, (AXIS_K,))
    pairs = [
        ParentPair("two local optima", descend(problem, start), descend(problem, other_start)),
        ParentPair("the optimum, worsened in different places", odd, even),
        ParentPair("those two after local search", descend(problem, odd), descend(problem, even)),
        ParentPair("planted components", random, planted),
        ParentPair("components linked through K alone", random, linked_through_k),
    ]
    if isinstance(problem.costs, PairwiseCosts):
        ij, ik, jk = three_solutions(problem.costs)
        combined = paired(problem, ij, jk).assignment
        pairs.append(ParentPair("x_IJ and x_JK", ij, jk))
        pairs.append(ParentPair("their combination and x_IK", combined, ik))
    return pairs
