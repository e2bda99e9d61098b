"""The part `yardstick` of run.py: its options, and its run from the problems to the summary."""

import json
import os
import subprocess
import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Iterator
from contextlib import ExitStack, closing
from functools import partial
from typing import Any, NamedTuple

from versions import Starter, installed_version, simple_methods, starter_at

from yardstick.scores import Row, contradictions
from yardstick.sides import solve_all
from yardstick.suites import SUITES, USUAL_COUNT, problems_of
from yardstick.summary import summary

_INSTALLED = "installed"


class Variant(NamedTuple):
    """The installed code with other values for some of the solver's parameters."""

    name: str
    parameters: dict[str, Any]


def add_options(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("yardstick")
    group.add_argument("--suite", choices=SUITES, default="yardstick", help="the problems")
    group.add_argument(
        "--set",
        dest="variants",
        action="extend",
        nargs="+",
        type=_with_values,
        default=[],
        metavar="NAME=VALUE",
        help="compare with each of these parameters; a value is JSON, and an object sets several",
    )
    group.add_argument(
        "--without",
        dest="variants",
        action="extend",
        nargs="+",
        type=_without,
        metavar="NAME",
        help="compare with each of these mechanisms switched off; commas join several",
    )
    group.add_argument(
        "--simple", action="store_true", help="compare with a few lines of SciPy, in simple.py"
    )
    group.add_argument("--busy", type=int, default=0, help="keep so many other processes busy")
    group.add_argument(
        "--count",
        type=int,
        help=f"how many problems; by default {USUAL_COUNT} drawn ones, or all of another suite",
    )
    group.add_argument("--threads", type=int, default=1, help="for each solve")
    group.add_argument("--jobs", type=int, default=1, help="how many problems are solved at once")
    group.add_argument(
        "--by",
        nargs="*",
        metavar="DIMENSION",
        help="break the summary down; by all if none is named",
    )
    group.add_argument("--save", metavar="FILE", help="write a line of JSON for each problem")


def check_options(parser: ArgumentParser, given: Namespace) -> None:
    if not given.commits and not given.variants and not given.simple:
        parser.error("yardstick needs --against, --set, --without or --simple")
    dimensions = SUITES[given.suite].dimensions
    if not set(given.by or ()) <= set(dimensions):
        parser.error(f"--by takes these for the suite {given.suite}: {', '.join(dimensions)}")


def _with_values(text: str) -> Variant:
    name, _, value = text.partition("=")
    try:
        parameters = json.loads(text) if text.startswith("{") else {name: json.loads(value)}
    except json.JSONDecodeError:
        rule = "is neither NAME=VALUE with a value in JSON, nor a JSON object"
        raise ArgumentTypeError(f"{text!r} {rule}") from None
    return Variant(text, parameters)


def _without(names: str) -> Variant:
    return Variant(f"without {names}", {"without": names.split(",")})


def yardstick(given: Namespace) -> Iterator[str]:
    """A contradiction is reported as soon as it is found, and ends the run as a failure."""
    problems = problems_of(given)
    if not problems:
        raise SystemExit("there is no problem to solve")
    rows = []
    faults = []
    with ExitStack() as stack:
        saved = stack.enter_context(open(given.save or os.devnull, "w", encoding="utf-8"))
        for _ in range(given.busy):
            stack.callback(subprocess.Popen([sys.executable, "-c", "while True: pass"]).kill)
        solving = solve_all(problems, _starters(given, stack), given.threads, given.jobs)
        for row in stack.enter_context(closing(solving)):
            rows.append(row)
            print(_as_json(row), file=saved, flush=True)
            for text in contradictions(row):
                faults.append(f"CONTRADICTION: {row.description}: {text}")
                yield f"{faults[-1]}\n"
    yield from summary(rows, _dimensions(given))
    if faults:
        raise SystemExit("\n".join(["", *faults]))


def _starters(given: Namespace, stack: ExitStack) -> dict[str, Starter]:
    """The installed code with its defaults comes first. Every other side is held against it."""
    starters: dict[str, Starter] = {_INSTALLED: installed_version}
    for commit in given.commits:
        starters[commit] = stack.enter_context(starter_at(commit))
    for variant in given.variants:
        starters[variant.name] = partial(installed_version, variant.parameters)
    if given.simple:
        starters["simple"] = simple_methods
    return starters


def _dimensions(given: Namespace) -> list[str]:
    if given.by is None:
        return []
    return given.by or list(SUITES[given.suite].dimensions)


def _as_json(row: Row) -> str:
    """Costs and bounds are written as text, which keeps them exact."""
    answers = {name: answer._asdict() for name, answer in row.answers.items()}
    return json.dumps(row._asdict() | {"answers": answers}, default=str)
