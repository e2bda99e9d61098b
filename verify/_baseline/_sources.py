"""The instances that a batch names, drawn one at a time."""

import os
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...instances._formats._options import Options
from ...instances._formats._read import numbered, stem_of
from ...instances._instance import Instance, fingerprint, is_dataframe
from ...instances._problem import as_instance
from ...instances._sets._builtin import CATALOGUE, SETS, built_in, entries, name_hint
from ...support._errors import InputError, printable
from ...support._files import PathName, extension

_NOT_INSTANCES = (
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
)


class Item(NamedTuple):
    """`source` is unique; for a file it is the path from the table's folder, and a number."""

    name: str
    source: str
    content: Instance | InputError


def listed(sources: object, ours: Iterable[PathName]) -> list[object]:
    """Replace sets and folders by their members. `ours` are outputs, which a folder may hold."""
    single = isinstance(sources, str | os.PathLike | Instance) or is_dataframe(sources)
    if not single and not isinstance(sources, Iterable):
        raise InputError("sources must be paths, built-in names or problems")
    outputs, found = [Path(path).resolve() for path in ours], list[object]()
    for source in sources if isinstance(sources, Iterable) and not single else [sources]:
        if isinstance(source, str | os.PathLike) and os.path.isdir(source):
            if not (members := _members(Path(source), outputs)):
                raise InputError(f"{source}: the folder holds no instance file")
            found += members
        elif isinstance(source, str) and source in SETS and not os.path.exists(source):
            found += [entry.name for entry in entries(source)]
        else:
            found.append(source)
    return found


def _members(folder: Path, outputs: list[Path]) -> list[object]:
    inner = [path for path in outputs if folder.resolve() in path.parents]
    return [
        path
        for path in sorted(folder.rglob("*"))
        if path.is_file()
        and not any(part.startswith((".", "__")) for part in path.relative_to(folder).parts)
        and not any(path.resolve().is_relative_to(output) for output in inner)
        and extension(path) not in _NOT_INSTANCES
        and not path.name.upper().startswith(("SOL3D", "README", "LICENSE"))
    ]


def items(source: object, position: int, home: Path, options: Options) -> Iterator[Item]:
    """What cannot be read is an item too, which holds the error."""
    if not isinstance(source, str | os.PathLike):
        name = getattr(source, "name", None) if isinstance(source, Instance) else None
        item = _item(name or f"#{position}", f"#{position}", source)
        tag = fingerprint(item.content)[:12] if isinstance(item.content, Instance) else ""
        yield item._replace(source=tag + item.source)  # Another call may reuse the position.
    elif source in CATALOGUE and not os.path.exists(source):
        yield Item(str(source), str(source), built_in(str(source)))
    else:
        stem = stem_of(source)
        place = (
            "-"
            if source == "-"
            else Path(os.path.relpath(os.path.abspath(source), home)).as_posix()
        )
        try:
            if source != "-" and not os.path.exists(source):
                raise InputError(
                    f"{source}: no such file or built-in name; {name_hint(str(source))}"
                )
            for number, found in numbered(source, options):
                suffix = "" if number is None else f"#{number}"
                name = None if isinstance(found, np.ndarray) else found.name
                yield _item(name or stem + suffix, place + suffix, found)
        except InputError as error:
            yield Item(stem, printable(place), error)


def _item(name: str, source: str, problem: object) -> Item:
    try:
        return Item(name, printable(source), as_instance(problem))
    except InputError as error:
        return Item(name, printable(source), error)
