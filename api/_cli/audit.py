"""`axial audit`."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Sequence
from typing import TYPE_CHECKING

from .exit_codes import FAILED, OK, UNDECIDED
from .help import Help
from .options import (
    Commands,
    add_allowed_option,
    add_check_options,
    add_command,
    add_max_gap_option,
    add_problem_options,
    add_solver_options,
    add_threads_option,
    check_of,
)
from .showing import check_line, show

if TYPE_CHECKING:
    from ..verify._audit import Audit

_HELP = Help(
    "Judge solutions against the proved optimum.",
    "The command says whether each solution is feasible, whether its claimed cost is right, and "
    "how far it is from the optimum. A fault gives the exit code 1. Being suboptimal is a fault "
    "only with --max-gap or --parents.",
    examples=(
        "axial audit bs-4-1 a.sol b.sol",
        "axial audit bs-4-1 b.sol --max-gap 100",
    ),
)


def add_audit(commands: Commands) -> None:
    parser = add_command(commands, "audit", run, _HELP)
    add_problem_options(parser)
    add_allowed_option(parser)
    parser.add_argument(
        "solutions", nargs="+", metavar="SOLUTION", help="Give the solution files to judge."
    )
    parser.add_argument(
        "--parents",
        nargs="+",
        action="extend",
        metavar="SOLUTION",
        help="Judge a combiner's output: it must be the best solution among the tuples of these "
        "parents.",
    )
    parser.add_argument("--cost", help="Check this claimed cost, in place of the file's.")
    parser.add_argument("--reference", metavar="COST", help="Check this claimed optimum too.")
    parser.add_argument(
        "--optimum", metavar="COST", help="Trust this value as the optimum, and solve nothing."
    )
    add_max_gap_option(
        parser, "Fail a solution that is more than this percentage from the optimum."
    )
    add_solver_options(parser)
    add_threads_option(parser)
    add_check_options(parser)


def run(given: Namespace) -> int:
    from ..model._solve import as_solve_options
    from ..verify._audit import Auditor
    from .reading import inputs_of
    from .watch import watching

    problem, parents, solutions, clock = inputs_of(given, given.parents or [], given.solutions)
    claims = [(solution, given.cost) for solution in solutions]
    auditor = Auditor(problem, parents or None, given.reference, given.max_gap, given.optimum)
    with watching() as watch:
        options = as_solve_options(
            given.solver,
            given.time_limit,
            given.threads,
            record=False,
            progress=watch.progress,
            stop=watch.stop,
            check=check_of(given),
        )
        reports = auditor.run(claims, options, clock)
        watch.clear()
        _show_reports(given, reports)
    if any(report.faults for report in reports):
        return FAILED
    decided = reports[0].decided  # One search serves them all.
    return OK if decided else UNDECIDED


def _show_reports(given: Namespace, reports: Sequence[Audit]) -> None:
    from ..instances._formats.json import public_fields

    data = []
    lines = []
    for path, report in zip(given.solutions, reports, strict=True):
        data.append({"solution": path, **public_fields(report)})
        lines += f"{path}: {report}".split("\n")
    show(given, data, [*lines, check_line(given, reports[0])])
