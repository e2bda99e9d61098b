"""Baselines in bulk: rows, resuming, and runs that are killed."""

import csv
import os
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import psutil
import pytest

import axial

from helpers import AXIAL, TINY, is_gone, uniform, wait_for

STACK = uniform(0, 150, 20, 20, 20)
posix = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's signals")


def rows_of(path="out.csv"):
    if not Path(path).exists():
        return []
    return list(csv.DictReader(Path(path).read_text().splitlines()))


@pytest.fixture(scope="module")
def optima():
    return {f"stack#{n}": str(axial.solve(costs).cost) for n, costs in enumerate(STACK, 1)}


def assert_complete(optima):
    assert sorted((row["name"], row["cost"]) for row in rows_of()) == sorted(optima.items())


def test_files_folders_names_and_stacks_each_give_rows(cli, tmp_path):
    (tmp_path / "in/deep").mkdir(parents=True)
    np.save("in/a.npy", TINY)
    np.save(
        "in/deep/a.npy",
        np.stack([np.array(TINY) + 1, np.full((2, 2, 2), np.nan), np.full((2, 2, 2), np.inf)]),
    )
    Path("in/bad.txt").write_text("3 4\n1 2 3\n")
    Path("in/a.sol").write_text("0 0 0\n")
    outputs = ("-o", "in/out.csv", "--solutions", "s", "--certificates", "c")
    run = cli("baseline", "in", "bs-4-1", "absent", *outputs, "--check")
    rows = {row["source"]: (row["status"], row["cost"]) for row in rows_of("in/out.csv")}
    assert run.code == 1
    assert rows == {
        "a.npy": ("optimal", "2"),
        "bad.txt": ("error", ""),
        "deep/a.npy#1": ("optimal", "4"),
        "deep/a.npy#2": ("error", ""),
        "deep/a.npy#3": ("infeasible", ""),
        "bs-4-1": ("optimal", "46"),
        "../absent": ("error", ""),
    }
    assert "too few numbers" in run.out
    assert cli("check", "bs-4-1", *Path("c").glob("bs-4-1.*")).code == 0
    assert cli("audit", "bs-4-1", *Path("s").glob("bs-4-1.*"), "--max-gap", 0).code == 0


def test_python_gets_a_dataframe_that_loses_no_digit():
    frame = axial.baseline(np.array([TINY, TINY]) + 1, jobs=1)
    assert frame[["name", "status", "cost", "size"]].to_numpy().tolist() == [
        [f"#{n}", "optimal", 4, "2x2x2"] for n in (1, 2)
    ]
    frame = axial.baseline([np.array(TINY) + 10**17, [[np.inf]]], jobs=1)
    assert frame["cost"].tolist() == [2 * 10**17 + 2, None]


def test_instances_in_memory_never_displace_each_other(tmp_path):
    for cost in (1, 10**350, 1):
        assert axial.baseline([[[cost]]], tmp_path / "out.csv", jobs=1)["cost"][0] == cost
    assert len(rows_of(tmp_path / "out.csv")) == 2


def test_a_second_run_redoes_only_what_changed(cli):
    np.save("a.npy", TINY)
    np.save("b.npy", TINY)
    Path("c.txt").write_text("broken")
    command = ("baseline", "a.npy", "b.npy", "c.txt", "-o", "out.csv", "-j", 1)
    assert cli(*command).code == 1
    np.save("b.npy", np.array(TINY) * 2)
    Path("c.txt").write_text("1\n5\n1\n6\n")
    with open("out.csv", "a") as file:
        file.write("half,optim")
    run = cli(*command)
    assert run.code == 0
    assert "4 optimal; 1 were there already" in run.out
    assert [row["cost"] for row in rows_of()] == ["2", "4", "5", "6"]
    assert cli("baseline", "./a.npy", "-o", "out.csv", "--maximize").code == 0
    assert [row["cost"] for row in rows_of()] == ["18", "4", "5", "6"]


def test_an_undecided_row_is_redone(cli):
    assert cli("baseline", "bs-24-2", "-o", "out.csv", "--time-limit", 0).code == 3
    assert cli("baseline", "bs-24-2", "-o", "out.csv").code == 0
    assert [(row["status"], row["cost"]) for row in rows_of()] == [("optimal", "2")]


@pytest.mark.parametrize("content", ["name,status\nmine,1\n", "notes", "HEADER\nmine,1\n"])
def test_a_foreign_file_is_left_alone(content, cli):
    cli("baseline", "bs-4-1", "-o", "own.csv")
    content = content.replace("HEADER", Path("own.csv").read_text().splitlines()[0])
    Path("out.csv").write_text(content)
    assert cli("baseline", "bs-4-1", "-o", "out.csv").code == 2
    assert Path("out.csv").read_text() == content


def test_an_array_that_may_be_a_stack_needs_the_option(cli):
    np.save("a.npy", np.ones((2, 2, 2, 2)))
    assert "--format stack" in cli("baseline", "a.npy", "-o", "out.csv").out
    assert "2 optimal" in cli("baseline", "a.npy", "-o", "out.csv", "--format", "stack").out
    assert len(rows_of()) == 2


def started(*options):
    np.save("stack.npy", STACK)
    run = subprocess.Popen([*AXIAL, "baseline", "stack.npy", "-o", "out.csv", *options])
    wait_for(lambda: len(rows_of()) >= 5)
    return run


@posix
def test_a_killed_run_resumes(cli, optima):
    with started("-j", "2") as run:
        workers = psutil.Process(run.pid).children()
        run.send_signal(signal.SIGSTOP)
        assert "another run is writing" in cli("baseline", "stack.npy", "-o", "out.csv").err
        run.kill()
    wait_for(lambda: all(map(is_gone, workers)), 30)
    assert len(rows_of()) < len(STACK)
    assert "were there already" in cli("baseline", "stack.npy", "-o", "out.csv").out
    assert_complete(optima)


@posix
def test_a_killed_worker_is_replaced(cli, optima):
    with started("-j", "2") as run:
        psutil.Process(run.pid).children()[0].kill()
    assert run.returncode == 0
    assert_complete(optima)


def test_an_instance_that_kills_its_workers_is_an_error_row(tmp_path):
    class Fatal(str):
        def __reduce__(self):
            return os._exit, (9,)

    fatal = axial.Instance(TINY)
    object.__setattr__(fatal, "name", Fatal("fatal"))
    frame = axial.baseline([fatal, TINY], jobs=1)
    assert frame["status"].tolist() == ["error", "optimal"]
    assert "died twice" in frame["error"][0]


@posix
def test_a_dask_cluster_survives_a_killed_worker(cli, optima, tmp_path):
    distributed = pytest.importorskip("distributed")
    options = {"host": "127.0.0.1", "dashboard_address": None, "local_directory": tmp_path}
    with distributed.LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster:
        with started("--scheduler", cluster.scheduler_address, "--certificates", "c") as run:
            psutil.Process(cluster.workers[0].pid).kill()
        assert run.returncode == 0
    assert_complete(optima)
    assert axial.check(STACK[149], *Path("c").glob("stack_150.*")).status == "optimal"
