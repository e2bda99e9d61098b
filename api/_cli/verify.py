"""`axial verify`: the benchmark sets, or with --combiner the user's own combiner."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Sequence
from typing import TYPE_CHECKING

from ..support._errors import InputError
from .exit_codes import FAILED, OK, UNDECIDED
from .help import Help
from .options import BACKENDS_TEXT, Commands, add_command, add_data_option, add_jobs_option
from .showing import progress_bar, say, show

if TYPE_CHECKING:
    from ..verify._benchmarks import Verified
    from ..verify._fuzz.run import Findings

_DEFAULT_BACKEND = "cbc"
_DEFAULT_SEED = 0
_DEFAULT_TIMEOUT = 10

# The arguments that only one of the two jobs takes, and how a message names them.
_FOR_BENCHMARKS = {
    "sets": "a set",
    "data": "--data",
    "full": "--full",
    "certificates": "--certificates",
    "time_limit": "--time-limit",
}
_FOR_COMBINER = {
    "cases": "--cases",
    "seed": "--seed",
    "timeout": "--timeout",
    "form": "--form",
    "max_n": "--max-n",
}

# Rows are printed as they come, so the widths are fixed.
_HEADER = ("instance", "C*", "reference", "certificate", "MILP on", "combinations", "result")
_WIDTHS = (20, 6, 9, 11, 14, 12, 9)

_HELP = Help(
    "Prove the benchmark optima, and cross-check the combiner.",
    "For each instance it proves the optimum C*, checks the certificate, and compares C* with any "
    "published value. A MILP back end then confirms C* and each of several combinations. The "
    "exit code is 1 if a check fails.",
    examples=(
        "axial verify bs-10-1 bs-12-1 --solver cbc,scip",
        "axial verify --combiner my_module:combine --cases 20",
    ),
)


def add_verify(commands: Commands) -> None:
    parser = add_command(commands, "verify", run, _HELP)
    parser.add_argument(
        "sets",
        nargs="*",
        metavar="SET",
        help="Name balas-saltzman, crama-spieksma or a built-in instance. The default is both "
        "sets.",
    )
    add_data_option(parser)
    parser.add_argument(
        "--full", action="store_true", help="Give the MILP all n³ triples, which takes far longer."
    )
    parser.add_argument(
        "--solver",
        type=lambda text: text.split(","),
        action="extend",
        help=f"Confirm with the solver {BACKENDS_TEXT}. Separate several solvers with commas. The "
        f"default is {_DEFAULT_BACKEND}.",
    )
    parser.add_argument(
        "--time-limit",
        type=float,
        metavar="SECONDS",
        help="Limit each MILP solve to this time. If one runs out of time, the exit code is 3.",
    )
    parser.add_argument(
        "--certificates", metavar="DIR", help="Keep the certificate of every C* in this folder."
    )
    add_jobs_option(parser)

    group = parser.add_argument_group("to check your own combiner instead")
    group.add_argument(
        "--combiner",
        metavar="WHAT",
        help="Check your combiner. Give a Python function as module:function, or a program's "
        "command line.",
    )
    group.add_argument(
        "--cases", type=int, metavar="N", help="Try N small cases. The default is 200."
    )
    group.add_argument(
        "--form",
        help="With 'array', the combiner gets all n³ costs. With 'tuples', it gets each parent "
        "with its own costs, up to n = 1,000,000. By default, a function's signature "
        "decides, and a program gets the array.",
    )
    group.add_argument("--max-n", type=int, metavar="N", help="Try only cases with n up to N.")
    group.add_argument("--seed", type=int, help=f"Seed the cases. The default is {_DEFAULT_SEED}.")
    group.add_argument(
        "--timeout",
        type=float,
        metavar="SECONDS",
        help="Limit each case to this time. Large cases get proportionally more. The default is "
        f"{_DEFAULT_TIMEOUT}.",
    )


def run(given: Namespace) -> int:
    solvers = [_DEFAULT_BACKEND] if given.solver is None else given.solver
    if given.combiner is None:
        _refuse(given, _FOR_COMBINER, "needs --combiner")
        return _verify_benchmarks(given, solvers)
    _refuse(given, _FOR_BENCHMARKS, "does not go with --combiner")
    return _verify_combiner(given, solvers)


def _refuse(given: Namespace, arguments: dict[str, str], reason: str) -> None:
    for attribute, name in arguments.items():
        if getattr(given, attribute):
            raise InputError(f"{name} {reason}")


def _verify_benchmarks(given: Namespace, solvers: Sequence[str]) -> int:
    from ..verify._benchmarks import VerifySettings, plan, summary, verify_all

    distinct_solvers = tuple(dict.fromkeys(solvers))
    settings = VerifySettings(distinct_solvers, given.full, given.time_limit, given.certificates)
    cases, missing = plan(given.sets, given.data, settings)
    rows = []
    with progress_bar("verifying") as progress:
        results = verify_all(cases, given.jobs, progress)
        _say_cells(given, _HEADER)
        for row in results:
            rows.append(row)
            _say_cells(given, _cells(row))

    code = _exit_code(rows)
    passed = code == OK
    summary_lines = summary(rows, missing, settings)
    lines = ["", *summary_lines]
    if passed:
        lines.append("Every check held.")
    data = {"passed": passed, "instances": rows, "missing": missing, "summary": summary_lines}
    show(given, data, lines)
    return code


def _say_cells(given: Namespace, cells: Sequence[object]) -> None:
    from ..support._terminal import aligned

    if not given.json:
        say(aligned([cells], _WIDTHS))


def _cells(row: Verified) -> list[object]:
    reference = "stand-in" if row.stand_in else row.reference
    certificate = "checked" if row.certificate_checked else "REJECTED"
    milp = f"{row.milp_tuples} triples"
    combinations = f"{row.pairs_confirmed} of {row.pairs}"
    return [row.name, row.cost, reference, certificate, milp, combinations, _result_word(row)]


def _result_word(row: Verified) -> str:
    if row.failures:
        return "FAILED"
    return "undecided" if row.undecided else "ok"


def _exit_code(rows: Sequence[Verified]) -> int:
    if any(row.failures for row in rows):
        return FAILED
    if any(row.undecided for row in rows):
        return UNDECIDED
    return OK


def _verify_combiner(given: Namespace, solvers: Sequence[str]) -> int:
    from ..verify._fuzz.run import CASES

    count = CASES if given.cases is None else given.cases
    seed = _DEFAULT_SEED if given.seed is None else given.seed
    findings = _findings(given, solvers, count, seed)
    failure = findings.failure
    data = {
        "passed": failure is None,
        "cases": count,
        "seed": seed,
        "failure": failure,
        "sizes": findings.sizes,
        "left_out": findings.left_out,
        "growth": findings.growth and findings.growth._asdict(),
    }
    if failure is not None:
        show(given, data, failure.split("\n"))
        return FAILED
    judges = ", ".join(solvers)
    verdict = f"The combiner agrees with {judges} on all {count} cases, and passes the large ones."
    show(given, data, [verdict, *findings.lines(judges)])
    return OK


def _findings(given: Namespace, solvers: Sequence[str], count: int, seed: int) -> Findings:
    """Hold the combiner against each solver in turn."""
    from ..model._solvers import SOLVERS
    from ..support._arguments import as_choice, as_seconds
    from ..verify._fuzz.combiners import foreign_combiner
    from ..verify._fuzz.run import CombinerTest

    for solver in solvers:
        as_choice(solver, "solver", SOLVERS)
    timeout = _DEFAULT_TIMEOUT if given.timeout is None else given.timeout
    combiner = foreign_combiner(given.combiner, given.form, as_seconds(timeout, "timeout"))
    with progress_bar("trying cases") as progress:
        for solver in solvers:
            findings = CombinerTest(combiner, solver, seed, given.max_n).run(count, progress)
            if findings.failure is not None:
                break
    return findings
