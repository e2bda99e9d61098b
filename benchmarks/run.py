"""Measure speed and memory beside the peers. docs/benchmarks.md has the method and the figures."""

import argparse

import beyond
import combining
import commands
import gains
import genetic
import races
import reading
import regression
import rules
import scaling
import solvers
import sweep
import two_axes
from families import FAMILIES
from rivals import RIVALS
from structured import RECIPES
from yardstick import part as yardstick

DEFAULT_PARTS = {
    "families": races.families,
    "largest": solvers.largest,
    "threads": solvers.threads,
    "combiner": combining.combiner,
    "local-search": combining.local_search,
    "genetic": genetic.genetic,
    "capacities": rules.capacities,
    "sensors": rules.sensors,
    "k-best": rules.k_best,
    "hypotheses": rules.hypotheses,
    "matching": rules.matching,
    "two-axes": two_axes.two_axes,
    "reading": reading.reading,
    "oversize": reading.oversize,
    "baseline": commands.baseline,
    "start-up": commands.start_up,
    "limits": solvers.limits,
    "calls": gains.calls,
    "regression": regression.regression,
}
LONG_PARTS = {
    "sweep": sweep.sweep,
    "trees": gains.trees,
    "beyond": beyond.beyond,
    "scale": scaling.scale,
    "contest": beyond.contest,
    "yardstick": yardstick.yardstick,
}
PARTS = DEFAULT_PARTS | LONG_PARTS
_USUAL_COMMIT = "df29777"


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "parts",
        nargs="*",
        default=list(DEFAULT_PARTS),
        metavar="PART",
        help=f"of: {', '.join(DEFAULT_PARTS)}; and only if named: {', '.join(LONG_PARTS)}",
    )
    parser.add_argument("--family", nargs="+", choices=FAMILIES, default=list(FAMILIES))
    parser.add_argument("--limit", type=float, default=40, help="our seconds for an instance")
    parser.add_argument("--patience", type=float, default=900, help="a peer's seconds for one")
    parser.add_argument("--seeds", type=int, default=3, help="how many, from --seed on")
    parser.add_argument("--seed", type=int, default=1000, help="the first; tune on ones below 1000")
    parser.add_argument(
        "--plot", help="draw families' ratios, or beyond's costs and bounds, to this file"
    )
    parser.add_argument(
        "--against",
        metavar="COMMIT",
        help="the commit that is compared with, or a folder that holds an installed axial",
    )
    parser.add_argument("--repeats", type=int, default=5, help="how often a short run is repeated")
    _add_long_options(parser)
    yardstick.add_options(parser)
    given = parser.parse_args()
    given.commits = [given.against] if given.against else []  # The yardstick has no default.
    given.against = given.against or _USUAL_COMMIT
    unknown = [name for name in given.parts if name not in PARTS]
    if unknown:
        parser.error(f"unknown parts: {', '.join(unknown)}")
    for option in ("repeats", "seeds", "shrink", "count", "threads", "jobs"):
        value = getattr(given, option)
        if value is not None and value < 1:
            parser.error(f"--{option} must be at least 1")
    if given.plot and {"families", "beyond"} <= set(given.parts):
        parser.error("families and beyond cannot share one --plot")
    if given.seconds is not None and given.seconds <= 0:
        parser.error("--seconds must be above 0")
    if "yardstick" in given.parts:
        yardstick.check_options(parser, given)
    return given


def _add_long_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group(", ".join(LONG_PARTS))
    group.add_argument("--row", nargs="+", choices=beyond.ROWS, default=list(beyond.ROWS))
    group.add_argument("--recipe", nargs="+", choices=RECIPES, default=list(RECIPES))
    group.add_argument("--rules", nargs="+", choices=sweep.RULES, default=list(sweep.RULES))
    group.add_argument("--sizes", nargs="+", type=int, default=sweep.SIZES, metavar="N")
    group.add_argument(
        "--peers",
        nargs="*",
        choices=RIVALS,
        default=[name for name in RIVALS if name != "earlier"],
        help="earlier is the commit of --against; by default all the others",
    )
    group.add_argument("--seconds", type=float, help="a time limit in place of each one's own")
    group.add_argument("--shrink", type=int, default=1, help="divide the sizes, for a quick try")


def main() -> None:
    given = parse_arguments()
    for name in given.parts:
        print(f"\n## {name}\n")
        for line in PARTS[name](given):
            print(line, flush=True)


if __name__ == "__main__":
    main()
