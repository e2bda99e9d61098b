"""Many jobs on many workers: local processes or a Dask cluster, behind one executor interface."""

import itertools
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Executor, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from typing import Any, TypeVar

from ._child import Child, ChildDied
from ._errors import InputError, SolverError

Job = TypeVar("Job")
Answer = TypeVar("Answer")
Progress = Callable[[int, int | None], None]  # Told how many are done, of how many if known.


def quiet(done: int, total: int | None) -> None:
    pass


def run_jobs(
    function: Callable[[Job], Answer],
    jobs: Iterable[Job],
    workers: int,
    scheduler: str | None = None,
) -> Iterator[tuple[Job, "Future[Answer]"]]:
    """Yield each job as it ends. Only a few are drawn ahead, so memory stays flat."""
    with _local(workers) if scheduler is None else _cluster(scheduler) as (executor, slots):
        waiting, running = iter(jobs), dict[Future[Answer], Job]()
        while True:
            for job in itertools.islice(waiting, max(2 * slots() - len(running), 0)):
                running[executor.submit(function, job)] = job
            if not running:
                return
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                yield running.pop(future), future


def in_order(
    function: Callable[[Job], Answer], jobs: list[Job], workers: int, progress: Progress
) -> Iterator[Answer]:
    """Yield the answers in the order of the jobs. One worker is this process itself."""
    progress(0, len(jobs))
    if min(workers, len(jobs)) <= 1:
        for done, job in enumerate(jobs, 1):
            yield function(job)
            progress(done, len(jobs))
        return
    numbered = [(function, job, number) for number, job in enumerate(jobs)]
    ready, turn = {}, 0
    for done, ((_, _, number), future) in enumerate(run_jobs(_apply, numbered, workers), 1):
        ready[number] = future.result()
        progress(done, len(jobs))
        while turn in ready:
            yield ready.pop(turn)
            turn += 1


def _apply(call: tuple[Callable[[Job], Answer], Job, int]) -> Answer:
    return call[0](call[1])


class _Processes(ThreadPoolExecutor):
    """Each thread drives a child process. A job whose child dies gets one more try in a new one."""

    def __init__(self, workers: int) -> None:
        super().__init__(workers)
        self._own, self._guard = threading.local(), threading.Lock()
        self._children: set[Child] | None = set()  # None once closed.

    def submit(self, function: Callable[..., Any], /, *arguments: Any, **_: Any) -> "Future[Any]":
        return super().submit(self._call, function, *arguments)

    def _call(self, function: Callable[..., Any], *arguments: Any) -> Any:
        for _ in range(2):
            with self._guard:
                if self._children is None:
                    break
                if not (hasattr(self._own, "child") and self._own.child.usable):
                    self._own.child = Child()
                    self._children.add(self._own.child)
            try:
                return self._own.child.call(function, *arguments)
            except ChildDied:
                continue
        raise SolverError("its worker process died twice, perhaps for lack of memory")

    def close(self) -> None:
        with self._guard:
            children, self._children = self._children or set(), None
        for child in children:
            child.close()
        self.shutdown(cancel_futures=True)


@contextmanager
def _local(workers: int) -> Iterator[tuple[Executor, Callable[[], int]]]:
    executor = _Processes(workers)
    try:
        yield executor, lambda: workers
    finally:
        executor.close()


@contextmanager
def _cluster(address: str) -> Iterator[tuple[Executor, Callable[[], int]]]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("a scheduler needs Dask: install axial-assignment[dask]") from None
    try:
        client = Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at {address}: {error}") from None
    with client:
        yield client.get_executor(pure=False), lambda: max(sum(client.nthreads().values()), 1)
