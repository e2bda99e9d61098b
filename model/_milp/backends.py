"""The child processes in which MILP back ends run.

A child can be ended when a solver ignores its limit or Ctrl-C, keeps solvers' output and signal
handlers away from the user's process, and keeps highspy, which PuLP may load, from OR-Tools.
"""

import importlib
import signal
import time
from collections import defaultdict
from collections.abc import Callable
from typing import NamedTuple

from ...support._child import Child, ChildDied, Watcher, send_interim
from ...support._deadline import Deadline, TimeIsUp
from ...support._errors import SolverError
from .description import Backend
from .model import NO_ANSWER, Reply, Request

_GRACE = 0.6  # Seconds past the deadline, and its interrupt, after which a solver is ended.
_IDLE: defaultdict[str, list[Child]] = defaultdict(list)  # By the module that they have loaded.


class Question(NamedTuple):
    """A request, with what stays in this process.

    `on_interim` gets the solutions and bounds that the solver gives out as it goes. `on_waiting`
    is called many times a second.
    """

    request: Request
    deadline: Deadline
    on_interim: Callable[[Reply], None]
    on_waiting: Callable[[], None]


def ask(backend: Backend, question: Question) -> Reply:
    child = _idle_child(backend)
    watcher = _Watcher(child, question)
    try:
        reply = _reply_of(child, backend, question.request, watcher)
    except TimeIsUp:
        return NO_ANSWER
    except SolverError:
        # Our signal ends a solver that is not ready for it, as does a SIGTERM to a whole job.
        if watcher.interrupted or question.deadline.is_stopped:
            return NO_ANSWER
        raise
    finally:
        if watcher.interrupted:
            child.close()
        _IDLE[backend.module].append(child)
    if watcher.interrupted:  # It may have taken what it left undone for settled.
        reply = reply._replace(finished=False)
    was_cut_short = watcher.interrupted or question.request.gap > 0
    if was_cut_short and not backend.firm_bound:
        reply = reply._replace(bound=None)
    return reply


def _reply_of(child: Child, backend: Backend, request: Request, watcher: Watcher) -> Reply:
    try:
        return child.call(_run, backend, request, watcher=watcher)
    except ChildDied as error:
        raise SolverError(f"the back end {backend.name} failed: {error}") from None


class _Watcher:
    """At the deadline it interrupts the solver, which may then answer, and soon it gives up."""

    def __init__(self, child: Child, question: Question) -> None:
        self.interrupted = False
        self._child = child
        self._question = question
        self._is_ready = False
        self._end: float | None = None

    def hear(self, interim: Reply) -> None:
        self._is_ready = True
        self._question.on_interim(interim)

    def look(self) -> None:
        self._question.on_waiting()
        if self._end is not None:
            if time.monotonic() > self._end:
                raise TimeIsUp
            return
        left = self._question.deadline.left()
        if left <= 0:
            self._end = time.monotonic() + left + _GRACE
            if self._is_ready:
                self.interrupted = True
                self._child.interrupt()


def _idle_child(backend: Backend) -> Child:
    try:
        child = _IDLE[backend.module].pop()
    except IndexError:
        return Child()
    if child.usable:
        return child
    child.close()
    return Child()


def _run(backend: Backend, request: Request) -> Reply:
    try:
        module = importlib.import_module(f".{backend.module}", __package__)
    except ImportError as error:
        raise SolverError(f"the back end {backend.name} is not installed: {error}") from None
    signal.signal(signal.SIGINT, lambda *_: None)  # It is for the solvers that catch it.
    send_interim(NO_ANSWER)  # This says that the signal may come.
    reply: Reply = module.run(backend.name, request)
    return reply
