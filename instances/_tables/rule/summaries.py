"""The ways in which a row or a column sums up the others, and the words that say so."""

import re

import numpy as np

from ....support._arrays import Array

_TOTALS = (
    "(grand |sub-? ?|sous-)?totals?|sum|all|overall|gesamt(summe|ergebnis)?|(zwischen)?summe"
    "|totaal|totale|total général|Σ|somme|suma|итого|всего|合计|总计|合計"
    "|average|avg|mean|mittelwert|durchschnitt|moyenne|promedio"
)
_EXTREMES = "min|minimum|max|maximum|median|best|worst|lowest|highest|cheapest"
_TOTAL = re.compile(rf"\(?({_TOTALS})\)?:?", re.I)
_SUBTOTAL = re.compile(r".+ ((sub)?total|ergebnis|gesamt|汇总|集計)|(sub|sous-)?total .+", re.I)
_EXTREME = re.compile(rf"((row|col|column)[ _])?({_EXTREMES})\.?([ _].+)?", re.I)


def is_plain_total_word(name: str) -> bool:
    return bool(_TOTAL.fullmatch(name))


def is_total_word(name: str) -> bool:
    return is_plain_total_word(name) or bool(_SUBTOTAL.fullmatch(name))


def is_summary_word(name: str) -> bool:
    """Max and Min are people too, so beyond the totals such a word is only a hint."""
    return is_total_word(name) or bool(_EXTREME.fullmatch(name))


def summaries(values: Array, groups: Array, counts: Array) -> dict[str, Array]:
    """Of each group. The groups are numbered from 0, and none is empty."""
    ordered = values[np.lexsort((values, groups))]
    starts = np.cumsum(counts) - counts
    sums = np.add.reduceat(ordered, starts)
    lower_middles = ordered[starts + (counts - 1) // 2]
    upper_middles = ordered[starts + counts // 2]
    return {
        "totals": sums,
        "means": sums / counts,
        "minima": ordered[starts],
        "maxima": ordered[starts + counts - 1],
        "medians": (lower_middles + upper_middles) / 2,
    }
