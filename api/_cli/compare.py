"""`axial compare`."""

from __future__ import annotations

import re
from argparse import Namespace
from functools import partial

from ..support._errors import InputError
from .batches import add_batch_options, options_of, without_logs
from .exit_codes import FAILED, OK
from .help import Help
from .options import Commands, add_command, add_reading_options
from .outputs import Writer, check_outputs, check_table_outputs, table_format, written_first
from .rules import add_rule_options, rules_of
from .streams import print_aside, print_out

_NAMED = re.compile(r"(?P<name>[^=/]+?)=(?P<method>.+)", re.DOTALL)
_HELP = Help(
    "Compare methods on many instances, against the proved optimum.",
    "Each answer is audited. A wrong answer, a crash or an overrun is a fault, and gives the exit "
    "code 1. With --output, a second run continues where the first stopped.",
    examples=(
        "axial compare bs-8-1 bs-8-2 --method genetic_search --method exact=native --seeds 2",
    ),
)


def add_compare(commands: Commands) -> None:
    parser = add_command(commands, "compare", run, _HELP)
    add_batch_options(parser)
    parser.add_argument(
        "--method",
        "-m",
        action="append",
        required=True,
        metavar="[NAME=]WHAT",
        help="Name a method. It is a Python function as module:function, or a command line that "
        "may contain {instance}, {seed} and {time_limit}. It may also be a solver such as "
        "native or cbc, or the heuristic genetic_search or crama_spieksma. Repeat the option "
        "for each method.",
    )
    parser.add_argument(
        "--seeds", type=int, default=1, metavar="N", help="Run the seeds 0 to N - 1."
    )
    parser.add_argument(
        "--time-limit", type=float, metavar="SECONDS", help="Limit each run to this time."
    )
    parser.add_argument(
        "--optimum-time-limit",
        type=float,
        default=60,
        metavar="SECONDS",
        help="Limit the proof of each optimum to this time. The default is 60.",
    )
    parser.add_argument(
        "--combine",
        action="store_true",
        help="Also combine each method's runs, by the paper's chain and by the exact pool.",
    )
    parser.add_argument(
        "--output",
        "-o",
        metavar="CSV",
        help="Write the runs to this file. If it exists, resume it.",
    )
    parser.add_argument("--optima", metavar="CSV", help="Keep the optima in this baseline table.")
    parser.add_argument(
        "--table", metavar="FILE", help="Also write the table as .csv, .md, .tex, .json or .txt."
    )
    parser.add_argument(
        "--by",
        choices=("instance", "group"),
        default="instance",
        help="Give the table a line for each instance, or for each group. Instances form a group "
        "if their names differ only in the last number.",
    )
    parser.add_argument(
        "--plot",
        metavar="FILE",
        help="Draw the performance profile and the time to a target as .png, .svg or .pdf.",
    )
    parser.add_argument(
        "--target",
        type=float,
        metavar="PERCENT",
        help="Plot the time that runs take to reach this gap. The default is the median final gap.",
    )
    add_rule_options(parser)
    add_reading_options(parser)


def run(given: Namespace) -> int:
    from ..support._files import write_lines
    from ..support._terminal import progress_bars
    from ..verify._compare.run import CompareSettings, run_comparison

    if given.most_tuples:
        raise InputError(
            "compare does not support --most-tuples, because it measures gaps in the cost alone"
        )
    outputs = [given.output, given.optima, given.archive, given.table, given.plot]
    check_outputs(given.sources, outputs)
    check_table_outputs(given.table, given.plot)
    settings = CompareSettings(
        rules=rules_of(given),
        seeds=given.seeds,
        time_limit=given.time_limit,
        optimum_time_limit=given.optimum_time_limit,
        combine=given.combine,
        jobs=given.jobs,
        scheduler=given.scheduler,
        output=given.output,
        optima=given.optima,
        archive=given.archive,
    )
    options = options_of(given, settings.rules)
    with progress_bars() as progress, without_logs():
        found = run_comparison(_methods(given.method), given.sources, settings, options, progress)
    writers: list[Writer] = []
    if given.table:
        text = found.to_text(table_format(given.table), by=given.by)
        writers.append(partial(write_lines, given.table, [text]))
    if given.plot:
        writers.append(partial(found.plot, given.plot, target=given.target))
    with written_first(writers):
        print_out(found.to_text("json" if given.json else "table", by=given.by))
        if found.resumed:
            print_aside(f"{given.output}: {found.resumed} runs were there already")
    return FAILED if found.faults else OK


def _methods(texts: list[str]) -> dict[str, str]:
    """An equals sign after a slash or an option belongs to a command line."""
    methods = {}
    for text in texts:
        match = _NAMED.fullmatch(text)
        is_named = match is not None and " -" not in match["name"]
        name, method = match.groups() if match and is_named else (text, text)
        if name in methods:
            raise InputError(f"two methods are named {name}")
        methods[name] = method
    return methods
