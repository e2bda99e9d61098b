"""`axial reproduce table1` and `axial reproduce table2`."""

from __future__ import annotations

import re
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from .exit_codes import FAILED, OK
from .help import Help
from .options import Commands, add_command, add_data_option, add_described, add_jobs_option
from .showing import progress_bar
from .streams import print_out

if TYPE_CHECKING:
    from ..verify._paper.report import Table

_SIZE_RANGE = r"(?P<first>[0-9]{1,4})(?:(?:\.\.|-)(?P<last>[0-9]{1,4}))?"

_HELP = Help(
    "Recompute a table of the paper.",
    "The paper is by Afraimovich and Emelin (2021). The measured figures are shown beside the "
    "published ones.",
    examples=("axial reproduce table2 --sizes 10 --instances 2",),
)

_TABLE1_HELP = Help(
    "Combine Crama and Spieksma's three solutions, as in Table 1.",
    "Without --data, it runs on generated stand-ins for the original instances, and says so.",
    examples=("axial reproduce table1 --output table1.csv --plot table1.png",),
)

_TABLE2_HELP = Help(
    "Combine many local optima, as in Table 2.",
    "Three solutions are compared with the proved optimum: the best local optimum, the result of "
    "combining them two at a time (the chain), and the optimum over all their triples (the pool).",
    examples=("axial reproduce table2 --sizes 10..12 --instances 2 --format markdown",),
)


def add_reproduce(commands: Commands) -> None:
    parser = add_described(commands, "reproduce", _HELP)
    tables = parser.add_subparsers(title="tables", metavar="TABLE", required=True)
    _add_table1(tables)
    _add_table2(tables)


def _add_table1(tables: Commands) -> None:
    parser = add_command(tables, "table1", run, _TABLE1_HELP)
    parser.set_defaults(compute=_compute_table1)
    add_data_option(parser)
    parser.add_argument(
        "--repeats",
        type=int,
        default=1,
        metavar="N",
        help="Repeat with N seeds, and show the spread of the results.",
    )
    _add_table_options(parser)


def _add_table2(tables: Commands) -> None:
    parser = add_command(tables, "table2", run, _TABLE2_HELP)
    parser.set_defaults(compute=_compute_table2)
    parser.add_argument(
        "--set", default="random", help="Take random instances, the default, or balas-saltzman."
    )
    parser.add_argument(
        "--sizes",
        type=_parse_sizes,
        nargs="+",
        metavar="N",
        help="Give the values of n, such as 10..14 or 10,12. The default is 10..19.",
    )
    parser.add_argument(
        "--instances",
        type=int,
        metavar="N",
        help="Use N instances of each size. The default is 10.",
    )
    parser.add_argument(
        "--starts",
        type=int,
        metavar="N",
        help="Find N local optima for each instance. The default is n³.",
    )
    parser.add_argument(
        "--confirm-all", action="store_true", help="Have CBC confirm every step of the chain."
    )
    _add_table_options(parser)


def _add_table_options(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--seed",
        type=int,
        default=0,
        help="Seed the instances and all random choices. The default is 0.",
    )
    parser.add_argument(
        "--format",
        choices=("table", "json", "csv", "markdown", "latex"),
        help="Print the table in this format.",
    )
    parser.add_argument(
        "--output",
        "-o",
        metavar="FILE",
        help="Also write the table as .json, .csv, .md, .tex or .txt.",
    )
    parser.add_argument("--plot", metavar="FILE", help="Draw the deviations as .png, .svg or .pdf.")
    add_jobs_option(parser)


def _parse_sizes(text: str) -> list[int]:
    sizes: list[int] = []
    for part in text.split(","):
        match = re.fullmatch(_SIZE_RANGE, part)
        if match is None:
            raise ArgumentTypeError(f"{text!r} is not like 10..14 or 10,12")
        first = int(match["first"])
        last = first if match["last"] is None else int(match["last"])
        sizes += range(first, last + 1)
    return sizes


def run(given: Namespace) -> int:
    from ..support._files import write_lines
    from .outputs import check_outputs, check_table_outputs, table_format, written_first

    check_outputs([], [given.output, given.plot])
    check_table_outputs(given.output, given.plot)
    table: Table = given.compute(given)
    writers: list[Callable[[], None]] = []
    if given.output:
        file_format = table_format(given.output)
        writers.append(partial(write_lines, given.output, [table.to_text(file_format)]))
    if given.plot:
        writers.append(partial(table.plot, given.plot))
    with written_first(writers):
        print_out(table.to_text(_printed_format(given)))
    return FAILED if table.failures else OK


def _printed_format(given: Namespace) -> str:
    if given.json:
        return "json"
    return "table" if given.format is None else given.format


def _compute_table1(given: Namespace) -> Table:
    from ..verify._paper.table1 import run_table1

    with progress_bar("table 1") as progress:
        return run_table1(given.data, given.seed, given.repeats, given.jobs, progress)


def _compute_table2(given: Namespace) -> Table:
    from ..verify._paper.table2 import run_table2

    sizes = None
    if given.sizes is not None:
        sizes = [size for listed in given.sizes for size in listed]
    with progress_bar("table 2") as progress:
        return run_table2(
            sizes,
            given.instances,
            given.starts,
            given.seed,
            given.set,
            given.confirm_all,
            given.jobs,
            progress,
        )
