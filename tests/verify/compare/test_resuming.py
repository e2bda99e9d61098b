"""A comparison that is killed goes on with nothing lost or repeated, on any workers."""

import csv
import subprocess
import sys
from pathlib import Path

import psutil
import pytest

from helpers import AXIAL, is_gone, wait_for

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's signals")

METHOD = """
import os, time, numpy as np
def shuffle(instance, seed, time_limit):
    with open("calls.txt", "a") as file:
        print(instance.name, seed, file=file)
    while seed == 3 and os.path.exists("hold"):
        time.sleep(0.05)
    return np.column_stack([np.random.permutation(n) for n in instance.shape])
"""
COMMAND = ["compare", "bs-6-1", "bs-6-2", "-m", "mine:shuffle", "--seeds", "6", "--combine"]


def rows_of(path):
    """Return the rows without their times, in a fixed order."""
    rows = csv.DictReader(Path(path).read_text().splitlines())
    return sorted(tuple({**row, "seconds": "", "history": ""}.items()) for row in rows)


def calls():
    path = Path("calls.txt")
    return path.read_text().splitlines() if path.exists() else []


@pytest.fixture
def whole(cli):
    Path("mine.py").write_text(METHOD)
    assert cli(*COMMAND, "-o", "whole.csv", "-j", 1).code == 0
    Path("calls.txt").unlink()
    return rows_of("whole.csv")


def test_a_killed_comparison_resumes(cli, whole):
    Path("hold").touch()
    with subprocess.Popen([*AXIAL, *COMMAND, "-o", "runs.csv", "-j", "1"]) as run:
        wait_for(lambda: len(calls()) == 4 and len(rows_of("runs.csv")) == 3)
        descendants = psutil.Process(run.pid).children(recursive=True)
        run.kill()
    wait_for(lambda: all(map(is_gone, descendants)), 30)
    optima = Path("runs-optima.csv").read_bytes()
    Path("hold").unlink()
    assert "3 runs were there already" in cli(*COMMAND, "-o", "runs.csv").err
    assert rows_of("runs.csv") == whole
    assert len(whole) == 2 * (6 + 2)
    assert (len(calls()), len(set(calls())), calls().count("bs-6-1 3")) == (13, 12, 2)
    assert Path("runs-optima.csv").read_bytes() == optima


def test_a_dask_cluster_gives_the_same_rows(cli, whole, tmp_path):
    distributed = pytest.importorskip("distributed")
    options = {"host": "127.0.0.1", "dashboard_address": None, "local_directory": tmp_path}
    with distributed.LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster:
        assert cli(*COMMAND, "-o", "runs.csv", "--scheduler", cluster.scheduler_address).code == 0
    assert rows_of("runs.csv") == whole
