"""The groups of options that several commands share."""

from argparse import ArgumentParser, Namespace, _ArgumentGroup, _SubParsersAction
from collections.abc import Callable
from typing import Any, TypeAlias

from ..support._errors import InputError
from ..support._shell import items_of
from .help import Help, describe
from .rules import add_rule_options

Commands: TypeAlias = "_SubParsersAction[ArgumentParser]"

BACKENDS_TEXT = "cbc, scip, highs, cp-sat or pulp"

_READING_OPTIONS = (
    "format",
    "columns",
    "encoding",
    "decimal",
    "forbidden",
    "range",
    "ignore",
    "at_least_column",
    "at_most_column",
)


def add_described(commands: Commands, name: str, text: Help) -> ArgumentParser:
    parser = commands.add_parser(name, help=text.summary, allow_abbrev=False, add_help=False)
    describe(parser, text)
    return parser


def add_command(
    commands: Commands, name: str, run: Callable[[Namespace], int], text: Help
) -> ArgumentParser:
    """Every command has --json. `run` takes the parsed arguments, and returns the exit code."""
    parser = add_described(commands, name, text)
    parser.set_defaults(run=run)
    parser.add_argument("--json", action="store_true", help="Print the result as JSON.")
    return parser


def add_problem_options(parser: ArgumentParser) -> None:
    """One instance, its rules, and how to read it and its solutions."""
    parser.add_argument(
        "problem",
        metavar="INSTANCE",
        help="Give a file, a name from 'axial list', or - for standard input.",
    )
    parser.add_argument(
        "--with",
        dest="more_files",
        nargs="+",
        action="extend",
        default=[],
        metavar="FILE",
        help="Read further files of the same problem. Each holds a matrix of pairwise costs, or a "
        "slice of the array.",
    )
    add_rule_options(parser)
    group = add_reading_options(parser)
    group.add_argument(
        "--instance",
        type=int,
        metavar="K",
        help="If the file holds several instances, take number K, counted from 1.",
    )
    group.add_argument(
        "--base",
        type=int,
        choices=(0, 1),
        help="Say whether the indices in solution files count from 0 or from 1.",
    )
    group.add_argument("--layout", help="Say whether a solution's rows are tuples or permutations.")
    parser.set_defaults(allowed=None)


def problem_files(given: Namespace) -> list[str]:
    """All that state the problem, which no output may replace."""
    return [given.problem, *given.more_files, *(given.allowed or ())]


def add_reading_options(parser: ArgumentParser) -> _ArgumentGroup:
    group = parser.add_argument_group("reading files (needed only where the content is ambiguous)")
    group.add_argument(
        "--format",
        help="Name the layout. For numbers it is dense, pairwise, shape, cube or costs, and for "
        "tables it is table, pivot, matrix, pairs, choices or slices. The others are json, xlsx, "
        "npy, npz, stack, mat and parquet.",
    )
    group.add_argument(
        "--columns",
        type=items_of,
        metavar="A,B,COST",
        help="Name a table's index columns, and then its cost column.",
    )
    add_encoding_option(group)
    group.add_argument(
        "--decimal", metavar="MARK", help="Give the decimal mark, a point or a comma."
    )
    group.add_argument(
        "--forbidden",
        action="append",
        metavar="WORD",
        help="Name a cost that forbids its tuple, such as NA, 9999 or ''.",
    )
    group.add_argument(
        "--range", metavar="A4:D6", help="Read only these cells of a sheet or a CSV file."
    )
    names: dict[str, Any] = {"type": items_of, "action": "extend", "metavar": "NAME"}
    group.add_argument("--ignore", help="Leave out the columns and rows of this name.", **names)
    group.add_argument(
        "--values",
        type=items_of,
        action="extend",
        metavar="WORD=COST",
        help="Give the costs that words stand for, as in good=1,ok=5.",
    )
    group.add_argument(
        "--at-least-column", help="Take --at-least from this column or row of the table.", **names
    )
    group.add_argument(
        "--at-most-column", help="Take --at-most from this column or row of the table.", **names
    )
    return group


def reading_keywords(given: Namespace) -> dict[str, Any]:
    """Return the reading options as `read` takes them, but for the dummy."""
    keywords = {name: getattr(given, name) for name in _READING_OPTIONS}
    if given.values is not None:
        pairs = [item.rpartition("=") for item in given.values]
        keywords["values"] = {word: cost for word, _, cost in pairs}
        if not all(sign for _, sign, _ in pairs) or len(keywords["values"]) < len(pairs):
            raise InputError("--values takes each word once, with its cost, as in good=1,ok=5")
    return keywords


def add_allowed_option(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--allowed",
        nargs="+",
        action="extend",
        metavar="FILE",
        help="Allow only the tuples in these files, the set W.",
    )


def add_solver_options(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--solver",
        default="native",
        help="Choose the solver. The default is native, which is axial's own and the only one "
        f"that gives a certificate. The others are the MILP solvers {BACKENDS_TEXT}.",
    )
    parser.add_argument(
        "--time-limit",
        type=float,
        metavar="SECONDS",
        help="Stop each search after this time, and give its best solution and bound.",
    )


def add_max_gap_option(parser: ArgumentParser, summary: str, default: int | None = None) -> None:
    parser.add_argument(
        "--max-gap", type=_without_percent_sign, default=default, metavar="PERCENT", help=summary
    )


def _without_percent_sign(text: str) -> str:
    return text.rstrip("% ")


def add_threads_option(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--threads",
        type=int,
        metavar="N",
        help="Use N threads. The default is one for each core.",
    )


def add_jobs_option(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--jobs",
        "-j",
        type=int,
        metavar="N",
        help="Use N worker processes. The default is one for each core.",
    )


def add_data_option(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--data", metavar="DIR", help="Use the original Crama–Spieksma files in this folder or zip."
    )


def add_encoding_option(parser: ArgumentParser | _ArgumentGroup) -> None:
    parser.add_argument("--encoding", help="Read text in this code page, such as cp1251.")


def add_certificate_option(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--certificate",
        metavar="FILE",
        help="Write the proof to this file. If the name ends in .gz, the file is compressed.",
    )


def add_check_options(parser: ArgumentParser) -> None:
    group = parser.add_mutually_exclusive_group()
    group.add_argument(
        "--check",
        action="store_true",
        help="Run the checker on the proof, however long that takes. By default it runs if that "
        "should take about a second or less.",
    )
    group.add_argument("--no-check", action="store_true", help="Do not run the checker.")


def check_of(given: Namespace) -> bool | None:
    """Return whether the checker is to run, or None if it is to run where that is cheap."""
    if given.no_check:
        return False
    return True if given.check else None


def add_answer_options(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--output",
        "-o",
        metavar="FILE",
        help="Write the solution as .csv, .tsv, .xlsx or .json, or else as plain text.",
    )
    add_certificate_option(parser)
    add_check_options(parser)
    parser.add_argument(
        "--margins",
        action="store_true",
        help="For each chosen tuple, show how much worse the best solution without it is. This "
        "takes further solves, for which --time-limit starts again.",
    )
