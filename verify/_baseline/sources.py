"""The instances that a batch names, drawn one at a time."""

import os
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from ...instances._fingerprint import fingerprint
from ...instances._formats.read import default_name, instance_in, numbered
from ...instances._formats.readers.any_file import is_instance_name, stem_of
from ...instances._formats.readers.found import Found, found_table
from ...instances._frames import is_arrow_table
from ...instances._instance import Instance
from ...instances._labelled_matrices import is_dataframe
from ...instances._problem import as_instance
from ...instances._sets.builtin import built_in, is_built_in, name_hint, names_in
from ...instances._tables.options import Options
from ...instances._tables.reading import read_dataframe
from ...support._errors import InputError, printable
from ...support._files import PathName

_STANDARD_INPUT = "-"
_FINGERPRINT_DIGITS = 12


class Item(NamedTuple):
    """`source` is unique; for a file it is the path from the table's folder, and a number."""

    name: str
    source: str
    content: Instance | InputError


def listed(sources: object, outputs: Iterable[PathName]) -> list[object]:
    """Replace sets and folders by their members. Our `outputs` in a folder are left out."""
    given = _as_sources(sources)
    resolved_outputs = [Path(path).resolve() for path in outputs]
    found: list[object] = []
    for source in given:
        if isinstance(source, str | os.PathLike) and os.path.isdir(source):
            members = _members(Path(source), resolved_outputs)
            if not members:
                raise InputError(f"{source}: the folder holds no instance file")
            found += members
        elif isinstance(source, str) and not os.path.exists(source):
            found += names_in(source) or [source]
        else:
            found.append(source)
    return found


def _as_sources(sources: object) -> Iterable[object]:
    if isinstance(sources, str | os.PathLike | Instance):
        return [sources]
    if is_dataframe(sources) or is_arrow_table(sources):
        return [sources]
    if not isinstance(sources, Iterable):
        raise InputError("sources must be paths, built-in names or problems")
    return sources


def _members(folder: Path, outputs: list[Path]) -> list[Path]:
    inner_outputs = [path for path in outputs if folder.resolve() in path.parents]
    members = []
    for path in sorted(folder.rglob("*")):
        if not path.is_file() or not is_instance_name(path.relative_to(folder)):
            continue
        is_output = any(path.resolve().is_relative_to(output) for output in inner_outputs)
        if not is_output:
            members.append(path)
    return members


def items(source: object, position: int, home: Path, options: Options) -> Iterator[Item]:
    """What cannot be read is an item too, which holds the error."""
    if not isinstance(source, str | os.PathLike):
        yield _item_in_memory(source, position, options)
    elif isinstance(source, str) and is_built_in(source) and not os.path.exists(source):
        yield _built_in_item(source)
    else:
        yield from _items_in_file(source, home, options)


def _built_in_item(name: str) -> Item:
    try:
        return Item(name, name, built_in(name))
    except InputError as error:
        return Item(name, name, error)


def _item_in_memory(problem: object, position: int, options: Options) -> Item:
    place = f"#{position}"
    item = _item(_name_of(problem, default=place), place, problem, options)
    if isinstance(item.content, InputError):
        return item
    # Another call may reuse the position.
    tag = fingerprint(item.content)[:_FINGERPRINT_DIGITS]
    return item._replace(source=tag + item.source)


def _items_in_file(path: PathName, home: Path, options: Options) -> Iterator[Item]:
    stem = stem_of(path)
    place = _place(path, home)
    try:
        if path != _STANDARD_INPUT and not os.path.exists(path):
            raise InputError(f"{path}: no such file or built-in name; {name_hint(str(path))}")
        for number, found in numbered(path, options):
            yield _item_in_file(found, path, number, place)
    except InputError as error:
        yield Item(stem, printable(place), error)


def _item_in_file(found: Found, path: PathName, number: int | None, place: str) -> Item:
    name = default_name(found, path, number)
    source = printable(place if number is None else f"{place}#{number}")
    try:
        instance = instance_in(found, path, number)
    except InputError as error:
        return Item(name, source, error)
    return Item(instance.name or name, source, instance)


def _place(path: PathName, home: Path) -> str:
    if path == _STANDARD_INPUT:
        return _STANDARD_INPUT
    relative = os.path.relpath(os.path.abspath(path), home)
    return Path(relative).as_posix()


def _name_of(problem: object, default: str) -> str:
    if isinstance(problem, Instance) and problem.name:
        return problem.name
    return default


def _item(name: str, source: str, problem: object, options: Options) -> Item:
    try:
        if options.for_tables and is_dataframe(problem):
            problem = found_table(read_dataframe(problem, options, in_python=True)).instance(name)
        instance = as_instance(problem, "" if options.blank_is_name else None)
        return Item(name, printable(source), instance)
    except InputError as error:
        return Item(name, printable(source), error)
