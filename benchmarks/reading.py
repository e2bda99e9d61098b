"""The time and memory that large files take to read."""

import tempfile
from argparse import Namespace
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from measure import in_own_process, peak_megabytes, timed

import axial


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
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "file")
        for name, header, form, array in files:
            np.savetxt(path, array, form, header=header, comments="")
            seconds, megabytes = in_own_process(_read, path)
            share = megabytes * 2**20 / array.nbytes
            yield f"{name}: {seconds:.1f} s, {megabytes:.0f} MB, {share:.1f} times the arrays."


def _read(path: Path) -> tuple[float, float]:
    read = axial.read  # This imports the readers, which is not to be measured.
    before = peak_megabytes()
    timing = timed(read, path)
    return timing.seconds, timing.megabytes - before
