"""What `solve --best` does with its solutions."""

from argparse import Namespace
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import partial

from ..instances._instance import shape_text
from ..instances._problem import Problem
from ..instances._status import Status
from ..model._result import Result
from ..support._text import number_text
from .answer import answer_data, assignment_lines, exit_code_of, proof_writers
from .exit_codes import OK, UNDECIDED
from .outputs import written_first
from .showing import check_line, show
from .understanding import understanding
from .watch import Watch


def deliver_ranking(
    given: Namespace, problem: Problem, results: list[Result], is_all: bool, watch: Watch
) -> int:
    """The JSON has the fields of the best solution, as without --best, and the list besides."""
    instance = problem.instance
    best = results[0]
    found = [result for result in results if result.assignment is not None]
    proved = sum(result.status == Status.OPTIMAL for result in found)
    unique = _is_unique(problem, found, is_all)
    data = {
        **answer_data(instance, best),
        "solutions": [answer_data(instance, result) for result in found],
        "proved": proved,
        "exhaustive": is_all,
        "unique": unique,
    }
    lines = [
        f"{instance.name} ({shape_text(instance.shape)}): {best}",
        *understanding(problem, None),
    ]
    if found:
        lines += [_places_line(given.best, len(found), proved, is_all), *_uniqueness_lines(unique)]
    lines.append(check_line(given, best))
    for place, result in enumerate(found, 1):
        assert result.assignment is not None
        aside = "" if place <= proved else ", not proved"
        lines += ["", f"place {place}: cost {number_text(result.cost)}{aside}"]
        lines += assignment_lines(instance, result.assignment)
    writers = list(_writers(given, problem, results))
    with written_first(writers, proof_writers(given, best.certificate), watch.stop.is_set()):
        show(given, data, lines)
    if not found:
        return exit_code_of(best.status)
    return OK if proved == len(found) and (is_all or proved == given.best) else UNDECIDED


def _writers(
    given: Namespace, problem: Problem, results: Sequence[Result]
) -> Iterator[Callable[[], None]]:
    solutions = [
        (own.assignment, own.cost)
        for own in results
        if own.assignment is not None and own.cost is not None
    ]
    if given.output and solutions:
        from ..instances._formats.writers.solution import write_ranking

        yield partial(write_ranking, given.output, problem.instance, solutions)


def _is_unique(problem: Problem, found: Sequence[Result], is_all: bool) -> bool | None:
    """None where that is open."""
    if not found or found[0].status != Status.OPTIMAL:
        return None
    if len(found) == 1:
        return True if is_all else None
    best, second = found[:2]
    assert best.assignment is not None
    assert second.assignment is not None
    best_count, best_cost = problem.merit(best.assignment)
    second_count, second_cost = problem.merit(second.assignment)
    if (best_count, best_cost) == (second_count, second_cost):
        return False
    if second.bound is None or second._may_grow:
        return None
    is_apart = second_count != best_count or problem.sign * Fraction(second.bound) > best_cost
    return True if is_apart else None


def _places_line(wanted: int, found: int, proved: int, is_all: bool) -> str:
    if is_all and proved == found:
        return (
            f"There are no solutions but these {found}."
            if found > 1
            else "There is no other solution."
        )
    return f"Ranks proved: {proved} of {wanted}."


def _uniqueness_lines(unique: bool | None) -> list[str]:
    if unique is None:
        return []
    return ["The optimum is unique." if unique else "The optimum is not unique."]
