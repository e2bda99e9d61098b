"""The time and memory that large files take to read."""

import gzip
import os
import resource
import subprocess
import sys
import tempfile
from argparse import Namespace
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from measure import in_own_process, peak_megabytes, timed
from versions import packages_at

import axial

_TIMED_READING = """
import sys, time, axial
read = axial.read
began = time.perf_counter()
read(sys.argv[1])
print(time.perf_counter() - began)
"""


def reading(given: Namespace) -> Iterator[str]:
    random = np.random.default_rng(given.seed)
    costs = random.integers(0, 10_001, (200**2, 200))
    serials = random.choice(10**9, 10**6, replace=False)
    indices = np.unravel_index(serials, (1000,) * 3)
    table = np.column_stack([*indices, random.random(10**6) * 100])
    files = [
        ("dense text, n = 200, integers", "3 200", "%d", costs),
        ("dense text, n = 200, decimals", "3 200", "%.2f", costs / 100),
        ("table of 10^6 rows with names", "worker,job,machine,cost", "w%d,j%d,m%d,%.2f", table),
    ]
    with tempfile.TemporaryDirectory() as folder, packages_at(given.against) as earlier:
        path = Path(folder, "file")
        for name, header, form, array in files:
            np.savetxt(path, array, form, header=header, comments="")
            seconds, megabytes = in_own_process(_read, path)
            share = megabytes * 2**20 / array.nbytes
            ratio = _seconds_to_read(path, PYTHONPATH=str(earlier)) / _seconds_to_read(path)
            yield (
                f"{name}: {seconds:.1f} s, {megabytes:.0f} MB, {share:.1f} times the arrays, "
                f"{ratio:.2f} times as fast as {given.against}."
            )


def _seconds_to_read(path: Path, **variables: str) -> float:
    command = [sys.executable, "-c", _TIMED_READING, path]
    return float(subprocess.check_output(command, env=os.environ | variables, cwd=path.parent))


def oversize(given: Namespace) -> Iterator[str]:
    """The whole command, with its address space capped."""
    rows = np.random.default_rng(given.seed).integers(0, 100, (500, 700))
    numbers = gzip.compress("".join(" ".join(map(str, row)) + "\n" for row in rows).encode())
    files = {
        "1 GB of costs under the header 3 700": gzip.compress(b"3 700\n") + numbers * 1000,
        "1 GB of costs under no header": numbers * 1000,
        "2.3 GB of spaces": gzip.compress(b" " * 10**6) * 2300,
    }
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "large.gz")
        for name, content in files.items():
            path.write_bytes(content)
            command = [sys.executable, "-m", "axial", "solve", path]
            timing = timed(subprocess.run, command, capture_output=True, text=True, preexec_fn=_cap)
            assert "the limit" in timing.value.stderr
            yield f"{name}: refused in {timing.seconds:.1f} s under a cap of 1 GB"


def _cap() -> None:
    resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30))


def _read(path: Path) -> tuple[float, float]:
    read = axial.read  # This imports the readers, which is not to be measured.
    before = peak_megabytes()
    timing = timed(read, path)
    return timing.seconds, timing.megabytes - before
