"""The user's copy of the original Crama–Spieksma files, in a folder or a zip archive."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path, PurePosixPath
from typing import TypeAlias

from ...support._errors import InputError
from ...support._files import PathName, as_path, damage, naming
from ...support._sources import content_of, read_bytes, unpacking
from .._formats.readers.binary import open_zip
from .._formats.readers.plain import read_numbers
from .._instance import Instance, renamed
from .._tables.cells.text import decode
from .._tables.options import Options
from .published import CRAMA_SPIEKSMA_URL, TABLE_1, Table1Row

_Files: TypeAlias = dict[str, Callable[[], bytes]]  # For each name, a way to get the content.


@dataclass(frozen=True)
class Originals:
    found: list[tuple[Table1Row, Instance]]
    missing: list[str]


def read_originals(place: PathName) -> Originals:
    """Files are known by their names in Table 1, in any letter case; all others are ignored."""
    with naming(as_path(place)):
        files = _files(place)
        found = []
        missing = []
        for row in TABLE_1:
            instance = _instance_for(row, files)
            if instance is None:
                missing.append(row.file)
            else:
                found.append((row, instance))
        if not found:
            raise InputError(
                f"none of the Crama–Spieksma files, such as {TABLE_1[0].file}.txt, is here; "
                f"they are published at {CRAMA_SPIEKSMA_URL}"
            )
    return Originals(found, missing)


def _stem(name: str) -> str:
    stem = PurePosixPath(name).name.upper()
    for suffix in (".GZ", ".TXT", ".DAT"):
        stem = stem.removesuffix(suffix)
    return stem


def _files(place: PathName) -> _Files:
    if Path(place).is_dir():
        paths = (path for path in sorted(Path(place).rglob("*")) if path.is_file())
        return {path.relative_to(place).as_posix(): partial(read_bytes, path) for path in paths}
    archive = open_zip(read_bytes(place))

    def member(name: str) -> bytes:
        with damage("zip archive"):
            return content_of(unpacking(archive.open(name)))

    return {name: partial(member, name) for name in archive.namelist() if not name.endswith("/")}


def _instance_for(row: Table1Row, files: _Files) -> Instance | None:
    names = [name for name in files if _stem(name) == row.file]
    if not names:
        return None
    contents = {files[name]() for name in names}
    if len(contents) > 1:
        raise InputError(f"{' and '.join(names)} differ; keep only one")
    with naming(names[0]):
        text = decode(contents.pop(), None)
        found, *more = read_numbers(text, Options("pairwise"))
        if more:
            raise InputError("the file holds more than one instance")
    return renamed(found.make(), row.file)
