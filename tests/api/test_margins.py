"""A margin is the cost of the best solution without a tuple, less that of the result."""

import math
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from limited import limited_case

import axial

from helpers import KINDS, uniform


def true_margins(case, assignment):
    sign = -1 if case.options["maximize"] else 1
    count, cost = case.merit(assignment)
    for chosen in map(tuple, assignment.tolist()):
        other = next((own for own in case.solutions if chosen not in own[2]), None)
        if other is None or other[0] != count:
            yield math.inf if other is None or other[0] < count else -math.inf
        else:
            yield sign * (other[1] - cost)


@pytest.mark.filterwarnings("ignore:the search ended with")
@pytest.mark.parametrize("block", range(4))
def test_every_rule_and_kind_of_costs_agrees_with_brute_force(block):
    finite = 0
    for seed in range(block, 240, 4):
        case = limited_case(seed, kinds=[*KINDS, "blocks"])
        results = axial.k_best(case.instance, 2, threads=1, **case.options)
        for result in results:
            frame = axial.margins(result, threads=1)
            assert frame["proved"].all()
            slack = 0 if not isinstance(result.cost, float) else 1e-8 * abs(result.cost)
            wanted = true_margins(case, result.assignment)
            for found, true in zip(frame["margin"].tolist(), wanted, strict=True):
                if math.isinf(true):
                    assert found == true
                else:
                    allowed = slack + (abs(true) / 10**8 if isinstance(found, float) else 0)
                    assert abs(Fraction(found) - true) <= allowed, seed
                    finite += 1
    assert finite > 50


def test_a_pair_and_a_pool_agree_on_the_margins_within_their_tuples():
    costs = uniform(1, 5, 5, 5)
    first = [[i, i, i] for i in range(5)]
    second = [[0, 1, 0], [1, 0, 1], [2, 2, 2], [3, 3, 4], [4, 4, 3]]
    pair = axial.margins(axial.combine(costs, first, second))["margin"].tolist()
    assert pair == axial.margins(axial.combine(costs, first, second, first))["margin"].tolist()
    early = abs(costs[0, 0, 0] + costs[1, 1, 1] - costs[0, 1, 0] - costs[1, 0, 1])
    assert pair[:3] == [early, early, math.inf]


def test_a_matching_shows_its_near_tie():
    people = pd.DataFrame({"arm": list("aabbb"), "age": [30, 60, 31, 28, 60]})
    frame = axial.margins(axial.match(people, group="arm", on="age", caliper=5))
    assert frame["margin"].tolist() == [1, math.inf]


def test_a_time_limit_leaves_ranges_that_hold_the_margins():
    result = axial.solve(uniform(2, 18, 18, 18))
    true = axial.margins(result)["margin"]
    ranges = axial.margins(result, time_limit=0)
    assert not ranges["proved"].all()
    assert (ranges["least_margin"] <= true).all()
    assert (true <= ranges["margin"]).all()


def test_the_command_prints_them(cli):
    np.save("m.npy", [[1, 2, 9], [2, 1, 9], [9, 9, 1]])
    assert cli("solve", "m.npy", "--margins").out.split()[-4:] == ["2", "2", "1", "16"]
    assert cli("solve", "m.npy", "--margins", "--json").json["margins"]["margin"] == [2, 2, 16]
    assert cli("solve", "m.npy", "--margins", "--best", 2).code == 2
