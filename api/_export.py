"""`export` and `to_pulp`."""

from __future__ import annotations

from ._types import AllowedLike, ProblemLike
from .instances._formats._write import INSTANCE_EXTENSIONS, write_instance
from .instances._problem import as_instance, as_problem
from .instances._rules import Rules
from .model._milp._export import PulpModel, pulp_model, write_model
from .support._arguments import as_choice
from .support._files import PathName, as_path, extension

_MODEL_EXTENSIONS = (".mps", ".lp")


def to_pulp(
    problem: ProblemLike,
    *,
    allowed: AllowedLike | None = None,
    maximize: bool = False,
    partial: bool = False,
) -> PulpModel:
    """Return Z(W) as a PuLP model, to which you can add constraints of your own.

    The objective has the costs as given. Nothing checks what a solver makes of the model.

    Parameters
    ----------
    problem : Instance, DataFrame or array_like
        The costs, as in `solve`.
    allowed : array_like or set, optional
        W, as rows of indices or a boolean mask. No other tuple may be chosen.
    maximize : bool, default False
        The costs are scores.
    partial : bool, default False
        No index has to be used.

    Returns
    -------
    PulpModel
        The `pulp.LpProblem`, and a binary variable for each allowed tuple.

    Raises
    ------
    InputError
        If an argument breaks a rule, or no tuple is allowed.

    Examples
    --------
    >>> import axial
    >>> model = axial.to_pulp([[1, 9], [9, 5]])
    >>> list(model.variables)
    [(0, 0), (0, 1), (1, 0), (1, 1)]
    >>> model.problem += model.variables[0, 0] == 0
    """
    stated = as_problem(problem, allowed, Rules(maximize, partial))
    return pulp_model(stated)


def export(
    path: PathName,
    problem: ProblemLike,
    *,
    allowed: AllowedLike | None = None,
    maximize: bool = False,
    partial: bool = False,
) -> None:
    """Write a problem in the format that the extension names; a further .gz compresses it.

    Parameters
    ----------
    path : path
        .mps and .lp hold the MILP, with its sense. The others hold the instance, restricted to W:
        .json and .npz all of it, .csv, .tsv and .xlsx a row per tuple, .txt and .npy only the
        costs.
    problem : Instance, DataFrame or array_like
        The costs, as in `solve`.
    allowed : array_like or set, optional
        W, as rows of indices or a boolean mask. No other tuple may be chosen.
    maximize : bool, default False
        The costs are scores.
    partial : bool, default False
        No index has to be used.

    Raises
    ------
    InputError
        If the extension is unknown, the file cannot be written, or an argument breaks a rule.

    Examples
    --------
    >>> import axial, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     axial.export(f"{folder}/costs.json", [[1, 9], [9, 5]])
    ...     axial.read(f"{folder}/costs.json").to_array().tolist()
    [[1, 9], [9, 5]]
    """
    kind = extension(as_path(path))
    as_choice(kind, "extension", (*INSTANCE_EXTENSIONS, *_MODEL_EXTENSIONS))
    if kind in _MODEL_EXTENSIONS:
        stated = as_problem(problem, allowed, Rules(maximize, partial))
        write_model(path, stated)
    else:
        write_instance(path, as_instance(problem), allowed, maximize)
