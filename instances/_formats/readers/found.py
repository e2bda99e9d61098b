"""What a reader finds in a file. It becomes an instance, or an error, only if it is wanted."""

import warnings
from collections.abc import Callable
from typing import NamedTuple

from ....support._errors import InputError
from ..._instance import Instance, costs_in, from_table
from ..._tables.building.contents import TableContents


class Found(NamedTuple):
    """`name` is that of a file within an archive. `notes` are the warnings to give."""

    make: Callable[[], Instance]
    notes: tuple[str, ...] = ()
    name: str | None = None
    contents: TableContents | None = None

    def instance(self, place: object) -> Instance:
        instance = self.make()
        for note in self.notes:
            warnings.warn(f"{place}: {note}", stacklevel=2)
        return instance

    def as_table(self) -> TableContents:
        if self.contents is not None:
            return self.contents
        own = self.make()
        return TableContents(costs_in(own), own.labels, own.axes, "", self.notes)


def found_instance(instance: Instance, *notes: str) -> Found:
    return Found(lambda: instance, notes)


def found_table(contents: TableContents) -> Found:
    return Found(lambda: from_table(contents), contents.notes, contents=contents)


def found_fault(error: InputError, name: str | None = None) -> Found:
    """One bad sheet or file does not keep the others from being read."""

    def fail() -> Instance:
        raise error

    return Found(fail, name=name)
