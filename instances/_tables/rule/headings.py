"""What the words of a heading or a name suggest. These are all the words that the rule knows."""

import re

from ..cells.amounts import is_number
from ..cells.columns import Column

_COSTS = "cost|score|weight|value|profit|distance|price|utility|benefit"
_MEASURES = (
    "time|minute|min|hour|second|sec|duration|km|mile|dist|length|penalty|fee|wage|rate|rating"
    "|gain|revenue|reward|preference|similarity|likelihood|loss|error|amount|effort|kosten|eur|usd"
)
_RANKS = "rank|ranking|priority"
_TRAITS = (
    "flag|available|availability|allowed|feasible|active|valid|enabled|ok|currency"
    "|unit|dept|department|category|status|version|scenario|count|qty|quantity|capacity"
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
_CHOICES = "choice|first|third|1st|2nd|3rd|wish|\\w*wunsch|\\w*wahl|choix|vœu|voeu|opción"
_LIMITS = (
    "supply|demand|capacity|requirements?|required|availability|available|needed|places|seats"
    "|quota|limit|cupos?|angebot|nachfrage|bedarf|kapazität|plätze|offre|demande|oferta|demanda"
)
_SUMS = "sum|(zwischen)?summe|somme|suma|Σ"
_TOTALS = (
    f"{_SUMS}|(grand |sub-? ?|sous-)?totals?|all|overall|gesamt(summe|ergebnis)?|totaal|totale"
    "|totalt|total général|razem|celkem|yhteensä|toplam|итого|всего|合计|总计|合計|합계"
    "|average|avg|mean|Ø|mittelwert|durchschnitt|moyenne|promedio"
)
_EXTREMES = "min|minimum|max|maximum|median|best|worst|lowest|highest|cheapest"


def _word_among(words: str) -> re.Pattern[str]:
    """Match a word in headings like total_cost, `Travel time (min)` and unitPrice."""
    start = "(?:(?<![A-Za-z])|(?<=[a-z])(?=[A-Z]))"
    end = "(?![a-z])(?!(?<=[A-Z])[A-Z](?![a-z]))"
    return re.compile(f"{start}(?i:(?:{words})s?){end}")


def _any_case(pattern: str) -> re.Pattern[str]:
    return re.compile(pattern, re.IGNORECASE)


_UNIT_IN_BRACKETS = r"s?_*(\s*[(\[].*)?"

# Each of these takes a heading or a name, and gives a match or None.
is_cost_heading = _any_case(f"({_COSTS}){_UNIT_IN_BRACKETS}").fullmatch
is_called_cost = _any_case(f"cost{_UNIT_IN_BRACKETS}").fullmatch
is_axis_heading = _any_case(
    rf"[i-n]|({_AXES})s?([ _]?(id|name|no|nr))?|\D+[/\\]\D+"  # The last is a corner, worker\job.
).fullmatch
is_no_heading = _any_case("|unnamed: 0|#").fullmatch
is_identifier = _any_case(
    r"id|index|row|no\.?|nr\.?|(row|record|line)[ _]?(id|no|number)"
).fullmatch
is_remarks = _any_case("(note|comment|remark|description)s?").fullmatch
is_unit_heading = _any_case("currency|units?|währung|einheit").fullmatch
is_limit_word = _any_case(_LIMITS).fullmatch
is_sum_word = _any_case(f"({_SUMS}):?").fullmatch
is_plain_total_word = _any_case(rf"\(?({_TOTALS})\)?:?").fullmatch
is_given_name = _any_case("max|min|best").fullmatch
mentions_gain = _word_among(_GAINS).search
mentions_rank = _word_among(_RANKS).search
mentions_limit = _word_among(f"{_LIMITS}|max|load|cap").search
mentions_choice = _word_among(_CHOICES).search
mentions_group = _word_among("group|grp|arm|treatment|treat|treated|cohort|condition").search
mentions_set = _word_among("set|group|axis|dim|dimension|type|kind|side|part").search

# Excel heads the one column in which it puts all the axes down the side like this.
is_compact_heading = _any_case("row labels|zeilenbeschriftungen|étiquettes de lignes").fullmatch
# We write this heading to say that every other column is an axis and every row a tuple.
is_vouching_heading = re.compile("cost_+").fullmatch

# Two columns with these headings may name one thing together.
HALVES_OF_NAMES = (
    (r"(first|given|fore)([ _]?name)?|vorname", r"(last|family|sur)([ _]?name)?|nachname"),
    (r"date|day|weekday", r"time|hour|start([ _]?time)?"),
)

_MEASURE_WORD = _word_among(f"{_COSTS}|{_MEASURES}")
_TRAIT_WORD = _word_among(f"{_RANKS}|{_TRAITS}")
_SUBTOTAL = _any_case(".+ ((sub)?total|ergebnis|gesamt|汇总|集計)|(sub|sous-)?total .+")
_EXTREME = _any_case(rf"((row|col|column)[ _])?({_EXTREMES})\.?([ _].+)?")


def mentions_measure(heading: str) -> bool:
    return bool(_MEASURE_WORD.search(heading)) and not is_number(heading)


def is_total_word(name: str) -> bool:
    return bool(is_plain_total_word(name) or _SUBTOTAL.fullmatch(name))


def is_summary_word(name: str) -> bool:
    return is_total_word(name) or bool(_EXTREME.fullmatch(name))


def sounds_like_axis(column: Column) -> bool:
    return bool(is_axis_heading(column.own_heading))


def sounds_like_measure(column: Column) -> bool:
    """Return whether the column may be a cost by its heading, such as minutes."""
    return mentions_measure(column.own_heading)


def sounds_like_trait(column: Column) -> bool:
    """Return whether the column describes something, and so is seldom a cost or an axis."""
    return bool(_TRAIT_WORD.search(column.own_heading) or is_identifier(column.own_heading))
