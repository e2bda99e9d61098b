"""Whatever goes wrong with a Dask cluster gets one clear line."""

import os
import socket
import subprocess
import sys

import pytest

from helpers import AXIAL, wait_for

pytest.importorskip("distributed")

QUIET = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
PROMPTLY = 60  # Seconds. Dask by itself waits for good.


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@pytest.fixture
def cluster(tmp_path):
    """Start a scheduler and a worker, and give the former with its address."""
    processes = []

    def start(worker_environment=None):
        port = free_port()
        address = f"tcp://127.0.0.1:{port}"
        dask = [sys.executable, "-m", "dask"]
        local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        joined = tmp_path / "joined.py"
        joined.write_text(f"def dask_setup(worker): open({str(tmp_path / 'up')!r}, 'w').close()")
        worker = [*dask, "worker", address, "--no-nanny", "--nthreads", "1", "--preload", joined]
        processes.append(
            subprocess.Popen([*dask, "scheduler", "--port", str(port), *local], **QUIET)
        )
        environment = os.environ | (worker_environment or {})
        processes.append(
            subprocess.Popen([*worker, *local], env=environment, cwd=tmp_path, **QUIET)
        )
        wait_for((tmp_path / "up").exists)
        return processes[0], address

    yield start
    for process in processes:
        process.kill()
        process.wait()


def baseline(tmp_path, address, sources="balas-saltzman"):
    command = [*AXIAL, "baseline", sources, "-o", tmp_path / "t.csv", "--scheduler", address]
    return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)


def ending(process):
    _, errors = process.communicate(timeout=PROMPTLY)
    (line,) = errors.splitlines()
    return process.returncode, line


@pytest.mark.parametrize("address", ["tcp://127.0.0.1:{port}", "127.0.0.1:x", "nope://127.0.0.1:1"])
def test_a_bad_address_is_named(address, tmp_path):
    address = address.format(port=free_port())
    code, line = ending(baseline(tmp_path, address))
    assert code == 2
    assert f"no Dask scheduler answers at {address}" in line


def test_a_scheduler_that_dies_ends_the_run_and_leaves_no_error_rows(cluster, tmp_path):
    scheduler, address = cluster()
    process = baseline(tmp_path, address)
    table = tmp_path / "t.csv"
    wait_for(lambda: table.exists() and "optimal" in table.read_text())
    scheduler.kill()
    code, line = ending(process)
    assert code == 1
    assert "no longer answers" in line
    assert ",error," not in table.read_text().partition("\n")[2]


def test_a_worker_with_other_code_is_named(cluster, tmp_path):
    other = tmp_path / "other/axial/support"
    other.mkdir(parents=True)
    (other.parent / "__init__.py").touch()
    (other / "__init__.py").touch()
    (other / "_version.py").write_text("VERSION = '0.0.1'")
    _, address = cluster({"PYTHONPATH": str(tmp_path / "other")})
    code, line = ending(baseline(tmp_path, address))
    assert code == 2
    assert "has axial 0.0.1" in line
