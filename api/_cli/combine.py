"""`axial combine`."""

from __future__ import annotations

from argparse import Namespace
from functools import partial
from typing import TYPE_CHECKING

from ..support._errors import InputError
from .exit_codes import OK
from .help import Help
from .options import (
    Commands,
    add_answer_options,
    add_command,
    add_problem_options,
    add_solver_options,
    add_threads_option,
    check_of,
    problem_files,
)

if TYPE_CHECKING:
    from ..combiner._combination import Combination
    from ..instances._problem import Problem

_SHOWN_COMPONENTS = 50
_SHOWN_PARENTS = 8

_HELP = Help(
    "Combine solutions: find the best one that uses only their tuples.",
    "The given solutions are called parents. Two parents that use the same indices are combined "
    "in linear time, by Afraimovich and Emelin's Algorithm 1. Any other case takes an exact "
    "search.",
    examples=("axial combine bs-4-1 a.sol b.sol --output child.sol --plot child.png",),
)


def add_combine(commands: Commands) -> None:
    parser = add_command(commands, "combine", run, _HELP)
    add_problem_options(parser)
    parser.add_argument(
        "first", metavar="SOLUTION", help="This is the first parent, which wins ties."
    )
    parser.add_argument(
        "others", nargs="+", metavar="SOLUTION", help="These are the other parents."
    )
    parser.add_argument(
        "--chain",
        action="store_true",
        help="Combine the parents two at a time. This is fast, but may miss the optimum of Z(W).",
    )
    add_solver_options(parser)
    add_threads_option(parser)
    add_answer_options(parser)
    parser.add_argument("--plot", metavar="FILE", help="Draw the components as .png, .svg or .pdf.")


def run(given: Namespace) -> int:
    from .._combine import combine_parents
    from .answer import deliver, exit_code_of
    from .reading import inputs_of
    from .watch import watching

    paths = [given.first, *given.others]
    _check_arguments(given, paths)
    problem, parents, _, clock = inputs_of(given, paths)
    with watching() as watch:
        child = combine_parents(
            problem,
            parents,
            given.chain,
            given.solver,
            given.time_limit,
            given.threads,
            clock,
            progress=watch.progress,
            stop=watch.stop,
            check=check_of(given),
        )
        watch.clear()
        plots = [partial(_plot, given.plot, child)] if given.plot else []
        tables = _component_lines(problem, child)
        deliver(given, problem.instance, child, watch, tables=tables, more_writers=plots)
    if child.method == "chain":  # It was not asked to prove anything.
        return OK
    return exit_code_of(child.status)


def _plot(path: str, child: Combination) -> None:
    from ..combiner._plot import plot_combination

    plot_combination(path, child)


def _check_arguments(given: Namespace, parent_paths: list[str]) -> None:
    from .answer import check_certifiable
    from .outputs import check_outputs

    check_outputs(
        [*problem_files(given), *parent_paths], [given.output, given.certificate, given.plot]
    )
    check_certifiable(given)
    is_chain = given.chain and len(parent_paths) > 2
    if given.certificate and is_chain:
        raise InputError("a chain proves nothing about Z(W), so it has no certificate")
    if given.plot:
        from ..support._pictures import check_picture

        check_picture(given.plot)


def _component_lines(problem: Problem, child: Combination) -> list[str]:
    from ..support._terminal import aligned

    shown_parents = min(len(child.parent_costs), _SHOWN_PARENTS)
    parent_names = [_parent_name(parent) for parent in range(shown_parents)]
    rows: list[list[object]] = [["component with", "size", *parent_names, "result", "taken"]]
    for component in child.components[:_SHOWN_COMPONENTS]:
        first_index = problem.index_text(0, component.indices[0])
        parent_costs = component.parent_costs[:shown_parents]
        taken = "mixed" if component.parent is None else _parent_name(component.parent)
        rows.append([first_index, len(component.indices), *parent_costs, component.cost, taken])
    lines = ["", *aligned(rows)]
    hidden = len(child.components) - _SHOWN_COMPONENTS
    if hidden > 0:
        lines.append(f"and {hidden} more; --json lists them all")
    return lines


def _parent_name(parent: int) -> str:
    return f"parent {parent + 1}"
