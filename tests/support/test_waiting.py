"""Ctrl-C ends every wait, also where it only sets a flag, as on Windows."""

import _thread
import queue
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import Future

import pytest

from axial.support._child import Child
from axial.support._waiting import next_in, result_of
from axial.support._workers import run_jobs
from axial.verify._fuzz.combiners import _exchange

LONG = 20  # A wait that misses the interrupt ends by itself, and fails the test.


def wait_for_queue():
    items = queue.SimpleQueue()
    later(LONG, items.put, None)
    next_in(items)


def wait_for_future():
    future = Future()
    later(LONG, future.set_result, None)
    result_of(future)


def wait_for_program():
    command = [sys.executable, "-c", f"import time; time.sleep({LONG})"]
    with subprocess.Popen(command, stdin=subprocess.PIPE) as process:
        try:
            _exchange(process, b"", None)
        finally:
            process.kill()


WAITS = {
    "queue": wait_for_queue,
    "future": wait_for_future,
    "child": lambda: Child().call(time.sleep, LONG),
    "jobs": lambda: list(run_jobs(time.sleep, [LONG], workers=1)),
    "program": wait_for_program,
}


def later(seconds, function, *arguments):
    timer = threading.Timer(seconds, function, arguments)
    timer.daemon = True
    timer.start()


@pytest.fixture
def interruptible():
    """A shell starts its background jobs with the signal ignored."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


@pytest.mark.usefixtures("interruptible")
@pytest.mark.parametrize("wait", WAITS)
def test_an_interrupt_that_wakes_nothing_ends_the_wait(wait):
    began = time.monotonic()
    later(0.5, _thread.interrupt_main)
    with pytest.raises(KeyboardInterrupt):
        WAITS[wait]()
    assert time.monotonic() - began < LONG
