"""Measure speed and memory beside the peers. docs/benchmarks.md has the method and the figures."""

import argparse

import solvers
import tools
from families import FAMILIES

PARTS = {
    part.__name__.replace("_", "-"): part
    for part in (
        *(solvers.families, solvers.largest, solvers.threads),
        *(tools.combiner, tools.local_search, tools.reading, tools.baseline),
        *(tools.start_up, tools.limits),
    )
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"of: {', '.join(PARTS)}")
    parser.add_argument("--family", nargs="+", choices=FAMILIES)
    parser.add_argument("--limit", type=float, default=40, help="a peer's least seconds per family")
    parser.add_argument("--seed", type=int, default=1000, help="the first; tune on ones below 1000")
    parser.add_argument("--plot", help="draw the families' ratios to this file")
    given = parser.parse_args()
    if unknown := set(given.parts) - set(PARTS):
        parser.error(f"unknown parts: {', '.join(unknown)}")
    for name in given.parts or PARTS:
        print(f"\n## {name}\n")
        for line in PARTS[name](given):
            print(line, flush=True)


if __name__ == "__main__":
    main()
