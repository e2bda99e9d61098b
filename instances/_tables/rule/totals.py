"""Rows and columns of totals and other summaries, which are no tuples.

A name is left out only where its word and a second sign agree: its numbers, or the blanks beside
it. One sign alone gets a warning.
"""

import numpy as np

from ....support._arrays import Array
from ....support._errors import InputError, excerpt
from ..._costs.base import as_floats
from ..cells.amounts import is_number
from ..cells.columns import Column
from ..cells.keys import Key, grid_size, joint_codes
from .headings import (
    is_given_name,
    is_plain_total_word,
    is_sum_word,
    is_summary_word,
    is_total_word,
)
from .layout import Entries
from .questions import option, question
from .table import Table

_LEAST_SUMMANDS = 3  # Fewer may add up by chance.
_FEW_COSTS = 5
_MOST_SUSPECTS = 100  # Each costs a pass over the entries.
_ROUNDED_SHARE = 0.005  # A mean is often rounded.
_FLOAT_SHARE = 1e-9
_DASHES = ("-", "–", "—", "*")


def without_labelled_totals(table: Table, keys: list[Column], is_pivot: bool) -> Table:
    """Drop the rows that show themselves by their names alone, like `Total,,` or `All,All,All`."""
    worded = [column.key.rows_where(is_total_word) for column in keys]
    if len(keys) < 2 or not np.any(worded):
        return table
    word_counts = np.sum(worded, axis=0)
    has_word = word_counts > 0
    has_blank = np.zeros(table.row_count, bool)
    for column in keys:
        is_blank = column.key.rows_where(lambda name: not name)
        if not is_blank.any() or (is_blank & ~has_word).any():
            continue
        if not is_pivot and not table.options.blank_is_name:
            row = int(is_blank.argmax())
            names = (name for own in keys for name in own.key.of_rows(is_blank).names)
            words = list(filter(is_total_word, names))
            raise InputError(
                f"{table.place(row)}: the cell for {column.heading} is empty, and this looks like "
                f"a row of totals; to leave it out, give {option(table, ignore=words)}"
            )
        has_blank |= is_blank
    has_dash = np.any([column.key.rows_where(_DASHES.__contains__) for column in keys], axis=0)
    is_only_one = has_word.sum() == 1 and not all(column.key.names_each_row for column in keys)
    is_total = has_blank | (has_word & (word_counts + has_dash >= 2) & is_only_one)
    if not is_total.any() or is_total.all():
        return table
    first = table.place(int(is_total.argmax()))
    if more := int(is_total.sum()) - 1:
        table.notes.append(f"{first} and {more} more like it hold totals, and are ignored")
    else:
        table.notes.append(f"{first} holds totals, and is ignored")
    return table.without_rows(is_total)


def without_summaries(table: Table, entries: Entries, layout: str) -> Entries:
    """Drop each name whose word and costs both say that it sums up the other names."""
    is_summary = np.zeros(len(entries.numbers.values), bool)
    worded = [key.rows_where(is_total_word) for key in entries.keys]
    word_counts = np.sum(worded, axis=0)
    for key, own_words in zip(entries.keys, worded, strict=True):
        in_play = word_counts == own_words  # These entries have no such word on another axis.
        if entries.numbers.allowed is not None:
            in_play &= entries.numbers.allowed
        plain_names = in_play & ~key.rows_where(is_summary_word)
        for code in _suspects(key, table):
            own = key.codes == code
            kind = None
            for summands in (in_play & ~own_words, plain_names):  # Max may be a summand or not.
                kind = kind or _kind_of(entries, key, in_play & own, summands & ~own)
            name = key.names[code]
            may_be_name = bool(kind and is_given_name(name)) and _may_tie(
                entries, key, own & in_play
            )
            if _is_left_out(table, key.heading, name, kind, layout if may_be_name else None):
                is_summary |= own
    if is_summary.any() and not is_summary.all():
        entries = entries.without(is_summary)
    return _without_lone_total(table, entries)


def _suspects(key: Key, table: Table) -> list[int]:
    """Return the names that say so, and the last one. A column that the user names is none."""
    codes = [code for code, name in enumerate(key.names) if is_summary_word(name)]
    codes = codes[-_MOST_SUSPECTS:]
    last = int(key.codes[-1])
    if key.size > _LEAST_SUMMANDS and last not in codes:
        codes.append(last)
    return [code for code in codes if key.names[code] not in (table.options.columns or ())]


def _may_tie(entries: Entries, key: Key, own: Array) -> bool:
    """Return whether a person called Max may well tie with the dearest other in every entry.

    That happens among a few different costs, such as ranks, and beside a twin with the same costs.
    """
    if len(np.unique(entries.numbers.values)) <= max(key.size, _FEW_COSTS):
        return True
    others = [other for other in entries.keys if other is not key]
    rows = (key.codes == code for code in range(min(key.size, _MOST_SUSPECTS)))
    return any(_fitting(entries, own, twin, others) for twin in rows if not (twin & own).any())


def _is_left_out(table: Table, axis: str, name: str, kind: str | None, layout: str | None) -> bool:
    """`layout` is given where the name may be a person's, although word and costs agree."""
    start = f"{axis} {excerpt(name)}"
    is_told = table.options.format is not None or table.options.columns is not None
    fits_word = is_total_word(name) if kind == "totals" else not is_sum_word(name)
    if kind and is_summary_word(name) and fits_word:
        if layout is None:
            table.notes.append(f"{start} holds {kind}, and is ignored")
            return True
        if not is_told:
            doubt = f"{start} may be a name, or hold the {kind} of the others"
            as_name = ("for a name", option(table, format=layout))
            raise question(table, doubt, [as_name, (f"for the {kind}", option(table, ignore=name))])
    if kind:
        sign = f"although its costs are the {kind}"
    elif is_plain_total_word(name):
        sign = "since its costs are not the totals"
    else:
        return False
    table.notes.append(f"{start} is taken as a name, {sign} of the others; {_way_out(table, name)}")
    return False


def _way_out(table: Table, name: str) -> str:
    """The option takes no number for an index, since several axes may have that number."""
    if is_number(name):
        return "if it is not a name, delete it"
    return f"to leave it out, give {option(table, ignore=name)}"


def _kind_of(entries: Entries, key: Key, own: Array, summands: Array) -> str | None:
    """Return what summary a name's costs are. One entry is tried first, as most names are none."""
    if not own.any():
        return None
    first = int(own.argmax())
    name = key.name_in(first)
    others = [other for other in entries.keys if other is not key]
    is_beside = np.all([other.codes == other.codes[first] for other in others], axis=0)
    if not _fitting(entries, own & is_beside, summands & is_beside, others):
        return None
    kinds = _fitting(entries, own, summands, others)
    values = entries.numbers.values
    if not kinds or len(np.unique(values[own | summands])) == 1:
        return None  # Where all costs are equal, any name has the means.
    if is_total_word(name):
        return kinds[0]
    stated = values[own] if kinds[0] == "totals" else np.unique(values[own])
    least = 2 if is_summary_word(name) else _LEAST_SUMMANDS
    is_telling = len(stated) >= least and summands.sum() > (least - 1) * own.sum()
    return kinds[0] if is_telling and stated.any() else None


def _fitting(entries: Entries, own: Array, summands: Array, others: list[Key]) -> list[str]:
    """Compare each of a name's entries with those that agree with it on the other axes."""
    rows = np.flatnonzero(own | summands)
    values = as_floats(entries.numbers.values[rows])
    codes = joint_codes([key.of_rows(rows) for key in others])
    own_codes, groups = np.unique(codes[own[rows]], return_inverse=True)
    is_counted = summands[rows] & np.isin(codes, own_codes)
    their_groups = np.searchsorted(own_codes, codes[is_counted])
    counts = np.bincount(their_groups, minlength=len(own_codes))
    if not counts.all():
        return []
    rounding = 0.0 if entries.numbers.values.dtype.kind == "f" else 0.5
    tolerances: dict[str, tuple[float, Array | float]] = {
        "totals": (_FLOAT_SHARE, rounding * counts[groups] * bool(entries.numbers.decimals)),
        "means": (_ROUNDED_SHARE, rounding),
    }
    kinds = []
    for kind, summary in _summaries(values[is_counted], their_groups, counts).items():
        if np.allclose(values[own[rows]], summary[groups], *tolerances.get(kind, (0.0, 0.0))):
            kinds.append(kind)
    return kinds


def _summaries(values: Array, groups: Array, counts: Array) -> dict[str, Array]:
    """Sum up each group. The groups are numbered from 0, and none is empty."""
    ordered = values[np.lexsort((values, groups))]
    starts = np.cumsum(counts) - counts
    sums = np.add.reduceat(ordered, starts)
    return {
        "totals": sums,
        "minima": ordered[starts],
        "maxima": ordered[starts + counts - 1],
        "means": sums / counts,
        "medians": (ordered[starts + (counts - 1) // 2] + ordered[starts + counts // 2]) / 2,
    }


def has_lone_row(keys: list[Key], row: int) -> bool:
    """Return whether a row shares no name with the others, although those share names."""
    others = len(keys[0].codes) - 1
    if others <= _LEAST_SUMMANDS or any(key.size > others for key in keys):
        return False
    return all(np.count_nonzero(key.codes == key.codes[row]) == 1 for key in keys)


def _without_lone_total(table: Table, entries: Entries) -> Entries:
    """A first or last row with names of its own may be a total in any language, or a title."""
    count = len(entries.numbers.values)
    for row in (count - 1, 0):
        if not has_lone_row(entries.keys, row):
            continue
        rest = entries.without(np.arange(count) == row)
        values = as_floats(entries.numbers.values)
        is_sum = values[row] != 0 and np.isclose(2 * values[row], values.sum(), _FLOAT_SHARE, 0)
        names = [key.name_in(row) for key in entries.keys]
        if is_sum and any(map(is_total_word, names)):
            table.notes.append(f"{entries.place(row)} holds the total, and is ignored")
            return rest
        if is_sum or grid_size(rest.keys) == count - 1:
            table.notes.append(
                f"{entries.place(row)} is taken as a tuple, although it shares no name with the "
                f"others, as a title or a total would; {_way_out(table, names[0])}"
            )
    return entries
