"""`axial solve`."""

from __future__ import annotations

from argparse import Namespace
from typing import TYPE_CHECKING

from ..support._errors import InputError
from ..support._text import percent_text
from .exit_codes import OK
from .help import Help
from .options import (
    Commands,
    add_allowed_option,
    add_answer_options,
    add_command,
    add_max_gap_option,
    add_problem_options,
    add_solver_options,
    add_threads_option,
    check_of,
    problem_files,
)

if TYPE_CHECKING:
    from ..model._result import Result

_HELP = Help(
    "Find an optimum and its proof.",
    "By default, each index of the shortest axis is used exactly once, and every other at most "
    "once. Ctrl-C or SIGTERM stops the search, and keeps the best solution and bound so far.",
    examples=(
        "axial solve bs-8-1 --output best.sol --certificate best.cert",
        "axial solve jobs.csv --at-most worker=2 --time-limit 60",
    ),
)


def add_solve(commands: Commands) -> None:
    parser = add_command(commands, "solve", run, _HELP)
    add_problem_options(parser)
    parser.add_argument(
        "files",
        nargs="*",
        default=[],
        metavar="FILE",
        help="Give any further files of the same problem. This is the same as --with.",
    )
    add_allowed_option(parser)
    add_solver_options(parser)
    add_max_gap_option(
        parser,
        "Stop once the cost is proved to be within this percentage of the optimum.",
        default=0,
    )
    parser.add_argument(
        "--seed",
        type=int,
        default=0,
        metavar="N",
        help="Seed the random choices. The default is 0.",
    )
    add_threads_option(parser)
    parser.add_argument(
        "--start", metavar="SOLUTION", help="Start from this solution. The result is never worse."
    )
    parser.add_argument(
        "--best", type=int, metavar="K", help="Find the K best solutions, in order."
    )
    add_answer_options(parser)


def run(given: Namespace) -> int:
    from ..model._solve import as_solve_options
    from ..support._arguments import as_count
    from ..verify._checked_solve import rank_and_check, solve_and_check
    from .answer import check_certifiable, deliver, exit_code_of
    from .outputs import check_outputs
    from .ranking import deliver_ranking
    from .reading import inputs_of
    from .understanding import understanding
    from .watch import watching

    given.more_files = [*given.files, *given.more_files]
    check_outputs(
        problem_files(given),
        [given.output, given.certificate],
    )
    check_certifiable(given)
    if given.margins and given.best is not None:
        raise InputError("--margins cannot be combined with --best")
    problem, starts, _, clock = inputs_of(given, [] if given.start is None else [given.start])
    start = starts[0] if starts else None
    with watching() as watch:
        options = as_solve_options(
            given.solver,
            given.time_limit,
            given.threads,
            record=given.certificate is not None,
            max_gap=given.max_gap,
            seed=given.seed,
            progress=watch.progress,
            stop=watch.stop,
            check=check_of(given),
        )
        if given.best is not None:
            results, is_all = rank_and_check(
                problem, as_count(given.best, "--best"), options, start, clock
            )
            watch.clear()
            return deliver_ranking(given, problem, results, is_all, watch)
        result = solve_and_check(problem, options, start, clock)
        watch.clear()
        details = [*_gap_lines(result), *understanding(problem, result.assignment)]
        deliver(given, problem.instance, result, watch, details)
    if result._reached_max_gap:
        return OK
    return exit_code_of(result.status)


def _gap_lines(result: Result) -> list[str]:
    from ..instances._status import Status
    from ..support._text import number_text

    if result.status != Status.FEASIBLE or result.gap is None:
        return []
    line = f"gap {number_text(result.gap)}"
    if result.gap_percent is not None:
        line += f" ({percent_text(result.gap_percent)})"
    return [line]
