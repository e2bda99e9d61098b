"""Every rule, crossed with every way of giving costs, every kind of number and every call.

Each case is held against brute force and the checker. The tests run some hundreds of seeds. For
more, run `python tests/crossed.py FIRST STOP`, which prints each seed that fails.
"""

import random
import sys
import warnings
from dataclasses import replace
from fractions import Fraction
from unittest import mock

import numpy as np
from limited import limited_case

import axial
from axial.model import _solve
from axial.model._base import search

from helpers import KINDS


def crossed_case(r):
    """A case, and the arguments that state it. W forbids some tuples in a fifth of the cases."""
    case = limited_case(r.random(), kinds=[*KINDS, "pairwise", "blocks"])
    if r.random() < 0.8:
        return case, case.options
    allowed = {t for t in case.table if r.random() < 0.8}
    solutions = [solution for solution in case.solutions if solution[2] <= allowed]
    arguments = {**case.options, "allowed": as_array(case, allowed)}
    return replace(case, solutions=solutions), arguments


def as_array(case, tuples):
    return np.array(sorted(tuples), np.int64).reshape(-1, len(case.instance.shape))


def assert_true(case, place, answer, must_be_decided):
    """All that the answer says of this place among the solutions, counted from 0, is true."""
    sign = -1 if case.options["maximize"] else 1
    if not case.solutions:
        assert answer.status == "infeasible" or not must_be_decided
        assert answer.assignment is None
        return
    assert answer.status != "infeasible"
    assert answer.status == "optimal" or not must_be_decided
    best_count, best_cost, _ = case.solutions[place]
    count, cost = (0, None) if answer.assignment is None else case.merit(answer.assignment)
    if cost is not None:
        assert answer.cost == (float(cost) if isinstance(answer.cost, float) else cost)
    if answer.status == "optimal":
        assert count == best_count
        assert abs(cost - best_cost) <= (0 if answer.exact else abs(cost) / 10**9)
    if getattr(answer, "tuple_bound", None) is not None and place == 0:
        assert answer.tuple_bound >= best_count
    if count <= best_count and answer.bound is not None:
        assert sign * Fraction(answer.bound) <= sign * best_cost


def assert_accepted(case, arguments, answer):
    proof = axial.check(case.instance, answer.certificate, **arguments)
    assert (proof.status, proof.cost) == (answer.status, answer.cost)
    if getattr(answer, "tuple_bound", None) is not None:
        assert proof.tuple_bound <= answer.tuple_bound
    return proof


def check_solve(r, case, arguments, time_limit):
    start = None
    if case.solutions and r.random() < 0.2:
        start = as_array(case, r.choice(case.solutions)[2])
    result = axial.solve(case.instance, start=start, time_limit=time_limit, threads=1, **arguments)
    assert_true(case, 0, result, must_be_decided=time_limit is None)
    assert_accepted(case, arguments, result)


def check_k_best(r, case, arguments, time_limit):
    k = r.choice([1, 2, 3, 5, 12, 40])
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "the search ended with")
        results = axial.k_best(case.instance, k, time_limit=time_limit, threads=1, **arguments)
    assert len(results) == min(k, len(case.solutions)) or time_limit is not None
    assert len({result.assignment.tobytes() for result in results}) == len(results)
    for place, result in enumerate(results):
        assert_true(case, place, result, must_be_decided=time_limit is None)
    if results:
        proof = assert_accepted(case, arguments, results[0])
        proved = [result.cost for result in results if result.status == "optimal"]
        assert list(proof.ranking) == proved
        assert not proof.exhaustive or len(results) == len(case.solutions)


def check_combine(r, case, arguments, time_limit):
    if not case.solutions:
        return
    parents = [r.choice(case.solutions)[2] for _ in range(r.choice([2, 2, 3]))]
    union = frozenset().union(*parents)
    arrays = [as_array(case, parent) for parent in parents]
    child = axial.combine(case.instance, *arrays, time_limit=time_limit, threads=1, **case.options)
    within = replace(case, solutions=[own for own in case.solutions if own[2] <= union])
    assert_true(within, 0, child, must_be_decided=time_limit is None)
    assert_accepted(case, {**case.options, "allowed": as_array(case, union)}, child)


def check_crossed(seed):
    r = random.Random(f"crossed {seed}")
    case, arguments = crossed_case(r)
    check = r.choice([check_solve, check_solve, check_k_best, check_k_best, check_combine])
    time_limit = r.choice([None, None, None, 0])
    # Brute force reaches only tiny problems, which would all take the way that is meant for those.
    thresholds = ["direct_most_tuples", "grid_least_tuples"]
    as_if_large = {name: 0 for name in thresholds if r.random() < 0.6}
    parameters = _solve.DEFAULT_PARAMETERS.changed(**as_if_large)
    with (
        mock.patch.object(_solve, "DEFAULT_PARAMETERS", parameters),
        mock.patch.object(search, "_MOST_TUPLES_TO_SEARCH", r.choice([0, 2**24])),
    ):
        check(r, case, arguments, time_limit)


def main(first, stop):
    warnings.simplefilter("error", RuntimeWarning)
    failures = 0
    for seed in range(first, stop):
        try:
            check_crossed(seed)
        except Exception as error:
            failures += 1
            print(f"seed {seed}: {error!r:.200}", flush=True)
    print(f"{stop - first - failures} passed, {failures} failed")
    return failures > 0


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
