"""`crama_spieksma`, `local_search` and `genetic_search`."""

from __future__ import annotations

from ._types import AssignmentLike, ProblemLike
from .combiner._heuristics.crama_spieksma import three_solutions
from .combiner._heuristics.genetic import GeneticSearch
from .combiner._heuristics.local_search import descend
from .instances._problem import Problem, as_problem
from .instances._rules import Rules
from .support._arguments import as_count, as_seconds
from .support._arrays import Array
from .support._clock import Clock
from .support._limits import check_cost_count


def crama_spieksma(problem: ProblemLike, *, seed: int | None = None) -> tuple[Array, Array, Array]:
    """Return Crama and Spieksma's three solutions of a pairwise instance.

    x_IJ solves the linear assignment on the matrix IJ, then assigns K to those pairs. x_IK and
    x_JK start from the other two matrices.

    Parameters
    ----------
    problem : Instance
        Pairwise costs on three equal sets, with nothing forbidden.
    seed : int, optional
        Breaks ties in a random order.

    Returns
    -------
    x_IJ, x_IK, x_JK : ndarray
        Each has one row of indices per tuple.

    Raises
    ------
    InputError
        If the costs are of another kind, or the seed is not a non-negative integer.

    Examples
    --------
    >>> import axial
    >>> straight, crossed = [[0, 1], [1, 0]], [[3, 0], [0, 3]]
    >>> instance = axial.Instance.from_pairwise(straight, straight, crossed)
    >>> x_ij, x_ik, x_jk = axial.crama_spieksma(instance)
    >>> x_ij.tolist()
    [[0, 0, 1], [1, 1, 0]]
    """
    costs = as_problem(problem).costs
    if seed is not None:
        seed = as_count(seed, "seed", least=0)
    return three_solutions(costs, seed)


def local_search(problem: ProblemLike, start: AssignmentLike, *, maximize: bool = False) -> Array:
    """Improve a solution by Huang and Lim's local search.

    Each step keeps all axes but one fixed, and reassigns that axis by linear assignment.

    Parameters
    ----------
    problem : Instance, DataFrame or array_like
        The costs, as in `solve`.
    start : array_like or result
        The solution to improve.
    maximize : bool, default False
        Treat the costs as scores, and find the greatest total.

    Returns
    -------
    ndarray
        The local optimum, with one row of indices per tuple.

    Raises
    ------
    InputError
        If `start` is not a feasible solution, or the axes are too long for a linear assignment.

    Examples
    --------
    >>> import axial
    >>> costs = [[[1, 9], [9, 5]], [[5, 9], [9, 1]]]
    >>> axial.local_search(costs, [[0, 1, 1], [1, 0, 0]]).tolist()
    [[0, 0, 0], [1, 1, 1]]
    """
    stated = _as_searched_problem(problem, maximize)
    return descend(stated, stated.solution(start, "start"))


def genetic_search(
    problem: ProblemLike,
    *,
    maximize: bool = False,
    population: int = 100,
    patience: int = 10,
    time_limit: float | None = None,
    seed: int = 0,
) -> list[Array]:
    """Find solutions by our version of Huang and Lim's hybrid genetic algorithm.

    The population starts as the local optima of random solutions. Each generation makes children
    by partially mapped crossover, improves them by local search, and keeps the best different
    solutions. It follows the authors' outline, not their code, so its results are not theirs.

    The search proves nothing. Use it to make parents for `combine`, or to compare with your own
    heuristic. For the best answer within a time limit, use `solve`.

    Parameters
    ----------
    problem : Instance, DataFrame or array_like
        The costs, as in `solve`.
    maximize : bool, default False
        Treat the costs as scores, and find the greatest total.
    population : int, default 100
        How many solutions are kept, and how many children a generation has.
    patience : int, default 10
        Stop after this many generations in a row that did not improve the best solution. With 0,
        the first population is returned.
    time_limit : float, optional
        Seconds from the call, after which the population so far is returned. In that case, one of
        the solutions might not be locally optimal. A linear assignment that has begun is finished,
        which on thousands of indices takes seconds.
    seed : int, default 0
        The seed of the random choices. With no time limit, the same seed gives the same population.

    Returns
    -------
    list of ndarray
        The last population, the best first. Each has one row of indices per tuple. The list is
        shorter if fewer different solutions were found, and can be empty if tuples are forbidden.

    Raises
    ------
    InputError
        If an argument breaks a rule, or the axes are too long for a linear assignment.

    Examples
    --------
    >>> import axial
    >>> instance = axial.load("bs-12-1")
    >>> members = axial.genetic_search(instance, population=20)
    >>> len(members)
    20
    >>> axial.combine(instance, *members).cost <= instance.cost(members[0])
    True
    """
    clock = Clock()
    size = as_count(population, "population", least=2)
    idle_generations = as_count(patience, "patience", least=0)
    seconds = as_seconds(time_limit)
    seed = as_count(seed, "seed", least=0)
    stated = _as_searched_problem(problem, maximize)

    def is_late() -> bool:
        return seconds is not None and clock.seconds() >= seconds

    return GeneticSearch(stated, size, seed, is_late).last_population(idle_generations)


def _as_searched_problem(problem: ProblemLike, maximize: bool) -> Problem:
    stated = as_problem(problem, rules=Rules(maximize=maximize))
    largest_matrix = (min(stated.shape), max(stated.shape))
    check_cost_count(largest_matrix)
    return stated
