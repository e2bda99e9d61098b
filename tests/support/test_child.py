"""Child processes that overrun, fail or die."""

import os
import tempfile
import time
from unittest.mock import Mock

import pytest

from axial.support._child import Child, ChildDied, send_interim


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
