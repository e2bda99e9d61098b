"""`export` and `to_pulp`."""

from .instances._formats._write import INSTANCE_EXTENSIONS, write_instance
from .instances._problem import as_instance, as_problem
from .instances._rules import Rules
from .model._milp._export import PulpModel, pulp_model, write_model
from .support._arguments import as_choice
from .support._files import PathName, as_path, extension


def to_pulp(
    problem: object, *, allowed: object = None, maximize: bool = False, partial: bool = False
) -> PulpModel:
    """Return Z(W) as a PuLP model, to which you can add constraints of your own.

    The objective has the costs as given. Nothing checks what a solver makes of the model.
    """
    return pulp_model(as_problem(problem, allowed, Rules(maximize, partial)))


def export(
    path: PathName,
    problem: object,
    *,
    allowed: object = None,
    maximize: bool = False,
    partial: bool = False,
) -> None:
    """Write a problem in the format that the extension names; a further .gz compresses it.

    .mps and .lp hold the MILP, with its sense. The others hold the instance, restricted to W:
    .json and .npz all of it, .csv, .tsv and .xlsx a row per tuple, .txt and .npy only the costs.
    """
    kind = as_choice(extension(as_path(path)), "extension", (*INSTANCE_EXTENSIONS, ".mps", ".lp"))
    if kind in INSTANCE_EXTENSIONS:
        write_instance(path, as_instance(problem), allowed, maximize)
        return
    write_model(path, as_problem(problem, allowed, Rules(maximize, partial)))
