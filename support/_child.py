"""A child process that runs functions on request and can be ended at any moment.

It is a fresh interpreter and not a `multiprocessing` worker, so the user's script needs no main
guard and is never imported again.
"""

import atexit
import contextlib
import os
import pickle
import queue
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
import time
import traceback
from collections.abc import Callable
from typing import Any, TypeVar

from . import _notice

Answer = TypeVar("Answer")
_ALIVE: set["Child"] = set()


class ChildDied(Exception):
    pass


class Child:
    def __init__(self) -> None:
        self._owner = os.getpid()
        self._folder = tempfile.mkdtemp(prefix="axial-")  # An ended child cannot clean up.
        lifeline, kept = os.pipe()  # Nothing is ever written to it; it closes when we are gone.
        self._lifeline = os.fdopen(kept, "wb")
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", f"from {__name__} import serve; serve({lifeline})"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            pass_fds=[lifeline] if sys.platform == "linux" else [],
            env={
                **os.environ,
                "PYTHONPATH": os.pathsep.join(map(os.path.abspath, filter(None, sys.path))),
                "TMPDIR": self._folder,
            },
            start_new_session=True,  # Ctrl-C misses it, and one signal ends its children too.
        )
        os.close(lifeline)
        self._replies: queue.SimpleQueue[tuple[str, Any]] = queue.SimpleQueue()
        _ALIVE.add(self)
        threading.Thread(target=self._listen, daemon=True).start()

    @property
    def usable(self) -> bool:
        return self._owner == os.getpid() and self._process.poll() is None

    def call(
        self, function: Callable[..., Answer], *arguments: object, seconds: float | None = None
    ) -> Answer:
        """Return or raise what the function does. If it is late or interrupted, the child ends."""
        assert self._process.stdin is not None
        request = pickle.dumps((function, arguments))
        end = None if seconds is None else time.monotonic() + seconds
        try:
            with contextlib.suppress(OSError, ValueError):  # The listener reports a dead child.
                self._process.stdin.write(request)
                self._process.stdin.flush()
            kind, value = self._reply(end)
        except BaseException:
            self.close()
            raise
        if kind == "error":
            raise value
        answer: Answer = value
        return answer

    def _reply(self, end: float | None) -> tuple[str, Any]:
        while True:
            try:
                kind, value = self._replies.get(
                    timeout=None if end is None else max(end - time.monotonic(), 0)
                )
            except queue.Empty:
                raise TimeoutError from None
            if kind == "died":
                self.close()
                raise ChildDied(f"its process ended with code {self._process.returncode}")
            if kind != "compiling":
                return kind, value
            _notice.compiling()

    def close(self) -> None:
        _ALIVE.discard(self)
        if self._owner == os.getpid():
            end_group(self._process)
            self._lifeline.close()
            shutil.rmtree(self._folder, ignore_errors=True)

    def _listen(self) -> None:
        assert self._process.stdout is not None
        with self._process.stdout as replies, contextlib.suppress(Exception):
            while True:
                self._replies.put(pickle.load(replies))
        self._replies.put(("died", None))


def end_group(process: "subprocess.Popen[bytes]") -> None:
    """End a process that leads a group of its own, with all that it started."""
    if sys.platform != "win32" and process.returncode is None:
        with contextlib.suppress(ProcessLookupError, PermissionError):
            os.killpg(process.pid, signal.SIGKILL)
    process.kill()
    process.wait()
    if process.stdin is not None:
        with contextlib.suppress(OSError):
            process.stdin.close()


@atexit.register
def end_children() -> None:
    for child in list(_ALIVE):
        child.close()


def serve(lifeline: int) -> None:
    """The child's loop. What solvers print to standard output is discarded."""
    _end_with_parent(lifeline)
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    nothing = os.open(os.devnull, os.O_RDWR)
    os.dup2(nothing, 0)
    os.dup2(nothing, 1)

    def reply(kind: str, value: object) -> None:
        replies.write(pickle.dumps((kind, value)))
        replies.flush()

    _notice.on_compiling(lambda: reply("compiling", None))
    with contextlib.suppress(EOFError, BrokenPipeError):
        while True:
            function, arguments = pickle.load(requests)
            try:
                answer = function(*arguments)
            except Exception as error:
                error.add_note(traceback.format_exc())
                reply("error", error)
            else:
                reply("answer", answer)


def _end_with_parent(lifeline: int) -> None:
    """Have Linux end our group if the pipe closes, even while a solver holds the interpreter."""
    if sys.platform == "linux":
        import fcntl

        fcntl.fcntl(lifeline, fcntl.F_SETOWN, -os.getpgrp())
        fcntl.fcntl(lifeline, fcntl.F_SETSIG, signal.SIGKILL)
        fcntl.fcntl(lifeline, fcntl.F_SETFL, os.O_ASYNC | os.O_NONBLOCK)
        with contextlib.suppress(BlockingIOError):
            os.read(lifeline, 1)
            sys.exit()  # It has closed already.
