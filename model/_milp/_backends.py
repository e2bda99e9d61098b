"""The table of back ends, and the child processes in which they run.

A child can be ended when a solver ignores its limit or Ctrl-C, keeps solvers' output and signal
handlers away from the user's process, and keeps highspy, which PuLP may load, from OR-Tools.
"""

import importlib
import time
from typing import NamedTuple

from ...support._child import Child, ChildDied
from ...support._errors import SolverError
from ._model import Reply, Request

_GRACE = 0.6  # Seconds past the limit after which a solver is ended.


class Backend(NamedTuple):
    """`module.run(name, request)` gives a `Reply`, right for coefficients up to `widest`."""

    module: str
    widest: int


# The LP-based solvers take 1 - 1e-6 for 1. Times 2**17, that error stays well below one unit.
BACKENDS = {
    "cbc": Backend("_linear", 2**17),
    "scip": Backend("_linear", 2**17),
    "highs": Backend("_linear", 2**17),
    "cp-sat": Backend("_sat", 2**31),
    "pulp": Backend("_pulp", 2**17),
}
_IDLE: dict[str, list[Child]] = {backend.module: [] for backend in BACKENDS.values()}


def ask(name: str, request: Request) -> Reply:
    idle = _IDLE[BACKENDS[name].module]
    try:
        child = idle.pop()
    except IndexError:
        child = Child()
    if not child.usable:
        child.close()
        child = Child()
    seconds = None if request.end is None else request.end - time.time() + _GRACE
    try:
        return child.call(_run, name, request, seconds=seconds)
    except TimeoutError:
        return Reply(False, None)
    except ChildDied as error:
        raise SolverError(f"the back end {name} failed: {error}") from None
    finally:
        idle.append(child)


def _run(name: str, request: Request) -> Reply:
    try:
        module = importlib.import_module(f".{BACKENDS[name].module}", __package__)
    except ImportError as error:
        raise SolverError(f"the back end {name} is not installed: {error}") from None
    reply: Reply = module.run(name, request)
    return reply


def seconds_for(request: Request) -> float | None:
    """The limit to give a solver now. It is a little short, as solvers overrun theirs."""
    return None if request.end is None else max(0.9 * (request.end - time.time()), 0.01)
