"""Rows and columns of totals and other summaries, which are no tuples."""

from dataclasses import replace

import numpy as np

from ....support._arrays import Array
from ....support._errors import InputError, excerpt
from ..._costs.base import as_floats
from ..._numbers import Numbers
from ..building.contents import Rows
from ..cells.columns import Column
from ..cells.keys import Key, grid_size, joint_codes
from .summaries import is_plain_total_word, is_summary_word, is_total_word, summaries
from .table import Table

_LEAST_SUMMANDS = 3  # Fewer may add up by chance.
_MOST_SUSPECTS = 100  # Each costs a pass over the rows.
_ROUNDED_SHARE = 0.005  # A mean is often rounded.
_FLOAT_SHARE = 1e-9


def without_labelled_totals(table: Table, keys: list[Column], is_pivot: bool) -> Table:
    """Drop the rows that show themselves by their names alone, like `Total,,` or `All,All,All`."""
    if len(keys) < 2:
        return table
    worded = [column.key.rows_where(is_total_word) for column in keys]
    has_word = np.any(worded, axis=0)
    if not has_word.any():
        return table
    is_total = has_word & _stands_apart(keys, worded)
    has_blank = _has_telling_blank(keys, has_word)
    if not is_pivot and has_blank.any() and not table.options.blank_is_name:
        row = int(has_blank.argmax())
        blank = next(column for column in keys if not column.key.name_in(row))
        raise InputError(
            f"{table.place(row)}: the cell for {blank.heading} is empty, and this looks like a "
            "row of totals; delete all such rows"
        )
    is_total |= has_blank
    if not is_total.any() or is_total.all():
        return table
    table.notes.append(_rows_note(table, is_total))
    return table.of_rows(np.flatnonzero(~is_total))


def _stands_apart(keys: list[Column], worded: list[Array]) -> Array:
    """Mark the rows with two such words, or one and a dash, if no other row has one."""
    word_counts = np.sum(worded, axis=0)
    has_dash = np.any([column.key.rows_where(_is_dash) for column in keys], axis=0)
    is_unique = np.count_nonzero(word_counts) == 1
    has_recurring_names = not all(column.key.names_each_row for column in keys)
    return np.asarray((word_counts + has_dash >= 2) & is_unique & has_recurring_names)


def _is_dash(name: str) -> bool:
    return name in ("-", "–", "—", "*")


def _has_telling_blank(keys: list[Column], has_word: Array) -> Array:
    """Mark those with a blank in a column that no plain row leaves blank."""
    marks = np.zeros(len(has_word), bool)
    for column in keys:
        is_blank = column.key.rows_where(lambda name: not name)
        if not (is_blank & ~has_word).any():
            marks |= is_blank
    return marks


def _rows_note(table: Table, is_total: Array) -> str:
    first = table.place(int(is_total.argmax()))
    more = int(is_total.sum()) - 1
    if more:
        return f"{first} and {more} more like it hold totals, and are ignored"
    return f"{first} holds totals, and is ignored"


def without_computed_totals(rows: Rows, notes: list[str]) -> Rows:
    """Drop each name whose costs sum up those of the other names, unless that may be chance."""
    values = as_floats(rows.numbers.values)
    worded = [key.rows_where(is_total_word) for key in rows.keys]
    word_counts = np.sum(worded, axis=0)
    is_total = np.zeros(len(values), bool)
    for key, own_words in zip(rows.keys, worded, strict=True):
        others = [other for other in rows.keys if other is not key]
        in_play = word_counts == own_words  # The rows with no such word on another axis.
        if rows.numbers.allowed is not None:
            in_play &= rows.numbers.allowed
        all_names = in_play & ~own_words
        plain_names = in_play & ~key.rows_where(is_summary_word)
        for code in _suspects(key):
            name = key.names[code]
            own = key.codes == code
            kind = None
            for summands in (all_names, plain_names):  # Max may be a summand, or a summary.
                kind = kind or _kind_of(
                    name, values, in_play & own, summands & ~own, others, rows.numbers
                )
            start = f"{key.heading} {excerpt(name)}"
            if kind == "totals" or (kind and is_summary_word(name)):
                is_total |= own
                notes.append(f"{start} holds {kind}, and is ignored")
            elif kind:
                notes.append(
                    f"{start} is taken as a name, although its costs are the {kind} of the "
                    "others; if they are meant to be, delete them"
                )
            elif is_plain_total_word(name):
                notes.append(
                    f"{start} is taken as a name, since its costs are not the totals of the "
                    "others; if they are meant to be, delete them"
                )
    if is_total.any() and not is_total.all():
        rows = _of_rows(rows, np.flatnonzero(~is_total))
    return _without_lone_total(rows, notes)


def _suspects(key: Key) -> list[int]:
    """The names that say so, and the last one."""
    worded = [code for code, name in enumerate(key.names) if is_summary_word(name)]
    last = int(key.codes[-1])
    if key.size > _LEAST_SUMMANDS and last not in worded:
        return [*worded[-_MOST_SUSPECTS:], last]
    return worded[-_MOST_SUSPECTS:]


def _is_half(part: float, values: Array) -> bool:
    return bool(part != 0 and abs(2 * part - values.sum()) <= _FLOAT_SHARE * abs(part))


def _kind_of(
    name: str, values: Array, own: Array, summands: Array, others: list[Key], numbers: Numbers
) -> str | None:
    """What summary the name's costs are. One row is tried first, as most names are none."""
    if not own.any():
        return None
    first = int(own.argmax())
    is_beside = np.all([key.codes == key.codes[first] for key in others], axis=0)
    if not _fitting(values, own & is_beside, summands & is_beside, others, numbers):
        return None
    kinds = _fitting(values, own, summands, others, numbers)
    if not kinds or np.ptp(values[own | summands]) == 0:
        return None  # Where all costs are equal, any name has the means.
    if is_total_word(name):
        return kinds[0]
    stated = values[own] if kinds[0] == "totals" else np.unique(values[own])
    summands_each = summands.sum() / own.sum()
    if is_summary_word(name):
        is_telling = len(stated) > 1 and summands_each > 1
    else:
        is_telling = min(len(stated), summands_each) >= _LEAST_SUMMANDS
    return kinds[0] if is_telling and stated.any() else None


def _fitting(
    values: Array, own: Array, summands: Array, others: list[Key], numbers: Numbers
) -> list[str]:
    """Each of the name's rows is compared with the rows that agree with it on the other keys."""
    rows = np.flatnonzero(own | summands)
    codes = joint_codes([key.of_rows(rows) for key in others])
    own_codes, groups = np.unique(codes[own[rows]], return_inverse=True)
    is_counted = summands[rows] & np.isin(codes, own_codes)
    their_groups = np.searchsorted(own_codes, codes[is_counted])
    counts = np.bincount(their_groups, minlength=len(own_codes))
    if not counts.all():
        return []
    rounding = 0.0 if numbers.values.dtype.kind == "f" else 0.5
    tolerances: dict[str, tuple[float, Array | float]] = {
        "totals": (_FLOAT_SHARE, rounding * counts[groups] * bool(numbers.decimals)),
        "means": (_ROUNDED_SHARE, rounding),
    }
    kinds = []
    for kind, summary in summaries(values[rows[is_counted]], their_groups, counts).items():
        share, amount = tolerances.get(kind, (0.0, 0.0))
        if np.allclose(values[own], summary[groups], share, amount):
            kinds.append(kind)
    return kinds


def has_lone_row(keys: list[Key], row: int) -> bool:
    """Whether a row shares no name with the others, although they share names among themselves."""
    others = len(keys[0].codes) - 1
    if others <= _LEAST_SUMMANDS or any(key.size > others for key in keys):
        return False
    return all(np.count_nonzero(key.codes == key.codes[row]) == 1 for key in keys)


def _without_lone_total(rows: Rows, notes: list[str]) -> Rows:
    """A first or last row with names of its own may be a total in any language, or a title."""
    values = as_floats(rows.numbers.values)
    for row in (len(values) - 1, 0):
        if not has_lone_row(rows.keys, row):
            continue
        rest = _of_rows(rows, np.delete(np.arange(len(values)), row))
        if _is_half(values[row], values):
            notes.append(f"{rows.place(row)} holds the total, and is ignored")
            return rest
        if grid_size(rest.keys) == len(values) - 1:
            notes.append(
                f"{rows.place(row)} is taken as a tuple, although it shares no name with the "
                "others; if it is a title or a total, delete it"
            )
    return rows


def _of_rows(rows: Rows, kept: Array) -> Rows:
    return replace(
        rows,
        keys=[key.of_rows(kept) for key in rows.keys],
        numbers=rows.numbers.at(kept),
        place=lambda row: rows.place(int(kept[row])),
    )
