"""Combiners named on the command line: a Python function or any program, with a time-out."""

import functools
import importlib
import json
import os
import re
import shlex
import shutil
import subprocess
import sys
from typing import Any

from ...instances._formats._json import dumps
from ...support._arrays import Array
from ...support._child import Child, ChildDied, end_group
from ...support._errors import InputError, excerpt
from ._run import Combiner, CombinerHangs


def foreign_combiner(name: str, seconds: float | None) -> Combiner:
    if re.fullmatch(r"[\w.]+:[\w.]+", name):
        return _Function(name, seconds)
    try:
        command = shlex.split(name)
    except ValueError as error:
        raise InputError(f"the combiner {excerpt(name)} is no command line: {error}") from None
    if not command or shutil.which(command[0]) is None:
        raise InputError(f"the combiner {excerpt(name)} is neither module:function nor a program")
    return functools.partial(_run_program, command, seconds)


class _Function:
    """It runs in a child process, where it may crash, hang or print."""

    def __init__(self, name: str, seconds: float | None) -> None:
        self._name, self._seconds, self._child = name, seconds, Child()
        try:
            self._child.call(_call, name, seconds=None if seconds is None else seconds + 60)
        except (ChildDied, TimeoutError):
            raise InputError(f"importing the combiner {name} crashes or hangs") from None

    def __call__(self, costs: Array, first: Array, second: Array) -> object:
        if not self._child.usable:
            self._child = Child()
        try:
            return self._child.call(_call, self._name, costs, first, second, seconds=self._seconds)
        except TimeoutError:
            raise CombinerHangs(f"it gives no answer within {self._seconds:g} s") from None


def _call(name: str, *arguments: Array) -> object:
    """With no arguments, only see that the function exists."""
    if os.getcwd() not in sys.path:
        sys.path.insert(0, os.getcwd())
    module, _, path = name.partition(":")
    try:
        function: Any = functools.reduce(getattr, path.split("."), importlib.import_module(module))
    except Exception as error:
        raise InputError(f"cannot load the combiner {name}: {error}") from None
    if not callable(function):
        raise InputError(f"the combiner {name} is not a function")
    try:  # Only plain data goes back: the parent process cannot import the user's classes.
        answer = function(*arguments) if arguments else None
        return json.loads(
            json.dumps(getattr(answer, "assignment", answer), default=lambda v: v.tolist())
        )
    except Exception as error:
        raise RuntimeError(repr(error)) from None


def _run_program(
    command: list[str], seconds: float | None, costs: Array, first: Array, second: Array
) -> object:
    request = dumps({"version": 1, "costs": costs, "first": first, "second": second})
    pipe = subprocess.PIPE
    with subprocess.Popen(
        command, stdin=pipe, stdout=pipe, stderr=pipe, start_new_session=True
    ) as process:
        try:
            output, complaint = process.communicate(f"{request}\n".encode(), seconds)
        except subprocess.TimeoutExpired:
            raise CombinerHangs(f"it gives no answer within {seconds:g} s") from None
        finally:
            end_group(process)
    if process.returncode:
        last = complaint.decode(errors="replace").strip()[-300:]
        raise RuntimeError(f"the program exits with code {process.returncode}: {last}")
    try:
        answer = json.loads(output)
    except ValueError:
        raise RuntimeError(
            f"its output is not JSON: {excerpt(output.decode(errors='replace'))}"
        ) from None
    return answer.get("assignment") if isinstance(answer, dict) else answer
