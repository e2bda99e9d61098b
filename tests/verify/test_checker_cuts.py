"""Cuts and branches: a node that the checker accepts loses no solution."""

import random

import numpy as np
import pytest
from limited import limited_case
from proofs import line

from axial.instances._problem import as_problem
from axial.instances._rules import Rules
from axial.verify import checker
from axial.verify._check import checker_problem

# Each two of the four allowed tuples share an index. A half of each is a fractional solution.
ODD = np.where(np.indices((2, 2, 2)).sum(axis=0) % 2, np.inf, 0)
ODD_HEAD = [
    "axial-certificate 3",
    "problem min full 2 2 2",
    "claim infeasible - -",
    "part 0 1 2 3 4 5",
    "rounding 1 1 0 0 0 0 0 0",
    "bound infinite",
]
BY_CUT = ["cut 2 0 1 0 1 0 1", "close 2 0 1 0 1 0 1 -2"]
BY_BRANCH = ["branch 1 2 0 1 0 1 0 1", "close 1 0 -1 0 -1 0 -1 -2", BY_CUT[1]]


def check_odd(tree, head=ODD_HEAD, costs=ODD):
    problem = checker_problem(as_problem(costs), None)
    return checker.Checker(problem, [*head, *tree, "end"]).run()


@pytest.mark.parametrize("tree", [BY_CUT, BY_BRANCH])
def test_parity_is_proved_with_no_split(tree):
    assert check_odd(tree).status == "infeasible"


@pytest.mark.parametrize(
    ("tree", "reason"),
    [
        (["cut 2 0 1 0 1 0 -1", BY_CUT[1]], "negative weight"),
        (["cut 0 0 1 0 1 0 1", BY_CUT[1]], "denominator must be positive"),
        (["cut -2 0 1 0 1 0 1", BY_CUT[1]], "denominator must be positive"),
        ([BY_CUT[0], "close 2 0 1 0 1 0 1 2"], "positive multiplier"),
        ([BY_CUT[0], "close 2 0 1 0 1 0 1"], "expected 8 numbers"),
        (["branch 2 2 0 1 0 1 0 1", *BY_BRANCH[1:]], "node 3 fails"),
        (["branch 0 2 0 1 0 1 0 1", *BY_BRANCH[1:]], "node 2 fails"),
        (BY_BRANCH[:2], "found 'end'"),
        ([line("cut 1", *[0] * (6 + count)) for count in range(501)], "more than 500 inequalities"),
    ],
)
def test_each_condition_stands_against_a_forgery(tree, reason):
    with pytest.raises(checker.CertificateError, match=reason):
        check_odd(tree)


def test_an_inequality_needs_version_3():
    with pytest.raises(checker.CertificateError, match="a cut needs version 3"):
        check_odd(BY_CUT, head=["axial-certificate 2", *ODD_HEAD[1:]])


def test_the_proof_of_parity_fails_once_there_is_a_solution():
    costs = ODD.copy()
    costs[1, 1, 1] = 0
    for tree in (BY_CUT, BY_BRANCH):
        with pytest.raises(checker.CertificateError, match="does not exceed"):
            check_odd(tree, costs=costs)


def test_a_fixed_tuple_counts_in_a_later_inequality():
    problem = checker_problem(as_problem(ODD), None)
    rounding = checker.Rounding(1, 1, [0] * 6)
    part = checker.Part(checker.AllowedTuples(problem), list(range(6)), rounding)
    case = checker.Subproblem(free=[], fixed=[((0, 3, 5), 0)])
    step = checker.Step("cut", [], 2, [0, 1, 0, 1, 0, 1])
    assert checker.new_inequality(part, case, step) == ({(0, 3, 5): 1}, 1)


def holds(case, solution):
    """Whether a solution, as positions, is one of the case's."""
    fixed = {positions for positions, _ in case.fixed}
    free = {positions for positions, _ in case.free}
    within = (
        sum(own.coefficients.get(t, 0) for t in solution) <= own.right for own in case.inequalities
    )
    return fixed <= solution <= fixed | free and all(within)


def random_step(r, part, case):
    kind = r.choice(["cut", "branch", "narrow", "narrow", "pick"])
    count = len(part.rows) + len(case.inequalities)
    if kind in ("cut", "branch"):
        weights = [r.randint(0 if kind == "cut" else -2, 3) for _ in range(count)]
        return checker.Step(kind, [r.randint(-2, 3)], r.randint(1, 4), weights)
    y = [r.randint(-2, 2 if lower else 0) for lower in part.lower]
    y += [r.randint(-4, 0) for _ in case.inequalities]
    picked = r.choice([*case.free, *part])[0]
    return checker.Step(kind, list(picked), r.randint(1, 2), y)


@pytest.mark.parametrize("first", range(0, 600, 300))
def test_a_solution_up_to_the_cutoff_lies_in_a_child_of_every_node(first):
    closed = 0
    for seed in range(first, first + 300):
        r = random.Random(seed)
        case = limited_case(seed, "ties")
        problem = checker_problem(as_problem(case.instance, None, Rules(**case.options)), None)
        rows = list(range(sum(problem.shape)))
        rounding = checker.Rounding(1, 1, [0] * len(rows))
        part = checker.Part(checker.AllowedTuples(problem), rows, rounding)
        if not case.solutions or not list(part):
            continue
        _, cost, tuples = r.choice(case.solutions[:3])
        solution = {tuple(map(dict.get, part.positions, indices)) for indices in tuples}
        part.set_bound(int(problem.sign * cost) + 1)
        current = checker.Subproblem(part)
        for _ in range(10):
            step = random_step(r, part, current)
            check = (
                checker.add_inequality
                if step.kind in checker.INEQUALITY_KINDS
                else checker.check_node
            )
            children = checker.children_of(check(part, current, step))
            (current,) = (child for child in children if child and holds(child, solution))
            closed += len(children) - 1
    assert closed > 100
