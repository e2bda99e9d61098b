"""Cuts and branches on inequalities settle similar indices and arguments by parity at once."""

import itertools
import random

import numpy as np
import pytest
from proofs import mutated, stated

import axial
from axial.instances._problem import as_problem
from axial.model._base.effort import Effort
from axial.model._base.subproblem import Subproblem
from axial.model._kernels.pricing import NONE
from axial.model._kernels.tree import Columns
from axial.model._parameters import Parameters
from axial.model._relaxation.rounded_costs import round_costs
from axial.model._relaxation.scaling import Scaling
from axial.model._tree.lattice import longest_congruence
from axial.model._tree.rule import new_rule
from axial.model._tree.zero_half_cuts import odd_sets
from axial.support._deadline import Deadline
from axial.verify import checker


def kinds(n, seed, count=4):
    rng = np.random.RandomState(seed)
    return rng.randint(0, 100, (count,) * 3)[np.ix_(*rng.randint(0, count, (3, n)))]


def remainders(n, modulus):
    """One index is off by one, so that no solution can make up the total."""
    i, j, k = np.indices((n, n, n))
    costs = np.random.RandomState(n).randint(0, 100, (n, n, n))
    return np.where((i + j - 2 * k + (i == 0)) % modulus, np.inf, costs)


def latin_square(n):
    """The table of a cyclic group of even order has no transversal."""
    return np.sign(np.indices((n, n, n)).sum(axis=0) % n)


def words_of(result):
    return {text.split()[0] for text in result.certificate.lines()}


def proved(costs, most_nodes, **options):
    result = axial.solve(costs, threads=1, **options)
    proof = axial.check(costs, result.certificate, **options)
    assert (proof.status, proof.cost) == (result.status, result.cost)
    assert result.nodes <= most_nodes
    return result


@pytest.mark.parametrize("seed", [5, 20, 27])
def test_identical_indices_are_merged(seed):
    wages = np.arange(24)[:, None, None]
    plain = proved(kinds(24, seed), 50)
    assert proved(kinds(24, seed) + wages, 50).cost == plain.cost + wages.sum()
    assert words_of(plain) & {"cut", "branch"}


@pytest.mark.parametrize("seed", range(4))
def test_costs_that_are_remainders_are_bounded_by_the_remainder_of_the_total(seed):
    scores = np.random.RandomState(seed).randint(0, 100, (3, 24))
    assert proved(sum(np.ix_(*scores)) % 7, 200).cost % 7 == scores.sum() % 7


@pytest.mark.parametrize("seed", range(3))
def test_a_remainder_also_bounds_a_packing_that_would_use_every_index(seed):
    scores = np.random.RandomState(seed).randint(0, 100, (3, 24))
    profits = sum(np.ix_(*scores)) % 7
    result = proved(profits, 200, maximize=True, partial=True)
    assert result.cost == proved(profits, 200, maximize=True).cost


def linked_gadgets(n, seed):
    """Each block of two indices has a cheap half-integral solution, and no cheap whole one."""
    i, j, k = np.indices((n, n, n))
    is_cheap = (i // 2 == j // 2) & (j // 2 == k // 2) & ((i + j + k) % 2 == 0)
    costs = np.where(is_cheap, 0, 100) + np.random.RandomState(seed).randint(0, 20, (n, n, n))
    return np.where((abs(i - j) <= 3) & (abs(j - k) <= 3), costs, np.inf)


@pytest.mark.parametrize("seed", range(2))
def test_many_local_gaps_are_cut_and_not_multiplied(seed):
    assert proved(linked_gadgets(24, seed), 20_000).cost == [1280, 1250][seed]  # As by SCIP.


def test_an_odd_cycle_is_an_odd_set_and_an_even_one_is_not():
    for length, wanted in [(5, [[True] * 5]), (4, [])]:
        cycle = np.eye(length, dtype=bool) | np.roll(np.eye(length, dtype=bool), 1, axis=0)
        found = odd_sets(cycle, np.full(length, 0.5), np.ones(length, int), Effort(Deadline(None)))
        assert [mask.tolist() for mask in found] == wanted


def test_nearly_identical_indices_do_not_stall():
    costs = 10 * kinds(24, 5) + np.random.RandomState(5).randint(0, 4, (24,) * 3)
    assert proved(costs, 10_000).status == "optimal"


@pytest.mark.parametrize(("n", "modulus"), [(12, 2), (15, 3), (20, 5)])
def test_a_remainder_proves_that_there_is_no_solution(n, modulus):
    assert proved(remainders(n, modulus), 20_000).status == "infeasible"


@pytest.mark.parametrize("n", [14, 16])
def test_a_cyclic_latin_square_needs_one_cell_from_outside(n):
    result = proved(latin_square(n), 20_000)
    assert result.cost == 1
    assert next(result.certificate.lines()) == "axial-certificate 3"


@pytest.mark.parametrize("seed", range(20))
def test_a_congruence_is_the_longest_that_there_is_modulo_2_or_3(seed):
    rng = np.random.RandomState(seed)
    rows = (rng.randint(0, 2, (10, 3)) + np.array([0, 2, 4])).astype(np.uint16)
    inequalities = rng.randint(-2, 3, (10, 1)).astype(np.int32)
    b = rng.randint(1, 4, 7)
    matrix = np.column_stack([np.eye(6, dtype=int)[rows].sum(axis=1), inequalities])
    found = longest_congruence(rows, inequalities, b, Effort(Deadline(None)))
    assert not (matrix[: found.column_count] @ found.weights % found.modulus).any()
    assert b @ found.weights % found.modulus
    for modulus in (2, 3):
        weights = np.array(list(itertools.product(range(modulus), repeat=7)))
        holds = weights[weights @ b % modulus > 0] @ matrix.T % modulus == 0
        assert holds.cumprod(axis=1).sum(axis=1).max() <= found.column_count


def identical_indices_case(seed):
    """Return costs in which many indices are identical, and random options."""
    draws = random.Random(seed)
    rng = np.random.RandomState(seed)
    axes = draws.choice([3, 3, 4])
    shape = [draws.choice([7, 7, 7, 8] if axes == 3 else [5, 5, 6]) for _ in range(axes)]
    table = rng.randint(0, 40, (4,) * axes) * draws.choice([1, 1, 10**15, np.pi])
    table = np.where(rng.rand(*table.shape) < draws.choice([0, 0, 0.4, 0.75]), None, table)
    costs = table[np.ix_(*(rng.randint(0, 4, size) for size in shape))]
    options = draws.choice(
        [
            {},
            {},
            {"maximize": True},
            {"maximize": True, "partial": True},
            {"most_tuples": True},
            {"dummy": 0},
            {"at_most": 2},
            {"at_least": 1, "at_most": 2},
        ]
    )
    return costs, options


def check_identical_indices(seed, assert_exported):
    costs, options = identical_indices_case(seed)
    result = axial.solve(costs, threads=1 + seed % 2, **options)
    assert result.status in ("optimal", "infeasible")
    words = words_of(result)
    if words & {"cut", "branch"}:
        assert_exported(costs, result, **options)
    return words


@pytest.mark.usefixtures("cuts_at_once")
def test_every_proof_with_inequalities_is_accepted(assert_exported):
    words = set().union(*(check_identical_indices(seed, assert_exported) for seed in range(40)))
    assert {"cut", "branch"} <= words


def false_claims_rejected(seed, trials):
    """One cost is lowered until the optimum is lower. The old proof must fail, however altered."""
    draws = random.Random(seed)
    costs = kinds(7, seed)
    result = axial.solve(costs, threads=1)
    if not words_of(result) & {"cut", "branch"}:
        return 0
    lines = list(result.certificate.lines())
    others = np.argwhere(np.ones(costs.shape)).tolist()
    lowered = tuple(draws.choice([t for t in others if t not in result.assignment.tolist()]))
    costs[lowered] = -(10**4)
    costs[lowered] += result.cost - axial.solve(costs).cost - 1
    problem = stated(axial.Instance(costs))
    first = next(place for place, text in enumerate(lines) if text.startswith("bound")) + 1
    for _ in range(trials):
        with pytest.raises(checker.CertificateError):
            checker.Checker(problem, lines[:first] + mutated(draws, lines[first:], lines)).run()
    return trials


@pytest.mark.usefixtures("cuts_at_once")
def test_no_mutation_of_a_proof_with_inequalities_proves_a_bound_that_is_one_too_high():
    assert sum(false_claims_rejected(seed, 60) for seed in range(30)) >= 300


def test_no_multipliers_on_many_inequalities_make_a_free_tuple_look_absent():
    subproblem = Subproblem.whole(as_problem(np.zeros((2, 2, 2), int)))
    scaling = Scaling(subproblem, round_costs(subproblem, None), Parameters())
    inequalities = np.ones((500, 1), np.int8)
    columns = Columns(
        506, np.array([[0, 2, 4]], np.uint16), np.zeros(1, int), np.zeros(0), inequalities
    )
    rule = new_rule(scaling, columns, np.append(np.ones(6), np.zeros(500)))
    assert (3 + 500) * rule.max_multiplier < NONE
