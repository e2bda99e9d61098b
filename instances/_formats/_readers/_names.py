"""The names in a table's column: which are the same, and their order."""

import re
import unicodedata
import warnings

import numpy as np

from ....support._arrays import Array
from ....support._errors import excerpt


def canonical(name: str) -> str:
    """An accent may be stored in its letter or after it. Both are one name."""
    return name if name.isascii() else unicodedata.normalize("NFC", name)


def numbering(axis: str, names: list[str]) -> tuple[list[str], Array]:
    """The distinct names in natural order, where job 2 precedes job 10, and each name's index."""
    keys = list(map(canonical, names))
    spelling = dict(zip(reversed(keys), reversed(names), strict=True))
    ordered = sorted(spelling, key=_natural)
    _warn_of_twins(axis, ordered)
    index = {key: number for number, key in enumerate(ordered)}
    return [spelling[key] for key in ordered], np.array([index[key] for key in keys])


def _natural(name: str) -> tuple[str, str]:
    if name.isdigit():
        return name.zfill(20), name
    return re.sub(r"[0-9]+", lambda digits: digits[0].zfill(20), name), name


def _warn_of_twins(axis: str, names: list[str]) -> None:
    seen: dict[str, str] = {}
    for name in names:
        twin = seen.setdefault(unicodedata.normalize("NFKC", name).casefold().rstrip("."), name)
        if twin != name:
            message = f"{axis} {excerpt(twin)} and {excerpt(name)} are taken as different names"
            warnings.warn(message, stacklevel=2)
            return
