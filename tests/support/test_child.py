"""Child processes that overrun, fail or die."""

import contextlib
import os
import subprocess
import sys
import tempfile
import time
from unittest.mock import Mock

import psutil
import pytest

from axial.support._child import Child, ChildDied, send_interim
from axial.support._guard import end_tree

from helpers import is_gone, run_python, wait_for


def test_a_child_that_overruns_is_ended():
    child = Child()
    scratch = child.call(tempfile.mkdtemp)
    with pytest.raises(TimeoutError):
        child.call(time.sleep, 600, seconds=0.2)
    assert not child.usable
    assert not os.path.exists(scratch)


def test_a_reply_that_cannot_be_read_is_no_hang():
    unreadable = "type('T', (), {'__reduce__': lambda self: (int, ('x',))})()"
    with pytest.raises(ChildDied):
        Child().call(eval, unreadable)


def test_a_child_passes_on_errors_and_reports_its_death():
    child = Child()
    with pytest.raises(ValueError, match="invalid literal"):
        child.call(int, "x")
    with pytest.raises(ChildDied, match="code 7"):
        child.call(os._exit, 7)


def test_a_watcher_hears_interim_messages_and_others_skip_them():
    child = Child()
    watcher = Mock()
    assert child.call(send_interim, "half", watcher=watcher) is None
    watcher.hear.assert_called_once_with("half")
    assert child.call(send_interim, "half") is None
    assert child.call(int, "3") == 3


def test_what_an_interpreter_prints_as_it_starts_is_no_message(tmp_path, monkeypatch):
    noise = "print('Welcome', flush=True); print('and more', end='', flush=True); print('late')"
    (tmp_path / "sitecustomize.py").write_text(noise)
    monkeypatch.syspath_prepend(tmp_path)
    assert Child().call(int, "3") == 3


@pytest.mark.parametrize("ending", ["os._exit(0)", "os.kill(os.getpid(), 9)"])
def test_a_busy_child_and_its_folder_go_with_a_parent_that_runs_no_exit_handlers(ending, tmp_path):
    code = f"""
import os, threading, time
from axial.support._child import Child
child = Child()
print(child.call(os.getpid), flush=True)
holds_the_interpreter = (eval, "9**9**9")
threading.Thread(target=child.call, args=holds_the_interpreter).start()
time.sleep(0.3)
{ending}
"""
    done = run_python(code, env={**os.environ, "TMPDIR": str(tmp_path)})
    with contextlib.suppress(psutil.NoSuchProcess):
        child = psutil.Process(int(done.stdout))
        wait_for(lambda: is_gone(child), 10)
    assert wait_for(lambda: not os.listdir(tmp_path), 10)


@pytest.mark.skipif(sys.platform != "linux", reason="it forks")
def test_the_workers_of_a_pool_leave_no_folder(tmp_path):
    code = """
import multiprocessing, axial
def cost(_):
    return axial.solve([[1, 2], [2, 4]], solver="cbc").cost
with multiprocessing.get_context("fork").Pool(2) as pool:
    print(pool.map(cost, range(2)))
"""
    assert run_python(code, env={**os.environ, "TMPDIR": str(tmp_path)}).stdout == "[4, 4]\n"
    assert wait_for(lambda: not os.listdir(tmp_path), 10)


def test_windows_is_asked_to_end_the_whole_tree(monkeypatch):
    run = Mock()
    with monkeypatch.context() as patch:
        patch.setattr(subprocess, "run", run)
        patch.setattr(sys, "platform", "win32")
        end_tree(1234)
    assert run.call_args.args == (["taskkill", "/F", "/T", "/PID", "1234"],)
