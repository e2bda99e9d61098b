"""The two packages on PyPI for many sets with pairwise costs. Each yields solutions without end."""

from collections.abc import Callable, Iterator
from functools import partialmethod
from itertools import combinations, count
from typing import Any

import numpy as np
from cases import Array, Pairwise

_MOST_AXES_FOR_ALL_ORDERS = 5  # Four of kap's six methods try every order of the sets.


def kap_methods(case: Pairwise, seed: int) -> Iterator[Array]:
    """Its quick methods come first. Then the slow ones, or the quick ones in other orders."""
    from kap import assignment

    graph: Any = assignment.KPartiteGraph
    graph.quotient = partialmethod(_mended_quotient, graph.quotient)
    order = np.arange(len(case.shape))
    yield from (_by_kap(case, order, algo=method) for method in ("Am", "Dm"))
    if len(order) <= _MOST_AXES_FOR_ALL_ORDERS:
        yield from (_by_kap(case, order, algo=method) for method in ("Bm", "Cm"))
        for state in count(seed):
            yield from (_by_kap(case, order, algo=own, random_state=state) for own in ("Em", "Fm"))
    rng = np.random.default_rng(seed)
    while True:
        yield _by_kap(case, rng.permutation(order), algo="Am")


def _mended_quotient(graph: Any, quotient: Callable[..., Any], a: int, b: int, pairs: Any) -> Any:
    """When kap 0.2.2 merges two sets, it takes wrong matrices for the pairs of the other sets."""
    merged = quotient(graph, a, b, pairs)
    kept = [axis for axis in range(graph.n_partites) if axis != max(a, b)]
    for place, pair in enumerate(combinations(kept, 2)):
        if min(a, b) not in pair:
            merged.cost_matrices[place] = graph[pair]
    return merged


def _by_kap(case: Pairwise, order: Array, **options: Any) -> Array:
    """A match of kap's holds pairs of an axis and an index, in any order."""
    from kap import k_assignment

    matrices = [np.asarray(case.between(a, b), float) for a, b in combinations(order, 2)]
    answer = k_assignment(matrices, **options)
    tuples = np.array([sorted(match) for match in answer.matches])[:, np.argsort(order), 1]
    assert np.isclose(sum(answer.matching_costs), case.costs_of(tuples).sum())
    return tuples


def mgm_model(case: Pairwise) -> Any:
    """In pylibmgm an unmatched item costs nothing, so without a dummy each pair gets a reward."""
    import pylibmgm

    first = int("dummy" in case.rules)
    reward = 0 if first else 2 * max(matrix.max() for matrix in case.matrices.values())
    graphs = [pylibmgm.Graph(axis, size - first) for axis, size in enumerate(case.shape)]
    model = pylibmgm.MgmModel()
    for (a, b), matrix in case.matrices.items():
        pair = pylibmgm.GmModel(graphs[a], graphs[b])
        for (i, j), cost in np.ndenumerate(matrix[first:, first:] - reward):
            pair.add_assignment(i, j, cost)
        model.add_model(pair)
    return model


def mgm_runs(case: Pairwise, model: Any) -> Iterator[Array]:
    """Its construction alone, then with one local search, and then with both, again and again.

    It runs on one thread, as its parallel solver crashes on these problems.
    """
    from pylibmgm.solver import OptimizationLevel, solve_mgm

    first = int("dummy" in case.rules)
    for run in count():
        level = OptimizationLevel(min(run, OptimizationLevel.EXHAUSTIVE.value))
        cliques = solve_mgm(model, level).cliques()
        tuples = np.zeros((len(cliques), len(case.shape)), int)
        for indices, clique in zip(tuples, cliques, strict=True):
            indices[list(clique)] = np.array(list(clique.values())) + first
        yield tuples
