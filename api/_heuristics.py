"""`crama_spieksma` and `local_search`."""

from .combiner._heuristics._crama_spieksma import three_solutions
from .combiner._heuristics._local_search import descend
from .instances._problem import as_problem
from .instances._rules import Rules
from .support._arguments import as_count
from .support._arrays import Array
from .support._limits import check_cost_count


def crama_spieksma(problem: object, *, seed: int | None = None) -> tuple[Array, Array, Array]:
    """Return Crama and Spieksma's solutions x_IJ, x_IK and x_JK of a pairwise instance.

    x_IJ solves the linear assignment on the matrix IJ, then assigns K to those pairs. A `seed`
    breaks ties in a random order.
    """
    costs = as_problem(problem).costs
    return three_solutions(costs, None if seed is None else as_count(seed, "seed", 0))


def local_search(problem: object, start: object, *, maximize: bool = False) -> Array:
    """Improve a solution by Huang and Lim's local search, and return the local optimum.

    Each axis in turn is reassigned, by linear assignment, to the rest of the tuples.
    """
    stated = as_problem(problem, rules=Rules(maximize))
    check_cost_count((min(stated.shape), max(stated.shape)))
    return descend(stated, stated.solution(start, "start"))
