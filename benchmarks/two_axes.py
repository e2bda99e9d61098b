"""Two axes, beside SciPy's linear assignment and OR-Tools' minimum-cost flow."""

import math
from argparse import Namespace
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from cases import Array
from measure import in_own_process, reset_peak_megabytes, timed, warm
from ortools.graph.python.min_cost_flow import SimpleMinCostFlow
from report import table_head, table_row
from scipy.optimize import linear_sum_assignment

import axial

_RANKED_PLACES = 100
_PEOPLE = 12_000


class Problem(NamedTuple):
    """Each call starts from the same arrays, and so builds its own model."""

    instance: Callable[[], axial.Instance]
    rules: dict[str, Any]
    peer_name: str
    peer: Callable[[], float]


def _assignment(matrix: Array) -> Problem:
    def by_scipy() -> float:
        return float(matrix[linear_sum_assignment(matrix)].sum())

    return Problem(lambda: axial.Instance(matrix), {}, "SciPy", by_scipy)


def _by_or_tools(pairs: Array, costs: Array, supplies: Array, demands: Array) -> float:
    flow = SimpleMinCostFlow()
    heads = pairs[:, 1] + len(supplies)
    flow.add_arcs_with_capacity_and_unit_cost(pairs[:, 0], heads, np.ones_like(costs), costs)
    flow.set_nodes_supplies(np.arange(len(supplies) + len(demands)), np.append(supplies, -demands))
    assert flow.solve_max_flow_with_min_cost() == flow.OPTIMAL
    return float(flow.optimal_cost())


def _sparse(rng: np.random.RandomState, n: int, per_row: int) -> Problem:
    drawn = np.column_stack([np.repeat(np.arange(n), per_row), rng.randint(0, n, n * per_row)])
    pairs = np.unique(drawn, axis=0)
    costs = rng.randint(0, 10_001, len(pairs))
    ones = np.ones(n, int)
    return Problem(
        lambda: axial.Instance.from_tuples(pairs, costs, (n, n)),
        {"most_tuples": True},
        "OR-Tools",
        lambda: _by_or_tools(pairs, costs, ones, ones),
    )


def _capacities(rng: np.random.RandomState, shape: tuple[int, int], most: list[int]) -> Problem:
    matrix = rng.randint(0, 10_001, shape)
    limits = [np.full(size, own) for size, own in zip(shape, most, strict=True)]
    return Problem(
        lambda: axial.Instance(matrix),
        {"at_most": most},
        "OR-Tools",
        lambda: _by_or_tools(np.argwhere(matrix >= 0), matrix.ravel(), *limits),
    )


def _ages(rng: np.random.RandomState) -> Array:
    return abs(rng.randint(19, 90, (2000, 1)) - rng.randint(19, 90, 3000))


PROBLEMS: dict[str, Callable[[np.random.RandomState], Problem]] = {
    "2,000², floats": lambda rng: _assignment(rng.rand(2000, 2000)),
    "2,000², integers": lambda rng: _assignment(rng.randint(0, 10_001, (2000, 2000))),
    "2,000², integers from 0 to 9": lambda rng: _assignment(rng.randint(0, 10, (2000, 2000))),
    "1,000², products": lambda rng: _assignment(np.outer(*rng.randint(1, 1000, (2, 1000)))),
    "500 x 20,000, floats": lambda rng: _assignment(rng.rand(500, 20_000)),
    "2,000 x 3,000, differences of age": lambda rng: _assignment(_ages(rng)),
    "50,000², 3 entries a row, the most pairs": lambda rng: _sparse(rng, 50_000, 3),
    "20,000², 30 entries a row, the most pairs": lambda rng: _sparse(rng, 20_000, 30),
    "10,000 jobs, 200 workers with 60 places": lambda rng: _capacities(rng, (10_000, 200), [1, 60]),
    "1,000², each index 5 times": lambda rng: _capacities(rng, (1000, 1000), [5, 5]),
}


def two_axes(given: Namespace) -> Iterator[str]:
    yield table_head(["Problem", "Peer"], ["Ours, s", "Peer, s", "Ratio", "MB", "Check, s"])
    for name in PROBLEMS:
        yield in_own_process(_row, name, given.seed, given.repeats)
    yield ""
    yield in_own_process(_ranking, given.seed)
    yield in_own_process(_matching, given.seed)


def _row(name: str, seed: int, repeats: int) -> str:
    """Times are the best of the repeats, and memory is the peak beyond the input arrays."""
    warm()
    problem = PROBLEMS[name](np.random.RandomState(seed))

    def solve() -> axial.Result:
        return axial.solve(problem.instance(), **problem.rules)

    with_input = reset_peak_megabytes()
    first = timed(solve)
    result = first.value
    own = min(timed(solve).seconds for _ in range(repeats))
    peers = [timed(problem.peer) for _ in range(repeats)]
    other = min(timing.seconds for timing in peers)
    check = timed(axial.check, problem.instance(), result.certificate, **problem.rules)
    assert check.value.status == "optimal"
    assert math.isclose(result.cost, peers[0].value, rel_tol=1e-9)
    figures = [f"{own:.3f}", f"{other:.3f}", f"{own / other:.2f}"]
    megabytes = f"{first.megabytes - with_input:.0f}"
    return table_row(name, problem.peer_name, *figures, megabytes, f"{check.seconds:.1f}")


def _ranking(seed: int) -> str:
    warm()
    matrix = np.random.RandomState(seed).rand(1000, 1000)
    timing = timed(axial.k_best, matrix, _RANKED_PLACES)
    assert [result.status for result in timing.value] == ["optimal"] * _RANKED_PLACES
    return f"The {_RANKED_PLACES} best of 1,000² floats take {timing.seconds:.2f} s."


def _matching(seed: int) -> str:
    warm()
    rng = np.random.RandomState(seed)
    frame = pd.DataFrame({"arm": rng.randint(0, 2, _PEOPLE), "age": rng.randint(19, 90, _PEOPLE)})
    timing = timed(axial.match, frame, group="arm", on=["age"])
    assert timing.value.status == "optimal"
    ages = [group.to_numpy() for _, group in frame.groupby("arm")["age"]]
    peer = timed(lambda: linear_sum_assignment(abs(ages[0][:, None] - ages[1])))
    return (
        f"Matching {_PEOPLE:,} people in two arms by age takes {timing.seconds:.2f} s and "
        f"{timing.megabytes:.0f} MB. SciPy takes {peer.seconds:.2f} s."
    )
