"""The groups of options that several commands share."""

from argparse import ArgumentParser, Namespace, _ArgumentGroup, _SubParsersAction
from collections.abc import Callable
from typing import TypeAlias

from ..support._shell import items_of
from ._rules import add_rule_options

Commands: TypeAlias = "_SubParsersAction[ArgumentParser]"

BACKENDS_TEXT = "cbc, scip, highs, cp-sat or pulp"


def add_command(
    commands: Commands, name: str, run: Callable[[Namespace], int], summary: str
) -> ArgumentParser:
    """Every command has --json. `run` takes the parsed arguments, and returns the exit code."""
    parser = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
    parser.set_defaults(run=run)
    parser.add_argument("--json", action="store_true", help="print the result as JSON")
    return parser


def add_problem_options(parser: ArgumentParser) -> None:
    """One instance, its rules, and how to read it and its solutions."""
    parser.add_argument(
        "problem", metavar="INSTANCE", help="a file, a built-in name, or - for standard input"
    )
    parser.add_argument(
        "--with",
        dest="more_files",
        nargs="+",
        action="extend",
        default=[],
        metavar="FILE",
        help="the problem's further matrices: pairwise costs, or slices",
    )
    add_rule_options(parser)
    group = add_reading_options(parser)
    group.add_argument("--instance", type=int, metavar="K", help="the Kth of a file's instances")
    group.add_argument("--base", type=int, choices=(0, 1), help="what solutions count from")
    group.add_argument("--layout", help="a solution's rows: tuples or permutations")
    parser.set_defaults(allowed=None)


def problem_files(given: Namespace) -> list[str]:
    """All that state the problem, which no output may replace."""
    return [given.problem, *given.more_files, *(given.allowed or ())]


def add_reading_options(parser: ArgumentParser) -> _ArgumentGroup:
    group = parser.add_argument_group("where a file's content leaves it open")
    group.add_argument(
        "--format",
        help="for numbers: dense, pairwise, shape, cube or costs; for tables: table, pivot, "
        "matrix, pairs or slices; or json, xlsx, npy, npz, stack, mat or parquet",
    )
    group.add_argument(
        "--columns",
        type=items_of,
        metavar="A,B,COST",
        help="a table's index columns, then its cost column",
    )
    group.add_argument("--encoding", help="the text's code page, such as cp1251")
    group.add_argument("--decimal", metavar="MARK", help="the decimal mark: . or ,")
    group.add_argument(
        "--forbidden",
        action="append",
        metavar="WORD",
        help="a cost that forbids its tuple, such as NA, 9999 or ''",
    )
    return group


def add_allowed_option(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--allowed",
        nargs="+",
        action="extend",
        metavar="FILE",
        help="W: only the tuples in these files",
    )


def add_solver_options(parser: ArgumentParser) -> None:
    parser.add_argument("--solver", default="native", help=f"native (default), {BACKENDS_TEXT}")
    parser.add_argument("--time-limit", type=float, metavar="SECONDS", help="for each search")


def add_max_gap_option(parser: ArgumentParser, summary: str, default: int | None = None) -> None:
    parser.add_argument(
        "--max-gap", type=_without_percent_sign, default=default, metavar="PERCENT", help=summary
    )


def _without_percent_sign(text: str) -> str:
    return text.rstrip("% ")


def add_threads_option(parser: ArgumentParser) -> None:
    parser.add_argument("--threads", type=int, metavar="N", help="default: all cores")


def add_jobs_option(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--jobs", "-j", type=int, metavar="N", help="worker processes (default: all cores)"
    )


def add_data_option(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--data", metavar="DIR", help="a folder or zip of the original Crama–Spieksma files"
    )


def add_answer_options(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--output",
        "-o",
        metavar="FILE",
        help="write the solution: .csv, .tsv, .xlsx, .json or text",
    )
    parser.add_argument("--certificate", metavar="FILE", help="write the proof; .gz compresses it")
