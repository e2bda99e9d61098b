"""The checker, run on axial's own proof before its answer reaches the user."""

import threading
import warnings
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, TypeVar

from ..instances._certificate import Certificate
from ..instances._instance import costs_in
from ..instances._problem import Problem
from ..instances._status import Status
from ..support._deadline import Deadline, TimeIsUp
from ..support._errors import our_bug
from . import checker
from ._check import checker_problem, proof_of

if TYPE_CHECKING:
    from ..combiner._combination import Combination
    from ..model._result import Result

Answer = TypeVar("Answer", "Result", "Combination")

_CHEAP_SECONDS = 1.0  # A check that was not asked for is run if it should take no longer,
_MOST_SECONDS = 3.0  # and is given up after this long, as the estimate may be wrong.
# The checker's time for each number in a proof, and for each cost that its first pass reads.
_SECONDS_PER_NUMBER = 2e-6
_SECONDS_PER_COST = {"dense": 3e-7, "pairwise": 1.5e-6, "sparse": 7e-6}
_TOO_LONG = "the check would take too long; give --check to run it anyway"


def self_checked(
    problem: Problem,
    answers: Sequence[Answer],
    when: bool | None,
    stop: threading.Event | None = None,
) -> list[Answer]:
    """Return the answers, each marked with whether the checker has accepted the proof they share.

    The checker runs always if `when` is true, and for None if that is cheap.
    Setting `stop` ends it. A proof that it rejects raises a `SolverError`.
    """
    certificate = answers[0].certificate
    reason: str | None = _TOO_LONG  # A search drops a long proof that nobody has asked for.
    if certificate is not None and (
        when or estimated_seconds(problem, certificate) <= _CHEAP_SECONDS
    ):
        deadline = Deadline(None if when else _MOST_SECONDS, stop)
        reason = _run_checker(problem, answers, deadline)
    return [replace(own, checked=reason is None, _why_unchecked=reason) for own in answers]


def estimated_seconds(problem: Problem, certificate: Certificate) -> float:
    """Return about how long the checker takes, without running it."""
    costs = costs_in(problem.instance)
    seconds = _SECONDS_PER_NUMBER * certificate._size
    if problem.allowed is not None:
        seconds += _SECONDS_PER_COST["sparse"] * len(problem.allowed)
    if problem.allowed is None or costs.kind == "sparse":
        seconds += _SECONDS_PER_COST[costs.kind] * sum(term.values.size for term in costs.stored)
    return seconds


def _run_checker(problem: Problem, answers: Sequence[Answer], deadline: Deadline) -> str | None:
    """Return None if the proof holds, or the reason for which the check did not end."""
    try:
        _check(problem, answers, deadline)
    except checker.CertificateError as error:
        raise our_bug(f"the checker rejects axial's own proof ({error})") from None
    except TimeIsUp:
        return "the command was interrupted" if deadline.is_stopped else _TOO_LONG
    except MemoryError:
        warnings.warn("the checker ran out of memory, so the proof is not checked", stacklevel=2)
        return "the checker ran out of memory"
    return None


def _check(problem: Problem, answers: Sequence[Answer], deadline: Deadline) -> None:
    """The certificate must hold, and must be about the very answers that the user gets."""
    best = answers[0]
    assert best.certificate is not None
    deadline.check()
    stated = _within(deadline, checker_problem(problem, problem.allowed))
    checking = checker.Checker(stated, best.certificate.lines())
    claim = checking.run(watch=lambda node: deadline.check())
    proof = proof_of(problem, checking, claim)

    given: list[object] = [
        [] if own.assignment is None else own.assignment.tolist() for own in answers
    ]
    listed = [list(map(list, solution)) for solution in checking.solutions]
    checker.require(given == listed, "it is about other tuples")
    is_same_claim = (proof.status, proof.cost) == (best.status, best.cost)
    checker.require(is_same_claim, "it proves another status or cost")
    claimed_count = getattr(best, "tuple_bound", None)
    if claimed_count is not None and proof.tuple_bound is not None:
        checker.require(proof.tuple_bound <= claimed_count, "it allows more tuples")
    proved_places = sum(own.status == Status.OPTIMAL for own in answers)
    checker.require(proved_places <= max(len(proof.ranking), 1), "it proves fewer places")


def _within(deadline: Deadline, problem: checker.Problem) -> checker.Problem:
    """Return the problem with a look at the deadline before each cost or line that is read."""

    def watched(read: Callable[..., Any] | None) -> Any:
        if read is None:
            return None

        def read_in_time(*arguments: object) -> Any:
            deadline.check()
            return read(*arguments)

        return read_in_time

    return problem._replace(
        cost=watched(problem.cost), dense=watched(problem.dense), pairwise=watched(problem.pairwise)
    )
