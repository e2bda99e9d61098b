"""A program as a method. It reads an instance's file, and prints solutions."""

import functools
import re
import subprocess
import tempfile
import warnings
from collections.abc import Callable, Iterator
from pathlib import Path

from ...instances._formats.solution import stored_in
from ...instances._formats.stored_solution import StoredSolution
from ...instances._formats.write import INSTANCE_EXTENSIONS, write_instance
from ...instances._instance import Instance
from ...instances._problem import Problem
from ...support._arguments import as_choice
from ...support._errors import InputError
from ...support._foreign import exit_text

_INSTANCE = re.compile(r"\{instance(\.\w+)?\}")


class ProgramFails(Exception):
    """Its message is the whole fault."""


def program_runner(words: list[str], problem: Problem) -> Callable[..., object]:
    """Write the instance. The method's process has a temporary folder of its own."""
    match = next(filter(None, map(_INSTANCE.search, words)), None)
    extension = as_choice((match and match[1]) or ".txt", "extension", INSTANCE_EXTENSIONS)
    path = Path(tempfile.gettempdir(), f"instance{extension}")
    with warnings.catch_warnings(action="ignore"):  # Some formats hold no names.
        write_instance(path, problem.instance, None, problem.rules.maximize)
    return functools.partial(_solutions, words, path, problem.instance)


def _solutions(
    words: list[str], path: Path, instance: Instance, seed: int, time_limit: float | None
) -> Iterator[StoredSolution]:
    """An empty line ends a solution. The instance is on standard input too."""
    limit = "inf" if time_limit is None else f"{time_limit:g}"
    words = [word.replace("{seed}", str(seed)).replace("{time_limit}", limit) for word in words]
    words = [_INSTANCE.sub(lambda _: str(path), word) for word in words]
    with path.open("rb") as given, tempfile.TemporaryFile() as complaint:
        process = subprocess.Popen(words, stdin=given, stdout=subprocess.PIPE, stderr=complaint)
        assert process.stdout is not None
        lines: list[bytes] = []
        for line in process.stdout:
            if line.strip():
                lines.append(line)
            elif lines:
                yield _solution_in(lines, instance)
                lines = []
        process.stdout.close()
        if process.wait():
            complaint.seek(0)
            raise ProgramFails(exit_text(process.returncode, complaint.read()))
        if lines:
            yield _solution_in(lines, instance)


def _solution_in(lines: list[bytes], instance: Instance) -> StoredSolution:
    try:
        return stored_in(b"".join(lines), instance, base=None, layout=None, encoding=None)
    except InputError as error:
        raise ProgramFails(f"its output is not a solution: {error}") from None
