"""The parser of the whole command line. docs/commands.md describes the commands."""

from argparse import ArgumentParser

from ..support._version import VERSION
from ._audit import add_audit
from ._baseline import add_baseline
from ._check import add_check
from ._combine import add_combine
from ._export import add_export
from ._list import add_list
from ._match import add_match
from ._reproduce import add_reproduce
from ._solve import add_solve
from ._verify import add_verify


def build_parser() -> ArgumentParser:
    parser = ArgumentParser(
        prog="axial",
        description="Proved optima for the axial multi-index assignment problem.",
        epilog="Exit codes: 0 done, 1 a check failed, 2 bad input, 3 undecided, 130 interrupted.",
        allow_abbrev=False,  # An abbreviation would break when a later option shares it.
    )
    parser.add_argument("--version", action="version", version=f"axial {VERSION}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    add_verify(commands)
    add_solve(commands)
    add_match(commands)
    add_combine(commands)
    add_check(commands)
    add_audit(commands)
    add_baseline(commands)
    add_reproduce(commands)
    add_export(commands)
    add_list(commands)
    return parser
