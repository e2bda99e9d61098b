"""Where nearly all costs are one big M, the tree runs on the others, and proves the whole."""

import random

import numpy as np
import pytest

import axial
from axial.model._base.incumbent import Incumbent
from axial.model._search import branch_and_cut
from axial.model._search.branch_and_cut import BranchAndCut
from axial.model._search.component import ComponentSearch
from axial.model._tree.tree_search import TreeSearch

from helpers import brute_force, every_tuple


def big_m(shape, seed, per_index, big=10**6, unit=1):
    rng = np.random.RandomState(seed)
    is_cheap = rng.rand(*shape) < per_index * min(shape) / np.prod(shape)
    return np.where(is_cheap, unit * rng.randint(0, 100, shape), big)


def test_fillers_do_not_stall_the_tree():
    costs = big_m((40,) * 3, 2, per_index=5)
    result = axial.solve(costs, threads=1)
    savings = axial.solve(np.where(costs < 10**6, costs - 10**6, np.inf), partial=True)
    assert (result.status, result.cost) == ("optimal", savings.cost + 40 * 10**6)
    assert result.nodes < 30_000


@pytest.fixture
def filled_at_once(monkeypatch, tune):
    """Returns the searches that were begun."""
    begun = []
    usual = branch_and_cut.leave_out_big_m

    def counted(*arguments):
        begun.append(usual(*arguments))
        return begun[-1]

    monkeypatch.setattr(TreeSearch, "core_size", 10**6)
    monkeypatch.setattr(branch_and_cut, "leave_out_big_m", counted)
    tune(without=("merging",))
    return begun


def check_filled(seed):
    r = random.Random(seed)
    shape = r.choice([(5, 5, 5), (6, 6, 6), (6, 4, 5), (4, 4, 4, 4)])
    big, unit = r.choice([(100, 1), (10**6, 1), (10**17, 1), (1e9, np.pi)])
    costs = big_m(shape, seed, r.choice([2, 3, 5]), big, unit)
    result = axial.solve(costs, threads=1)
    optimum = brute_force(shape, {t: costs[t].item() for t in every_tuple(shape)})
    assert result.cost == (optimum if unit == 1 else pytest.approx(optimum, rel=1e-9))
    assert axial.check(costs, result.certificate).status == "optimal"


def test_the_proof_holds_for_the_problem_with_its_fillers(filled_at_once):
    for seed in range(30):
        check_filled(seed)
    assert len(list(filter(None, filled_at_once))) > 20


def test_a_bound_from_before_the_fillers_were_left_out_still_ends_the_search(monkeypatch):
    """A cyclic Latin square of even order has no transversal, which one cut shows."""
    advance = ComponentSearch.advance

    def checked_advance(self):
        cost = self._component.incumbent.cost
        assert cost is None or cost > self.proof().bound
        advance(self)

    try_without_big_m = BranchAndCut._try_without_big_m
    restated = []

    def only_after_the_cut(self, most_others):
        if self.proof.bound == 1:
            try_without_big_m(self, most_others)
            restated.append(self._restatement is not None)

    offer = Incumbent.offer

    def no_optimum_before_the_restatement(self, tuples):
        if restated or tuples is None or self._subproblem.costs.total(tuples) > 1:
            offer(self, tuples)

    finished = TreeSearch.finished.fget
    never_without_big_m = property(lambda tree: finished(tree) and not tree._conditions.cuts_only)
    monkeypatch.setattr(ComponentSearch, "advance", checked_advance)
    monkeypatch.setattr(BranchAndCut, "_try_without_big_m", only_after_the_cut)
    monkeypatch.setattr(Incumbent, "offer", no_optimum_before_the_restatement)
    monkeypatch.setattr(TreeSearch, "finished", never_without_big_m)
    monkeypatch.setattr(TreeSearch, "core_size", 10**6)
    rng = np.random.RandomState(0)
    i, j, k = np.ix_(*(rng.permutation(30) for _ in range(3)))
    result = axial.solve(np.sign((i + j + k) % 30), threads=1, time_limit=60)
    assert (result.status, result.cost) == ("optimal", 1)
    assert restated == [True]
