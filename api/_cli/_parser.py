"""The commands and their options. docs/commands.md describes them."""

import argparse
import re

from ..support._version import VERSION

Parser = argparse.ArgumentParser
_BACKENDS = "cbc, scip, highs, cp-sat or pulp"


def build_parser() -> Parser:
    parser = Parser(
        prog="axial",
        description="Proved optima for the axial multi-index assignment problem.",
        epilog="Exit codes: 0 done, 1 a check failed, 2 bad input, 3 undecided, 130 interrupted.",
        allow_abbrev=False,  # An abbreviation would break when a later option shares it.
    )
    parser.add_argument("--version", action="version", version=f"axial {VERSION}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)

    def command(
        group: "argparse._SubParsersAction[Parser]", name: str, run: str, text: str
    ) -> Parser:
        own = group.add_parser(name, help=text, description=text, allow_abbrev=False)
        own.set_defaults(run=run)
        own.add_argument("--json", action="store_true", help="print the result as JSON")
        return own

    _verify(
        command(
            commands,
            "verify",
            "_verify.verify",
            "prove the benchmark optima, and cross-check the combiner",
        )
    )
    _solve(command(commands, "solve", "_solve.solve", "find an optimum and its proof"))
    _combine(
        command(
            commands,
            "combine",
            "_solve.combine",
            "find the best solution among the tuples of others",
        )
    )
    _check(command(commands, "check", "_solve.check", "verify a certificate, with no solver"))
    _audit(command(commands, "audit", "_solve.audit", "hold solutions against the proved optimum"))
    _baseline(
        command(
            commands,
            "baseline",
            "_verify.baseline",
            "solve many instances into a table, resumably",
        )
    )
    reproduce = commands.add_parser(
        "reproduce", help="recompute a table of the paper", allow_abbrev=False
    )
    tables = reproduce.add_subparsers(metavar="TABLE", required=True)
    _table1(
        command(tables, "table1", "_verify.table1", "Crama–Spieksma's three solutions, combined")
    )
    _table2(command(tables, "table2", "_verify.table2", "many local optima, combined"))
    _export(command(commands, "export", "_solve.export", "convert an instance, or write its MILP"))
    command(
        commands, "list", "_verify.list_instances", "list the built-in instances"
    ).add_argument("sets", nargs="*", metavar="SET", help="balas-saltzman or crama-spieksma")
    return parser


def _reading(parser: Parser) -> "argparse._ArgumentGroup":
    parser.add_argument("--maximize", action="store_true", help="the costs are scores")
    parser.add_argument("--partial", action="store_true", help="no index has to be used")
    group = parser.add_argument_group("where a file's content leaves it open")
    group.add_argument(
        "--format", help="dense, pairwise, shape, cube, costs, table, xlsx, json, npy, npz or stack"
    )
    group.add_argument(
        "--columns",
        type=lambda text: [name.strip() for name in text.split(",")],
        metavar="A,B,COST",
        help="a table's index columns, then its cost column",
    )
    group.add_argument("--encoding", help="the text's code page, such as cp1251")
    group.add_argument("--decimal", metavar="MARK", help="the decimal mark: . or ,")
    return group


def _problem(parser: Parser, allowed: bool = True) -> None:
    parser.add_argument(
        "problem", metavar="INSTANCE", help="a file, a built-in name, or - for standard input"
    )
    group = _reading(parser)
    group.add_argument("--instance", type=int, metavar="K", help="the Kth of a file's instances")
    group.add_argument("--base", type=int, choices=(0, 1), help="what solutions count from")
    group.add_argument("--layout", help="a solution's rows: tuples or permutations")
    parser.set_defaults(allowed=None)
    if allowed:
        parser.add_argument(
            "--allowed",
            nargs="+",
            action="extend",
            metavar="FILE",
            help="W: only the tuples in these files",
        )


def _limits(parser: Parser, threads: bool = True) -> None:
    parser.add_argument("--solver", default="native", help=f"native (default), {_BACKENDS}")
    parser.add_argument("--time-limit", type=float, metavar="SECONDS", help="for each search")
    if threads:
        parser.add_argument("--threads", type=int, metavar="N", help="default: all cores")


def _jobs(parser: Parser) -> None:
    parser.add_argument(
        "--jobs", "-j", type=int, metavar="N", help="worker processes (default: all cores)"
    )


def _data(parser: Parser) -> None:
    parser.add_argument(
        "--data", metavar="DIR", help="a folder or zip of the original Crama–Spieksma files"
    )


def _results(parser: Parser) -> None:
    parser.add_argument(
        "--output",
        "-o",
        metavar="FILE",
        help="write the solution: .csv, .tsv, .xlsx, .json or text",
    )
    parser.add_argument("--certificate", metavar="FILE", help="write the proof; .gz compresses it")


def _verify(parser: Parser) -> None:
    parser.add_argument(
        "sets",
        nargs="*",
        metavar="SET",
        help="balas-saltzman, crama-spieksma or built-in names (default: all)",
    )
    _data(parser)
    parser.add_argument("--full", action="store_true", help="give the MILP all n³ triples")
    parser.add_argument(
        "--solver",
        type=lambda text: text.split(","),
        action="extend",
        help=f"{_BACKENDS}; several with commas (default: cbc)",
    )
    parser.add_argument("--time-limit", type=float, metavar="SECONDS", help="for each MILP")
    parser.add_argument("--certificates", metavar="DIR", help="keep the certificate of every C*")
    _jobs(parser)
    group = parser.add_argument_group("to check your own combiner instead")
    group.add_argument(
        "--combiner", metavar="WHAT", help="module:function, or a program's command line"
    )
    group.add_argument("--cases", type=int, metavar="N", help="how many to try (default: 200)")
    group.add_argument("--seed", type=int, help="default: 0")
    group.add_argument(
        "--timeout", type=float, metavar="SECONDS", help="for each case (default: 10)"
    )


def _solve(parser: Parser) -> None:
    _problem(parser)
    _limits(parser)
    parser.add_argument("--start", metavar="SOLUTION", help="a known solution")
    _results(parser)


def _combine(parser: Parser) -> None:
    _problem(parser, allowed=False)
    parser.add_argument("first", metavar="SOLUTION", help="the first parent, which wins ties")
    parser.add_argument("others", nargs="+", metavar="SOLUTION", help="the other parents")
    parser.add_argument(
        "--chain", action="store_true", help="combine in turn: quick, but not exact"
    )
    _limits(parser)
    _results(parser)
    parser.add_argument("--plot", metavar="FILE", help="draw the components: .png, .svg or .pdf")


def _check(parser: Parser) -> None:
    _problem(parser)
    parser.add_argument("certificate", metavar="CERTIFICATE", help="plain or gzipped")
    parser.add_argument("--vipr", metavar="FILE", help="also write the proof in VIPR 1.0")


def _audit(parser: Parser) -> None:
    _problem(parser)
    parser.add_argument("solutions", nargs="+", metavar="SOLUTION", help="the files to judge")
    parser.add_argument(
        "--parents",
        nargs="+",
        action="extend",
        metavar="SOLUTION",
        help="judge as their combination",
    )
    parser.add_argument("--cost", help="the claimed cost, in place of the file's")
    parser.add_argument("--reference", metavar="COST", help="a claimed optimum to check")
    parser.add_argument(
        "--max-gap",
        type=lambda text: text.rstrip("% "),
        metavar="PERCENT",
        help="fail beyond this gap",
    )
    _limits(parser)


def _baseline(parser: Parser) -> None:
    parser.add_argument(
        "sources", nargs="+", metavar="INSTANCE", help="files, folders, built-in names or sets"
    )
    parser.add_argument(
        "--output", "-o", required=True, metavar="CSV", help="the table to fill or resume"
    )
    _reading(parser)
    _limits(parser, threads=False)
    parser.add_argument("--solutions", metavar="DIR", help="keep every solution")
    parser.add_argument("--certificates", metavar="DIR", help="keep every certificate")
    parser.add_argument("--check", action="store_true", help="run the checker on every certificate")
    _jobs(parser)
    parser.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")


def _table(parser: Parser) -> None:
    parser.add_argument("--seed", type=int, default=0, help="default: 0")
    parser.add_argument(
        "--format", choices=("table", "json", "csv", "markdown", "latex"), help="of standard output"
    )
    parser.add_argument(
        "--output", "-o", metavar="FILE", help="also write .json, .csv, .md, .tex or .txt"
    )
    parser.add_argument("--plot", metavar="FILE", help="draw the deviations: .png, .svg or .pdf")
    _jobs(parser)


def _table1(parser: Parser) -> None:
    _data(parser)
    parser.add_argument(
        "--repeats", type=int, default=1, metavar="N", help="give the spread over N seeds"
    )
    _table(parser)


def _table2(parser: Parser) -> None:
    parser.add_argument("--set", default="random", help="random (default) or balas-saltzman")
    parser.add_argument(
        "--sizes",
        type=_sizes,
        nargs="+",
        metavar="N",
        help="such as 10..14 or 10,12 (default: 10..19)",
    )
    parser.add_argument("--instances", type=int, metavar="N", help="for each size (default: 10)")
    parser.add_argument(
        "--starts", type=int, metavar="N", help="local optima for each instance (default: n³)"
    )
    parser.add_argument("--confirm-all", action="store_true", help="have CBC confirm every step")
    _table(parser)


def _export(parser: Parser) -> None:
    _problem(parser)
    parser.add_argument(
        "output", metavar="OUTPUT", help=".json, .npz, .npy, .csv, .tsv, .xlsx, .txt, .mps or .lp"
    )


def _sizes(text: str) -> list[int]:
    spans = [
        re.fullmatch(r"([0-9]{1,4})(?:(?:\.\.|-)([0-9]{1,4}))?", part) for part in text.split(",")
    ]
    if not all(spans):
        raise argparse.ArgumentTypeError(f"{text!r} is not like 10..14 or 10,12")
    return [n for span in spans if span for n in range(int(span[1]), int(span[2] or span[1]) + 1)]
