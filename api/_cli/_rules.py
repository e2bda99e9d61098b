"""The flags that define a problem. No other file of the command line names them."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from typing import TYPE_CHECKING, TypedDict

if TYPE_CHECKING:
    from ..instances._rules import Rules


class RuleKeywords(TypedDict):
    """As `Rules` and the public functions take them."""

    maximize: bool
    partial: bool


def add_rule_options(parser: ArgumentParser) -> None:
    parser.add_argument("--maximize", action="store_true", help="the costs are scores")
    parser.add_argument("--partial", action="store_true", help="no index has to be used")


def rule_keywords(given: Namespace) -> RuleKeywords:
    return RuleKeywords(maximize=given.maximize, partial=given.partial)


def rules_of(given: Namespace) -> Rules:
    from ..instances._rules import Rules

    return Rules(**rule_keywords(given))
