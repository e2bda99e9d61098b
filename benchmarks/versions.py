"""Solve with the installed code or with any commit's, each in a long-lived process of its own.

with installed_version() as ours, version_at("df29777") as theirs:
    print(ours.solve(path, time_limit=5), theirs.solve(path, time_limit=5))
"""

import json
import os
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from decimal import Decimal
from pathlib import Path
from typing import Any, NamedTuple

_REPOSITORY = Path(__file__).resolve().parents[1]
_WORKER = Path(__file__).resolve().with_name("worker.py")
_ONE_THREAD = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1", "MKL_NUM_THREADS": "1"}
_READING_SECONDS = 300


class Solved(NamedTuple):
    """The answer to one request. Besides axial's own, the status may be "refused" or "error"."""

    status: str
    seconds: float = 0.0  # By the wall clock.
    solver_seconds: float = (
        0.0  # By the solver's clock, which leaves out an old commit's compiling.
    )
    cost: Decimal | None = None
    bound: Decimal | None = None
    tuples: int | None = None
    has_floats: bool = False
    message: str = ""  # What was refused, or what went wrong.


class ProcessEnded(SystemExit):
    """A worker has died. Unless a caller handles that, the benchmark ends with the message."""


class Version:
    """A running worker.py. `file` is its `axial.__file__`."""

    def __init__(self, name: str, process: subprocess.Popen[str]) -> None:
        self.name = name
        self._process = process
        self.file = Path(self._receive())

    def solve(
        self, path: Path, threads: int = 1, patience: float | None = None, **options: Any
    ) -> Solved:
        """Time `axial.solve` on an instance file. Reading is not timed.

        After `patience` seconds of solving, the process is ended and TimeoutError is raised.
        """
        request = {"path": str(path), "options": {"threads": threads, **options}}
        with suppress(BrokenPipeError):  # The next step reports a process that has ended.
            print(json.dumps(request), file=self._process.stdin, flush=True)
        self._receive_within(_READING_SECONDS)
        answer = self._receive_within(patience)
        numbers = {name: _number(answer.get(name)) for name in ("cost", "bound")}
        return Solved(**answer | numbers)

    def _receive_within(self, seconds: float | None) -> Any:
        if seconds is None:
            return self._receive()
        late = threading.Event()

        def end() -> None:
            late.set()
            self._process.kill()

        timer = threading.Timer(seconds, end)
        timer.start()
        try:
            return self._receive()
        except ProcessEnded:
            if late.is_set():
                raise TimeoutError from None
            raise
        finally:
            timer.cancel()

    def _receive(self) -> Any:
        assert self._process.stdout is not None
        line = self._process.stdout.readline()
        if not line:
            code = self._process.wait()
            raise ProcessEnded(f"the process of {self.name} has ended with code {code}")
        return json.loads(line)


Starter = Callable[[], AbstractContextManager[Version]]


def installed_version(parameters: dict[str, Any] | None = None) -> AbstractContextManager[Version]:
    """The given values replace the defaults of the solver's parameters."""
    return _running("the installed code", json.dumps(parameters or {}))


def simple_methods() -> AbstractContextManager[Version]:
    return _running("the simple methods", "simple")


@contextmanager
def version_at(commit: str) -> Iterator[Version]:
    with starter_at(commit) as start, start() as version:
        yield version


@contextmanager
def starter_at(commit: str) -> Iterator[Starter]:
    with packages_at(commit) as packages:
        yield lambda: _running_from(packages, commit)


@contextmanager
def packages_at(commit: str) -> Iterator[Path]:
    """Install the commit in a temporary folder, where it shares the installed dependencies.

    A folder that holds an installed axial may stand for a commit, and saves compiling it again.
    Commits up to 77ab4e8 also need numba, with which they compile as they run.
    """
    if Path(commit, "axial").is_dir():
        yield Path(commit).resolve()
        return
    with tempfile.TemporaryDirectory() as folder:
        yield _install(commit, Path(folder).resolve())


@contextmanager
def _running_from(packages: Path, commit: str) -> Iterator[Version]:
    with _running(commit, PYTHONPATH=str(packages)) as version:
        if not version.file.is_relative_to(packages):
            raise SystemExit(f"{version.file} was imported in place of {commit}")
        yield version


def _install(commit: str, folder: Path) -> Path:
    archive = folder / "source.tar"
    packages = folder / "packages"
    steps = [
        ["git", "-C", _REPOSITORY, "archive", "--prefix=source/", "--output", archive, commit],
        [sys.executable, "-m", "pip", "install", "--no-deps", "--target", packages, archive],
    ]
    for step in steps:
        run = subprocess.run(step, capture_output=True, text=True)
        if run.returncode != 0:
            raise SystemExit(f"cannot install {commit}: {run.stderr.strip()}")
    return packages


@contextmanager
def _running(name: str, parameters: str = "{}", **variables: str) -> Iterator[Version]:
    with subprocess.Popen(
        [sys.executable, _WORKER, parameters],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
        env={**os.environ, **_ONE_THREAD, **variables},
    ) as process:
        try:
            yield Version(name, process)
        finally:
            process.kill()
            assert process.stdin is not None
            with suppress(BrokenPipeError):  # A request to a dead process is still in the buffer.
                process.stdin.close()


def _number(text: str | None) -> Decimal | None:
    return None if text is None else Decimal(text)
