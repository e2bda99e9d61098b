"""The best solution and the proofs that the searches of one solve have found between them."""

import math
from fractions import Fraction

from ...support._arrays import Array
from .._base.search import JobSearch, Proof
from .._base.subproblem import Subproblem
from .._base.task import Outcome, Task
from .._presolve.reward import cost_bound


class Known:
    """Proofs may have different rewards, so which is the strongest depends on the solution."""

    def __init__(self, task: Task, whole: Subproblem) -> None:
        self.nodes = 0
        self.tuples: Array | None = None  # In the indices of the problem.
        self._problem = task.problem
        self._whole = whole
        self._merit: tuple[int, Fraction] | None = None
        self._proofs: dict[object, Proof] = {}
        self.offer(task.start)

    @property
    def cost(self) -> Fraction | None:
        return None if self._merit is None else self._merit[1]

    def offer(self, tuples: Array | None) -> None:
        if tuples is not None:
            merit = self._problem.merit(tuples)
            if self._merit is None or merit <= self._merit:
                self.tuples = tuples
                self._merit = merit

    def take(self, name: object, search: JobSearch) -> None:
        """Take what a search has found. Its proof replaces any earlier one under this name."""
        tuples = search.solution()
        self.offer(None if tuples is None else self._whole.in_problem(self._problem, tuples))
        self._proofs[name] = search.proof()

    def start(self) -> Array | None:
        """Return the best solution in the indices of the subproblem."""
        return None if self.tuples is None else self._whole.from_problem(self._problem, self.tuples)

    def outcome(self) -> Outcome:
        """Of equally strong proofs, it has the latest."""
        outcomes = map(self._outcome_by, reversed(self._proofs.values()))
        return max(outcomes, key=_strength)

    def _outcome_by(self, proof: Proof) -> Outcome:
        common = Outcome(parts=proof.parts, nodes=self.nodes, reward=proof.reward)
        total = proof.bound
        if total is None:
            return common._replace(infeasible=True)
        count = 0 if self.tuples is None else len(self.tuples)
        bound, most = cost_bound(self._whole, total, proof.reward, count)
        return common._replace(tuples=self.tuples, bound=bound, tuple_bound=most)


def _strength(outcome: Outcome) -> tuple[bool, int, Fraction | float]:
    bound = -math.inf if outcome.bound is None else outcome.bound
    return outcome.infeasible, -(outcome.tuple_bound or 0), bound
