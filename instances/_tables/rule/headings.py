"""What a heading says about its column. Content counts for more; words settle what it leaves."""

import re

from ..cells.amounts import is_number

_COSTS = "cost|score|weight|value|profit|distance|price|utility|benefit"
_MEASURES = (
    "time|minute|min|hour|second|sec|duration|km|mile|dist|length|penalty|fee|wage|rate|rating"
    "|gain|revenue|reward|preference|similarity|likelihood|loss|error|amount|effort|kosten|eur|usd"
)
_TRAITS = (
    "rank|ranking|flag|available|availability|allowed|feasible|active|valid|enabled|ok|currency"
    "|unit|dept|department|category|status|version|scenario|count|qty|quantity|capacity|priority"
    "|age|bmi|height|income|lat|latitude|lon|lng|longitude|sex|gender|timestamp|phone|email"
)
_AXES = (
    "worker|job|machine|task|agent|person|employee|staff|day|shift|slot|period|room|teacher"
    "|student|project|lecturer|course|driver|vehicle|route|customer|supplier|product|site"
    "|location|team|tool|sensor|target|source|factory|plant|warehouse|operator|resource"
)
_GAINS = (
    "score|profit|utility|benefit|gain|revenue|reward|rating|similarity|likelihood"
    "|satisfaction|payoff|gewinn|nutzen|ertrag|bénéfice|beneficio|ganancia"
)


def _word_among(words: str) -> re.Pattern[str]:
    """For headings like total_cost, `Travel time (min)` and unitPrice."""
    start = "(?:(?<![A-Za-z])|(?<=[a-z])(?=[A-Z]))"
    end = "(?![a-z])(?!(?<=[A-Z])[A-Z](?![a-z]))"
    return re.compile(f"{start}(?i:(?:{words})s?){end}")


_COST_HEADING = re.compile(rf"({_COSTS})s?_*(\s*[(\[].*)?", re.I)
_AXIS_HEADING = re.compile(rf"[i-n]|({_AXES})s?([ _]?(id|name|no|nr))?|.+[/\\].+", re.I)
_COST_WORD = _word_among(_COSTS)
_MEASURE_WORD = _word_among(f"{_COSTS}|{_MEASURES}")
_TRAIT_WORD = _word_among(_TRAITS)
_GAIN_WORD = _word_among(_GAINS)
_GROUP_WORD = _word_among("group|grp|arm|treatment|treat|treated|cohort|condition")
_SET_WORD = _word_among("set|group|axis|dim|dimension|type|kind|side|part")
_NO_HEADING = re.compile(r"|unnamed: 0|#", re.I)
_IDENTIFIER = re.compile(r"id|index|row|no\.?|nr\.?|(row|record|line)[ _]?(id|no|number)", re.I)
_REMARKS = re.compile(r"(note|comment|remark|description)s?", re.I)
_COMPACT = re.compile(r"row labels|zeilenbeschriftungen|étiquettes de lignes", re.I)
_UNIT = re.compile(r"currency|units?|währung|einheit", re.I)
_VOUCHING_COST = re.compile(r"cost_+")


def is_cost_heading(heading: str) -> bool:
    return bool(_COST_HEADING.fullmatch(heading))


def mentions_cost(heading: str) -> bool:
    return bool(_COST_WORD.search(heading))


def mentions_measure(heading: str) -> bool:
    """Whether the column may be a cost, such as minutes."""
    return bool(_MEASURE_WORD.search(heading)) and not is_number(heading)


def mentions_trait(heading: str) -> bool:
    """Whether the column describes something, and so is seldom a cost or an axis."""
    return bool(_TRAIT_WORD.search(heading) or _IDENTIFIER.fullmatch(heading))


def mentions_gain(heading: str) -> bool:
    return bool(_GAIN_WORD.search(heading))


def mentions_group(heading: str) -> bool:
    return bool(_GROUP_WORD.search(heading))


def mentions_set(heading: str) -> bool:
    return bool(_SET_WORD.search(heading))


def is_axis_heading(heading: str) -> bool:
    return bool(_AXIS_HEADING.fullmatch(heading))


def is_no_heading(heading: str) -> bool:
    return bool(_NO_HEADING.fullmatch(heading))


def is_identifier(heading: str) -> bool:
    return bool(_IDENTIFIER.fullmatch(heading))


def is_remarks(heading: str) -> bool:
    return bool(_REMARKS.fullmatch(heading))


def is_compact_heading(heading: str) -> bool:
    """As Excel heads the one column in which it puts all the axes down the side."""
    return bool(_COMPACT.fullmatch(heading))


def is_unit_heading(heading: str) -> bool:
    return bool(_UNIT.fullmatch(heading))


def vouches(cost_heading: str) -> bool:
    """As we write it, to say that every other column is an axis and every row a tuple."""
    return bool(_VOUCHING_COST.fullmatch(cost_heading))
