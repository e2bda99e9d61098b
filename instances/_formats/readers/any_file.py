"""The choice of a format by a file's content."""

import os
import zipfile
from collections.abc import Iterator
from functools import partial
from pathlib import PurePath, PurePosixPath
from typing import IO

from ....support._errors import InputError
from ....support._files import PathName, damage, extension, naming
from ....support._sources import content_of, unpacking
from ..._tables.cells.text import decode
from ..._tables.cells.workbook import XLS_MARK, is_workbook
from ..._tables.options import Options
from .any_text import read_text
from .binary import NPY_MARK, ZIP_MARK, is_npz, open_member, open_zip, read_npy, read_npz
from .found import Found, found_fault
from .idle_options import refuse_other_container, with_options_checked
from .matlab import MAT_MARK, read_mat
from .oversize import refuse_oversize
from .parquet import PARQUET_START, read_parquet
from .sheets import read_workbook
from .unread import refuse_unread_archive, refuse_unread_bytes

_HEAD_BYTES = 512
_NUMPY_FORMATS = ("npy", "npz", "stack")
_NOT_INSTANCES = {
    ".sol",
    ".cert",
    ".vipr",
    ".md",
    ".png",
    ".pdf",
    ".svg",
    ".log",
    ".mps",
    ".lp",
    ".py",
}
_NOT_INSTANCE_STARTS = ("SOL3D", "README", "LICENSE")
_HIDDEN_STARTS = (".", "__", "~$")


def read_file(file: IO[bytes], options: Options, is_member: bool = False) -> Iterator[Found]:
    return (with_options_checked(own, options) for own in _by_content(file, options, is_member))


def _by_content(file: IO[bytes], options: Options, is_member: bool) -> Iterator[Found]:
    head = file.read(_HEAD_BYTES)
    file.seek(0)
    if head.startswith(NPY_MARK):
        refuse_other_container(options, *_NUMPY_FORMATS)
        return read_npy(file, options)  # A stack need not fit in memory.
    if head.startswith(ZIP_MARK):
        return _from_zip(content_of(file), options, is_member)
    if head.startswith(XLS_MARK):
        refuse_other_container(options, "xlsx", "range")
        return read_workbook(content_of(file), options)
    if head.startswith(MAT_MARK):
        refuse_other_container(options, "mat")
        return read_mat(content_of(file), options)
    if head.startswith(PARQUET_START):
        refuse_other_container(options, "parquet")
        return iter([read_parquet(content_of(file), options)])
    refuse_unread_bytes(head)
    refuse_other_container(options, "json", "range")
    screen = partial(refuse_oversize, options=options)
    return read_text(decode(content_of(file, screen), options.encoding), options)


def _from_zip(content: bytes, options: Options, is_member: bool) -> Iterator[Found]:
    archive = open_zip(content)
    if is_workbook(archive):
        refuse_other_container(options, "xlsx", "range")
        return read_workbook(content, options)
    if is_npz(archive):
        refuse_other_container(options, *_NUMPY_FORMATS)
        return read_npz(archive, options)
    refuse_unread_archive(archive)
    if is_member:
        raise InputError("an archive within an archive is not read; unpack it")
    return _from_members(archive, options)


def _from_members(archive: zipfile.ZipFile, options: Options) -> Iterator[Found]:
    """As from a folder."""
    for name in sorted(archive.namelist()):
        if name.endswith("/") or not is_instance_name(PurePosixPath(name)):
            continue
        try:
            with naming(name), damage("zip archive"):
                file = unpacking(open_member(archive, name))
                all_found = list(read_file(file, options, is_member=True))
        except InputError as error:
            yield found_fault(error, stem_of(name))
            continue
        for number, found in enumerate(all_found, 1):
            suffix = f"#{number}" if len(all_found) > 1 else ""
            yield found._replace(name=stem_of(name) + suffix)


def is_instance_name(path: PurePath) -> bool:
    """Whether a file in a folder or an archive is to be taken for an instance."""
    if any(part.startswith(_HIDDEN_STARTS) for part in path.parts):
        return False
    if extension(path) in _NOT_INSTANCES:
        return False
    return not path.name.upper().startswith(_NOT_INSTANCE_STARTS)


def stem_of(path: PathName) -> str:
    if path == "-":
        return "stdin"
    return PurePath(os.fspath(path).removesuffix(".gz")).stem
