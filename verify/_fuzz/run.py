"""The search for a case that breaks a combiner: small cases first, and then ever larger ones."""

import math
from typing import NamedTuple

from ...support._arguments import as_count
from ...support._errors import InputError
from ...support._workers import Progress
from .cases import CombinerCase, cases
from .combiners import Combiner, CombinerHangs, raised_text
from .judge import LARGEST_N_FOR_SOLVER, fault_in
from .large import large_cases, large_sizes
from .shrink import smaller

CASES = 200
_SHRINK_CALLS = 1000
_LONGEST_SOURCE = 2000  # A case with a larger n is not printed.
_PATIENCE_SECONDS = 60  # A size is left out if one call is expected to take longer.
_LEAST_TIMED_N = 1000  # Below this, a call's overhead hides its growth.


class Growth(NamedTuple):
    """Between these two sizes, the time of a call grows as n to this power."""

    smaller_n: int
    larger_n: int
    seconds: float  # At the larger size.
    exponent: float


class Findings(NamedTuple):
    """`sizes` has each n at which all cases passed. `left_out` has those that were too slow."""

    failure: str | None
    sizes: list[int]
    left_out: list[int]
    growth: Growth | None

    def lines(self, judges: str) -> list[str]:
        """Describe a test that has passed."""
        sizes = ", ".join(map(str, self.sizes))
        lines = [f"The cases had n = {sizes}."]
        if self.sizes[-1] > LARGEST_N_FOR_SOLVER:
            lines.append(
                f"Up to n = {LARGEST_N_FOR_SOLVER:,} the judge was {judges}. "
                "Beyond that, each case's optimum is known from its recipe."
            )
        if self.growth is not None:
            smaller_n, larger_n, seconds, exponent = self.growth
            lines.append(
                f"From n = {smaller_n:,} to {larger_n:,} its time grows as n^{exponent:.2f}, to "
                f"{seconds:.2g} s. Theorem 2 gives O(n), or n^1."
            )
        if self.left_out:
            lines.append(
                f"NOT COVERED: n = {self.left_out[0]:,} and above, where a call would take over "
                f"{_PATIENCE_SECONDS} s."
            )
        return lines


class CombinerTest:
    def __init__(self, combiner: Combiner, solver: str, seed: object, max_n: object) -> None:
        self._combiner = combiner
        self._solver = solver
        self._seed = as_count(seed, "seed", least=0)
        self._max_n = math.inf if max_n is None else as_count(max_n, "max_n")
        self._seconds: dict[int, float] = {}  # By n, the longest call that passed.

    def run(self, count: object, progress: Progress) -> Findings:
        count = as_count(count, "cases")
        sizes = [n for n in large_sizes(self._combiner.takes_array) if n <= self._max_n]
        for number, case in enumerate(cases(count, self._seed, self._max_n)):
            progress(number, count + len(sizes))
            if failure := self._small_failure(number, case):
                return self._findings(failure)
        for number, n in enumerate(sizes):
            progress(count + number, count + len(sizes))
            if self._expected_seconds(n) > _PATIENCE_SECONDS:
                return self._findings(None, left_out=sizes[number:])
            for case in large_cases(n, self._seed):
                if failure := self._large_failure(case):
                    self._seconds.pop(n, None)
                    return self._findings(failure)
        return self._findings(None)

    def _findings(self, failure: str | None, left_out: list[int] | None = None) -> Findings:
        return Findings(failure, sorted(self._seconds), left_out or [], self._growth())

    def _growth(self) -> Growth | None:
        timed = sorted(n for n in self._seconds if n >= _LEAST_TIMED_N)
        if len(timed) < 2:
            return None
        low, high = timed[-2:]
        exponent = math.log(self._seconds[high] / self._seconds[low]) / math.log(high / low)
        return Growth(low, high, self._seconds[high], exponent)

    def _expected_seconds(self, n: int) -> float:
        growth = self._growth()
        if growth is None:
            return 0.0
        return growth.seconds * math.pow(n / growth.larger_n, min(max(growth.exponent, 1), 2))

    def _fault(self, case: CombinerCase) -> str | None:
        try:
            answer, seconds = self._combiner(case)
        except CombinerHangs:
            raise
        except Exception as error:
            return f"it raises {raised_text(error)}"
        fault = fault_in(answer, case, self._solver)
        if fault is None:
            self._seconds[case.n] = max(seconds, self._seconds.get(case.n, math.ulp(1)))
        return fault

    def _small_failure(self, number: int, case: CombinerCase) -> str | None:
        try:
            fault = self._fault(case)
        except CombinerHangs as error:
            fault = str(error)
        else:
            if fault is None:
                return None
            case, fault = self._shrunk(case, fault)
        return (
            f"the combiner fails case {number} of seed {self._seed} ({case.kind}), "
            f"here with n = {case.n}: {fault}\n\n{case.source(self._combiner.takes_array)}"
        )

    def _large_failure(self, case: CombinerCase) -> str | None:
        """Such a case is not shrunk, since its size is the point."""
        passed = max(n for n in self._seconds if n < case.n)
        try:
            fault = self._fault(case)
        except CombinerHangs as error:
            fault = str(error)
        if fault is None:
            return None
        takes_array = self._combiner.takes_array
        source = (
            "import axial.testing\n"
            f"axial.testing.check_combiner(combiner, cases=1, seed={self._seed}, max_n={case.n})"
        )
        return (
            f"the combiner passes up to n = {passed}, and fails with n = {case.n} ({case.kind}): "
            f"{fault}\n\n{case.source(takes_array) if case.n <= _LONGEST_SOURCE else source}"
        )

    def _shrunk(self, case: CombinerCase, fault: str) -> tuple[CombinerCase, str]:
        """Move to a smaller case that fails too, for as long as there is one."""
        candidates = smaller(case)
        for _ in range(_SHRINK_CALLS):
            candidate = next(candidates, None)
            if candidate is None:
                break
            try:
                found = self._fault(candidate)
            except CombinerHangs:
                break
            except InputError:  # The back end refuses these costs.
                continue
            if found is not None:
                case = candidate
                fault = found
                candidates = smaller(case)
        return case, fault
