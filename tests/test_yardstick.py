"""The yardstick draws valid problems again from their seeds, and judges planted answers rightly."""

import json
import math
import sys
from contextlib import contextmanager
from decimal import Decimal
from functools import cache

import numpy as np
import pytest

import axial
from axial.instances._problem import as_problem
from axial.instances._rules import Rules

from helpers import ROOT

sys.path.append(str(ROOT / "benchmarks"))

from versions import ProcessEnded, Solved
from yardstick import sides
from yardstick.draw import DIMENSIONS, MANY_AXES, draw
from yardstick.scores import Row, contradictions
from yardstick.summary import summary, totals


@cache
def small_seeds():
    """Seeds whose problems are quick to make."""
    return [seed for seed in range(600) if draw(seed).traits["size"] in ("tiny", "small")]


def arrays_of(instance):
    if instance.kind == "pairwise":
        return instance.to_pairwise()
    return instance.to_tuples() if instance.kind == "sparse" else [instance.to_array()]


def assert_same_costs(first, second):
    assert first.shape == second.shape
    for own, other in zip(arrays_of(first), arrays_of(second), strict=True):
        assert own.dtype == other.dtype
        assert np.array_equal(own, other)


def answer(status, cost=None, bound=None, seconds=1.0, tuples=5, has_floats=False):
    cost, bound = (None if number is None else Decimal(number) for number in (cost, bound))
    tuples = None if cost is None else tuples
    return Solved(status, seconds, seconds, cost, bound, tuples, has_floats)


def optimal(cost, **more):
    return answer("optimal", cost, cost, **more)


def feasible(cost, bound, **more):
    return answer("feasible", cost, bound, **more)


def row(ours, theirs, name="problem", **rules):
    return Row(name, {"name": name}, 1.0, {"ours": ours, "theirs": theirs}, **rules)


def test_the_draw_covers_every_entry_of_every_table():
    drawn = [draw(seed).traits for seed in range(300)]
    for dimension, table in DIMENSIONS.items():
        entries = table | MANY_AXES if dimension == "axes" else table
        assert {traits[dimension] for traits in drawn} == set(map(str, entries))


def test_a_seed_gives_the_same_problem_again():
    for seed in small_seeds()[:40]:
        assert draw(seed).description == draw(seed).description
        first, second = draw(seed).make(), draw(seed).make()
        assert first.options == second.options
        assert_same_costs(first.instance, second.instance)


def test_axial_accepts_the_drawn_problems():
    for seed in small_seeds():
        instance, options = draw(seed).make()
        as_problem(instance, rules=Rules(**json.loads(json.dumps(options))))


def test_a_file_keeps_the_drawn_costs_exactly(tmp_path):
    for seed in small_seeds()[:60]:
        instance, options = draw(seed).make()
        axial.export(tmp_path / "p.npz", instance, maximize=options.get("maximize", False))
        assert_same_costs(axial.read(tmp_path / "p.npz"), instance)


def test_partial_problems_have_tuples_to_take_and_tuples_to_leave():
    problems = [draw(seed) for seed in small_seeds()]
    for problem in (own for own in problems if own.traits["rules"] == "partial"):
        instance = problem.make().instance
        arrays = arrays_of(instance)[1:] if instance.kind == "sparse" else arrays_of(instance)
        costs = np.concatenate([array.ravel() for array in arrays]).astype(float)
        assert costs.min() < 0 <= costs[np.isfinite(costs)].max(), problem.description


PLANTED = [
    row(optimal(7, seconds=0.09), optimal(7, seconds=0.39), "slow"),
    row(answer("infeasible", seconds=0.09), answer("unknown"), "stall"),
    row(feasible(100, 90), feasible(110, 99, seconds=2.5), "open"),
    row(feasible(50, 40, tuples=6), feasible(30, 30), "more", most_tuples=True),
    row(feasible(80, 100), feasible(90, 100), "scores", maximize=True),
    row(Solved("crash"), Solved("refused"), "failed"),
]


def test_the_totals_of_planted_rows():
    ours = totals(PLANTED, "ours", "theirs")
    theirs = totals(PLANTED, "theirs", "ours")
    assert (ours.proved, theirs.proved) == (2, 1)
    assert ours.seconds == pytest.approx(math.prod([0.1, 0.1, 1.01**4]) ** (1 / 6) - 0.01)
    assert theirs.seconds == pytest.approx(math.prod([0.4, 1.01**5]) ** (1 / 6) - 0.01)
    assert (ours.both_open, theirs.both_open) == (4, 4)
    assert (ours.better_cost, theirs.better_cost) == (2, 1)
    assert (ours.better_bound, theirs.better_bound) == (0, 1)
    assert ours.mean_gap == pytest.approx((0.1 + 0.2 + 0.2 + 1) / 4)
    assert theirs.mean_gap == pytest.approx((0.1 + 1 + 0.1 + 1) / 4)
    assert (ours.infeasible, ours.no_solution, ours.overruns) == (1, 0, 0)
    assert (theirs.infeasible, theirs.no_solution, theirs.overruns) == (0, 1, 1)
    assert (ours.errors, ours.refusals, theirs.errors, theirs.refusals) == (1, 0, 0, 1)


def test_the_summary_lists_each_loss_under_the_side_that_lost():
    text = "\n".join(summary(PLANTED, ["name"]))
    tables, ours, theirs = text.split("### The worst for ")
    assert "| theirs | 6 | 2 / 1 | 0.53 | 4 | 2 / 1 | 0 / 1 | 37.50 / 55.00 |" in tables
    assert "| theirs | slow | 1 | 1 / 1 | 0.23 |" in tables
    assert [line.split(".")[0] for line in ours.splitlines()[2:] if line] == ["- Wider gap: scores"]
    for line in ("Stall: stall.", "Slower: slow.", "Wider gap: more.", "failed. ours: crash"):
        assert f"- {line}" in theirs


@pytest.mark.parametrize(
    ("first", "second", "rules", "count"),
    [
        (optimal(7), optimal(7), {}, 0),
        (optimal(7), optimal(8), {}, 1),
        (feasible(9, 7), feasible(7, 5), {}, 0),
        (feasible(9, 8), feasible(7, 5), {}, 1),
        (answer("unknown", bound=8), feasible(7, 5), {}, 1),
        (feasible(5, 7), feasible(7, 9), {"maximize": True}, 0),
        (feasible(5, 6), feasible(7, 9), {"maximize": True}, 1),
        (answer("infeasible"), feasible(7, 5), {}, 1),
        (answer("infeasible"), answer("unknown", bound=5), {}, 0),
        (optimal(7), Solved("hang"), {}, 0),
        (optimal(10**30), optimal(10**30 + 1), {}, 1),
        (optimal("1.0", has_floats=True), optimal("1.0000000005", has_floats=True), {}, 0),
        (optimal("1.0", has_floats=True), optimal("1.000000002", has_floats=True), {}, 1),
        (optimal(9, tuples=6), feasible(7, 5), {"most_tuples": True}, 0),
        (optimal(9, tuples=6), feasible(7, 5), {}, 1),
        (optimal(7), feasible(9, 8, tuples=6), {"most_tuples": True}, 1),
        (feasible(9, 8), feasible(7, 5, tuples=6), {"most_tuples": True}, 1),
    ],
)
def test_a_contradiction_is_found_whichever_side_has_it(first, second, rules, count):
    assert len(contradictions(row(first, second, **rules))) == count
    assert len(contradictions(row(second, first, **rules))) == count


@pytest.mark.parametrize(("fault", "status"), [(ProcessEnded, "crash"), (TimeoutError, "hang")])
def test_a_side_that_dies_on_one_problem_solves_the_next(fault, status, monkeypatch):
    class Dying:
        def solve(self, *arguments, **options):
            raise fault

    class Working:
        def solve(self, *arguments, **options):
            return optimal(7)

    versions = [Dying(), Working()]

    @contextmanager
    def start():
        yield versions.pop(0)

    monkeypatch.setattr(sides, "_warm_up", lambda version, threads: None)
    problems = [draw(seed) for seed in small_seeds()[:2]]
    rows = sides.solve_all(problems, {"ours": start}, threads=1, jobs=1)
    assert [own.answers["ours"].status for own in rows] == [status, "optimal"]


def test_kinds_of_indices_under_lower_limits_do_not_stall_the_tree():
    """Merging does not apply under such limits. Only branching on similar rows ends this tree."""
    problem = draw(1141)
    assert problem.traits["structure"] == "kinds"
    instance, options = problem.make()
    result = axial.solve(instance, threads=1, **options)
    assert result.status == "optimal"
    assert result.nodes < 10_000
