"""`load`, `read` and `read_solution`. The readers are imported on use, as `load` needs none."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from ._types import DummyLike, ProblemLike
from .instances._formats.stored_solution import StoredSolution
from .instances._instance import Instance
from .instances._problem import as_instance
from .instances._sets.builtin import built_in
from .support._arguments import as_choice, as_count
from .support._errors import InputError, excerpt
from .support._files import PathName, as_path


def load(name: str) -> Instance:
    """Return a built-in instance.

    Parameters
    ----------
    name : str
        Such as "bs-26-1", as `axial list` shows it. Or FAMILY-AXES-N-SEED, such as "clique-4-50-1",
        for the families uniform, products, clique, square-root and geometric. Those instances are
        generated in the manner of published ones, and are not the original files.

    Returns
    -------
    Instance

    Raises
    ------
    InputError
        If no built-in instance has that name.

    Examples
    --------
    >>> import axial
    >>> axial.load("bs-4-1").shape
    (4, 4, 4)
    """
    return built_in(name)


def read(
    path: PathName | Sequence[PathName],
    *,
    format: str | None = None,
    instance: int | None = None,
    columns: Sequence[str] | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    forbidden: str | Sequence[str] | None = None,
    dummy: DummyLike | None = None,
    range: str | None = None,
    ignore: str | Sequence[str] | None = None,
    values: Mapping[str, object] | None = None,
    at_least_column: str | Sequence[str] | None = None,
    at_most_column: str | Sequence[str] | None = None,
) -> Instance:
    """Read an instance from a file. The manual's page on formats has the rules.

    The options are needed only where the file's content is ambiguous.

    Parameters
    ----------
    path : path or list of paths
        The file, or "-" for standard input. Several files hold a matrix each: pairwise costs, or
        the slices of an array.
    format : str, optional
        For a text file of bare numbers: "dense", "pairwise", "shape", "cube" or "costs". For a
        table: "table", "pivot", "matrix", "pairs", "choices" or "slices". The other formats are
        "json", "xlsx", "npy", "npz", "stack", "mat" or "parquet".
    instance : int, optional
        Which instance to read, if the file holds several. It is counted from 1.
    columns : sequence of str, optional
        A table's index columns, and then its cost column.
    encoding : str, optional
        The text's code page, such as "cp1251".
    decimal : {".", ","}, optional
        The decimal mark.
    forbidden : str or list of str, optional
        A word or number that forbids its tuple when it stands in place of a cost, such as "NA", ""
        or "9999".
    dummy : int, str, list or dict, optional
        As in `solve`. With "", an empty cell is read as an index whose name is empty.
    range : str, optional
        Read only these cells of a sheet or a CSV file, such as "A4:D6" or "Costs!A4:D6".
    ignore : str or list of str, optional
        Leave out the columns and rows with these names.
    values : dict, optional
        The cost that each word stands for, such as ``{"good": 1, "ok": 5}``. None forbids a tuple.
    at_least_column, at_most_column : str or list of str, optional
        The column or row that holds an axis's capacities. The instance keeps them, and they act as
        `at_least` and `at_most` do in `solve`.

    Returns
    -------
    Instance

    Raises
    ------
    InputError
        If the file cannot be read, or breaks a rule of its format.

    Examples
    --------
    >>> import axial, pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "jobs.csv")
    ...     _ = path.write_text("who,job,cost\\nAnn,weld,3\\nBob,paint,4\\n")
    ...     axial.read(path).axes
    ('who', 'job')
    """
    from .instances._formats.read import read_joined, read_one
    from .instances._tables.options import reading_options

    number = None if instance is None else as_count(instance, "instance")
    options = reading_options(
        format=format,
        encoding=encoding,
        decimal=decimal,
        columns=columns,
        forbidden=forbidden,
        dummy=dummy,
        range=range,
        ignore=ignore,
        values=values,
        at_least_column=at_least_column,
        at_most_column=at_most_column,
    )
    paths = list(path) if isinstance(path, list | tuple) else [as_path(path)]
    if len(paths) == 1:
        return read_one(paths[0], options, number)
    if not paths or number is not None:
        raise InputError("give one file, or several with no instance= to choose from them")
    return read_joined(paths, options)


def read_solution(
    path: PathName,
    problem: ProblemLike,
    *,
    base: int | None = None,
    layout: str | None = None,
    encoding: str | None = None,
) -> StoredSolution:
    """Read a solution of a problem, feasible or not.

    The options are needed only where the file's content is ambiguous.

    Parameters
    ----------
    path : path
        The file, or "-" for standard input.
    problem : Instance, DataFrame or array_like
        The problem whose indices or names the file holds.
    base : {0, 1}, optional
        What the file's indices count from.
    layout : {"tuples", "permutations"}, optional
        What the file's rows are.
    encoding : str, optional
        The text's code page, such as "cp1251".

    Returns
    -------
    StoredSolution
        The tuples, counted from 0, and the costs that the file claims. Any function that takes an
        assignment also takes this.

    Raises
    ------
    InputError
        If the file cannot be read as tuples of this problem.

    Examples
    --------
    >>> import axial, pathlib, tempfile
    >>> costs = [[[1, 9], [9, 5]], [[5, 9], [9, 1]]]
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "best.sol")
    ...     _ = path.write_text("1 1 1\\n2 2 2\\n")
    ...     axial.read_solution(path, costs, base=1).assignment.tolist()
    [[0, 0, 0], [1, 1, 1]]
    """
    from .instances._formats.solution import LAYOUTS, read_stored

    instance = as_instance(problem)
    if base not in (None, 0, 1):
        raise InputError(f"base must be 0 or 1, not {excerpt(base)}")
    if layout is not None:
        as_choice(layout, "layout", LAYOUTS)
    return read_stored(path, instance, base, layout, encoding)
