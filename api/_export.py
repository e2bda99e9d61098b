"""`export` and `to_pulp`."""

from __future__ import annotations

from ._types import AllowedLike, CountsLike, DummyLike, ProblemLike
from .instances._formats.write import INSTANCE_EXTENSIONS, write_instance
from .instances._instance import Instance
from .instances._problem import Problem, as_instance, as_problem
from .instances._rules import Rules
from .model._milp.export import PulpModel, pulp_model, write_model
from .support._arguments import as_choice
from .support._files import PathName, as_path, extension

_MODEL_EXTENSIONS = (".mps", ".lp")


def to_pulp(
    problem: ProblemLike,
    *,
    allowed: AllowedLike | None = None,
    maximize: bool = False,
    partial: bool = False,
    at_least: CountsLike | None = None,
    at_most: CountsLike | None = None,
    dummy: DummyLike | None = None,
    most_tuples: bool = False,
) -> PulpModel:
    """Return Z(W) as a PuLP model, to which you can add constraints of your own.

    The objective has the costs as given. Nothing checks what a solver makes of the model.

    Parameters
    ----------
    problem : Instance, DataFrame or array_like
        The costs, as in `solve`.
    allowed : array_like or set, optional
        The set W of tuples that may be chosen, as rows of indices or as a boolean mask.
    maximize : bool, default False
        Treat the costs as scores, and find the greatest total.
    partial : bool, default False
        No index has to be used.
    at_least, at_most, dummy, most_tuples
        As in `solve`.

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
    rules = Rules(
        maximize=maximize,
        partial=partial,
        at_least=at_least,
        at_most=at_most,
        dummy=dummy,
        most_tuples=most_tuples,
    )
    stated = as_problem(problem, allowed, rules)
    return pulp_model(_with_count(stated))


def export(
    path: PathName,
    problem: ProblemLike,
    *,
    allowed: AllowedLike | None = None,
    maximize: bool = False,
    partial: bool = False,
    at_least: CountsLike | None = None,
    at_most: CountsLike | None = None,
    dummy: DummyLike | None = None,
    most_tuples: bool = False,
) -> None:
    """Write a problem in the format that the extension names; a further .gz compresses it.

    Parameters
    ----------
    path : path
        A .mps or .lp file holds the MILP. The other formats hold the instance, restricted to W. A
        .json or .npz file keeps the costs, the labels and the names of the axes. A .csv, .tsv or
        .xlsx file has a row for each tuple. A .txt or .npy file has only the costs.
    problem : Instance, DataFrame or array_like
        The costs, as in `solve`.
    allowed : array_like or set, optional
        The set W of tuples that may be chosen, as rows of indices or as a boolean mask.
    maximize : bool, default False
        Treat the costs as scores, and find the greatest total.
    partial : bool, default False
        No index has to be used.
    at_least, at_most, dummy, most_tuples
        As in `solve`.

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
        stated = as_problem(
            problem,
            allowed,
            Rules(
                maximize=maximize,
                partial=partial,
                at_least=at_least,
                at_most=at_most,
                dummy=dummy,
                most_tuples=most_tuples,
            ),
        )
        write_model(path, _with_count(stated))
    else:
        write_instance(path, as_instance(problem, dummy), allowed, maximize)


def _with_count(problem: Problem) -> Problem:
    """One model has one objective, so the most tuples are found first, and then required."""
    if not problem.rules.most_tuples:
        return problem
    from .model._milp.stages import all_zero, with_fewest
    from .model._solve import SolveOptions, solve_problem

    costs = all_zero(problem.costs)
    counted = problem._replace(instance=Instance(costs), costs=costs)
    most = solve_problem(counted, SolveOptions(record=False)).assignment
    return problem if most is None else with_fewest(problem, len(most))
