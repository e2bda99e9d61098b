"""Measure speed and memory beside the peers. docs/benchmarks.md has the method and the figures."""

import argparse

import combining
import commands
import reading
import regression
import solvers
from families import FAMILIES

PARTS = {
    "families": solvers.families,
    "largest": solvers.largest,
    "threads": solvers.threads,
    "combiner": combining.combiner,
    "local-search": combining.local_search,
    "reading": reading.reading,
    "baseline": commands.baseline,
    "start-up": commands.start_up,
    "limits": solvers.limits,
    "regression": regression.regression,
}


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "parts", nargs="*", default=list(PARTS), metavar="PART", help=f"of: {', '.join(PARTS)}"
    )
    parser.add_argument("--family", nargs="+", choices=FAMILIES, default=list(FAMILIES))
    parser.add_argument("--limit", type=float, default=40, help="a peer's least seconds per family")
    parser.add_argument("--seed", type=int, default=1000, help="the first; tune on ones below 1000")
    parser.add_argument("--plot", help="draw the families' ratios to this file")
    parser.add_argument(
        "--against", default="df29777", metavar="COMMIT", help="what regression compares with"
    )
    parser.add_argument(
        "--repeats", type=int, default=5, help="regression takes the best of this many solves"
    )
    given = parser.parse_args()
    unknown = [name for name in given.parts if name not in PARTS]
    if unknown:
        parser.error(f"unknown parts: {', '.join(unknown)}")
    if given.repeats < 1:
        parser.error("--repeats must be at least 1")
    return given


def main() -> None:
    given = parse_arguments()
    for name in given.parts:
        print(f"\n## {name}\n")
        for line in PARTS[name](given):
            print(line, flush=True)


if __name__ == "__main__":
    main()
