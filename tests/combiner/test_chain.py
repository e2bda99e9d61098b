"""Chains, against their own steps and against pools."""

import random

import numpy as np

import axial
from axial.combiner._chain import chain_of

from helpers import planted_twin, random_solution, uniform


def test_the_chain_folds_pairs_from_the_left_and_never_beats_the_pool():
    pool_has_won = False
    for seed in range(30):
        r = random.Random(seed)
        costs = uniform(seed, 8, 8, 8)
        parents = [random_solution(r, (8, 8, 8))]
        parents += [planted_twin(r, parents[0]) for _ in range(5)]
        steps = [axial.combine(costs, parents[0], parents[0])]
        for parent in parents[1:]:
            steps.append(axial.combine(costs, steps[-1], parent))
        chain = axial.combine(costs, *parents, chain=True)
        pool = axial.combine(costs, *parents)
        assert (chain.status, chain.certificate) == ("feasible", None)
        assert chain.assignment.tolist() == steps[-1].assignment.tolist()
        assert axial.solve(costs).cost <= pool.cost <= chain.cost <= min(chain.parent_costs)
        if pool.cost < chain.cost:
            pool_has_won = True

        ordered = np.array([one[one[:, 0].argsort()] for one in parents])
        ends, totals = chain_of(ordered, costs[tuple(ordered.transpose(2, 0, 1))])
        assert ends.tolist() == [step.assignment.tolist() for step in steps]
        assert totals.tolist() == [step.cost for step in steps]
    assert pool_has_won


def test_a_pool_at_its_limit_is_no_worse_than_the_chain():
    r = random.Random(0)
    costs = uniform(0, 30, 30, 30)
    parents = [random_solution(r, costs.shape) for _ in range(40)]
    pool = axial.combine(costs, *parents, time_limit=0)
    assert pool.status == "feasible"
    assert pool.cost <= axial.combine(costs, *parents, chain=True).cost
    assert axial.check(costs, pool.certificate, allowed=np.concatenate(parents)).bound == pool.bound
