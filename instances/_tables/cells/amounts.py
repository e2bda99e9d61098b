"""Reading costs from words, exactly and a batch at a time."""

import re
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ....support._arrays import Array
from ....support._errors import InputError, excerpt
from ....support._shell import flag
from ..._numbers import MISSING, Numbers, compact, from_decimals, parse_decimal
from .cell import FORBIDDEN_WORD, Number

# Whole batches, a word to a line, whose digits fit int64.
_SHORT_INTEGERS = re.compile(r"(?:[-+]?[0-9]{1,17}+\n)*+")
_SHORT_DECIMALS = re.compile(r"(?:[-+]?(?=[0-9.]{1,17}+\n)[0-9]++(?:\.[0-9]*+)?\n)*+")

_NUMBER = re.compile(
    r"[-+−]?([.,]?[0-9][0-9.,' \u00a0\u202f]*(e[-+]?[0-9]+)?|inf|infinity|∞|nan)", re.I
)
_PLAIN = re.compile(r"[-+]?[0-9]{1,99}(\.[0-9]{0,99})?")
_GROUPED = re.compile(
    r"[-+−]?[1-9][0-9]{0,2}(?P<separator>[.,' \u00a0\u202f])[0-9]{3}"
    r"(?:(?P=separator)[0-9]{3})*(?:(?P<mark>[.,])[0-9]+)?"
)
_AMBIGUOUS = re.compile(r"[-+−]?[1-9][0-9]{0,2}(?P<mark>[.,])[0-9]{3}")
_LEADING_DIGITS = re.compile(r"[0-9]{1,300}([.,][0-9]+)?")
_CURRENCIES = r"(?:US|[ACR])?[$€£¥₹₽₩₺]|EUR|USD|GBP|CHF|JPY|CNY|INR|CAD|AUD|SEK|NOK|DKK|PLN|kr|zł"
_MEASURES = r"%|ms|s|sec|mins?|minutes|h|hrs?|hours?|d|days?|mm|cm|m|km|mi|miles|g|kg|t|kWh|pts"
_UNIT_BEFORE = re.compile(rf"(?P<sign>[-+−]?)(?P<unit>{_CURRENCIES})\s*(?P<number>.+)")
_UNIT_AFTER = re.compile(rf"(?P<number>.*[0-9])\s*(?P<unit>{_CURRENCIES}|{_MEASURES})")
_DURATION = re.compile(
    r"(?:(?P<days>[0-9]{1,9}) days?,? )?(?P<clock>[0-9]{1,9}(?::[0-5][0-9]){1,2})"
    r"(?:[.,](?P<fraction>[0-9]{1,9}))?"
)
_DAY_SECONDS = 24 * 60 * 60
_MISSING_VALUES = {"", "na", "n/a", "#n/a", "<na>", "nan", "null", "none", "-", "--", "–", "—", "."}
_GROUP_DIGITS = 3
_MARK_BESIDE_SEPARATOR = {".": ",", ",": "."}


def is_number(word: str) -> bool:
    """Whether a word is meant as a cost, be it a good one or not."""
    return bool(_NUMBER.fullmatch(word)) or word.lower() == FORBIDDEN_WORD


def is_amount(word: str) -> bool:
    """Like `is_number`, with a unit allowed."""
    return is_number(word) or _without_unit(word) is not None


def is_duration(word: str) -> bool:
    """Return whether a word is like 1:29, 0:41.20 or 2:24:00."""
    return bool(_DURATION.fullmatch(word))


def is_missing_value(word: str) -> bool:
    """Whether a word is one that programs write where they have no value."""
    return word.lower() in _MISSING_VALUES


def rough_size(word: str) -> float | None:
    """About how large a plain number is."""
    if duration := _DURATION.fullmatch(word):
        return float(_seconds_in(duration))
    digits = _LEADING_DIGITS.search(word)
    return None if digits is None else float(digits[0].replace(",", "."))


def _seconds_in(duration: re.Match[str]) -> str:
    """Return a duration in seconds, as a decimal. Two parts are minutes and seconds."""
    seconds = 0
    for part in duration["clock"].split(":"):
        seconds = 60 * seconds + int(part)
    seconds += _DAY_SECONDS * int(duration["days"] or 0)
    return f"{seconds}.{duration['fraction'] or 0}"


def _without_unit(word: str) -> tuple[str, str] | None:
    """The number and its unit."""
    if before := _UNIT_BEFORE.fullmatch(word):
        number = before["sign"] + before["number"]
        unit = before["unit"]
    elif after := _UNIT_AFTER.fullmatch(word):
        number = after["number"]
        unit = after["unit"]
    else:
        return None
    return (number, unit) if _NUMBER.fullmatch(number) else None


class _Undecided(NamedTuple):
    """The costs like 1,234 that have the same mark and came before the decimal mark was known."""

    first: str  # The place and the text of the first.
    positions: list[int]


class CostReader:
    """Collects costs. Their decimal mark is told from all of them together.

    1,234 may be a decimal or a thousand. Where nothing else in the file settles that, the mark is
    `usual` if such words have it, and otherwise the user is asked.

    A unit, such as $ or min, must be the same on every cost, and durations count in seconds. The
    `forbidden` words forbid a tuple, and `values` has the costs that other words stand for.
    """

    def __init__(
        self,
        decimal: str | None = None,
        usual: str = ".",
        forbidden: Sequence[str] = (),
        values: Mapping[str, str] | None = None,
    ) -> None:
        self.forbidden = {word.lower() for word in forbidden}
        self.values = values or {}
        self.has_used_values = False
        self.colon_counts: set[int] = set()  # Of the durations.
        self._has_stopwatch_time = False  # Whether a duration has a fraction of a second.
        self._forbidden_numbers = {
            parse_decimal(word) for word in self.forbidden if _PLAIN.fullmatch(word)
        }
        self._unit: str | None = None  # Empty once a cost has come with none.
        self._mark = decimal
        self._usual = usual
        self._count = 0
        self._digits: list[Array] = []
        self._decimals: list[Array] = []
        self._undecided: dict[str, _Undecided] = {}  # By mark.

    @property
    def forbids_missing(self) -> bool:
        return any(map(is_missing_value, self.forbidden))

    def add(self, words: Sequence[str], place: Callable[[int], str]) -> None:
        """`place` says where the word with this number in the batch stands."""
        lines = "\n".join([*words, ""])
        one_to_a_line = lines.count("\n") == len(words)
        may_be_bare = one_to_a_line and not self._unit and not self._has_special_number()
        if may_be_bare and _SHORT_INTEGERS.fullmatch(lines):
            self._unit = ""
            digits = _integers(lines)
            decimals = np.zeros(len(words), np.int16)
        elif may_be_bare and self._have_points(words) and _SHORT_DECIMALS.fullmatch(lines):
            self._unit = ""
            digits = _integers(lines.replace(".", ""))
            decimals = _digits_after_point(words)
        else:
            parsed = [self._parse(word, number, place) for number, word in enumerate(words)]
            digits = compact(np.array([own for own, _ in parsed], object))
            decimals = np.array([own for _, own in parsed], np.int16)
        self._digits.append(digits)
        self._decimals.append(decimals)
        self._count += len(words)

    def _have_points(self, words: Sequence[str]) -> bool:
        """Return whether a point in these words is known to be the decimal mark."""
        return self._mark == "." or all(isinstance(word, Number) for word in words)

    def _has_special_number(self) -> bool:
        return any(map(_LEADING_DIGITS.search, [*self.forbidden, *self.values]))

    def numbers(self) -> Numbers:
        """Return all the costs. This ends the reading."""
        has_numbers_too = self.colon_counts and self._unit is not None
        if has_numbers_too and (self._unit not in ("", "s") or not self._has_stopwatch_time):
            raise InputError("some costs are durations and some are not; write them all in one way")
        digits = np.concatenate([np.zeros(0, np.int64), *self._digits])
        decimals = np.concatenate([np.zeros(0, np.int16), *self._decimals])
        self._digits.clear()
        self._decimals.clear()
        decimal_mark = self._final_mark()
        for mark, undecided in self._undecided.items():
            if mark != decimal_mark:
                decimals[undecided.positions] = 0
        return from_decimals(digits, decimals)

    def _final_mark(self) -> str:
        if self._mark is not None:
            return self._mark
        for mark, undecided in self._undecided.items():
            if mark != self._usual or len(self._undecided) > 1:
                raise InputError(
                    f"{undecided.first} may be a decimal or over a thousand; "
                    "give --decimal . or --decimal ,"
                )
        return self._usual

    def _parse(self, word: str, number: int, place: Callable[[int], str]) -> tuple[int, int]:
        """Like `parse_decimal`. An ambiguous word is taken for a decimal until `numbers` knows."""
        if word.lower() == FORBIDDEN_WORD or word.lower() in self.forbidden:
            return MISSING
        try:
            if self.values and word.lower() in self.values:
                self.has_used_values = True
                value = self.values[word.lower()]
                return MISSING if value == FORBIDDEN_WORD else parse_decimal(value)
            if ":" in word and (duration := _DURATION.fullmatch(word)):
                self.colon_counts.add(word.count(":"))
                self._has_stopwatch_time |= duration["fraction"] is not None
                return parse_decimal(_seconds_in(duration))
            if isinstance(word, Number):
                return self._unless_forbidden(self._bare(word))
            word = self._bare(word)
            ambiguous = _AMBIGUOUS.fullmatch(word) if self._mark is None else None
            if ambiguous is None:
                return self._unless_forbidden(self._plain(word))
            mark = ambiguous["mark"]
            if mark not in self._undecided:
                self._undecided[mark] = _Undecided(f"{place(number)}: {word}", [])
            self._undecided[mark].positions.append(self._count + number)
            digits, _ = parse_decimal(word.replace(mark, ""))
            return digits, _GROUP_DIGITS
        except InputError as error:
            raise InputError(f"{place(number)}: {error}") from None

    def _unless_forbidden(self, plain: str) -> tuple[int, int]:
        parsed = parse_decimal(plain)
        return MISSING if parsed in self._forbidden_numbers else parsed

    def _bare(self, word: str) -> str:
        """The number without its unit."""
        if is_missing_value(word):
            raise _no_value(word)
        if is_number(word):
            number, unit = word, ""
        elif parts := _without_unit(word):
            number, unit = parts
        else:
            raise _no_value(word)
        is_finite = _LEADING_DIGITS.search(number) is not None
        if is_finite and self._unit is None:
            self._unit = unit
        elif is_finite and unit != self._unit:
            earlier = f"the unit {excerpt(self._unit)}" if self._unit else "no unit"
            raise InputError(f"{excerpt(word)} is not a number like those before, with {earlier}")
        return number

    def _plain(self, word: str) -> str:
        """The word with no thousands separators and with a point as its decimal mark."""
        plain = word
        separator = None
        grouped = _GROUPED.fullmatch(word)
        if grouped and grouped["separator"] not in (self._mark, grouped["mark"]):
            separator = grouped["separator"]
            plain = word.replace(separator, "")
        mark = _mark_shown_by(plain, separator)
        if self._mark is None:
            self._mark = mark
        elif mark is not None and mark != self._mark:
            raise InputError(f"{excerpt(word)} does not fit the decimal mark '{self._mark}'")
        return plain.replace(",", ".")


def _no_value(word: str) -> InputError:
    fault = f"{excerpt(word)} is not a number" if word else "the cost is empty"
    if not is_missing_value(word) and word.lower() not in ("x", "m"):
        return InputError(fault)
    return InputError(f"{fault}; if that forbids the tuple, give {flag('--forbidden', word)}")


def _mark_shown_by(plain: str, separator: str | None) -> str | None:
    """The decimal mark that follows from a number and the thousands separator that it had."""
    if separator in _MARK_BESIDE_SEPARATOR:
        return _MARK_BESIDE_SEPARATOR[separator]
    if "," in plain:
        return ","
    if "." in plain:
        return "."
    return None


def _integers(lines: str) -> Array:
    if not lines:
        return np.zeros(0, np.int64)
    return np.fromstring(lines, np.int64, sep="\n")


def _digits_after_point(words: Sequence[str]) -> Array:
    texts = np.array(words)
    point = np.strings.find(texts, ".")
    counts = np.where(point < 0, 0, np.strings.str_len(texts) - point - 1)
    return counts.astype(np.int16)
