"""Reading instances: the choice of a format by a file's content."""

import io
import itertools
import os
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from ...support._arrays import Array
from ...support._errors import InputError
from ...support._files import PathName, as_path, naming, read_bytes
from .._instance import Instance, renamed
from ._options import NUMBER_LAYOUTS, Options
from ._readers import _binary, _plain
from ._readers._header import is_cost_heading
from ._readers._json import is_json, read_json
from ._readers._rows import delimiter_of, sheets_of, text_rows
from ._readers._table import numbered_or_named, read_table
from ._readers._text import decode
from ._readers._words import is_number


def read_one(path: PathName, options: Options, number: int | None) -> Instance:
    """The file's only instance, or the one with this number, counted from 1."""
    chosen = None
    count = 0
    for count, found in enumerate(read_each(path, options), 1):
        if count == (number or 1):
            chosen = found
    with naming(path):
        if chosen is None or (number is None and count > 1):
            raise InputError(
                f"the number of instances in the file is {count}; "
                f"choose one with --instance 1 to {count} (in Python, instance=)"
            )
    return chosen


def read_each(path: PathName, options: Options) -> Iterator[Instance]:
    """Every instance of a file. One with no name of its own gets the file's."""
    for number, found in numbered(path, options):
        with naming(path if number is None else f"{path}, instance {number}"):
            instance = found if isinstance(found, Instance) else Instance(found)
        stem = stem_of(path)
        yield renamed(instance, instance.name or (stem if number is None else f"{stem}#{number}"))


def stem_of(path: PathName) -> str:
    return "stdin" if path == "-" else Path(os.fspath(path).removesuffix(".gz")).stem


def numbered(path: PathName, options: Options) -> Iterator[tuple[int | None, Instance | Array]]:
    """Instances, or arrays that are still to be validated. A lone one has no number."""
    with naming(as_path(path)):
        found = _found(path, options)
        first = list(itertools.islice(found, 2))
        if not first:
            raise InputError("the file holds no instance")
        if len(first) == 1:
            yield None, first.pop()
        else:
            yield from enumerate(itertools.chain(first, found), 1)


def _found(path: PathName, options: Options) -> Iterator[Instance | Array]:
    if path != "-" and os.path.isfile(path):
        with open(path, "rb") as file:
            if file.peek(6).startswith(_binary.NPY_MARK):
                yield from _binary.read_npy(file, options)
                return
    content = read_bytes(path)
    if content.startswith(_binary.NPY_MARK):
        yield from _binary.read_npy(io.BytesIO(content), options)
    elif content.startswith(_binary.ZIP_MARK):
        archive = _binary.open_zip(content)
        if "xl/workbook.xml" in archive.namelist():
            yield from _sheets(content, options)
        else:
            yield from _binary.read_npz(archive, options)
    elif options.format in ("npy", "npz", "stack", "xlsx"):
        raise InputError(f"the content is not in the format {options.format}")
    else:
        text = decode(content, options.encoding)
        del content
        yield from _from_text(text, options)


def _sheets(content: bytes, options: Options) -> Iterator[Instance]:
    """An instance for each sheet that has a row of three cells or more."""
    for title, rows in sheets_of(content):
        ahead = list(itertools.islice(rows, 30))
        if any(len(cells) >= 3 for _, cells in ahead):
            with naming(f"sheet {title}"):
                yield read_table(itertools.chain(ahead, rows), options)


def _from_text(text: str, options: Options) -> Iterator[Instance]:
    if options.format == "json" or (options.format is None and is_json(text)):
        return read_json(text, options)
    if options.format in (None, "dense") and _plain.BLOCK.search(text, 0, 2**16):
        return _plain.read_blocks(text, options)
    if options.format not in NUMBER_LAYOUTS and (table := _as_table(text, options)):
        return iter([table])
    return _plain.read_numbers(text, options)


def _as_table(text: str, options: Options) -> Instance | None:
    """The text as a table, or None if it is rather a run of numbers."""
    delimiter = delimiter_of(text)

    def table(options: Options) -> Instance:
        return read_table(text_rows(text, delimiter), options, ".,"[delimiter == ";"])

    if options.format == "table" or options.columns:
        return table(options)
    sample = text if len(text) < 2**16 else text[: text.rfind("\n", 0, 2**16) + 1]
    rows = [cells for _, cells in itertools.islice(text_rows(sample, delimiter), 60)]
    wide = [cells for cells in rows if len(cells) >= 3 and not cells[0].startswith("#")]
    if not wide:
        return None
    numeric = [cells for cells in rows if all(map(is_number, cells))]
    headed = any(len(cells) == len(wide[-1]) and is_cost_heading(cells[-1]) for cells in wide[:-1])
    if not headed and numeric and len(numeric[0]) < 3:
        return None  # A layout's header comes first.
    if headed or not numeric or delimiter in (",", ";", "|"):
        return table(options)
    try:
        instance = table(replace(options, format="table"))
    except InputError:
        if delimiter and rows[0] != numeric[0] and len(rows[0]) == len(numeric[0]):
            raise
        return None
    if rows[0] != numeric[0] and len(rows[0]) == len(numeric[0]):
        return instance
    if not numbered_or_named(instance):
        return None
    try:
        next(_plain.read_numbers(text, options))
    except InputError:
        return instance
    raise InputError(
        "these numbers may be tuples with costs (--format table) or all costs in turn "
        "(--format costs or dense); say which"
    )
