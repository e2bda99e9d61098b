"""How a problem was understood, in words, so that a misreading shows."""

import numpy as np

from ..instances._instance import origin_of
from ..instances._limits import NOT_STATED, UNLIMITED
from ..instances._problem import Problem
from ..support._arrays import Array
from ..support._text import times_text


def understanding(problem: Problem, assignment: Array | None) -> list[str]:
    lines = []
    if origin_of(problem.instance):
        lines += [_axes_line(problem), _costs_line(problem), _uses_line(problem)]
    elif problem.rules.further_words():
        lines.append(_uses_line(problem))
    is_empty = assignment is not None and not len(assignment) and problem.costs.size > 0
    if is_empty and problem.uses.all_optional and not problem.rules.most_tuples:
        lines.append(_why_empty(problem))
    return lines


def _axes_line(problem: Problem) -> str:
    sized = zip(problem.instance.axes, problem.shape, strict=True)
    return "axes: " + ", ".join(f"{axis} ({size})" for axis, size in sized)


def _costs_line(problem: Problem) -> str:
    from ..instances._tables.rule.headings import mentions_gain

    origin = origin_of(problem.instance)
    if problem.rules.maximize:
        return f"costs: {origin}, maximised"
    if mentions_gain(origin):
        return f"costs: {origin}, minimised; if more is better, give --maximize"
    return f"costs: {origin}, minimised"


def _uses_line(problem: Problem) -> str:
    by_words: dict[str, list[str]] = {}
    for axis, name in enumerate(problem.instance.axes):
        by_words.setdefault(_how_often(problem, axis), []).append(name)
    parts = [f"each {_in_words(names)} {words}" for words, names in by_words.items()]
    if problem.uses.dummies:
        parts.append("a dummy any number of times")
    if problem.rules.most_tuples:
        parts.append("as many tuples as possible")
    return f"uses: {'; '.join(parts)}"


def _how_often(problem: Problem, axis: int) -> str:
    uses = problem.uses
    dummies = [dummy for dummy in uses.dummies[axis : axis + 1] if dummy is not None]
    least = np.delete(uses.least[axis], dummies)
    most = np.delete(uses.most[axis], dummies)
    stated = problem.limits.at_most
    if stated is not None:
        own = np.delete(stated[axis], dummies)
        most = np.where(own == NOT_STATED, most, own)
    if len(set(least.tolist())) > 1 or len(set(most.tolist())) > 1:
        return "within its own limits"
    return _range_text(int(least.max(initial=0)), int(most[0]) if len(most) else 1)


def _range_text(least: int, most: int) -> str:
    if most == UNLIMITED:
        return f"at least {times_text(least)}" if least else "any number of times"
    if least == most:
        return f"exactly {times_text(most)}"
    return f"{least} to {most} times" if least else f"at most {times_text(most)}"


def _in_words(names: list[str]) -> str:
    *others, last = names
    return f"{', '.join(others)} and {last}" if others else last


def _why_empty(problem: Problem) -> str:
    flag = "--partial" if problem.rules.partial else "these limits"
    start = f"No tuple is chosen: with {flag} none has to be, and none found"
    if problem.rules.maximize:
        return f"{start} scores above 0."
    return f"{start} costs less than 0. Scores need --maximize; see also --most-tuples."
