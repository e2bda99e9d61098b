"""The search for large problems is forced onto small ones, and compared with brute force."""

import itertools
from fractions import Fraction

import numpy as np
import pytest

import axial
from axial.model._base.effort import Effort
from axial.support._deadline import TimeIsUp

from helpers import NUMBERS, SHAPES, assert_solves, random_case, uniform


@pytest.fixture
def as_if_large(tune):
    """Treat every problem as large, so that the heuristics and the cores go before the tree."""
    tune(small_rows=0, listing_most_tuples=0, joint_list_most_tuples=2)
    tune(joint_list_most_sparse_tuples=0)
    tune(pair_pricing_least_tuples=0, quick_rounding_least_entries=0, direct_most_tuples=0)


def solve_and_check(problem, options, **limits):
    result = axial.solve(problem, **{"threads": 1, **options, **limits})
    proof = axial.check(problem, result.certificate, **options)
    assert (proof.status, proof.cost, proof.bound) == (result.status, result.cost, result.bound)
    return result


def words_of(result):
    return {line.split()[0] for line in result.certificate.lines()}


@pytest.mark.parametrize("kind", ["dense", "pairwise", "sparse"])
def test_every_shape_and_sense_matches_brute_force(kind, as_if_large):
    for seed, shape in enumerate(SHAPES * 3):
        case = random_case(seed, shape=shape, kind=kind)
        assert_solves(case, solve_and_check(case.instance, case.options), case.optimum())


@pytest.mark.parametrize("numbers", NUMBERS)
def test_every_kind_of_number_matches_brute_force(numbers, as_if_large):
    for seed in range(8):
        case = random_case(seed, numbers)
        assert_solves(case, solve_and_check(case.instance, case.options), case.optimum())


def test_gaps_and_infeasibility_are_closed_by_way_of_cores(as_if_large):
    seen = set()
    for seed in range(24):
        case = random_case(seed, "decimal", (5, 5, 5), "sparse", plain=True, density=0.2)
        result = solve_and_check(case.instance, case.options, threads=2)
        assert_solves(case, result, case.optimum())
        seen.add((result.status, "divide" in words_of(result)))
    assert {("optimal", True), ("infeasible", False)} <= seen


def test_a_search_is_sound_wherever_it_stops(as_if_large, monkeypatch):
    spend = Effort.spend
    statuses = set()
    for seed, steps in itertools.product(range(12), (0, 3, 20, 60, 150, 400)):
        left = itertools.count(steps, -1)

        def spend_until_stopped(effort, work, left=left):
            if next(left) <= 0:
                raise TimeIsUp
            spend(effort, work)

        monkeypatch.setattr(Effort, "spend", spend_until_stopped)
        case = random_case(seed, ["small", "float big M", "two scales"][seed % 3], (5, 5, 5))
        result = solve_and_check(case.instance, case.options)
        optimum = case.optimum()
        sign = -1 if case.maximize else 1
        if optimum is not None:
            assert sign * Fraction(result.bound) <= sign * optimum
        statuses.add(result.status)
    assert {"optimal", "feasible"} <= statuses


def test_many_components_are_searched_together_first(tune):
    tune(seconds_per_component=1, small_rows=20)
    blocks = uniform(0, 30, 4, 4, 4)
    tuples = np.argwhere(blocks >= 0)
    instance = axial.Instance.from_tuples(
        4 * tuples[:, :1] + tuples[:, 1:], blocks.ravel(), (120,) * 3
    )
    result = solve_and_check(instance, {})
    assert result.cost == sum(axial.solve(block).cost for block in blocks)
    assert "divide" in words_of(result)


def test_forbidden_pairs_split_a_problem_that_is_too_large_to_list():
    random = np.random.default_rng(0)
    strata = np.arange(300) // 20
    apart = strata[:, None] != strata
    matrices = np.where(apart, np.inf, random.integers(0, 100, (3, 300, 300)))
    result = solve_and_check(axial.Instance.from_pairwise(*matrices), {})
    blocks = (matrices[:, at : at + 20, at : at + 20] for at in range(0, 300, 20))
    assert result.cost == sum(
        axial.solve(axial.Instance.from_pairwise(*one)).cost for one in blocks
    )


def test_more_tuples_than_64_bits_can_number():
    random = np.random.default_rng(0)
    truth = random.integers(0, 10**4, (90, 3))
    clouds = [random.permutation(truth + random.integers(0, 9, (90, 3))) for _ in range(10)]
    matrices = [((p[:, None] - q) ** 2).sum(axis=2) for p, q in itertools.combinations(clouds, 2)]
    result = solve_and_check(axial.Instance.from_pairwise(*matrices), {}, time_limit=60)
    assert result.cost == sum(matrix.min(axis=1).sum() for matrix in matrices)


def test_one_thread_repeats_itself_when_it_stops_at_a_gap():
    costs = uniform(0, 45, 45, 45)

    def way(seed):
        seen = []
        result = axial.solve(
            costs, threads=1, max_gap=45, seed=seed, progress=lambda *now: seen.append(now)
        )
        assert seen[-1][1:] == (result.cost, result.bound)
        return result

    one, same = way(0), way(0)
    assert one.status == "feasible"
    assert one.gap_percent <= 45
    assert one.nodes == same.nodes > 0
    assert one.assignment.tolist() == same.assignment.tolist()


def test_a_start_that_a_split_has_cut_is_passed_over(as_if_large):
    case = random_case(1006, "offset 1e6")
    assert_solves(case, solve_and_check(case.instance, case.options), case.optimum())


@pytest.mark.parametrize("factor", [1e307, 1e-305, 10**350])
def test_costs_at_the_ends_of_the_floats_range(factor, as_if_large):
    matrices = uniform(0, 3, 6, 6, top=9) + 1
    if isinstance(factor, float):
        scaled = (matrices + np.random.default_rng(0).random((3, 6, 6))) / 100 * factor
    else:
        scaled = matrices.astype(object) * factor + matrices.transpose(0, 2, 1)
    result = solve_and_check(axial.Instance.from_pairwise(*scaled), {}, max_gap=20)
    assert result.gap_percent <= 20


def test_a_thin_shape_needs_no_auction(monkeypatch):
    monkeypatch.delattr("axial.model._heuristics.reassignment.auction")
    costs = uniform(0, 1, 1, 5000)
    assert solve_and_check(costs, {}).cost == costs.min()
