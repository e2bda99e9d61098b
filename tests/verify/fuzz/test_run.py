"""`check_combiner` passes a right combiner and catches planted bugs."""

import re

import numpy as np
import pytest

import axial
import axial.testing

from helpers import BEST, NEXT, TINY


def components(first, second, bug):
    """For each row, a number that names its component."""
    n = len(first)
    if bug == "return the better parent":
        return np.zeros(n, int)
    axes = {"ignore K": [1], "ignore J": [2], "choose per triple": []}.get(bug, [1, 2])
    component = np.arange(n)
    for axis in axes:
        for row in range(n):
            linked = first[:, axis].tolist().index(second[row, axis])
            component[component == component[linked]] = component[row]
    return component


def side_cost(costs, triples, bug):
    kind = {"overflow in int32": np.int32, "sum in float64": float}.get(bug, np.int64)
    total = costs[tuple(triples.T)].astype(kind).sum(dtype=kind)
    return abs(total) if bug == "compare magnitudes" else total


def planted(bug=None):
    """Algorithm 1 in plain Python, with one bug."""

    def combiner(costs, first, second):
        if bug != "assume sorted rows":
            first = first[first[:, 0].argsort()]
            second = second[second[:, 0].argsort()]
        component = components(first, second, bug)
        result = first.copy()
        for own in np.unique(component):
            rows = component == own
            one = side_cost(costs, first[rows], bug)
            other = side_cost(costs, second[rows], bug)
            take_second = other > one if bug == "take the dearer side" else other < one
            if take_second:
                result[rows] = second[rows]
            elif bug == "lose ties" and one == other:
                result[rows] = 0
        if bug == "crash on n = 1":
            first[1]
        if bug == "leave W":
            return axial.solve(costs).assignment
        return None if bug == "return nothing" else result

    return combiner


@pytest.mark.parametrize("combiner", [axial.combine, planted()])
def test_a_right_combiner_passes(combiner):
    assert axial.testing.check_combiner(combiner) is None


@pytest.mark.parametrize(
    "bug",
    [
        "return the better parent",
        "ignore K",
        "ignore J",
        "choose per triple",
        "take the dearer side",
        "overflow in int32",
        "assume sorted rows",
        "sum in float64",
        "compare magnitudes",
        "lose ties",
        "crash on n = 1",
        "leave W",
        "return nothing",
    ],
)
def test_a_bug_gets_a_small_counterexample_that_can_be_pasted(bug):
    with pytest.raises(AssertionError) as caught:
        axial.testing.check_combiner(planted(bug))
    message, source = str(caught.value).split("\n\n")
    assert int(re.search(r"n = (\d+)", message)[1]) <= 4
    exec(source, {"combiner": planted()})
    with pytest.raises((AssertionError, IndexError, axial.InputError)):
        exec(source, {"combiner": planted(bug)})


def test_the_assertions_say_what_is_wrong():
    axial.testing.assert_optimal(TINY, BEST, 2)
    axial.testing.assert_optimal_combination(TINY, NEXT, NEXT, NEXT)
    with pytest.raises(AssertionError, match="from the optimum 2"):
        axial.testing.assert_optimal(TINY, NEXT)
    with pytest.raises(AssertionError, match="claimed cost"):
        axial.testing.assert_optimal(TINY, BEST, 3)
    with pytest.raises(AssertionError, match="not optimal for Z"):
        axial.testing.assert_optimal_combination(TINY, BEST, NEXT, NEXT)
