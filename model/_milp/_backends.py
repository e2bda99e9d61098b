"""The child processes in which MILP back ends run.

A child can be ended when a solver ignores its limit or Ctrl-C, keeps solvers' output and signal
handlers away from the user's process, and keeps highspy, which PuLP may load, from OR-Tools.
"""

import importlib
import time
from collections import defaultdict
from typing import NamedTuple

from ...support._child import Child, ChildDied
from ...support._errors import SolverError
from ._model import NO_ANSWER, Reply, Request

_GRACE = 0.6  # Seconds past the limit after which a solver is ended.
_IDLE: defaultdict[str, list[Child]] = defaultdict(list)  # By the module that they have loaded.


class Backend(NamedTuple):
    """`module.run(name, request)` gives a `Reply`, right for coefficients up to `widest`."""

    name: str
    module: str
    widest: int


def ask(backend: Backend, request: Request) -> Reply:
    child = _idle_child(backend)
    seconds = None
    if request.end is not None:
        seconds = request.end - time.time() + _GRACE
    try:
        return child.call(_run, backend, request, seconds=seconds)
    except TimeoutError:
        return NO_ANSWER
    except ChildDied as error:
        raise SolverError(f"the back end {backend.name} failed: {error}") from None
    finally:
        _IDLE[backend.module].append(child)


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
    reply: Reply = module.run(backend.name, request)
    return reply
