"""How a problem was understood, in words, so that a misreading shows."""

from ..instances._formats._tables._headings import mentions_gain
from ..instances._instance import origin_of
from ..instances._problem import Problem
from ..support._arrays import Array


def understanding(problem: Problem, assignment: Array | None) -> list[str]:
    lines = []
    if origin_of(problem.instance):
        lines += [_axes_line(problem), _costs_line(problem), _uses_line(problem)]
    if problem.rules.partial and assignment is not None and not len(assignment):
        lines.append(_why_empty(problem))
    return lines


def _axes_line(problem: Problem) -> str:
    sized = zip(problem.instance.axes, problem.shape, strict=True)
    return "axes: " + ", ".join(f"{axis} ({size})" for axis, size in sized)


def _costs_line(problem: Problem) -> str:
    origin = origin_of(problem.instance)
    if problem.rules.maximize:
        return f"costs: {origin}, maximised"
    if mentions_gain(origin):
        return f"costs: {origin}, minimised; if more is better, give --maximize"
    return f"costs: {origin}, minimised"


def _uses_line(problem: Problem) -> str:
    axes = problem.instance.axes
    required = [axes[axis] for axis in problem.uses.required_axes]
    optional = [axis for axis in axes if axis not in required]
    parts = []
    if required:
        parts.append(f"each {_in_words(required)} exactly once")
    if optional:
        parts.append(f"each {_in_words(optional)} at most once")
    return f"uses: {'; '.join(parts)}"


def _in_words(names: list[str]) -> str:
    *others, last = names
    return f"{', '.join(others)} and {last}" if others else last


def _why_empty(problem: Problem) -> str:
    start = "No tuple is chosen: with --partial none has to be, and none found"
    if problem.rules.maximize:
        return f"{start} scores above 0."
    return f"{start} costs less than 0. For scores give --maximize, or else leave out --partial."
