"""Writing an archive, a member at a time."""

import hashlib
import json
import zipfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from ...instances._formats.writers.json import json_lines
from ...instances._limits import NOT_STATED
from ...instances._problem import Problem
from ...instances._tables.cells.cell import csv_text, guarded
from ...support._arrays import Array
from ...support._errors import InputError
from ...support._files import PathName, as_path, replacing
from ...support._version import VERSION
from .. import checker
from . import standalone

_COMPRESSION_EFFORT = 4
_README = f"""\
This archive was made by axial {VERSION}. To check it, run this with Python 3.11 or later:

    python -I ARCHIVE.zip

That needs no package. It runs __main__.py and checker.py from this archive, so read those first,
or run `axial check ARCHIVE.zip`, which uses the copies that you have installed.

optima.csv       A row for each instance, with its proved status, cost and bound
instances/       The costs, as JSON
certificates/    The proof of each row, as gzipped text
manifest.json    Each row's files and limits, and a SHA-256 of every file and row

A comparison of methods also has these:

runs.csv         A row for each run. The check recomputes its cost, but cannot check its time.
solutions/       The solution of each run
table.txt        The summary of the runs
"""


class Archive:
    def __init__(self, file: zipfile.ZipFile) -> None:
        self._file = file
        self._digests: dict[str, str] = {}
        self._instances: dict[str, Any] = {}
        self._rows: dict[str, dict[str, str]] = {}

    def add(self, name: str, blocks: Iterable[bytes]) -> None:
        """A name that is there already stands for the same content."""
        if name in self._digests:
            return
        digest = hashlib.sha256()
        with self._file.open(name, "w", force_zip64=True) as member:
            for block in blocks:
                digest.update(block)
                member.write(block)
        self._digests[name] = digest.hexdigest()

    def add_file(self, name: str, path: PathName) -> None:
        with open(path, "rb") as file:
            self.add(name, iter(lambda: file.read(2**20), b""))

    def add_proof(self, key: str, source: str, problem: Problem, certificate: Path) -> None:
        """`key` is the instance's hash. Equal instances from several sources are kept once."""
        stem = certificate.name.removesuffix(".cert.gz")
        if key not in self._instances:
            name = f"instances/{stem}.json"
            self.add(name, (f"{line}\n".encode() for line in json_lines(problem.instance)))
            self._instances[key] = {
                "instance": name,
                "limits": _limits(problem),
                "certificates": {},
            }
        proofs = self._instances[key]["certificates"]
        name = f"certificates/{stem}{f'.{len(proofs)}' if proofs else ''}.cert.gz"
        self.add_file(name, certificate)
        proofs[guarded(source)] = name

    def add_table(self, name: str, header: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
        self.add(name, (line.encode() for line in csv_text([header, *rows])))
        written = [list(map(guarded, row)) for row in rows]
        self._rows[name] = {
            standalone.row_digest(cells): standalone.row_name(dict(zip(header, cells, strict=True)))
            for cells in written
        }

    def finish(self) -> None:
        self.add("README.txt", [_README.encode()])
        self.add_file("checker.py", checker.__file__)
        self.add_file("__main__.py", standalone.__file__)
        manifest = {
            "format": standalone.FORMAT,
            "version": standalone.VERSION,
            "instances": self._instances,
            "rows": self._rows,
            "sha256": self._digests,
        }
        self._file.writestr(standalone.MANIFEST, json.dumps(manifest, indent=1))


def _limits(problem: Problem) -> Mapping[str, object]:
    """The limits as the user stated them, with numbers in place of names."""
    limits = problem.limits
    return {
        "at_least": _stated(limits.at_least),
        "at_most": _stated(limits.at_most),
        "dummy": limits.dummies,
    }


def _stated(by_axis: Sequence[Array] | None) -> list[list[int | None]] | None:
    if by_axis is None:
        return None
    return [[None if count == NOT_STATED else count for count in own.tolist()] for own in by_axis]


@contextmanager
def archiving(path: PathName | None) -> Iterator[Archive | None]:
    """The file appears only once the block has ended well."""
    if path is None:
        yield None
        return
    if not str(as_path(path)).lower().endswith(".zip"):
        raise InputError(f"{path}: an archive is written as .zip")
    with (
        replacing(path) as file,
        zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=_COMPRESSION_EFFORT) as own,
    ):
        archive = Archive(own)
        yield archive
        archive.finish()
