"""A table of people as groups, covariates and strata, validated where it enters."""

import itertools
import unicodedata
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from difflib import SequenceMatcher
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ..instances._frames import frame_from_arrow, is_arrow_table
from ..instances._labelled_matrices import is_dataframe
from ..instances._tables.cells.names import numbering
from ..support._arrays import Array
from ..support._errors import InputError, excerpt
from ..support._limits import MAX_SETS
from .covariates import Covariate, caliper_for, covariate_of, lacks_name, refuse_missing

if TYPE_CHECKING:
    import pandas as pd

SET_COLUMN = "match"
_LIKE_SPELLING = 0.7
_RARE_SHARE = 0.1


@dataclass(frozen=True)
class People:
    """`members` has the positions of each group's rows. All other arrays go by position."""

    frame: "pd.DataFrame"
    groups: list[str]
    members: list[Array]
    strata: Array
    covariates: list[Covariate]  # Distances are measured in these.
    calipers: list[tuple[Covariate, float]]
    balanced: list[Covariate]  # The balance table has these.


class Wanted(NamedTuple):
    """The columns that the user names, as they are given."""

    group: object
    on: object
    exact: object = ()
    calipers: Mapping[Any, object] = MappingProxyType({})
    balance_on: object = None


def as_people(
    frame: object, wanted: Wanted, decimal: str | None = None, usual_mark: str = "."
) -> People:
    if is_arrow_table(frame):
        frame = frame_from_arrow(frame)
    if not is_dataframe(frame):
        raise InputError(f"frame must be a pandas DataFrame, not {type(frame).__name__}")
    if SET_COLUMN in frame.columns:
        raise InputError(f"the table has a column {SET_COLUMN!r} already; rename it")
    group = _column_named(frame, wanted.group, "group")
    on = _columns_named(frame, wanted.on, "on")
    exact = _columns_named(frame, wanted.exact, "exact")
    limited = _columns_named(frame, list(wanted.calipers), "caliper")
    balanced = on
    if wanted.balance_on is not None:
        balanced = _columns_named(frame, wanted.balance_on, "balance_on")
    if not on or not balanced:
        raise InputError(f"{'balance_on' if on else 'on'} must name at least one column")
    if group in (*on, *exact, *limited):
        raise InputError(f"the groups' column {excerpt(group)} cannot be matched on")
    for column in (group, *exact):
        refuse_missing(frame[column], lacks_name(frame[column]))
    groups, members = _groups(frame[group])
    by_column = {
        column: covariate_of(frame[column], decimal, usual_mark)
        for column in dict.fromkeys([*on, *limited, *balanced])
    }
    for column in (*on, *limited):
        refuse_missing(frame[column], np.isnan(by_column[column].values))
    calipers = [
        (by_column[column], caliper_for(by_column[column], width))
        for column, width in zip(limited, wanted.calipers.values(), strict=True)
    ]
    return People(
        frame=frame.copy(),
        groups=groups,
        members=members,
        strata=_strata(frame, exact),
        covariates=[by_column[column] for column in on],
        calipers=calipers,
        balanced=[by_column[column] for column in balanced],
    )


def _strata(frame: "pd.DataFrame", exact: list[Any]) -> Array:
    if not exact:
        return np.zeros(len(frame), np.int64)
    by_stratum = frame[exact].reset_index(drop=True).groupby(exact, observed=True, sort=False)
    return by_stratum.ngroup().to_numpy()


def _columns_named(frame: "pd.DataFrame", names: object, what: str) -> list[Any]:
    if names is None:
        return []
    listed = [names] if isinstance(names, str) or not isinstance(names, Iterable) else names
    columns = [_column_named(frame, name, what) for name in listed]
    if len(set(columns)) < len(columns):
        raise InputError(f"{what} names a column twice")
    return columns


def _column_named(frame: "pd.DataFrame", name: object, what: str) -> Any:
    found = [column for column in frame.columns if str(column) == str(name)]
    if not found:
        found = [column for column in frame.columns if _plain(str(column)) == _plain(str(name))]
    if len(found) != 1:
        columns = ", ".join(map(excerpt, frame.columns))
        raise InputError(f"{what}: no single column is named {excerpt(name)}; there are {columns}")
    return found[0]


def _groups(column: "pd.Series[Any]") -> tuple[list[str], list[Array]]:
    codes, names = column.astype(str).factorize()
    groups, indices = numbering(list(names))
    if not 2 <= len(groups) <= MAX_SETS:
        raise InputError(
            f"matching needs 2 to {MAX_SETS:,} groups; {excerpt(column.name)} has {len(groups)}"
        )
    members = [np.flatnonzero(indices[codes] == group) for group in range(len(groups))]
    sizes = dict(zip(groups, map(len, members), strict=True))
    for rare, common in itertools.combinations(sorted(groups, key=sizes.__getitem__), 2):
        if _looks_mistyped(rare, common, sizes[rare] / sizes[common]):
            warnings.warn(
                f"{excerpt(rare)} and {excerpt(common)} are taken for two groups", stacklevel=4
            )
    return groups, members


def _looks_mistyped(rare: str, common: str, share: float) -> bool:
    """Like names are usual, as in dose 1 and dose 2, so the spelling counts only for a rare one."""
    likeness = SequenceMatcher(a=_plain(rare), b=_plain(common)).ratio()
    return likeness == 1 or (likeness >= _LIKE_SPELLING and share <= _RARE_SHARE)


def _plain(name: str) -> str:
    """Return a name in ordinary letters, without its case, line breaks and outer punctuation."""
    words = unicodedata.normalize("NFKC", name).split()
    return " ".join(words).strip(" .,;:'\"").casefold()
