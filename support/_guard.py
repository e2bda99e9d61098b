"""A process that ends a child and removes its folder once their parent is gone, however it went.

The child cannot see to that itself while a solver holds its interpreter, and a parent that is
killed, or is a worker of `multiprocessing`, runs no exit handlers. This file is also the guard's
script, so it imports nothing of ours.
"""

import contextlib
import os
import sys

_TRIES_TO_REMOVE = 5  # What has just been ended may still hold or make a file.
_SECONDS_BETWEEN_TRIES = 0.2


def guard_command(leader: int, folder: str) -> list[str]:
    """Start it with a pipe as standard input. Nothing is written to that; it only closes."""
    return [sys.executable, "-I", "-S", __file__, str(leader), folder]


def end_tree(leader: int) -> None:
    """End a process that leads a group of its own, with all that it started."""
    with contextlib.suppress(OSError):
        if sys.platform == "win32":
            import subprocess

            subprocess.run(["taskkill", "/F", "/T", "/PID", str(leader)], capture_output=True)
        else:
            import signal

            os.killpg(leader, signal.SIGKILL)


def _stand_guard(leader: int, folder: str) -> None:
    sys.stdin.buffer.read()
    end_tree(leader)

    import shutil  # Most guards are dismissed before this, and start sooner without it.
    import time

    for _ in range(_TRIES_TO_REMOVE):
        shutil.rmtree(folder, ignore_errors=True)
        if not os.path.exists(folder):
            return
        time.sleep(_SECONDS_BETWEEN_TRIES)


if __name__ == "__main__":
    _stand_guard(int(sys.argv[1]), sys.argv[2])
