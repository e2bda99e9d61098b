"""The one function that decides a status."""

from fractions import Fraction

import pytest

from axial.instances._status import Status, decide_status, gap_is_closed

TEN = Fraction(10)
BILLIONTH_OF_TEN = Fraction(1, 10**8)
A_HAIR = Fraction(1, 10**30)


@pytest.mark.parametrize("inexact", [False, True])
def test_a_bound_that_meets_the_cost_is_exactly_optimal(inexact):
    assert decide_status(TEN, TEN, inexact=inexact) == (Status.OPTIMAL, True)


def test_exact_costs_allow_no_gap_at_all():
    assert decide_status(TEN, TEN - A_HAIR) == (Status.FEASIBLE, False)


@pytest.mark.parametrize("cost", [TEN, -TEN])
def test_floats_allow_a_gap_of_a_billionth_of_the_cost(cost):
    bound = cost - BILLIONTH_OF_TEN
    assert decide_status(cost, bound, inexact=True) == (Status.OPTIMAL, False)
    assert decide_status(cost, bound - A_HAIR, inexact=True) == (Status.FEASIBLE, False)


def test_a_float_cost_of_zero_allows_no_gap():
    assert gap_is_closed(0, 0, inexact=True)
    assert not gap_is_closed(0, -A_HAIR, inexact=True)


def test_a_solution_with_no_bound_is_feasible():
    assert decide_status(TEN, None) == (Status.FEASIBLE, False)


def test_the_word_of_a_stopped_solver_is_never_enough_for_optimal():
    assert decide_status(TEN, TEN, stopped=True) == (Status.FEASIBLE, False)


@pytest.mark.parametrize("bound", [None, TEN])
def test_no_solution_and_no_proof_of_that_is_unknown(bound):
    assert decide_status(None, bound) == (Status.UNKNOWN, False)


def test_infeasibility_is_exact():
    assert decide_status(None, None, infeasible=True) == (Status.INFEASIBLE, True)
