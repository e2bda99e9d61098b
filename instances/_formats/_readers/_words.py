"""Reading costs from words, exactly and a batch at a time."""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ....support._arrays import Array
from ....support._errors import InputError, excerpt
from ..._numbers import MISSING, Numbers, compact, from_decimals, parse_decimal
from .._markers import FORBIDDEN_WORD

# Whole batches, a word to a line, whose digits fit int64.
_SHORT_INTEGERS = re.compile(r"(?:[-+]?[0-9]{1,17}+\n)*+")
_SHORT_DECIMALS = re.compile(r"(?:[-+]?(?=[0-9.]{1,17}+\n)[0-9]++(?:\.[0-9]*+)?\n)*+")

_NUMBER = re.compile(
    r"[-+−]?([.,]?[0-9][0-9.,' \u00a0\u202f]*(e[-+]?[0-9]+)?|inf|infinity|∞|nan)", re.I
)
_GROUPED = re.compile(
    r"[-+−]?[1-9][0-9]{0,2}(?P<separator>[.,' \u00a0\u202f])[0-9]{3}"
    r"(?:(?P=separator)[0-9]{3})*(?:(?P<mark>[.,])[0-9]+)?"
)
_AMBIGUOUS = re.compile(r"[-+−]?[1-9][0-9]{0,2}(?P<mark>[.,])[0-9]{3}")
_GROUP_DIGITS = 3
_MARK_BESIDE_SEPARATOR = {".": ",", ",": "."}


def is_number(word: str) -> bool:
    """Whether a word is meant as a cost, be it a good one or not."""
    return bool(_NUMBER.fullmatch(word)) or word.lower() == FORBIDDEN_WORD


class _Undecided(NamedTuple):
    """The costs like 1,234 that have the same mark and came before the decimal mark was known."""

    first: str  # The place and the text of the first.
    positions: list[int]


class CostReader:
    """Collects costs. Their decimal mark is told from all of them together.

    1,234 may be a decimal or a thousand. Where nothing else in the file settles that, the mark is
    `usual` if such words have it, and otherwise the user is asked.
    """

    def __init__(self, decimal: str | None = None, usual: str = ".") -> None:
        self._mark = decimal
        self._usual = usual
        self._count = 0
        self._digits: list[Array] = []
        self._decimals: list[Array] = []
        self._undecided: dict[str, _Undecided] = {}  # By mark.

    def add(self, words: Sequence[str], place: Callable[[int], str]) -> None:
        """`place` says where the word with this number in the batch stands."""
        lines = "\n".join([*words, ""])
        one_to_a_line = lines.count("\n") == len(words)
        if one_to_a_line and _SHORT_INTEGERS.fullmatch(lines):
            digits = _integers(lines)
            decimals = np.zeros(len(words), np.int16)
        elif one_to_a_line and self._mark == "." and _SHORT_DECIMALS.fullmatch(lines):
            digits = _integers(lines.replace(".", ""))
            decimals = _digits_after_point(words)
        else:
            parsed = [self._parse(word, number, place) for number, word in enumerate(words)]
            digits = compact(np.array([own for own, _ in parsed], object))
            decimals = np.array([own for _, own in parsed], np.int16)
        self._digits.append(digits)
        self._decimals.append(decimals)
        self._count += len(words)

    def numbers(self) -> Numbers:
        """All the costs. This ends the reading."""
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
        if word.lower() == FORBIDDEN_WORD:
            return MISSING
        try:
            ambiguous = _AMBIGUOUS.fullmatch(word) if self._mark is None else None
            if ambiguous is None:
                return parse_decimal(self._plain(word))
            mark = ambiguous["mark"]
            if mark not in self._undecided:
                self._undecided[mark] = _Undecided(f"{place(number)}: {word}", [])
            self._undecided[mark].positions.append(self._count + number)
            digits, _ = parse_decimal(word.replace(mark, ""))
            return digits, _GROUP_DIGITS
        except InputError as error:
            raise InputError(f"{place(number)}: {error}") from None

    def _plain(self, word: str) -> str:
        """The word with no thousands separators and with a point as its decimal mark."""
        if not is_number(word):
            return word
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
