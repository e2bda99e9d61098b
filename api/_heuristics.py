"""`crama_spieksma` and `local_search`."""

from __future__ import annotations

from ._types import AssignmentLike, ProblemLike
from .combiner._heuristics._crama_spieksma import three_solutions
from .combiner._heuristics._local_search import descend
from .instances._problem import as_problem
from .instances._rules import Rules
from .support._arguments import as_count
from .support._arrays import Array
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
        If the costs are of another kind, or the seed is no whole number of at least 0.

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

    Each axis in turn is reassigned, by linear assignment, to the rest of the tuples.

    Parameters
    ----------
    problem : Instance, DataFrame or array_like
        The costs, as in `solve`.
    start : array_like or result
        The solution to improve.
    maximize : bool, default False
        The costs are scores.

    Returns
    -------
    ndarray
        The local optimum, with one row of indices per tuple.

    Raises
    ------
    InputError
        If `start` is no solution, or the axes are too long for a linear assignment.

    Examples
    --------
    >>> import axial
    >>> costs = [[[1, 9], [9, 5]], [[5, 9], [9, 1]]]
    >>> axial.local_search(costs, [[0, 1, 1], [1, 0, 0]]).tolist()
    [[0, 0, 0], [1, 1, 1]]
    """
    stated = as_problem(problem, rules=Rules(maximize))
    largest_matrix = (min(stated.shape), max(stated.shape))
    check_cost_count(largest_matrix)
    return descend(stated, stated.solution(start, "start"))
