"""The flags that define a problem. No other file of the command line names them."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from typing import TYPE_CHECKING, Any, TypedDict

if TYPE_CHECKING:
    from ..instances._rules import Rules


class RuleKeywords(TypedDict):
    """As `Rules` and the public functions take them."""

    maximize: bool
    partial: bool
    at_least: Any
    at_most: Any
    dummy: Any
    most_tuples: bool


def add_rule_options(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--maximize",
        action="store_true",
        help="Treat the costs as scores, and find the greatest total.",
    )
    parser.add_argument("--partial", action="store_true", help="Allow any index to stay unused.")
    parser.add_argument(
        "--at-least",
        action="append",
        metavar="AXIS=N",
        help="Use each index of the axis at least N times. N is one number, a list with a number "
        "for each index, or a file of names and numbers. If the file's first heading is the "
        "axis, you can leave out AXIS=. Repeat the option for each axis.",
    )
    parser.add_argument(
        "--at-most",
        action="append",
        metavar="AXIS=N",
        help="Use each index of the axis at most N times. N is given as for --at-least. The "
        "default is 1, and inf means no limit.",
    )
    parser.add_argument(
        "--dummy",
        action="append",
        metavar="[AXIS=]NAME",
        help="Let this name or index mean 'no member'. It may be used any number of times, and "
        "every other index is used exactly once. Give '' for an empty cell.",
    )
    parser.add_argument(
        "--most-tuples",
        action="store_true",
        help="Choose as many tuples as possible. Among those solutions, find the cheapest.",
    )


def dummy_given(given: Namespace) -> Any:
    from .limits import dummy_of

    return dummy_of(given.dummy)


def rule_keywords(given: Namespace) -> RuleKeywords:
    from .limits import counts_of

    return RuleKeywords(
        maximize=given.maximize,
        partial=given.partial,
        at_least=counts_of("--at-least", given.at_least, given.encoding),
        at_most=counts_of("--at-most", given.at_most, given.encoding),
        dummy=dummy_given(given),
        most_tuples=given.most_tuples,
    )


def rules_of(given: Namespace) -> Rules:
    from ..instances._rules import Rules

    return Rules(**rule_keywords(given))
