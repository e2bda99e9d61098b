"""Whole commands: batches and start-up."""

import resource
import shutil
import tempfile
from argparse import Namespace
from collections.abc import Iterator
from pathlib import Path
from statistics import median

import numpy as np
import peers
from measure import Timing, axial_seconds, in_own_process, memory_cell, timed, whole_process
from report import table_head, table_row, versus
from versions import packages_at

import axial
from axial._cli import main

_COMMANDS = (
    "--help",
    "solve bs-10-1",
    "solve bs-26-1",
    "solve bs-26-1 --time-limit 10",
    "verify",
    "reproduce table1",
    "reproduce table2",
)


def baseline(given: Namespace) -> Iterator[str]:
    random = np.random.default_rng(given.seed)
    with tempfile.TemporaryDirectory() as folder:
        stack = f"{folder}/small.npy"
        np.save(stack, random.integers(0, 301, (10_000, 10, 10, 10)))
        seconds, driver, worker = in_own_process(_batch, stack, f"{folder}/small.csv")
        unchecked = axial_seconds("baseline", stack, "-o", f"{folder}/quick.csv", "--no-check")
        yield (
            f"10,000 instances of n = 10: {seconds:.1f} s, or {unchecked:.1f} s with --no-check; "
            f"driver {driver:.0f} MB, worker {worker:.0f} MB."
        )
        stack = f"{folder}/hard.npy"
        np.save(stack, random.integers(0, 10_001, (200, 32, 32, 32)))
        for run, flags in enumerate([[], ["--no-check"]]):
            one = axial_seconds("baseline", stack, "-o", f"{folder}/{run}a.csv", "-j", "1", *flags)
            two = axial_seconds("baseline", stack, "-o", f"{folder}/{run}b.csv", "-j", "2", *flags)
            yield f"200 instances of n = 32 {flags}, two workers against one: {versus(two, one)}"


def _batch(stack: str, output: str) -> tuple[float, float, float]:
    """Seconds, and the peak megabytes of the driver and of the largest worker."""
    timing = timed(main, ["baseline", stack, "--output", output])
    assert timing.value == 0
    worker_megabytes = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024
    return timing.seconds, timing.megabytes, worker_megabytes


def start_up(given: Namespace) -> Iterator[str]:
    """Whole processes, which take turns. Each command's first run is on a fresh install of HEAD."""
    times = ["First run, s", "Later runs, s", "Times `import numpy`", "MB"]
    yield table_head(["Command"], [*times, "A plain CBC script, s", f"{given.against}, s", "MB"])
    with packages_at("HEAD") as installed, packages_at(given.against) as theirs:
        for command in _COMMANDS:
            with tempfile.TemporaryDirectory() as folder:
                ours = shutil.copytree(installed, Path(folder, "packages"))
                yield _start_up_row(command, ours, theirs, given.repeats)


def _start_up_row(command: str, ours: Path, theirs: Path, repeats: int) -> str:
    arguments = ["-m", "axial", *command.split()]
    whole_process(*arguments, PYTHONPATH=str(theirs))  # An old commit compiles on its first run.
    own, other, numpy = [], [], []
    for _ in range(repeats + 1):
        own.append(whole_process(*arguments, PYTHONPATH=str(ours)))
        other.append(whole_process(*arguments, PYTHONPATH=str(theirs)))
        numpy.append(whole_process("-c", "import numpy"))
    later = _median_seconds(own[1:])
    script = "-"
    if command.startswith("solve"):
        script = f"{_script_seconds(command.split()[1], repeats):.2f}"
    return table_row(
        f"`axial {command}`",
        f"{own[0].seconds:.2f}",
        f"{later:.2f}",
        f"{later / _median_seconds(numpy):.1f}",
        memory_cell(own),
        script,
        f"{_median_seconds(other):.2f}",
        memory_cell(other),
    )


def _median_seconds(timings: list[Timing]) -> float:
    return median(timing.seconds for timing in timings)


def _script_seconds(name: str, repeats: int) -> float:
    with tempfile.TemporaryDirectory() as folder:
        costs = f"{folder}/costs.npy"
        np.save(costs, axial.load(name).to_array())
        return _median_seconds([whole_process(peers.__file__, costs) for _ in range(repeats)])
