"""The search for a small case that breaks a combiner."""

from collections.abc import Callable

from ...instances._problem import as_problem
from ...support._arguments import as_count
from ...support._arrays import Array
from ...support._errors import InputError
from ...support._workers import Progress
from .._audit import Auditor
from ._cases import Case, cases, smaller

Combiner = Callable[[Array, Array, Array], object]
CASES = 200
_SHRINK_CALLS = 1000


class CombinerHangs(Exception):
    """Such a case is reported as it is, since every smaller try could take as long."""


def find_failure(
    function: Combiner, count: int, seed: int, solver: str, progress: Progress
) -> str | None:
    for number, case in enumerate(cases(as_count(count, "cases"), as_count(seed, "seed", 0))):
        progress(number, count)
        try:
            fault = _fault(function, case, solver)
        except CombinerHangs as error:
            fault = str(error)
        else:
            if fault is None:
                continue
            case, fault = _shrunk(function, case, fault, solver)
        return (
            f"the combiner fails case {number} of seed {seed} ({case.kind}), "
            f"here with n = {case.parents.shape[1]}: {fault}\n\n{case.source()}"
        )
    return None


def _fault(function: Combiner, case: Case, solver: str) -> str | None:
    try:
        answer = function(case.costs(), *case.parents.copy())
    except CombinerHangs:
        raise
    except Exception as error:
        return f"it raises {type(error).__name__}: {error}"
    try:
        auditor = Auditor(as_problem(case.costs()), case.parents, None, None)
        (report,) = auditor.run([(answer, None)], solver, None, 1)
    except InputError as error:
        if "assignment" not in str(error):
            raise
        return f"it returns no assignment: {error}"
    return "; ".join(report.faults) or None


def _shrunk(function: Combiner, case: Case, fault: str, solver: str) -> tuple[Case, str]:
    candidates = smaller(case)
    for _ in range(_SHRINK_CALLS):
        if (candidate := next(candidates, None)) is None:
            break
        try:
            found = _fault(function, candidate, solver)
        except CombinerHangs:
            break
        except InputError:  # The back end refuses these costs.
            continue
        if found:
            case, fault, candidates = candidate, found, smaller(candidate)
    return case, fault
