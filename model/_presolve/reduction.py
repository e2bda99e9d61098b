"""The one interface of presolve. A *step* looks at a job, and gives a reduction or None."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import TypeAlias

from ...instances._certificate import PartProof
from ...support._arrays import Array
from .._base.incumbent import Incumbent
from .._base.search import Conditions, Job, Proof
from .._base.subproblem import Subproblem


class TooCoarse(Exception):
    """A proof about rounded costs does not carry over, so the job needs more precision."""


class Reduction(ABC):
    """Turns a job into `count` simpler ones, and maps their solutions and proofs back.

    The simpler jobs are begun in order, and a search may end before it has begun them all. So
    the solutions and proofs that come back are those of the first few. The first job, if there is
    one, is always among them.
    """

    count: int

    @abstractmethod
    def simpler(self, number: int) -> Job:
        """Return one of the simpler jobs."""

    @abstractmethod
    def solution(self, solutions: Sequence[Array | None]) -> Array | None:
        """Return a solution of the job, from the best solutions of the simpler ones."""

    @abstractmethod
    def proof(self, proofs: Sequence[Proof]) -> Proof:
        """Return a proof about the job, from proofs about the simpler ones."""

    def work_for_rest(self, begun: int) -> float:
        """Return a guess at the work of the simpler jobs that follow the first `begun`."""
        return 0.0


Step: TypeAlias = Callable[[Job], Reduction | None]


class Restatement(Reduction):
    """A reduction to one subproblem. Unless a subclass says otherwise, tuples stay as they are."""

    count = 1

    def __init__(self, job: Job, restated: Subproblem, conditions: Conditions) -> None:
        self.job = job
        self.restated = restated
        self.conditions = conditions

    def reduce(self, tuples: Array) -> Array:
        """Map a solution of the job to one of the restated subproblem."""
        return tuples

    def restore(self, tuples: Array) -> Array:
        """Map a solution of the restated subproblem back."""
        return tuples

    @abstractmethod
    def restore_part(self, part: PartProof) -> PartProof:
        """Map a part of a proof about the restated subproblem back."""

    def simpler(self, number: int = 0) -> Job:
        start = None if self.job.start is None else self.reduce(self.job.start)
        return Job(self.restated, start, self.conditions)

    def solution(self, solutions: Sequence[Array | None]) -> Array | None:
        (tuples,) = solutions
        return None if tuples is None else self.restore(tuples)

    def proof(self, proofs: Sequence[Proof]) -> Proof:
        (proof,) = proofs
        return proof._replace(parts=[self.restore_part(part) for part in proof.parts])


class RestatedIncumbent(Incumbent):
    """The incumbent of a restated subproblem that is searched beside the real one.

    It passes each of its improvements on at once, and takes the other's when told to `follow`.
    """

    def __init__(self, restatement: Restatement, real: Incumbent) -> None:
        super().__init__(restatement.restated)
        self._restatement = restatement
        self._real = real
        self._seen: Array | None = None  # The last real solution that was taken or given.
        self.follow()
        self._pass_on()

    def offer(self, tuples: Array | None) -> None:
        before = self.tuples
        super().offer(tuples)
        if self.tuples is not before:
            self._pass_on()

    def follow(self) -> None:
        best = self._real.tuples
        if best is not None and best is not self._seen:
            self._seen = best
            super().offer(self._restatement.reduce(best))

    def _pass_on(self) -> None:
        before = self._real.tuples
        self._real.offer(self._restatement.solution([self.tuples]))
        if self._real.tuples is not before:
            self._seen = self._real.tuples
