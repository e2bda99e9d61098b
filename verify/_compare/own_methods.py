"""Our solvers and heuristics as methods of a comparison. Each has one thread."""

import functools
from collections.abc import Callable

from ...combiner._heuristics.crama_spieksma import three_solutions
from ...combiner._heuristics.genetic import GeneticSearch
from ...instances._problem import Problem
from ...model._solve import SolveOptions, solve_problem
from ...model._solvers import SOLVERS
from ...support._clock import Clock

_POPULATION = 100  # These are the defaults of `genetic_search`.
_PATIENCE = 10


def _solver(name: str, problem: Problem, seed: int, time_limit: float | None) -> object:
    return solve_problem(problem, SolveOptions(name, time_limit, record=False, seed=seed))


def _genetic_search(problem: Problem, seed: int, time_limit: float | None) -> object:
    clock = Clock()

    def is_late() -> bool:
        return time_limit is not None and clock.seconds() >= time_limit

    members = GeneticSearch(problem, _POPULATION, seed, is_late).last_population(_PATIENCE)
    return members[0] if members else None


def _crama_spieksma(problem: Problem, seed: int, time_limit: float | None) -> object:
    return min(three_solutions(problem.costs, seed), key=problem.merit)


def _bound_to(function: Callable[..., object], problem: Problem) -> Callable[..., object]:
    return functools.partial(function, problem)


_FUNCTIONS: dict[str, Callable[..., object]] = {
    **{name: functools.partial(_solver, name) for name in SOLVERS},
    "genetic_search": _genetic_search,
    "crama_spieksma": _crama_spieksma,
}
OWN_METHODS = {name: functools.partial(_bound_to, own) for name, own in _FUNCTIONS.items()}
