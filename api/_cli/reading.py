"""Reading the files that a command's arguments name. No time limit pays for that."""

import os
from argparse import Namespace
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .._read import load, read, read_solution
from ..instances._formats.stored_solution import StoredSolution
from ..instances._instance import Instance
from ..instances._problem import Problem, as_problem
from ..instances._sets.builtin import is_built_in, name_hint
from ..instances._tuples import as_tuples_within
from ..support._arrays import Array
from ..support._clock import Clock
from ..support._errors import InputError
from ..support._files import naming
from .options import reading_keywords
from .rules import dummy_given, rules_of


class Inputs(NamedTuple):
    """What a command has read, and the clock that it started once the reading was done."""

    problem: Problem
    solutions: list[Array]
    candidates: list[StoredSolution]
    clock: Clock


def inputs_of(
    given: Namespace, solution_paths: Sequence[str] = (), candidate_paths: Sequence[str] = ()
) -> Inputs:
    """Each of `solution_paths` must hold a solution of the problem. A candidate need not be one."""
    instance = instance_of(given)
    allowed = allowed_of(given, instance)
    rules = rules_of(given)
    stored = [stored_solution_of(given, path, instance) for path in solution_paths]
    candidates = [stored_solution_of(given, path, instance) for path in candidate_paths]
    clock = Clock()
    problem = as_problem(instance, allowed, rules)
    solutions = list(map(problem.solution, stored, solution_paths))
    return Inputs(problem, solutions, candidates, clock)


def instance_of(given: Namespace) -> Instance:
    """A file wins over a built-in instance of the same name."""
    name = given.problem
    if name == "-" or os.path.exists(name) or given.more_files:
        return read(
            [name, *given.more_files],
            instance=given.instance,
            dummy=dummy_given(given),
            **reading_keywords(given),
        )
    if not is_built_in(name):
        raise InputError(f"{name}: no such file or built-in instance; {name_hint(name)}")
    capacities = given.at_least_column or given.at_most_column
    if given.columns or given.range or given.ignore or given.values or capacities:
        raise InputError(f"{name} is built in, so the options for reading a table cannot apply")
    return load(name)


def allowed_of(given: Namespace, instance: Instance) -> Array | None:
    """W: the tuples of all the files after --allowed, or None if there are no such files."""
    if not given.allowed:
        return None
    parts = []
    for path in given.allowed:
        tuples = stored_solution_of(given, path, instance).assignment
        with naming(path):
            parts.append(as_tuples_within(tuples, "W", instance.shape))
    return np.concatenate(parts)


def stored_solution_of(given: Namespace, path: str, instance: Instance) -> StoredSolution:
    """What a solution's file holds, feasible or not."""
    return read_solution(
        path, instance, base=given.base, layout=given.layout, encoding=given.encoding
    )
