"""Everything around the search: the combiner, the local search, reading, batches and start-up."""

import os
import subprocess
import sys
import tempfile
from argparse import Namespace
from collections.abc import Callable, Iterator
from contextlib import closing
from pathlib import Path
from typing import Any

import numpy as np
import peers
from families import uniform
from measure import peak_megabytes, timed
from scipy.optimize import linear_sum_assignment
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

import axial
from axial.combiner._heuristics._local_optima import local_optima
from axial.combiner._heuristics._random_solutions import random_solutions
from axial.support._child import Child
from axial.support._random import RandomGenerator


def _best(function: Callable[..., Any], *arguments: Any) -> float:
    return min(timed(function, *arguments).seconds for _ in range(5))


def _versus(own: float, other: float) -> str:
    return f"{own:.3g} s and {other:.3g} s, {other / own:.2f} times."


def _apart(function: Callable[..., Any], *arguments: Any) -> Any:
    with closing(Child()) as process:
        return process.call(function, *arguments)


def _parents(n: int, seed: int, block: int) -> tuple[Any, ...]:
    """Sorted parents whose components lie within random blocks of this many tuples."""
    random = np.random.default_rng(seed)
    first = np.column_stack([np.arange(n), random.permutation(n), random.permutation(n)])
    second, blocks = first.copy(), random.permutation(n).reshape(-1, block)
    for axis in (1, 2):
        second[blocks, axis] = first[random.permuted(blocks, axis=1), axis]
    first_costs, second_costs = ((one @ [7, 11, 13]) ** 2 % 1009 for one in (first, second))
    return first, first_costs, second, second_costs


def _scipy_combine(first: Any, first_costs: Any, second: Any, second_costs: Any) -> Any:
    """Algorithm 1 on the graph of the 3n indices, with no validation."""
    n, both = len(first), np.concatenate([first, second])
    ends = np.tile(both[:, 0], 2), np.concatenate([n + both[:, 1], 2 * n + both[:, 2]])
    graph = coo_array((np.ones(4 * n), ends), shape=(3 * n, 3 * n))
    count, labels = connected_components(graph, directed=False)
    one, other = labels[first[:, 0]], labels[second[:, 0]]
    take = np.bincount(other, second_costs, count) < np.bincount(one, first_costs, count)
    return np.concatenate([first[~take[one]], second[take[other]]])


def _extra_bytes(n: int) -> float:
    import tracemalloc

    parents = _parents(n, 0, 10)
    axial.combine_tuples(*_parents(10, 0, 10))
    tracemalloc.start()
    axial.combine_tuples(*parents)
    return tracemalloc.get_traced_memory()[1] / n


def combiner(given: Namespace) -> Iterator[str]:
    for kind, block in (("one component", 10**6), ("components of up to 10 tuples", 10)):
        parents = _parents(10**6, given.seed, block)
        theirs = _scipy_combine(*parents)
        assert np.array_equal(
            axial.combine_tuples(*parents).assignment, theirs[theirs[:, 0].argsort()]
        )
        own, other = _best(axial.combine_tuples, *parents), _best(_scipy_combine, *parents)
        yield f"n = 10^6, {kind}, against SciPy: {_versus(own, other)}"
    sizes = ", ".join(f"{_apart(_extra_bytes, 10**p):.0f} at n = 10^{p}" for p in (5, 6, 7))
    yield f"Peak bytes per tuple beyond the input: {sizes}."


def _scipy_descent(costs: Any, starts: Any) -> None:
    for tuples in starts.copy():
        (i, j, k), axis, unchanged = tuples.T, 0, 0
        best = costs[i, j, k].sum()
        while unchanged < 3:
            matrix = costs[:, j, k].T if axis == 0 else costs[i, :, k] if axis == 1 else costs[i, j]
            rows, columns = linear_sum_assignment(matrix)
            unchanged += 1
            if (cost := matrix[rows, columns].sum()) < best:
                best, tuples[:, axis], unchanged = cost, columns, 1
            axis = (axis + 1) % 3


def local_search(given: Namespace) -> Iterator[str]:
    generator = RandomGenerator("benchmark", given.seed)
    cases = [
        (generator.below(301, n, n, n), random_solutions(generator, n**3, n))
        for n in range(10, 20)
        for _ in range(10)
    ]
    local_optima(*cases[0])
    own, other = (
        sum(timed(f, *case).seconds for case in cases) for f in (local_optima, _scipy_descent)
    )
    yield f"Table 2's local optima on one core, against SciPy: {_versus(own, other)}"


def _read(path: Path) -> tuple[float, float]:
    read = axial.read
    before = peak_megabytes()
    timing = timed(read, path)
    return timing.seconds, timing.megabytes - before


def reading(given: Namespace) -> Iterator[str]:
    random = np.random.default_rng(given.seed)
    costs, serials = (
        random.integers(0, 10_001, (200**2, 200)),
        random.choice(10**9, 10**6, replace=False),
    )
    table = np.column_stack([*np.unravel_index(serials, (1000,) * 3), random.random(10**6) * 100])
    files = {
        "dense text, n = 200, integers": (costs, "%d", "3 200", costs.nbytes),
        "dense text, n = 200, decimals": (costs / 100, "%.2f", "3 200", costs.nbytes),
        "table of 10^6 rows with names": (
            table,
            "w%d,j%d,m%d,%.2f",
            "worker,job,machine,cost",
            table.nbytes,
        ),
    }
    with tempfile.TemporaryDirectory() as folder:
        for name, (array, form, header, size) in files.items():
            np.savetxt(path := Path(folder, "file"), array, form, header=header, comments="")
            seconds, megabytes = _apart(_read, path)
            share = megabytes * 2**20 / size
            yield f"{name}: {seconds:.1f} s, {megabytes:.0f} MB, {share:.1f} times the arrays."


def _command(*arguments: object, **environment: str) -> float:
    command = [sys.executable, *map(str, arguments)]
    options = {"check": True, "capture_output": True, "env": {**os.environ, **environment}}
    return timed(subprocess.run, command, **options).seconds


def _batch(folder: str, name: str) -> tuple[float, float, float]:
    """Seconds, and the peak memory of the driver and of the largest worker."""
    import resource

    from axial._cli import main

    timing = timed(main, ["baseline", f"{folder}/{name}.npy", "--output", f"{folder}/{name}.csv"])
    assert timing.value == 0
    return (
        timing.seconds,
        timing.megabytes,
        resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024,
    )


def baseline(given: Namespace) -> Iterator[str]:
    random = np.random.default_rng(given.seed)
    with tempfile.TemporaryDirectory() as folder:
        for count in (1000, 10_000):
            np.save(f"{folder}/{count}.npy", random.integers(0, 301, (count, 10, 10, 10)))
            seconds, driver, worker = _apart(_batch, folder, str(count))
            memory = f"driver {driver:.0f} MB, worker {worker:.0f} MB"
            yield f"{count:,} instances of n = 10: {seconds:.1f} s, {memory}."
        np.save(f"{folder}/hard.npy", random.integers(0, 10_001, (200, 32, 32, 32)))
        one, two = (
            _command(
                "-m",
                "axial",
                "baseline",
                f"{folder}/hard.npy",
                "-o",
                f"{folder}/{jobs}.csv",
                "-j",
                jobs,
            )
            for jobs in (1, 2)
        )
        yield f"200 instances of n = 32, two workers against one: {_versus(two, one)}"


def start_up(_: Namespace) -> Iterator[str]:
    with tempfile.TemporaryDirectory() as folder:
        np.save(costs := f"{folder}/costs.npy", axial.load("bs-26-1").to_array())
        first, second = (
            _command("-m", "axial", "solve", "bs-26-1", NUMBA_CACHE_DIR=folder) for _ in range(2)
        )
        script = _command(peers.__file__, costs)
        yield f"`axial solve bs-26-1`, first run: {first:.1f} s."
        yield f"Its second run against the CBC script: {_versus(second, script)}"
        yield f"`axial --help`: {_command('-m', 'axial', '--help'):.2f} s."
        for command in (["verify"], ["reproduce", "table1"], ["reproduce", "table2"]):
            cold, warm = (
                _command("-m", "axial", *command, NUMBA_CACHE_DIR=f"{folder}/{command[-1]}")
                for _ in range(2)
            )
            yield f"`axial {' '.join(command)}`: first run {cold:.0f} s, second {warm:.0f} s."


def limits(given: Namespace) -> Iterator[str]:
    instance = uniform(80)(given.seed)
    for solver in ("native", *peers.PEERS, "pulp"):
        axial.solve([[[0]]], solver=solver, time_limit=10)
        timing = timed(axial.solve, instance, solver=solver, time_limit=3)
        yield f"{solver}, n = 80, limit 3 s: back after {timing.seconds:.2f} s ({timing.value})."
