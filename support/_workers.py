"""Many jobs on many workers: local processes or a Dask cluster, behind one executor interface."""

import itertools
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any, NamedTuple, TypeVar

from ._child import Child, ChildDied
from ._cluster import connected
from ._errors import SolverError
from ._waiting import ended_soon

Job = TypeVar("Job")
Answer = TypeVar("Answer")
Progress = Callable[[int, int | None], None]  # Told how many are done, of how many if known.

_JOBS_PER_SLOT = 2  # One that runs, and one that is ready to follow.
_TRIES = 2


class _Workers(NamedTuple):
    executor: Executor
    slots: Callable[[], int]  # How many jobs can run at once. A cluster's number may change.
    check: Callable[[], None] = lambda: None  # It raises an error if the workers are lost.


def quiet(done: int, total: int | None) -> None:
    pass


def run_jobs(
    function: Callable[[Job], Answer],
    jobs: Iterable[Job],
    workers: int,
    scheduler: str | None = None,
) -> Iterator[tuple[Job, "Future[Answer]"]]:
    """Yield each job as it ends. Only a few are drawn ahead, so memory stays flat."""
    opening = _local(workers) if scheduler is None else _cluster(scheduler)
    with opening as (executor, slots, check):
        waiting = iter(jobs)
        running: dict[Future[Answer], Job] = {}
        while True:
            room = max(_JOBS_PER_SLOT * slots() - len(running), 0)
            for job in itertools.islice(waiting, room):
                running[executor.submit(function, job)] = job
            if not running:
                return
            ended = ended_soon(running)
            if any(future.cancelled() or future.exception() for future in ended):
                check()
            for future in [future for future in running if future in ended]:  # In their order.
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
    ready: dict[int, Answer] = {}
    turn = 0
    endings = run_jobs(partial(_run_numbered, function), enumerate(jobs), workers)
    for done, ((number, _), future) in enumerate(endings, 1):
        ready[number] = future.result()
        progress(done, len(jobs))
        while turn in ready:
            yield ready.pop(turn)
            turn += 1


def _run_numbered(function: Callable[[Job], Answer], numbered: tuple[int, Job]) -> Answer:
    _, job = numbered
    return function(job)


class _Processes(ThreadPoolExecutor):
    """Each thread drives a child process. A job whose child dies gets one more try in a new one."""

    def __init__(self, workers: int) -> None:
        super().__init__(workers)
        self._this_thread = threading.local()
        self._guard = threading.Lock()  # No child may start once closing has begun.
        self._children: set[Child] = set()
        self._closed = False

    def submit(self, function: Callable[..., Any], /, *arguments: Any, **_: Any) -> "Future[Any]":
        return super().submit(self._call, function, *arguments)

    def _call(self, function: Callable[..., Any], *arguments: Any) -> Any:
        for _ in range(_TRIES):
            child = self._own_child()
            if child is None:
                break
            with suppress(ChildDied):
                return child.call(function, *arguments)
        raise SolverError("its worker process died twice, perhaps for lack of memory")

    def _own_child(self) -> Child | None:
        """This thread's child, started if need be. None once closed."""
        with self._guard:
            if self._closed:
                return None
            child: Child | None = getattr(self._this_thread, "child", None)
            if child is None or not child.usable:
                child = Child()
                self._this_thread.child = child
                self._children.add(child)
            return child

    def close(self) -> None:
        with self._guard:
            self._closed = True
        for child in self._children:
            child.close()
        self.shutdown(cancel_futures=True)


@contextmanager
def _local(workers: int) -> Iterator[_Workers]:
    executor = _Processes(workers)
    try:
        yield _Workers(executor, lambda: workers)
    finally:
        executor.close()


@contextmanager
def _cluster(address: str) -> Iterator[_Workers]:
    with connected(address) as cluster:
        yield _Workers(cluster.executor, cluster.slots, cluster.check)
