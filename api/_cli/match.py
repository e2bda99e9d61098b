"""`axial match`."""

from __future__ import annotations

import shlex
from argparse import Action, ArgumentError, Namespace
from collections.abc import Callable, Iterator
from functools import partial
from typing import TYPE_CHECKING, Any

from ..support._errors import excerpt
from ..support._shell import flag, items_of
from ..support._text import number_text, percent_text
from .exit_codes import OK
from .help import Help
from .options import (
    Commands,
    add_certificate_option,
    add_check_options,
    add_command,
    add_encoding_option,
    add_max_gap_option,
    add_threads_option,
    check_of,
)
from .showing import check_line, show

if TYPE_CHECKING:
    import pandas as pd

    from .._matching.result import Matching
    from .._matching.solving import Design

_MOST_NAMED = 10
_BALANCE_FORMATS = {".csv": "csv", ".md": "markdown", ".tex": "latex"}

_HELP = Help(
    "Form matched sets from a table of people.",
    "By default, each set has one row of each group. axial forms as many sets as possible. Among "
    "those matchings, it finds the least sum of distances within the sets.",
    examples=(
        "axial match people.csv --group arm --on age --caliper 5 -o matched.csv",
        "axial match people.csv --group arm --on age,bmi --caliper age=5,bmi=2 --ratio 2",
    ),
)


def add_match(commands: Commands) -> None:
    parser = add_command(commands, "match", run, _HELP)
    parser.add_argument(
        "table", metavar="TABLE", help="This CSV, xlsx or Parquet file has a row for each person."
    )
    parser.add_argument(
        "--group", required=True, metavar="COLUMN", help="Take each row's group from this column."
    )
    columns: dict[str, Any] = {"type": items_of, "action": "extend", "metavar": "A,B"}
    parser.add_argument(
        "--on",
        required=True,
        help="Measure distances in these columns of numbers, dates or categories.",
        **columns,
    )
    parser.add_argument(
        "--exact",
        default=[],
        help="Require the rows of a set to agree on these columns.",
        **columns,
    )
    parser.add_argument(
        "--caliper",
        action=_Calipers,
        metavar="D",
        help="Keep any two rows of a set within the distance D. With age=5,bmi=2, limit the "
        "difference in each named column instead. Dates count in days.",
    )
    parser.add_argument(
        "--ratio",
        type=int,
        default=1,
        metavar="K",
        help="With two groups, match each row of the smaller group with up to K rows of the "
        "larger.",
    )
    parser.add_argument("--incomplete", action="store_true", help="Let a set lack some groups.")
    parser.add_argument(
        "--metric",
        default="euclidean",
        help="Use this SciPy metric. The default is euclidean. If the columns have different "
        "units, use seuclidean or mahalanobis.",
    )
    parser.add_argument(
        "--time-limit",
        type=float,
        metavar="SECONDS",
        help="Stop after this time, and give the best sets and bound so far.",
    )
    add_max_gap_option(
        parser,
        "Stop once the cost is proved to be within this percentage of the optimum.",
        default=0,
    )
    add_threads_option(parser)
    add_encoding_option(parser)
    parser.add_argument(
        "--decimal", choices=".,", metavar="MARK", help="Give the decimal mark, a point or a comma."
    )
    parser.add_argument(
        "--output",
        "-o",
        metavar="FILE",
        help="Write the table with its sets, as .csv, .tsv or .xlsx.",
    )
    parser.add_argument(
        "--balance-on", help="Report the balance of these columns. The default is --on.", **columns
    )
    parser.add_argument(
        "--balance",
        action="append",
        default=[],
        metavar="FILE",
        help="Write the balance table as .csv, .md or .tex. Repeat the option for several files.",
    )
    parser.add_argument("--plot", metavar="FILE", help="Draw the balance as .png, .svg or .pdf.")
    add_certificate_option(parser)
    add_check_options(parser)
    parser.add_argument(
        "--instance",
        metavar="FILE",
        help="Write the problem as .npz or .json. 'axial check' needs it together with the "
        "certificate.",
    )


def run(given: Namespace) -> int:
    from .._matching.people import Wanted, as_people
    from .._matching.solving import Design, match_people
    from ..model._solve import as_solve_options
    from ..support._clock import Clock
    from ..support._files import naming
    from .answer import exit_code_of, proof_writers
    from .outputs import written_first
    from .watch import watching

    _check_arguments(given)
    by_column = dict(given.caliper or {})
    caliper = by_column.pop("", None)
    wanted = Wanted(given.group, given.on, given.exact, by_column, given.balance_on)
    design = Design(given.metric, caliper, given.ratio, given.incomplete)
    frame, usual_mark = _frame_of(given)
    clock = Clock()
    with naming(given.table):
        people = as_people(frame, wanted, given.decimal, usual_mark)
    with watching() as watch:
        options = as_solve_options(
            "native",
            given.time_limit,
            given.threads,
            record=given.certificate is not None,
            max_gap=given.max_gap,
            progress=watch.progress,
            stop=watch.stop,
            check=check_of(given),
        )
        matching = match_people(people, design, options, clock)
        watch.clear()
        writers = list(_writers(given, matching, given.decimal or usual_mark))
        with written_first(
            writers, proof_writers(given, matching.certificate), watch.stop.is_set()
        ):
            left_out = _left_out(matching)
            show(given, _data(matching, left_out), _lines(given, design, matching, left_out))
    return OK if matching._result._reached_max_gap else exit_code_of(matching.status)


class _Calipers(Action):
    """Collects the calipers in a dict by column. The one on the distance has the key ""."""

    def __call__(self, parser: Any, given: Namespace, text: Any, option: str | None = None) -> None:
        items = items_of(text) or [""]
        if sum("=" not in item for item in items) > 1:
            raise ArgumentError(self, "give one number with a decimal point, or age=5,bmi=2")
        widths = given.caliper or {}
        for column, _, width in (item.rpartition("=") for item in items):
            try:
                widths[column.strip()] = float(width)
            except ValueError:
                raise ArgumentError(self, f"{excerpt(width)} is not a number") from None
        given.caliper = widths


def _check_arguments(given: Namespace) -> None:
    from ..instances._formats.writers.rows import TABLE_EXTENSIONS
    from ..support._arguments import as_choice
    from ..support._files import extension, is_stream
    from ..support._pictures import check_picture
    from .outputs import check_outputs

    check_outputs(
        [given.table], [given.output, *given.balance, given.plot, given.certificate, given.instance]
    )
    for path in given.balance:
        as_choice(extension(path), "extension", _BALANCE_FORMATS)
    if given.output and not is_stream(given.output):
        as_choice(extension(given.output), "extension", TABLE_EXTENSIONS)
    if given.instance:
        as_choice(extension(given.instance), "extension", (".npz", ".json"))
    if given.plot:
        check_picture(given.plot)


def _frame_of(given: Namespace) -> tuple[pd.DataFrame, str]:
    """Every cell stays text, so that the output has it as it was."""
    import pandas as pd

    from ..instances._formats.records import read_records

    records = read_records(given.table, given.encoding, [given.group, *given.on, *given.exact])
    lines = pd.Index([line for line, _ in records.rows], name="line")
    cells = [own for _, own in records.rows]
    return pd.DataFrame(cells, lines, records.headings, dtype=object), records.usual_mark


def _writers(given: Namespace, matching: Matching, mark: str) -> Iterator[Callable[[], None]]:
    from .._export import export
    from .._matching.matched_table import write_matched_table
    from ..support._files import extension, write_lines

    if given.output:
        yield partial(write_matched_table, given.output, matching, mark)
    for path in given.balance:
        yield partial(write_lines, path, [matching.to_text(_BALANCE_FORMATS[extension(path)])])
    if given.instance:
        yield partial(export, given.instance, matching.instance)
    if given.plot:
        yield partial(matching.plot, given.plot)


def _left_out(matching: Matching) -> dict[str, list[int]]:
    """By group, the lines of its rows that are in no set."""
    people = matching._people
    lines = people.frame.index.to_numpy()
    by_group = zip(people.groups, people.members, strict=True)
    return {
        group: lines[rows[matching._set_numbers[rows] == 0]].tolist() for group, rows in by_group
    }


def _data(matching: Matching, left_out: dict[str, list[int]]) -> dict[str, object]:
    from ..instances._formats.json import public_fields

    balance = [difference.figures() for difference in matching._differences()]
    return {
        **public_fields(matching),
        "left_out": left_out,
        "balance": balance,
        "rules": matching.rules,
    }


def _lines(
    given: Namespace, design: Design, matching: Matching, left_out: dict[str, list[int]]
) -> list[str]:
    from ..support._terminal import aligned

    lines = [f"{given.table}: {matching}"]
    if matching.status != "optimal" and matching.gap_percent is not None:
        lines.append(f"gap {percent_text(matching.gap_percent)}")
    left_out_count = sum(map(len, left_out.values()))
    is_in_own_units = design.caliper is not None and given.metric == "euclidean"
    if is_in_own_units and 2 * left_out_count > len(matching._people.frame):
        lines.append(
            "The caliper is in the columns' own units; "
            "for standard deviations, give --metric seuclidean."
        )
    lines.append(check_line(given, matching._result))
    if given.instance and given.certificate:
        lines.append(f"to check it again: {_check_command(given, matching)}")
        if "most_tuples" not in matching.rules:
            total = number_text(matching._result.cost)
            lines.append(f"That proves the cost {total}, which adds a penalty for missing members.")
    groups: list[list[object]] = [[given.group, "rows", "left out", "on the lines"]]
    for (group, own), rows in zip(left_out.items(), matching._people.members, strict=True):
        named = ", ".join(map(str, own[:_MOST_NAMED]))
        more = ", ..." if len(own) > _MOST_NAMED else ""
        groups.append([group, len(rows), len(own), named + more])
    return [*lines, "", *aligned(groups), "", *matching.to_text().splitlines()]


def _check_command(given: Namespace, matching: Matching) -> str:
    rules = matching.rules
    options = "--most-tuples"
    if "dummy" in rules:
        options = flag("--dummy", rules["dummy"])
    elif "at_most" in rules:
        ((group, ratio),) = rules["at_most"].items()
        options = flag("--at-most", f"{group}={ratio}")
    return f"axial check {shlex.join([given.instance, given.certificate])} {options}"
