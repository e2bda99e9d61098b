"""The table of solvers. All other code asks a solver what it can do, never what it is called."""

from dataclasses import dataclass
from typing import Protocol

from ..support._arguments import as_choice
from ..support._errors import InputError
from ._base.task import Outcome, Ranked, Task
from ._milp.description import Backend
from ._search.native import solve_natively


class Solver(Protocol):
    @property
    def proves(self) -> bool:
        """Whether its outcomes come with the parts of a certificate."""

    def solve(self, task: Task) -> Outcome:
        """Search until the problem is decided or the deadline has passed."""

    def rank(self, task: Task, k: int) -> Ranked:
        """The same for the k best solutions."""


class NativeSolver:
    proves = True

    def solve(self, task: Task) -> Outcome:
        return solve_natively(task)

    def rank(self, task: Task, k: int) -> Ranked:
        from ._search.k_best import rank_natively

        return rank_natively(task, k)


@dataclass(frozen=True)
class MilpSolver:
    """Its modules are imported on use, as most solves need none of them."""

    backend: Backend
    proves = False

    def solve(self, task: Task) -> Outcome:
        from ._milp.solver import solve_milp
        from ._milp.stages import solve_in_stages

        if task.problem.rules.most_tuples:
            return solve_in_stages(task, self.backend)
        return solve_milp(task, self.backend)

    def rank(self, task: Task, k: int) -> Ranked:
        from ._milp.stages import rank_one_by_one

        return rank_one_by_one(task, k, self.solve)


# The LP-based solvers take 1 - 1e-6 for 1. Times 2**17, that error stays well below one unit.
_BACKENDS = (
    Backend("cbc", module="linear", widest=2**17),
    Backend("scip", module="linear", widest=2**17, firm_bound=True),
    Backend("highs", module="linear", widest=2**17),
    Backend("cp-sat", module="sat", widest=2**31, firm_bound=True),
    Backend("pulp", module="pulp", widest=2**17),
)
DEFAULT_SOLVER = "native"
SOLVERS: dict[str, Solver] = {
    DEFAULT_SOLVER: NativeSolver(),
    **{backend.name: MilpSolver(backend) for backend in _BACKENDS},
}
BACKEND_NAMES = tuple(backend.name for backend in _BACKENDS)


def require_certificates(name: str) -> None:
    """Refuse an unknown solver by listing the choices, and then one that proves nothing."""
    require_proving_solver(as_choice(name, "solver", SOLVERS), wanted="certificates")


def require_proving_solver(name: str, wanted: str) -> None:
    """Refuse any name but that of a solver that proves. `wanted` ends the message."""
    solver = SOLVERS.get(name)
    if solver is None or not solver.proves:
        raise InputError(f"only the {DEFAULT_SOLVER} solver gives {wanted}")
