"""What `solve` hands to a solver and makes of its outcome, with a stand-in for the solver."""

import itertools
import time
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from stand_in import stand_in

import axial
from axial.instances._problem import Problem
from axial.model import _pool
from axial.model._base.task import Outcome

from helpers import BEST, NEXT, TINY


def test_the_solver_gets_the_gap_as_an_exact_share_and_the_seed(monkeypatch):
    solver = stand_in(monkeypatch)
    axial.solve(TINY)
    axial.solve(TINY, max_gap=0.1, seed=np.int64(7))
    given = [(task.max_gap, task.seed, task.report) for task in solver.tasks]
    assert given == [(0, 0, None), (Fraction(1, 1000), 7, None)]


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("max_gap", -1),
        ("max_gap", "wide"),
        ("max_gap", float("nan")),
        ("max_gap", True),
        ("seed", -1),
        ("seed", 1.5),
        ("progress", True),
    ],
)
def test_a_bad_option_is_named(name, value):
    with pytest.raises(axial.InputError, match=name):
        axial.solve(TINY, **{name: value})


@pytest.mark.parametrize(
    ("cost", "maximize", "inner_bound", "gap", "percent"),
    [
        (8, False, 6, 2, 25.0),
        (8, True, -10, 2, 25.0),
        (-8, False, -10, 2, 25.0),
        (0, False, 0, 0, 0.0),
        (0, False, -1, 1, None),
        (8, False, None, None, None),
        (Decimal("0.8"), False, "0.6", Decimal("0.2"), 25.0),
        (0.5, False, "0.2", 0.30000000000000004, 60.0),  # The float 0.3 is below 3/10.
    ],
)
def test_the_gap_is_in_the_costs_kind(cost, maximize, inner_bound, gap, percent, monkeypatch):
    bound = None if inner_bound is None else Fraction(inner_bound)
    stand_in(monkeypatch, lambda task: Outcome(np.array([[0, 0]]), bound, nodes=3))
    result = axial.solve([[cost]], maximize=maximize)
    assert (result.gap, result.gap_percent, result.nodes) == (gap, percent, 3)
    assert type(result.gap) is type(gap)


def test_progress_has_the_users_sense_and_numbers_and_comes_once_at_the_end(monkeypatch):
    def search(task):
        task.report(None, Fraction(-9, 10))
        time.sleep(0.25)
        task.report(Fraction(-1, 10), None)
        return Outcome(np.array([[0, 0]]), Fraction(-1, 2))

    stand_in(monkeypatch, search)
    calls = []
    half = Decimal("0.5")
    result = axial.solve([[half]], maximize=True, progress=lambda *call: calls.append(call))
    assert [call[1:] for call in calls] == [
        (None, Decimal("0.9")),
        (Decimal("0.1"), None),
        (half, half),
    ]
    assert calls[0][0] + 0.25 <= calls[1][0] <= calls[2][0] == result.seconds


def test_progress_comes_at_most_five_times_a_second(monkeypatch):
    def search(task):
        while task.deadline.left() > 0:
            task.report(None, None)
        return Outcome()

    stand_in(monkeypatch, search)
    times = []
    axial.solve(TINY, time_limit=0.7, progress=lambda seconds, *_: times.append(seconds))
    steps = [later - earlier for earlier, later in itertools.pairwise(times[:-1])]
    assert min(steps) >= 0.2


def slow_down(monkeypatch, owner, name):
    function = getattr(owner, name)

    def slow(*arguments):
        time.sleep(0.2)
        return function(*arguments)

    monkeypatch.setattr(owner, name, slow)


@pytest.mark.parametrize(
    ("call", "slow_step"),
    [
        (lambda: axial.solve(TINY, start=BEST, time_limit=9), (Problem, "tuples")),
        (lambda: axial.audit(TINY, BEST, time_limit=9), (Problem, "tuples")),
        (lambda: axial.combine(TINY, BEST, NEXT, BEST, time_limit=9), (Problem, "tuples")),
        (lambda: axial.combine(TINY, BEST, NEXT, BEST, time_limit=9), (_pool, "cheap_step")),
        (
            lambda: axial.combine(TINY, BEST, NEXT, BEST, partial=True, chain=True, time_limit=9),
            (Problem, "tuples"),
        ),
    ],
    ids=["solve", "audit", "pool", "a pool's chain", "chain"],
)
def test_the_limit_pays_for_preparation(call, slow_step, monkeypatch):
    solver = stand_in(monkeypatch)
    slow_down(monkeypatch, *slow_step)
    call()
    assert solver.seconds_left[0] <= 8.8


def test_seconds_count_preparation(monkeypatch):
    stand_in(monkeypatch)
    slow_down(monkeypatch, Problem, "tuples")
    assert axial.solve(TINY, start=BEST, time_limit=9).seconds >= 0.2
