"""A user's combiner: a function in this process, a function in a child process, or a program."""

import inspect
import json
import subprocess
import time
from abc import ABC, abstractmethod
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from ...support._arguments import as_choice
from ...support._arrays import Array
from ...support._child import Child, ChildDied, end_group
from ...support._errors import InputError, excerpt
from ...support._foreign import command_words, exit_text, imported, is_import_path
from ...support._waiting import result_of
from .cases import CombinerCase

FORMS = ("array", "tuples")
_IMPORT_SECONDS = 60  # Granted for the first import, beyond the time-out of a call.
_NUMBERS_PER_TIMEOUT = 2**21  # A case gets one more time-out for so many numbers in its input.

Function = Callable[..., object]


class CombinerRaises(RuntimeError):
    """Carries the text of a combiner's own exception out of its process."""


def raised_text(error: Exception) -> str:
    """Return the type and the message of an exception."""
    if isinstance(error, CombinerRaises):
        return str(error)
    return f"{type(error).__name__}: {error}"


class CombinerHangs(Exception):
    """Such a case is reported as it is, since every smaller try could take as long."""


class Combiner(ABC):
    takes_array: bool  # If not, it takes each parent with the costs of its own triples.

    @abstractmethod
    def __call__(self, case: CombinerCase) -> tuple[object, float]:
        """Return its answer, and the seconds that it took."""


class OwnFunction(Combiner):
    def __init__(self, function: Function, form: str | None) -> None:
        self._function = function
        self.takes_array = _takes_array(form, function)

    def __call__(self, case: CombinerCase) -> tuple[object, float]:
        arguments = case.arguments(self.takes_array).values()
        began = time.perf_counter()
        answer = self._function(*arguments)
        return answer, time.perf_counter() - began


def _takes_array(form: str | None, function: Function | None = None) -> bool:
    """Where no form is given, a function that needs four arguments can only take tuples."""
    if form is not None or function is None:
        return as_choice(form or FORMS[0], "form", FORMS) == "array"
    try:
        inspect.signature(function).bind("costs", "first", "second")
    except TypeError:
        return False
    except ValueError:  # A compiled function may have no signature.
        pass
    return True


def foreign_combiner(name: str, form: str | None, seconds: float | None) -> Combiner:
    if is_import_path(name):
        return _ChildFunction(name, form, seconds)
    command = command_words(name, "the combiner")
    if command is None:
        raise InputError(f"the combiner {excerpt(name)} is neither module:function nor a program")
    return _Program(command, form, seconds)


def _timeout(seconds: float | None, case: CombinerCase, takes_array: bool) -> float | None:
    count = case.n**3 if takes_array else case.parents.size + case.values.size
    return None if seconds is None else seconds * (1 + count // _NUMBERS_PER_TIMEOUT)


class _ChildFunction(Combiner):
    """It runs in a child process, where it may crash, hang or print."""

    def __init__(self, name: str, form: str | None, seconds: float | None) -> None:
        self._name = name
        self._seconds = seconds
        self._child = Child()
        import_seconds = None if seconds is None else seconds + _IMPORT_SECONDS
        try:
            self.takes_array = self._child.call(_form_of, name, form, seconds=import_seconds)
        except (ChildDied, TimeoutError):
            raise InputError(f"importing the combiner {name} crashes or hangs") from None

    def __call__(self, case: CombinerCase) -> tuple[object, float]:
        if not self._child.usable:
            self._child = Child()
        seconds = _timeout(self._seconds, case, self.takes_array)
        try:
            return self._child.call(_call, self._name, self.takes_array, case, seconds=seconds)
        except TimeoutError:
            raise CombinerHangs(f"it gives no answer within {seconds:g} s") from None


def _form_of(name: str, form: str | None) -> bool:
    return _takes_array(form, imported(name, "the combiner"))


def _call(name: str, takes_array: bool, case: CombinerCase) -> tuple[object, float]:
    """Only plain data goes back, as the parent process cannot import the user's classes."""
    combiner = OwnFunction(imported(name, "the combiner"), FORMS[0 if takes_array else 1])
    try:
        answer, seconds = combiner(case)
        assignment = np.asarray(getattr(answer, "assignment", answer))
        if assignment.dtype != object:
            return assignment, seconds
        return json.loads(json.dumps(assignment.tolist())), seconds
    except Exception as error:
        raise CombinerRaises(raised_text(error)) from None


class _Program(Combiner):
    """It is started for each case, so its time includes its start and its JSON."""

    def __init__(self, command: list[str], form: str | None, seconds: float | None) -> None:
        self._command = command
        self._seconds = seconds
        self.takes_array = _takes_array(form)

    def __call__(self, case: CombinerCase) -> tuple[object, float]:
        request = _request(1 if self.takes_array else 2, case.arguments(self.takes_array))
        seconds = _timeout(self._seconds, case, self.takes_array)
        pipe = subprocess.PIPE
        began = time.perf_counter()
        with subprocess.Popen(
            self._command, stdin=pipe, stdout=pipe, stderr=pipe, start_new_session=True
        ) as process:
            try:
                output, complaint = _exchange(process, request, seconds)
            finally:
                end_group(process)
        took = time.perf_counter() - began
        if process.returncode:
            raise RuntimeError(exit_text(process.returncode, complaint))
        return _assignment_in(output), took


def _request(version: int, arguments: dict[str, Array]) -> bytes:
    fields = "".join(f', "{name}": {_json_of(array)}' for name, array in arguments.items())
    return f'{{"version": {version}{fields}}}\n'.encode()


def _json_of(array: Array) -> str:
    """Nearly all lines of a large cost array are zeros, whose text is made only once."""
    if array.ndim < 3:
        return json.dumps(array.tolist())
    zeros = json.dumps([0] * array.shape[-1])
    planes = (
        ", ".join(json.dumps(line.tolist()) if line.any() else zeros for line in plane)
        for plane in array
    )
    return f"[[{'], ['.join(planes)}]]"


def _exchange(
    process: "subprocess.Popen[bytes]", request: bytes, seconds: float | None
) -> tuple[bytes, bytes]:
    """The program's two outputs. Another thread does the waiting, so that Ctrl-C can end it."""
    helper = ThreadPoolExecutor(1)
    exchange = helper.submit(process.communicate, request, seconds)
    helper.shutdown(wait=False)
    try:
        return result_of(exchange)
    except subprocess.TimeoutExpired:
        raise CombinerHangs(f"it gives no answer within {seconds:g} s") from None


def _assignment_in(output: bytes) -> object:
    try:
        answer = json.loads(output)
    except ValueError:
        text = output.decode(errors="replace")
        raise RuntimeError(f"its output is not JSON: {excerpt(text)}") from None
    if isinstance(answer, dict):
        return answer.get("assignment")
    return answer
