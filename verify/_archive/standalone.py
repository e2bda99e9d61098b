"""Check an archive of proofs, with nothing but Python's standard library.

usage: python -I ARCHIVE.zip

Within an archive this file is `__main__.py`, and `checker.py` lies beside it. This file only reads
the instances, and compares the tables with what `checker.py` proves. The format is described in
docs/checking.md.
"""

import csv
import gzip
import hashlib
import io
import json
import math
import os
import sys
import zipfile
from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import Any, NamedTuple

if __package__:
    from .. import checker
else:
    import checker  # type: ignore[import-not-found, no-redef]

FORMAT = "axial-archive"
VERSION = 1
MANIFEST = "manifest.json"
OPTIMA = "optima.csv"
RUNS = "runs.csv"

Row = dict[str, str]


class Verdict(NamedTuple):
    """`proofs` and `runs` count the rows that hold. `unsolved` counts those that claim nothing."""

    faults: list[str]
    proofs: int
    runs: int
    unsolved: int

    def lines(self) -> list[str]:
        counts = f"{self.proofs} proofs"
        if self.runs:
            counts += f" and {self.runs} solutions"
        if self.faults:
            return [*(f"rejected: {fault}" for fault in self.faults), f"{counts} hold"]
        rest = f"; {self.unsolved} rows are errors, and claim nothing" if self.unsolved else ""
        return [f"accepted: all {counts} hold{rest}"]


def row_digest(cells: list[str]) -> str:
    return hashlib.sha256(json.dumps(cells).encode()).hexdigest()


def file_digest(archive: zipfile.ZipFile, name: str) -> str:
    digest = hashlib.sha256()
    with archive.open(name) as file:
        while block := file.read(2**20):
            digest.update(block)
    return digest.hexdigest()


def rows_of(archive: zipfile.ZipFile, name: str) -> list[Row]:
    text = archive.read(name).decode("utf-8-sig")
    return list(csv.DictReader(io.StringIO(text, newline=""), restkey="more", restval=""))


def flattened(nested: list[Any], depth: int) -> list[Any]:
    for _ in range(depth - 1):
        nested = [entry for line in nested for entry in line]
    return nested


def read_problem(text: bytes, options: list[str], limits: dict[str, Any]) -> checker.Problem:
    """Read an instance in the format `axial-instance` 1. Its numbers are taken exactly."""
    fields = json.loads(text, parse_float=str)
    shape = tuple(fields["shape"])
    is_binary = fields["numbers"] == "binary64"
    if "pairwise" in fields:
        entries = flattened(fields["pairwise"], 3)
        count = checker.Layout(0, shape, pairwise=True).cost_count
    elif "tuples" in fields:
        entries, count = fields["costs"], len(fields["tuples"])
    else:
        entries, count = flattened(fields["costs"], len(shape)), math.prod(shape)
    checker.require(len(entries) == count, "the instance has a wrong number of costs")

    values = {own: Fraction(float(own) if is_binary else own) for own in set(entries) - {None}}
    denominator = math.lcm(*(value.denominator for value in values.values()))
    integers = {own: int(value * denominator) for own, value in values.items()}
    costs = list(map(integers.get, entries))
    problem = checker.Problem(
        shape=shape,
        cost=checker.dense_cost(shape, costs),
        denominator=denominator,
        maximize="maximize" in options,
        partial="partial" in options,
        binary=is_binary,
        at_least=limits["at_least"],
        at_most=limits["at_most"],
        dummy=limits["dummy"],
        most_tuples="most-tuples" in options,
    )
    if "pairwise" in fields:
        cost = checker.pairwise_cost(shape, costs)
        return problem._replace(cost=cost, pairwise=checker.pairwise_lines(shape, costs))
    if "tuples" in fields:
        listed = list(map(tuple, fields["tuples"]))
        return problem._replace(cost=dict(zip(listed, costs, strict=True)).get, listed=listed)
    return problem._replace(dense=checker.dense_lines(shape, costs))


def is_stated(cell: str, value: Fraction | None, problem: checker.Problem) -> bool:
    """Return whether a cell states this total. For binary floats it has the nearest float."""
    if value is None or not cell:
        return value is None and not cell
    return Fraction(cell) == value or (problem.binary and float(cell) == float(value))


def check_row(row: Row, claim: checker.Claim, problem: checker.Problem) -> None:
    """A row's bound is the claim's, rounded so that it stays valid."""
    checker.require(row["size"] == "x".join(map(str, problem.shape)), "the size is another")
    checker.require(row["status"] == claim.status, f"the status is {claim.status}")
    checker.require(is_stated(row["cost"], claim.cost, problem), f"the cost is {claim.cost}")
    holds = not row["bound"]
    if claim.bound is not None and row["bound"]:
        is_float = problem.binary and not row["bound"].lstrip("-").isdigit()
        bound = Fraction(float(row["bound"]) if is_float else row["bound"])
        scale = problem.sign * problem.denominator
        holds = bound * scale <= math.ceil(claim.bound * scale)
    checker.require(holds, f"the proved bound is {claim.bound}")


def check_run(archive: zipfile.ZipFile, run: Row, allowed: checker.AllowedTuples) -> None:
    """A solution's file has two lines of heading, and then a line for each tuple."""
    lines = archive.read(f"solutions/{run['solution']}").decode().splitlines()[2:]
    tuples = [tuple(map(int, line.split())) for line in lines]
    has_all_axes = all(len(own) == len(allowed.problem.shape) for own in tuples)
    checker.require(has_all_axes, "a tuple has a wrong length")
    cost = checker.solution_cost(allowed, tuples)
    checker.require(is_stated(run["cost"], cost, allowed.problem), f"its solution costs {cost}")


class ArchiveCheck:
    """The digests only show what has changed since the archive was made. The proofs do the rest."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self.archive = archive
        if MANIFEST not in archive.namelist():
            raise ValueError(f"it has no {MANIFEST}, so it is no archive of proofs")
        self.manifest = json.loads(archive.read(MANIFEST))
        if (self.manifest["format"], self.manifest["version"]) != (FORMAT, VERSION):
            raise ValueError(f"this checker reads version {VERSION} of {FORMAT} only")
        self.faults: list[str] = []

    def run(self, progress: Callable[[int, int], None] = lambda done, total: None) -> Verdict:
        self.check_files()
        optima = self.checked_rows(OPTIMA)
        runs = [run for run in self.checked_rows(RUNS) if run.get("solution")]
        solved = [row for row in optima if row.get("status") != "error"]
        proofs = good_runs = 0
        for number, row in enumerate(solved):
            progress(number, len(solved))
            own_runs = [run for run in runs if run.get("hash") == row.get("hash")]
            runs = [run for run in runs if run.get("hash") != row.get("hash")]
            problem = self.attempt(row_name(row), self.proved_problem, row)
            if problem is not None:
                proofs += 1
                allowed = checker.AllowedTuples(problem)
                for run in own_runs:
                    known = len(self.faults)
                    self.attempt(row_name(run), check_run, self.archive, run, allowed)
                    good_runs += len(self.faults) == known
        self.faults += [f"{row_name(run)}: its instance is not in {OPTIMA}" for run in runs]
        return Verdict(self.faults, proofs, good_runs, len(optima) - len(solved))

    def attempt(self, place: str, step: Callable[..., Any], *arguments: object) -> Any:
        """Whatever goes wrong in a step is a fault of its place, and the other steps go on."""
        try:
            return step(*arguments)
        except checker.CertificateError as error:
            self.faults.append(f"{place}: {error}")
        except Exception as error:
            self.faults.append(f"{place}: it is missing or malformed ({error!r:.100})")
        return None

    def check_files(self) -> None:
        digests = self.manifest["sha256"]
        names = [name for name in self.archive.namelist() if not name.endswith("/")]
        for name in sorted({*names, *digests} - {MANIFEST}):
            if name not in digests or names.count(name) > 1:
                self.faults.append(f"the file {name} was added")
            elif self.attempt(name, file_digest, self.archive, name) not in (None, digests[name]):
                self.faults.append(f"the file {name} was changed")

    def checked_rows(self, table: str) -> list[Row]:
        if table not in self.manifest["rows"] and table not in self.archive.namelist():
            return []
        rows: list[Row] = self.attempt(table, rows_of, self.archive, table) or []
        written = self.manifest["rows"].get(table, {})
        names = set(map(row_name, rows))
        digests = [row_digest(list(row.values())) for row in rows]
        for row, digest in zip(rows, digests, strict=True):
            if digest not in written:
                self.faults.append(f"{row_name(row)} was changed or added")
        for digest in written.keys() - digests:
            if written[digest] not in names:
                self.faults.append(f"{written[digest]} was removed")
        return rows

    def proved_problem(self, row: Row) -> checker.Problem:
        entry = self.manifest["instances"][row["hash"]]
        text = self.archive.read(entry["instance"])
        problem = read_problem(text, row["options"].split(), entry["limits"])
        claim = checker.Checker(problem, self.lines_of(entry["certificates"][row["source"]])).run()
        check_row(row, claim, problem)
        return problem

    def lines_of(self, name: str) -> Iterator[str]:
        with self.archive.open(name) as packed, gzip.open(packed, "rt", encoding="utf-8") as text:
            yield from text


def row_name(row: Row) -> str:
    if "method" in row:
        return f"the run of {row['method']} on {row.get('instance')} (seed {row.get('seed')})"
    return f"the row {row.get('name')}"


def check_archive(path: str, progress: Callable[[int, int], None]) -> Verdict:
    """Raise OSError or ValueError if the file is no archive at all."""
    try:
        with zipfile.ZipFile(path) as archive:
            return ArchiveCheck(archive).run(progress)
    except (zipfile.BadZipFile, KeyError, TypeError, AttributeError) as error:
        raise ValueError(f"it is no archive of proofs, or is damaged ({error!r:.100})") from None


def main(arguments: list[str]) -> int:
    """Return 0 if all holds, 1 for a rejection, and 2 for bad input."""
    try:
        (path,) = arguments or [os.path.dirname(__file__)]
        verdict = check_archive(path, lambda done, total: None)
    except (OSError, ValueError) as error:
        print("bad input:", error, file=sys.stderr)
        return 2
    print(*verdict.lines(), sep="\n")
    return 1 if verdict.faults else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
