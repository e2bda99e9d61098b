"""One measurement in a process of its own, which gives its peak memory and a hard limit."""

import os
import re
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import closing
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from peers import PEERS, solve_full

import axial
from axial.support._child import Child


class Timing(NamedTuple):
    """`value` is None if time ran out. `megabytes` is the whole process's peak."""

    seconds: float
    value: Any = None
    megabytes: float = 0


def memory_cell(timings: list[Timing]) -> str:
    """The largest peak among those that finished."""
    megabytes = max(timing.megabytes for timing in timings)
    return f"{megabytes:,.0f}" if megabytes else "-"


def peak_megabytes() -> float:
    return _megabytes("/proc/self/status", "VmHWM")


def reset_peak_megabytes() -> float:
    """Bring this process's peak down to what it holds now, and return that."""
    Path("/proc/self/clear_refs").write_text("5")
    return peak_megabytes()


def available_megabytes() -> float:
    return _megabytes("/proc/meminfo", "MemAvailable")


def _megabytes(path: str, field: str) -> float:
    return int(re.findall(rf"{field}:\s*(\d+)", Path(path).read_text())[0]) / 1024


def timed(function: Callable[..., Any], *arguments: Any, **options: Any) -> Timing:
    began = time.perf_counter()
    value = function(*arguments, **options)
    return Timing(time.perf_counter() - began, value, peak_megabytes())


def in_own_process(function: Callable[..., Any], *arguments: Any) -> Any:
    with closing(Child()) as process:
        return process.call(function, *arguments)


def run_peer(
    peer: str, costs: np.ndarray, limit: float, limits: list[tuple[int, int]] | None = None
) -> Timing:
    """Imports and the expansion of the costs are not timed; building the model is."""
    with closing(Child()) as process:
        process.call(solve_full, peer, np.ones((2, 2, 2), int))
        try:
            return process.call(timed, solve_full, peer, costs, limits, seconds=limit)
        except TimeoutError:
            return Timing(limit)


class Finish(NamedTuple):
    """The fastest peer and its timing. If none finished, there is no peer and the time allowed.

    `optima` has the answer of every peer that finished, the fastest or not.
    """

    peer: str | None
    timing: Timing
    optima: dict[str, Any]


def fastest_peer(
    costs: np.ndarray, favourite: str, limit: float, limits: list[tuple[int, int]] | None = None
) -> Finish:
    """Each peer runs until another has finished sooner. The order only saves time."""
    fastest = None
    best = Timing(limit)
    optima = {}
    for peer in sorted(PEERS, key=lambda peer: peer != favourite):
        timing = run_peer(peer, costs, best.seconds, limits)
        if timing.value is None:
            continue
        optima[peer] = timing.value
        if timing.seconds <= best.seconds:
            fastest = peer
            best = timing
    return Finish(fastest, best, optima)


def require_agreement(finish: Finish, optimum: Any) -> None:
    for peer, theirs in finish.optima.items():
        if theirs != optimum:
            raise SystemExit(f"{peer} finds {theirs}; we prove {optimum}")


# A process inherits its parent's peak of memory, so a small one starts it and reports on it.
_MEASURING = """
import resource, subprocess, sys, time
began = time.perf_counter()
subprocess.run([sys.executable, *sys.argv[1:]], check=True, capture_output=True)
print(time.perf_counter() - began, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024)
"""


def whole_process(*arguments: str, **variables: str) -> Timing:
    """Run Python with these arguments, and with these variables in its environment."""
    command = [sys.executable, "-c", _MEASURING, *arguments]
    report = subprocess.check_output(command, env={**os.environ, **variables})
    seconds, megabytes = map(float, report.split())
    return Timing(seconds, megabytes=megabytes)


def axial_seconds(*arguments: str) -> float:
    return whole_process("-m", "axial", *arguments).seconds


class Ours(NamedTuple):
    timing: Timing
    nodes: int = 0
    certificate_bytes: int = 0
    check_seconds: float = 0


def run_ours(
    instance: axial.Instance, threads: int = 1, limit: float | None = None, check: bool = True
) -> Ours:
    """The certificate is recorded. Its text and its check are measured apart."""
    with closing(Child()) as process:
        process.call(warm)
        try:
            timing = process.call(_solve, instance, threads, seconds=limit)
        except TimeoutError:
            assert limit is not None
            return Ours(Timing(limit))
        return Ours(timing, *process.call(_describe, instance, check))


_LAST: list[axial.Result] = []  # In the child, the result that `_describe` is to look at.


def warm() -> None:
    """Import the solver, so that no timing counts that."""
    axial.solve([[[0]]])


def _solve(instance: axial.Instance, threads: int) -> Timing:
    timing = timed(axial.solve, instance, threads=threads)
    _LAST[:] = [timing.value]
    return timing._replace(value=timing.value.cost)


def _describe(instance: axial.Instance, check: bool) -> tuple[int, int, float]:
    (result,) = _LAST
    assert result.certificate is not None
    nodes = 0
    size = 0
    for line in result.certificate.lines():
        size += len(line) + 1
        if line.startswith(("close", "split")):
            nodes += 1
    if not check:
        return nodes, size, 0
    checking = timed(axial.check, instance, result.certificate)
    assert checking.value.status == "optimal"
    assert checking.value.cost == result.cost
    return nodes, size, checking.seconds
