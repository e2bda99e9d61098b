"""What the commands share: reading their arguments' files, and showing results."""

import os
import sys
from argparse import Namespace
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager

import numpy as np

from .._read import load, read, read_solution
from ..instances._formats._json import dumps
from ..instances._formats._solution import StoredSolution
from ..instances._instance import Instance
from ..instances._problem import Problem
from ..instances._sets._builtin import CATALOGUE, name_hint
from ..instances._tuples import as_tuples_within
from ..support._arrays import Array
from ..support._errors import InputError, printable
from ..support._files import check_writable, naming


def instance_of(given: Namespace) -> Instance:
    name = given.problem
    if name != "-" and not os.path.exists(name):
        if name not in CATALOGUE:
            raise InputError(f"{name}: no such file or built-in instance; {name_hint(name)}")
        return load(name)
    options = ("format", "instance", "columns", "encoding", "decimal")
    return read(name, **{option: getattr(given, option) for option in options})


def stored(given: Namespace, path: str, instance: Instance) -> StoredSolution:
    return read_solution(
        path, instance, base=given.base, layout=given.layout, encoding=given.encoding
    )


def solution_of(given: Namespace, path: str, problem: Problem) -> Array:
    return problem.solution(stored(given, path, problem.instance), path)


def allowed_of(given: Namespace, instance: Instance) -> Array | None:
    parts = []
    for path in given.allowed or ():
        tuples = stored(given, path, instance).assignment
        with naming(path):
            parts.append(as_tuples_within(tuples, "W", instance.shape))
    return np.concatenate(parts) if parts else None


def check_outputs(inputs: Iterable[str | None], *outputs: str | None) -> None:
    """Refuse, before any work, an output that cannot be written or that the command also uses."""
    taken = {os.path.realpath(path) for path in inputs if path and os.path.isfile(path)}
    for path in filter(None, outputs):
        check_writable(path)
        if os.path.realpath(path) in taken:
            raise InputError(f"{path}: this command reads or writes that file already")
        taken.add(os.path.realpath(path))


def show(given: Namespace, data: object, lines: Iterable[str]) -> None:
    if given.json:
        print(dumps(data))
    else:
        say(lines)


def say(lines: Iterable[str]) -> None:
    for line in lines:
        print(printable(line), flush=True)


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[[int, int | None], None]]:
    """On standard error, and only if that is a terminal."""
    if not sys.stderr.isatty():
        yield lambda done, total: None
        return
    from rich import console, progress

    columns = (*progress.Progress.get_default_columns()[:2], progress.MofNCompleteColumn())
    with progress.Progress(
        *columns,
        progress.TimeElapsedColumn(),
        console=console.Console(stderr=True, soft_wrap=True),
        transient=True,
        redirect_stdout=sys.stdout.isatty(),
    ) as bar:
        task = bar.add_task(label, total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)
