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
from enum import Enum, auto
from typing import IO, Any, NamedTuple, Protocol, TypeVar

from ._guard import end_tree, guard_command
from ._waiting import SECONDS_BETWEEN_LOOKS

Answer = TypeVar("Answer")
_ALIVE: set["Child"] = set()
_STDIN = 0
_STDOUT = 1
_GREETING = b"The messages of axial's child follow.\n"
_OWN_GROUP_ON_WINDOWS = getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0)


class ChildDied(Exception):
    """The process ended, or sent what cannot be read, before it answered."""


class _Kind(Enum):
    ANSWER = auto()
    ERROR = auto()
    INTERIM = auto()  # It comes from `send_interim`, and the answer is still to come.
    DIED = auto()


class _Message(NamedTuple):
    kind: _Kind
    value: Any = None


_TO_PARENT: list[Callable[[_Message], None]] = []  # In a child, how it sends.


class Watcher(Protocol):
    """It follows a call, on the caller's thread. What it raises ends the call and the child."""

    def hear(self, interim: Any) -> None:
        """Take what the function gave to `send_interim`."""

    def look(self) -> None:
        """It is called after each interim message, and at least ten times a second."""


class Child:
    def __init__(self) -> None:
        self._owner = os.getpid()
        self._folder = tempfile.mkdtemp(prefix="axial-")  # An ended child cannot clean up.
        self._process = _start_process(self._folder)
        self._guard = _start_guard(self._process, self._folder)
        self._messages: queue.SimpleQueue[_Message] = queue.SimpleQueue()
        _ALIVE.add(self)
        threading.Thread(target=self._listen, daemon=True).start()

    @property
    def usable(self) -> bool:
        return self._owner == os.getpid() and self._process.poll() is None

    def call(
        self,
        function: Callable[..., Answer],
        *arguments: object,
        seconds: float | None = None,
        watcher: Watcher | None = None,
    ) -> Answer:
        """Return or raise what the function does. If it is late or interrupted, the child ends."""
        request = pickle.dumps((function, arguments))
        end = None if seconds is None else time.monotonic() + seconds
        try:
            self._send(request)
            reply = self._await_reply(end, watcher)
        except BaseException:
            self.close()
            raise
        if reply.kind is _Kind.ERROR:
            raise reply.value
        answer: Answer = reply.value
        return answer

    def _send(self, request: bytes) -> None:
        assert self._process.stdin is not None
        with contextlib.suppress(OSError, ValueError):  # The listener reports a dead child.
            self._process.stdin.write(request)
            self._process.stdin.flush()

    def _await_reply(self, end: float | None, watcher: Watcher | None) -> _Message:
        while True:
            message = self._next_message(end, watcher)
            if message.kind is _Kind.DIED:
                self.close()
                raise ChildDied(f"its process ended with code {self._process.returncode}")
            elif message.kind is not _Kind.INTERIM:
                return message
            elif watcher is not None:
                watcher.hear(message.value)

    def _next_message(self, end: float | None, watcher: Watcher | None) -> _Message:
        while True:
            if watcher is not None:
                watcher.look()
            with contextlib.suppress(queue.Empty):
                return self._messages.get(timeout=SECONDS_BETWEEN_LOOKS)
            if end is not None and time.monotonic() >= end:
                raise TimeoutError

    def interrupt(self) -> None:
        """Send Ctrl-C's signal to the child and to all that it started. Windows has none."""
        if sys.platform != "win32" and self.usable:
            with contextlib.suppress(ProcessLookupError, PermissionError):
                os.killpg(self._process.pid, signal.SIGINT)

    def close(self) -> None:
        _ALIVE.discard(self)
        if self._owner == os.getpid():
            end_group(self._process)
            shutil.rmtree(self._folder, ignore_errors=True)
            _end(self._guard)

    def _listen(self) -> None:
        assert self._process.stdout is not None
        with self._process.stdout as messages, contextlib.suppress(Exception):
            _skip_to_greeting(messages)
            while True:
                self._messages.put(pickle.load(messages))
        self._messages.put(_Message(_Kind.DIED))


def _skip_to_greeting(messages: IO[bytes]) -> None:
    """An interpreter may print as it starts, as from a `sitecustomize`."""
    for line in messages:
        if line.endswith(_GREETING):
            return


def _start_process(temporary_folder: str) -> "subprocess.Popen[bytes]":
    """An interpreter that runs `serve`, and finds modules where this one does."""
    search_path = [os.path.abspath(folder) for folder in sys.path if folder]
    return subprocess.Popen(
        [sys.executable, "-P", "-c", f"from {__name__} import serve; serve()"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL if sys.stderr is None else None,
        env={**os.environ, "PYTHONPATH": os.pathsep.join(search_path), "TMPDIR": temporary_folder},
        start_new_session=True,  # Ctrl-C misses it, and one signal ends its children too.
        creationflags=_OWN_GROUP_ON_WINDOWS,
    )


def _start_guard(process: "subprocess.Popen[bytes]", folder: str) -> "subprocess.Popen[bytes]":
    return subprocess.Popen(
        guard_command(process.pid, folder),
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        start_new_session=True,  # It must outlast whatever ends our group.
        creationflags=_OWN_GROUP_ON_WINDOWS,
    )


def end_group(process: "subprocess.Popen[bytes]") -> None:
    """End a process that leads a group of its own, with all that it started."""
    if process.returncode is None:
        end_tree(process.pid)
    _end(process)


def _end(process: "subprocess.Popen[bytes]") -> None:
    process.kill()
    process.wait()
    if process.stdin is not None:
        with contextlib.suppress(OSError):
            process.stdin.close()


@atexit.register
def end_children() -> None:
    for child in list(_ALIVE):
        child.close()


def serve() -> None:
    """The child's loop. What solvers print to standard output is discarded."""
    requests = os.fdopen(os.dup(_STDIN), "rb")
    messages = os.fdopen(os.dup(_STDOUT), "wb")
    nothing = os.open(os.devnull, os.O_RDWR)
    os.dup2(nothing, _STDIN)
    os.dup2(nothing, _STDOUT)
    messages.write(_GREETING)

    lock = threading.Lock()

    def send(message: _Message) -> None:
        with lock:
            messages.write(pickle.dumps(message))
            messages.flush()

    _TO_PARENT.append(send)
    with contextlib.suppress(EOFError, BrokenPipeError):
        while True:
            function, arguments = pickle.load(requests)
            send(_reply_to(function, arguments))


def send_interim(value: object) -> None:
    """From any thread of a child, during a call: give this to the caller's watcher."""
    for send in _TO_PARENT:
        send(_Message(_Kind.INTERIM, value))


def _reply_to(function: Callable[..., object], arguments: tuple[object, ...]) -> _Message:
    try:
        return _Message(_Kind.ANSWER, function(*arguments))
    except Exception as error:
        error.add_note(traceback.format_exc())
        return _Message(_Kind.ERROR, error)
