"""The names in a table's column: which are the same, and their order."""

import re
import unicodedata
from collections.abc import Iterable

import numpy as np

from ....support._arrays import Array
from ....support._errors import excerpt

_DIGITS = re.compile(r"[0-9]+")
_PADDED_DIGITS = 20  # Numbers of equal length sort as text in the order of their values.


def canonical(name: str) -> str:
    """An accent may be stored in its letter or after it. Both are one name."""
    return name if name.isascii() else unicodedata.normalize("NFC", name)


def are_positions(names: Iterable[str]) -> bool:
    """Whether the names are just 0, 1, 2 and so on."""
    return all(name == str(position) for position, name in enumerate(names))


def numbering(names: list[str]) -> tuple[list[str], Array]:
    """The distinct names in natural order, where job 2 precedes job 10, and each name's index."""
    keys = list(map(canonical, names))
    first_spelling = dict(zip(reversed(keys), reversed(names), strict=True))
    ordered = sorted(first_spelling, key=_natural_order)
    index_of = {key: index for index, key in enumerate(ordered)}
    labels = [first_spelling[key] for key in ordered]
    indices = np.array([index_of[key] for key in keys], np.int64)
    return labels, indices


def _natural_order(name: str) -> tuple[str, str]:
    if name.isdigit():
        return name.zfill(_PADDED_DIGITS), name
    padded = _DIGITS.sub(lambda digits: digits[0].zfill(_PADDED_DIGITS), name)
    return padded, name


def twins_note(axis: str, names: list[str]) -> str | None:
    """A warning of the first two names that a reader would take for one."""
    seen: dict[str, str] = {}
    for name in names:
        look = unicodedata.normalize("NFKC", name).casefold().rstrip(".")
        twin = seen.setdefault(look, name)
        if twin != name:
            return f"{axis} {excerpt(twin)} and {excerpt(name)} are taken as different names"
    return None
