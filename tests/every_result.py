"""Every result of the native solver goes through the checker, whether or not its test asks.

A test that plants a fault in the solver says so with the mark `plants_a_fault`.
"""

import pytest

from axial.model import _solve
from axial.model._search.native import solve_natively
from axial.support._deadline import Deadline
from axial.support._spool import Spool
from axial.verify._check import check_watched


def pytest_configure(config):
    config.addinivalue_line("markers", "plants_a_fault: the solver's results are not checked")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call(item):
    """The checks follow the test, so that they count against none of its limits."""
    if item.get_closest_marker("plants_a_fault"):
        return (yield)
    claims = []
    certify = _solve._certificate

    def certify_and_note(task, outcome, *claim):
        certificate = certify(task, outcome, *claim)
        if outcome.parts is not None:  # A MILP back end gives none.
            claims.append((task, outcome, certificate))
        return certificate

    _solve._certificate = certify_and_note
    try:
        result = yield
    finally:
        _solve._certificate = certify
    for task, outcome, certificate in claims:
        if certificate is None:
            assert_agrees_with_a_proof(task, outcome)
        else:
            check_watched(task.problem, task.problem.allowed, certificate)
    return result


def assert_agrees_with_a_proof(task, outcome):
    """A search that kept no proof is run again with one, and neither may refute the other."""
    problem = task.problem
    deadline = Deadline(min(task.deadline.seconds, 2))
    again = task._replace(spool=Spool(), deadline=deadline, report=None)
    proved = _solve._result(again, solve_natively(again), "native", _solve.Clock(), True)
    check_watched(problem, problem.allowed, proved.certificate)
    if proved.status == "infeasible":
        assert outcome.tuples is None
    elif proved.assignment is not None:
        assert not outcome.infeasible
        count = 0 if outcome.tuples is None else len(outcome.tuples)
        if not problem.rules.most_tuples or count <= len(proved.assignment):
            assert outcome.bound <= problem.costs.total(proved.assignment)
        if problem.rules.most_tuples and not outcome.may_grow:
            assert count >= len(proved.assignment)
