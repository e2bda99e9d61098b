"""`load`, `read` and `read_solution`."""

from collections.abc import Sequence

from .instances._formats._options import Options
from .instances._formats._read import read_one
from .instances._formats._solution import LAYOUTS, StoredSolution, read_stored
from .instances._instance import Instance
from .instances._problem import as_instance
from .instances._sets._builtin import built_in
from .support._arguments import as_choice, as_count
from .support._errors import InputError, excerpt
from .support._files import PathName


def load(name: str) -> Instance:
    """Return a built-in instance, such as "bs-26-1". `axial list` names them all.

    >>> load("bs-4-1").shape
    (4, 4, 4)
    """
    return built_in(name)


def read(
    path: PathName,
    *,
    format: str | None = None,
    instance: int | None = None,
    columns: Sequence[str] | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
) -> Instance:
    """Read an instance from a file, or from standard input for "-". docs/formats.md has the rules.

    `instance` picks one of several in a file, counted from 1. `columns` names a table's index
    columns and then its cost column. The other options settle what the content leaves open.
    """
    number = None if instance is None else as_count(instance, "instance")
    return read_one(path, Options(format, encoding, decimal, columns), number)


def read_solution(
    path: PathName,
    problem: object,
    *,
    base: int | None = None,
    layout: str | None = None,
    encoding: str | None = None,
) -> StoredSolution:
    """Read a solution of a problem, feasible or not. It can stand wherever an assignment does.

    `base` says that indices count from 0 or from 1, and `layout` that the rows are "tuples" or
    "permutations". Both are needed only where the content leaves it open.
    """
    instance = as_instance(problem)
    if base not in (None, 0, 1):
        raise InputError(f"base must be 0 or 1, not {excerpt(base)}")
    if layout is not None:
        as_choice(layout, "layout", LAYOUTS)
    return read_stored(path, instance, base, layout, encoding)
