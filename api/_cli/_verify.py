"""The commands on many instances."""

from argparse import Namespace
from collections import Counter
from typing import TYPE_CHECKING

from ..instances._formats._options import Options
from ..instances._rules import Rules
from ..instances._sets._builtin import SETS, entries
from ..support._arguments import as_choice, as_seconds
from ..support._errors import InputError
from ..support._files import extension, write_lines
from ..support._terminal import aligned
from . import FAILED, OK, UNDECIDED
from ._reading import check_outputs, progress_bar, say, show

if TYPE_CHECKING:
    from ..verify._paper._report import Table

_TABLE_FORMATS = {
    ".json": "json",
    ".csv": "csv",
    ".md": "markdown",
    ".tex": "latex",
    ".txt": "table",
}
_VERIFY_HEADER = ("instance", "C*", "reference", "certificate", "MILP on", "combinations", "result")
_VERIFY_WIDTHS = (20, 6, 9, 11, 14, 12, 9)


def list_instances(given: Namespace) -> int:
    found = [entry for name in given.sets or SETS for entry in entries(name)]
    rows = [
        {
            "name": e.name,
            "set": e.set,
            "n": e.n,
            "stand_in": e.type is not None,
            "reference": e.reference,
        }
        for e in found
    ]
    cells = [(e.name, e.set, e.n, e.reference if e.type is None else "stand-in") for e in found]
    show(given, rows, aligned([("name", "set", "n", "reference"), *cells]))
    return OK


def verify(given: Namespace) -> int:
    if given.combiner is not None:
        _refuse(
            given,
            "does not go with --combiner",
            "sets",
            "data",
            "full",
            "certificates",
            "time_limit",
        )
        return _verify_combiner(given)
    _refuse(given, "needs --combiner", "cases", "seed", "timeout")
    from ..verify._benchmarks import VerifySettings, plan, summary, verify_all

    solvers = tuple(dict.fromkeys(given.solver or ["cbc"]))
    settings = VerifySettings(solvers, given.full, given.time_limit, given.certificates)
    (cases, missing), rows = plan(given.sets, given.data, settings), []
    with progress_bar("verifying") as progress:
        results = verify_all(cases, given.jobs, progress)
        say([] if given.json else aligned([_VERIFY_HEADER], _VERIFY_WIDTHS))
        for row in results:
            rows.append(row)
            cells = (
                *(row.name, row.cost, "stand-in" if row.stand_in else row.reference),
                "checked" if row.certificate_checked else "REJECTED",
                *(f"{row.milp_tuples} triples", f"{row.pairs_confirmed} of {row.pairs}"),
                "FAILED" if row.failures else "undecided" if row.undecided else "ok",
            )
            say([] if given.json else aligned([cells], _VERIFY_WIDTHS))
    failed, undecided = any(row.failures for row in rows), any(row.undecided for row in rows)
    lines = summary(rows, missing, settings)
    passed = not (failed or undecided)
    data = {"passed": passed, "instances": rows, "missing": missing, "summary": lines}
    show(given, data, ["", *lines, *["Every check held."] * passed])
    return FAILED if failed else UNDECIDED if undecided else OK


def _refuse(given: Namespace, why: str, *options: str) -> None:
    for option in options:
        if getattr(given, option):
            name = "a set" if option == "sets" else f"--{option.replace('_', '-')}"
            raise InputError(f"{name} {why}")


def _verify_combiner(given: Namespace) -> int:
    from ..model._solvers import SOLVERS
    from ..verify._fuzz._foreign import foreign_combiner
    from ..verify._fuzz._run import CASES, find_failure

    solvers = [as_choice(name, "solver", SOLVERS) for name in given.solver or ["cbc"]]
    seconds = as_seconds(10 if given.timeout is None else given.timeout, "timeout")
    function = foreign_combiner(given.combiner, seconds)
    count, seed = CASES if given.cases is None else given.cases, given.seed or 0
    with progress_bar("trying cases") as progress:
        failures = (find_failure(function, count, seed, solver, progress) for solver in solvers)
        failure = next(filter(None, failures), None)
    text = failure or f"The combiner agrees with {', '.join(solvers)} on all {count} cases."
    show(
        given,
        {"passed": not failure, "cases": count, "seed": seed, "failure": failure},
        text.split("\n"),
    )
    return FAILED if failure else OK


def baseline(given: Namespace) -> int:
    from ..verify._baseline._run import DECIDED, BaselineSettings, number_of, run_baseline

    names = ("solver", "time_limit", "check", "solutions", "certificates")
    settings = BaselineSettings(
        Rules(given.maximize, given.partial), **{name: getattr(given, name) for name in names}
    )
    options = Options(given.format, given.encoding, given.decimal, given.columns)
    with progress_bar("solving") as progress:
        rows, resumed = run_baseline(
            given.sources, given.output, settings, options, given.jobs, given.scheduler, progress
        )
    counts = Counter(row.status for row in rows)
    tally = ", ".join(f"{count} {status}" for status, count in counts.items())
    lines = [f"error in {row.name}: {row.error}" for row in rows if row.status == "error"]
    lines.append(f"{given.output}: {tally}" + f"; {resumed} were there already" * (resumed > 0))
    numbers = ("cost", "bound", "seconds")
    data = [
        {key: number_of(cell) if key in numbers else cell for key, cell in row._asdict().items()}
        for row in (rows if given.json else ())
    ]
    show(given, data, lines)
    return FAILED if counts["error"] else OK if counts.keys() <= set(DECIDED) else UNDECIDED


def table1(given: Namespace) -> int:
    from ..verify._paper._table1 import run_table1

    _check_table_outputs(given)
    with progress_bar("table 1") as progress:
        table = run_table1(given.data, given.seed, given.repeats, given.jobs, progress)
    return _deliver(given, table)


def table2(given: Namespace) -> int:
    from ..verify._paper._table2 import run_table2

    _check_table_outputs(given)
    sizes = given.sizes and [n for some in given.sizes for n in some]
    options = (given.instances, given.starts, given.seed, given.set, given.confirm_all, given.jobs)
    with progress_bar("table 2") as progress:
        table = run_table2(sizes, *options, progress)
    return _deliver(given, table)


def _check_table_outputs(given: Namespace) -> None:
    check_outputs([], given.output, given.plot)
    if given.output:
        as_choice(extension(given.output), "extension", _TABLE_FORMATS)
    if given.plot:
        from ..support._pictures import check_picture

        check_picture(given.plot)


def _deliver(given: Namespace, table: "Table") -> int:
    print(table.to_text("json" if given.json else given.format or "table"))
    if given.output:
        write_lines(given.output, [table.to_text(_TABLE_FORMATS[extension(given.output)])])
    if given.plot:
        table.plot(given.plot)
    return FAILED if table.failures else OK
