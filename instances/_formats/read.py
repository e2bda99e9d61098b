"""Reading instances from files."""

import itertools
import os
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from ...support._errors import InputError
from ...support._files import PathName, as_path, naming
from ...support._sources import opened
from .._instance import Instance, renamed
from .._tables.building.joining import join
from .._tables.building.pieces import Piece
from .._tables.options import Options
from .readers.any_file import read_file, stem_of
from .readers.found import Found, found_table


def read_one(path: PathName, options: Options, number: int | None) -> Instance:
    """The file's only instance, or the one with this number, counted from 1."""
    own_number, found = _chosen(path, options, number)
    instance = instance_in(found, path, own_number)
    return renamed(instance, instance.name or default_name(found, path, own_number))


def read_joined(paths: Sequence[PathName], options: Options) -> Instance:
    """One problem from a file for each of its matrices."""
    own_format = None if options.format in ("pairwise", "slices") else options.format
    pieces = [_piece(path, replace(options, format=own_format)) for path in paths]
    if len({piece.title for piece in pieces}) < len(pieces):
        titles = map(str, paths)
        pieces = [piece._replace(title=title) for piece, title in zip(pieces, titles, strict=True)]
    place = ", ".join(map(str, paths))
    with naming(place):
        instance = found_table(join(pieces, options.format)).instance(place)
    return renamed(instance, "+".join(map(stem_of, paths)))


def _piece(path: PathName, options: Options) -> Piece:
    """Here a run of numbers in lines of equal length is a matrix, whatever else it may be."""
    with suppress(InputError):
        _, found = _chosen(path, replace(options, format=options.format or "matrix"), None)
        if found.contents is not None and found.contents.labels is None:
            return Piece(stem_of(path), found.contents)
    _, found = _chosen(path, options, None)
    with naming(path):
        return Piece(stem_of(path), found.as_table())


def _chosen(path: PathName, options: Options, number: int | None) -> tuple[int | None, Found]:
    chosen = None
    count = 0
    for count, entry in enumerate(numbered(path, options), 1):
        if count == (number or 1):
            chosen = entry
    is_ambiguous = number is None and count > 1
    with naming(path):
        if chosen is None or is_ambiguous:
            raise InputError(
                f"the number of instances in the file is {count}; "
                f"choose one with --instance 1 to {count} (in Python, instance=). If its tables "
                "make up one problem, give --format pairwise or --format slices"
            )
    return chosen


def numbered(path: PathName, options: Options) -> Iterator[tuple[int | None, Found]]:
    """A lone instance has no number."""
    with naming(as_path(path)), opened(path) as file:
        found = read_file(file, options)
        first_two = list(itertools.islice(found, 2))
        if not first_two:
            raise InputError("the file holds no instance")
        if len(first_two) == 1:
            yield None, first_two.pop()
        else:
            yield from enumerate(itertools.chain(first_two, found), 1)


def instance_in(found: Found, path: PathName, number: int | None) -> Instance:
    """This gives its warnings, or raises its error."""
    place = "standard input" if path == "-" else os.fspath(path)
    if number is not None:
        place += f", instance {number}"
    with naming(place):
        return found.instance(place)


def default_name(found: Found, path: PathName, number: int | None) -> str:
    if found.name is not None:
        return found.name
    return stem_of(path) if number is None else f"{stem_of(path)}#{number}"
