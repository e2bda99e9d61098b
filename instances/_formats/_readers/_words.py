"""Costs as words: reading them exactly, a batch at a time, and writing them."""

import re
from collections.abc import Callable, Sequence

import numpy as np

from ....support._arrays import Array
from ....support._errors import InputError, excerpt
from ..._numbers import Numbers, compact, from_decimals, parse_decimal
from .._markers import FORBIDDEN

_INTEGERS = re.compile(r"(?:[-+]?[0-9]{1,17}+\n)*+")
_PLAIN = re.compile(r"(?:[-+]?(?=[0-9.]{1,17}+\n)[0-9]++(?:\.[0-9]*+)?\n)*+")
_GROUPED = re.compile(
    r"[-+−]?[1-9][0-9]{0,2}([.,' \u00a0\u202f])[0-9]{3}(?:\1[0-9]{3})*([.,][0-9]+)?"
)
_NUMBER = re.compile(
    r"[-+−]?([.,]?[0-9][0-9.,' \u00a0\u202f]*(e[-+]?[0-9]+)?|inf|infinity|∞|nan)", re.I
)
_EITHER = re.compile(r"[-+−]?[1-9][0-9]{0,2}[.,][0-9]{3}")


def is_number(word: str) -> bool:
    """Whether a word is meant as a cost, be it a good one or not."""
    return bool(_NUMBER.fullmatch(word)) or word.lower() == FORBIDDEN


class CostReader:
    """Collects costs. Their decimal mark is told from all of them together.

    1,234 may be a decimal or a thousand. Where nothing else in the file settles that, the mark is
    `usual` if such words have it, and otherwise the user is asked.
    """

    def __init__(self, decimal: str | None = None, usual: str = ".") -> None:
        self.count = 0
        self._mark, self._usual = decimal, usual
        self._digits: list[Array] = []
        self._decimals: list[Array] = []
        self._open: dict[str, tuple[list[int], str]] = {}  # By mark: positions, and the first one.

    def add(self, words: Sequence[str], place: Callable[[int], str]) -> None:
        """`place` says where the word with this number in the batch stands."""
        joined = "\n".join([*words, ""])
        whole = joined.count("\n") == len(words)
        if whole and _INTEGERS.fullmatch(joined):
            digits, decimals = _integers(joined), np.zeros(len(words), np.int16)
        elif whole and self._mark == "." and _PLAIN.fullmatch(joined):
            texts = np.array(words)
            point = np.strings.find(texts, ".")
            decimals = np.where(point < 0, 0, np.strings.str_len(texts) - point - 1).astype(
                np.int16
            )
            digits = _integers(joined.replace(".", ""))
        else:
            pairs = [self._parse(word, number, place) for number, word in enumerate(words)]
            digits = compact(np.array([pair[0] for pair in pairs], object))
            decimals = np.array([pair[1] for pair in pairs], np.int16)
        self._digits.append(digits)
        self._decimals.append(decimals)
        self.count += len(words)

    def _parse(self, word: str, number: int, place: Callable[[int], str]) -> tuple[int, int]:
        if word.lower() == FORBIDDEN:
            return 0, -1
        try:
            if self._mark is None and _EITHER.fullmatch(word):
                if word[-4] not in self._open:
                    self._open[word[-4]] = [], f"{place(number)}: {word}"
                self._open[word[-4]][0].append(self.count + number)
                return parse_decimal(word[:-4] + word[-3:])[0], 3
            return parse_decimal(self._plain(word))
        except InputError as error:
            raise InputError(f"{place(number)}: {error}") from None

    def _plain(self, word: str) -> str:
        """The word with no thousands separators and with a point as its decimal mark."""
        grouped, plain, mark = _GROUPED.fullmatch(word), word, None
        if grouped and grouped[1] != self._mark and grouped[1] != (grouped[2] or " ")[0].strip():
            plain, mark = word.replace(grouped[1], ""), {".": ",", ",": "."}.get(grouped[1])
        mark = mark or ("," if "," in plain else "." if "." in plain else None)
        if not is_number(word):
            return word
        if mark and self._mark not in (None, mark):
            raise InputError(f"{excerpt(word)} does not fit the decimal mark '{self._mark}'")
        self._mark = mark or self._mark
        return plain.replace(",", ".")

    def numbers(self) -> Numbers:
        digits = np.concatenate([np.zeros(0, np.int64), *self._digits])
        decimals = np.concatenate([np.zeros(0, np.int16), *self._decimals])
        self._digits, self._decimals = [], []
        for mark, (positions, first) in self._open.items():
            if self._mark is None and (mark != self._usual or len(self._open) > 1):
                raise InputError(
                    f"{first} may be a decimal or over a thousand; give --decimal . or --decimal ,"
                )
            if mark != (self._mark or self._usual):
                decimals[positions] = 0
        return from_decimals(digits, decimals)


def _integers(lines: str) -> Array:
    return np.fromstring(lines, np.int64, sep="\n") if lines else np.zeros(0, np.int64)
