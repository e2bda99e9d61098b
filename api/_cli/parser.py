"""The parser of the whole command line. docs/commands.md describes the commands."""

from argparse import ArgumentParser

from ..support._version import VERSION
from .audit import add_audit
from .baseline import add_baseline
from .check import add_check
from .combine import add_combine
from .compare import add_compare
from .export import add_export
from .help import Help, describe
from .list import add_list
from .match import add_match
from .reproduce import add_reproduce
from .solve import add_solve
from .verify import add_verify

_HELP = Help(
    "Find proved optima of the axial multi-index assignment problem.",
    "Each command has its own --help. The exit code is 0 for an answer, 1 if a check failed, 2 "
    "for bad input, 3 if the time ran out before the answer was proved, 130 after Ctrl-C, and 143 "
    "after SIGTERM.",
    examples=("axial solve bs-8-1", "axial solve --help"),
)


def build_parser() -> ArgumentParser:
    parser = ArgumentParser(
        prog="axial",
        allow_abbrev=False,  # An abbreviation would break when a later option shares it.
        add_help=False,
    )
    describe(parser, _HELP)
    parser.add_argument(
        "--version", action="version", version=f"axial {VERSION}", help="Show the version."
    )
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    add_verify(commands)
    add_solve(commands)
    add_match(commands)
    add_combine(commands)
    add_check(commands)
    add_audit(commands)
    add_baseline(commands)
    add_compare(commands)
    add_reproduce(commands)
    add_export(commands)
    add_list(commands)
    return parser
