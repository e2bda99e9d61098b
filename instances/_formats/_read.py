"""Reading instances: the choice of a format by a file's content."""

import io
import itertools
import os
from collections.abc import Iterator
from pathlib import Path

from ...support._arrays import Array
from ...support._errors import InputError
from ...support._files import PathName, as_path, naming, read_bytes
from .._instance import Instance, from_table, renamed
from ._options import BINARY_FORMATS, NUMBER_LAYOUTS, Options
from ._readers._binary import NPY_MARK, ZIP_MARK, open_zip, read_npy, read_npz
from ._readers._header import LEAST_COLUMNS
from ._readers._json import is_json, read_json
from ._readers._plain import has_blocks, read_blocks, read_numbers
from ._readers._rows import sheets_of
from ._readers._table import LOOKAHEAD_ROWS, read_table
from ._readers._table_guess import as_table
from ._readers._text import decode


def read_one(path: PathName, options: Options, number: int | None) -> Instance:
    """The file's only instance, or the one with this number, counted from 1."""
    wanted = 1 if number is None else number
    chosen = None
    count = 0
    for count, instance in enumerate(read_each(path, options), 1):
        if count == wanted:
            chosen = instance
    is_ambiguous = number is None and count > 1
    with naming(path):
        if chosen is None or is_ambiguous:
            raise InputError(
                f"the number of instances in the file is {count}; "
                f"choose one with --instance 1 to {count} (in Python, instance=)"
            )
    return chosen


def read_each(path: PathName, options: Options) -> Iterator[Instance]:
    """Every instance of a file. One with no name of its own gets the file's."""
    for number, found in numbered(path, options):
        place = path
        name = stem_of(path)
        if number is not None:
            place = f"{path}, instance {number}"
            name = f"{name}#{number}"
        with naming(place):
            instance = found if isinstance(found, Instance) else Instance(found)
        yield renamed(instance, instance.name or name)


def stem_of(path: PathName) -> str:
    if path == "-":
        return "stdin"
    return Path(os.fspath(path).removesuffix(".gz")).stem


def numbered(path: PathName, options: Options) -> Iterator[tuple[int | None, Instance | Array]]:
    """Instances, or arrays that are still to be validated. A lone one has no number."""
    with naming(as_path(path)):
        found = _from_file(path, options)
        first_two = list(itertools.islice(found, 2))
        if not first_two:
            raise InputError("the file holds no instance")
        if len(first_two) == 1:
            yield None, first_two.pop()
        else:
            yield from enumerate(itertools.chain(first_two, found), 1)


def _from_file(path: PathName, options: Options) -> Iterator[Instance | Array]:
    if path != "-" and os.path.isfile(path):
        with open(path, "rb") as file:
            if file.peek(len(NPY_MARK)).startswith(NPY_MARK):
                yield from read_npy(file, options)  # A stack need not fit in memory.
                return
    content = read_bytes(path)
    if content.startswith(NPY_MARK):
        yield from read_npy(io.BytesIO(content), options)
    elif content.startswith(ZIP_MARK):
        yield from _from_zip(content, options)
    elif options.format in BINARY_FORMATS:
        raise InputError(f"the content is not in the format {options.format}")
    else:
        text = decode(content, options.encoding)
        del content  # It is as large as the text.
        yield from _from_text(text, options)


def _from_zip(content: bytes, options: Options) -> Iterator[Instance | Array]:
    archive = open_zip(content)
    if "xl/workbook.xml" in archive.namelist():
        return _from_workbook(content, options)
    return read_npz(archive, options)


def _from_workbook(content: bytes, options: Options) -> Iterator[Instance]:
    """An instance for each sheet that is wide enough for a table."""
    for title, rows in sheets_of(content):
        ahead = list(itertools.islice(rows, LOOKAHEAD_ROWS))
        if any(len(cells) >= LEAST_COLUMNS for _, cells in ahead):
            with naming(f"sheet {title}"):
                yield from_table(read_table(itertools.chain(ahead, rows), options))


def _from_text(text: str, options: Options) -> Iterator[Instance]:
    if options.format == "json" or (options.format is None and is_json(text)):
        return read_json(text, options)
    if options.format in (None, "dense") and has_blocks(text):
        return read_blocks(text, options)
    if options.format not in NUMBER_LAYOUTS:
        contents = as_table(text, options)
        if contents is not None:
            return iter([from_table(contents)])
    return read_numbers(text, options)
