"""Parents that put a combiner to the test. Two random ones nearly always form one component."""

import numpy as np

from ..combiner._combine import paired
from ..combiner._heuristics._crama_spieksma import three_solutions
from ..combiner._heuristics._local_search import descend
from ..combiner._heuristics._random_solutions import random_solutions
from ..instances._costs._arrays import PairwiseCosts
from ..instances._problem import Problem
from ..support._arrays import Array
from ..support._random import RandomGenerator


def shuffled_within(
    solution: Array, groups: Array, generator: RandomGenerator, axes: tuple[int, ...]
) -> Array:
    """Permute these axes' indices among the tuples of each group. Tuples of group 0 stay."""
    result, places = solution.copy(), np.argsort(groups, kind="stable")
    for axis in axes:
        keys = np.where(groups == 0, np.arange(len(groups)), generator.permutations(len(groups)))
        result[places, axis] = solution[np.lexsort((keys, groups)), axis]
    return result


def parent_pairs(
    problem: Problem, optimum: Array, generator: RandomGenerator
) -> list[tuple[str, Array, Array]]:
    """Named pairs of sorted solutions of a cubic problem with nothing forbidden."""
    n = len(optimum)
    groups = generator.permutations(n) // min(3, max(n // 2, 1)) + 1
    random, *starts = random_solutions(generator, 3, n)
    one, other = (descend(problem, start) for start in starts)
    odd, even = (
        shuffled_within(optimum, groups * (groups % 2 == p), generator, (1, 2)) for p in (1, 0)
    )
    pairs = [
        ("two local optima", one, other),
        ("the optimum spoilt in different places", odd, even),
        ("those two after local search", descend(problem, odd), descend(problem, even)),
        ("planted components", random, shuffled_within(random, groups, generator, (1, 2))),
        (
            "components linked through K alone",
            random,
            shuffled_within(random, groups, generator, (2,)),
        ),
    ]
    if isinstance(problem.costs, PairwiseCosts):
        ij, ik, jk = three_solutions(problem.costs)
        pairs.append(("x_IJ and x_JK", ij, jk))
        pairs.append(("their combination and x_IK", paired(problem, ij, jk).assignment, ik))
    return pairs
