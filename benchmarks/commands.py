"""Whole commands: batches and start-up."""

import os
import resource
import subprocess
import sys
import tempfile
from argparse import Namespace
from collections.abc import Iterator

import numpy as np
import peers
from measure import in_own_process, timed
from report import versus

import axial
from axial._cli import main


def baseline(given: Namespace) -> Iterator[str]:
    random = np.random.default_rng(given.seed)
    with tempfile.TemporaryDirectory() as folder:
        for count in (1000, 10_000):
            stack = f"{folder}/{count}.npy"
            np.save(stack, random.integers(0, 301, (count, 10, 10, 10)))
            seconds, driver, worker = in_own_process(_batch, stack, f"{folder}/{count}.csv")
            memory = f"driver {driver:.0f} MB, worker {worker:.0f} MB"
            yield f"{count:,} instances of n = 10: {seconds:.1f} s, {memory}."
        stack = f"{folder}/hard.npy"
        np.save(stack, random.integers(0, 10_001, (200, 32, 32, 32)))
        one = _axial_seconds("baseline", stack, "-o", f"{folder}/1.csv", "-j", "1")
        two = _axial_seconds("baseline", stack, "-o", f"{folder}/2.csv", "-j", "2")
        yield f"200 instances of n = 32, two workers against one: {versus(two, one)}"


def _batch(stack: str, output: str) -> tuple[float, float, float]:
    """Seconds, and the peak megabytes of the driver and of the largest worker."""
    timing = timed(main, ["baseline", stack, "--output", output])
    assert timing.value == 0
    worker_megabytes = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024
    return timing.seconds, timing.megabytes, worker_megabytes


def start_up(_: Namespace) -> Iterator[str]:
    with tempfile.TemporaryDirectory() as folder:
        costs = f"{folder}/costs.npy"
        np.save(costs, axial.load("bs-26-1").to_array())
        first, second = _cold_and_warm_seconds("solve", "bs-26-1")
        script = _python_seconds(peers.__file__, costs)
    yield f"`axial solve bs-26-1`, first run: {first:.1f} s."
    yield f"Its second run against the CBC script: {versus(second, script)}"
    yield f"`axial --help`: {_axial_seconds('--help'):.2f} s."
    for command in ("verify", "reproduce table1", "reproduce table2"):
        cold, warm = _cold_and_warm_seconds(*command.split())
        yield f"`axial {command}`: first run {cold:.0f} s, second {warm:.0f} s."


def _cold_and_warm_seconds(*arguments: str) -> tuple[float, float]:
    """Two runs, of which the first finds no kernel in the cache."""
    with tempfile.TemporaryDirectory() as cache:
        cold = _axial_seconds(*arguments, NUMBA_CACHE_DIR=cache)
        warm = _axial_seconds(*arguments, NUMBA_CACHE_DIR=cache)
    return cold, warm


def _axial_seconds(*arguments: str, **variables: str) -> float:
    return _python_seconds("-m", "axial", *arguments, **variables)


def _python_seconds(*arguments: str, **variables: str) -> float:
    command = [sys.executable, *arguments]
    environment = {**os.environ, **variables}
    return timed(subprocess.run, command, check=True, capture_output=True, env=environment).seconds
